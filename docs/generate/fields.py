"""The fields of the two JSON files, from the schemas that the HTTP API serves."""

import json
from collections.abc import Iterator
from typing import Any

from docs.generate.markdown import code, table
from orsched.serve.schemas import instance_schema, schedule_schema

Schema = dict[str, Any]


def page() -> Iterator[str]:
    yield "# Fields of the JSON files"
    yield (
        "A file holds an [instance](#instance) or a [schedule](#schedule). The fields in bold are required.\n"
        "[Read and write the JSON files](../formats.md) has an example, the limits and the metrics."
    )
    records: dict[str, Schema] = {}
    for file in instance_schema(), schedule_schema():
        yield f"## {file['title']}"
        yield _table(file)
        for record in _records_in(file):
            if records.setdefault(record["title"], record) is record:
                yield f"### {record['title']}"
                yield _table(record)


def _table(record: Schema) -> str:
    rows = (
        (f"**{code(name)}**" if name in record["required"] else code(name), _type(field), _meaning(field))
        for name, field in record["properties"].items()
    )
    return table(("Field", "Type", "Meaning"), rows)


def _meaning(field: Schema) -> str:
    default = f" The default is {code(json.dumps(field['default']))}." if "default" in field else ""
    return f"{field['description']}{default}"


def _type(field: Schema) -> str:
    if values := field.get("enum") or ([field["const"]] if "const" in field else []):
        return " or ".join(code(json.dumps(value)) for value in values if value is not None)
    names = field["type"] if isinstance(field["type"], list) else [field["type"]]
    return " or ".join(_type_named(name, field) for name in names if name != "null")


def _type_named(name: str, field: Schema) -> str:
    if name == "array":
        return f"list of {_type(field['items'])}" if "items" in field else "list"
    if name == "object" and "title" in field:
        return f"[{field['title']}](#{field['title'].lower()})"
    if name == "object" and isinstance(values := field.get("additionalProperties"), dict):
        return f"map to {_type(values)}"
    return str(field.get("format", name))


def _records_in(schema: Schema) -> Iterator[Schema]:
    for inner in (
        *schema.get("properties", {}).values(),
        schema.get("items"),
        schema.get("additionalProperties"),
    ):
        if isinstance(inner, dict):
            if "title" in inner:
                yield inner
            yield from _records_in(inner)
