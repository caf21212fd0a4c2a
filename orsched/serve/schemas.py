"""JSON Schemas of the two formats and of the other results, drawn from the classes that hold them."""

import datetime
import tomllib
import types
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import attrs

from orsched.files import instance_json, schedule_json
from orsched.files.json_text import VERSION
from orsched.model.clock import DAY
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.options import OPTIONS
from orsched.model.schedule import Schedule
from orsched.model.validation import MAX_DAYS, MAX_ROWS
from orsched.model.values import MAX_NUMBER, MAX_WHOLE
from orsched.serve.options import Schema

DIALECT = "https://json-schema.org/draft/2020-12/schema"
_MEANINGS = tomllib.loads(Path(__file__).with_name("fields.toml").read_text(encoding="utf-8"))
_MEANINGS["Settings"] = _MEANINGS["Defaults"] = {name: option.help for name, option in OPTIONS.items()}
_CLOCK = "([01]?[0-9]|2[0-3]):[0-5][0-9]"
_PLAIN: dict[Any, Schema] = {
    str: {"type": "string"},
    int: {"type": "integer"},
    float: {"type": "number"},
    bool: {"type": "boolean"},
    type(None): {"type": "null"},
    datetime.date: {"type": "string", "format": "date"},
}
_NAME = {"type": "string", "minLength": 1}
_IN_INSTANCE = _PLAIN | {
    str: _NAME,
    int: {"type": "integer", "minimum": 0, "maximum": MAX_WHOLE},
    float: {"type": "number", "minimum": 0, "maximum": MAX_NUMBER},
}
_CLOSED = {"additionalProperties": False}
_TIME = {"pattern": f"^{_CLOCK}$"}
_CHANCE = {"type": "number", "minimum": 0, "maximum": 1}
# Where a field's range is not that of its type.
_RANGES: dict[str, Schema] = {
    "Instance.name": {"minLength": 0},
    "Instance.days": {"minimum": 1, "maximum": MAX_DAYS},
    **{f"Instance.{table}": {"maxItems": most} for table, most in MAX_ROWS.items()},
    "Instance.book_from": {"maximum": MAX_DAYS},
    "Surgeon.rooms": {"minimum": 1, "maximum": MAX_ROWS["rooms"]},
    "Block.day": {"maximum": MAX_DAYS - 1},
    "Block.start": _TIME,
    "Block.minutes": {"minimum": 1, "maximum": 2 * DAY},
    "Absence.start": _TIME,
    "Absence.end": {"pattern": f"^({_CLOCK}|24:00)$"},
    "Pin.start": _TIME,
    "Patient.duration": {"minimum": 1},
    "Patient.procedure": {"minLength": 0},
    "Patient.urgency": {"minimum": 1},
    "Patient.due_day": {"minimum": -MAX_WHOLE},
    "Patient.stay_chances": {"items": _CHANCE},
    "Ward.staying": {"items": {"type": "array", "items": _CHANCE}},
    "Patient.details": {"additionalProperties": _PLAIN[str], "propertyNames": _NAME},
    "Scoring.class_weights": {"propertyNames": _NAME},
    "Scoring.waiting_scale": {"minimum": 1},
    "SetAside.who": {"minLength": 0},
    "SetAside.reason": {"minLength": 0},
    "ScheduledBlock.start": _TIME,
}


def instance_schema() -> Schema:
    schema = _file(schema_of(Instance, strict=True), instance_json.FORMAT)
    forms = {"same_surgeon": _PLAIN[int], "other_surgeon": _PLAIN[int]}, {"matrix": {"type": "array"}}
    schema["properties"]["turnover"]["oneOf"] = [
        {"properties": _explained("Turnover", form), "required": list(form)} for form in forms
    ]
    return schema


def schedule_schema() -> Schema:
    kinds = schema_of(tuple[str, ...])
    more = {"warning_kinds": kinds, "diagnosis_kinds": kinds, "plan_version": _PLAIN[str]}
    return _file(schema_of(Schedule), schedule_json.FORMAT, **more)


def _file(schema: Schema, name: str, **more: Schema) -> Schema:
    header: dict[str, Schema] = {"format": {"const": name}, "version": {"const": VERSION}}
    whole = record(schema["title"], header | schema["properties"] | more, [*header, *schema["required"]])
    return {"$schema": DIALECT} | schema | whole


def record(title: str, fields: Mapping[str, Schema], required: Iterable[str]) -> Schema:
    """An object whose fields are described under that title in fields.toml."""
    return {
        "title": title,
        "type": "object",
        "properties": _explained(title, fields),
        "required": [*required],
    }


def _explained(title: str, fields: Mapping[str, Schema]) -> dict[str, Schema]:
    meanings = _MEANINGS.get(title, {})
    return {name: one | {"description": meanings.get(name, "")} for name, one in fields.items()}


def schema_of(kind: Any, *, strict: bool = False) -> Schema:
    """`strict` is for an instance: no unknown field, empty name or negative number."""
    plain, origin, parts = _IN_INSTANCE if strict else _PLAIN, get_origin(kind), get_args(kind)
    if kind in plain:
        return dict(plain[kind])
    if kind is Notice:
        text = record("Notice", {"text": _NAME, "kind": {"type": ["string", "null"]}}, ["text"])
        return _either([_NAME, text | _CLOSED])
    if origin is Literal:
        return {"type": "string", "enum": list(parts)}
    if origin in (Union, types.UnionType):
        if all(get_origin(part) is Literal for part in parts):  # kinds, of which later releases have more
            return dict(plain[str])
        return _either([schema_of(part, strict=strict) for part in parts])
    if origin in (tuple, Sequence):
        return {"type": "array", "items": schema_of(parts[0], strict=strict)}
    if origin in (dict, Mapping):
        return {"type": "object", "additionalProperties": schema_of(parts[1], strict=strict)}
    return _object(kind, strict)


def _object(kind: type, strict: bool) -> Schema:
    hints, properties, required = get_type_hints(kind), {}, []
    for field in attrs.fields(kind):
        schema = schema_of(hints[field.name], strict=strict) | _RANGES.get(
            f"{kind.__name__}.{field.name}", {}
        )
        if field.default is attrs.NOTHING:
            required.append(field.name)
        else:  # null stands for a field that is left out
            schema = _either([schema, _PLAIN[type(None)]])
        if isinstance(field.default, str | int | float) and field.default != "":
            schema["default"] = field.default
        properties[field.name] = schema
    return record(kind.__name__, properties, required) | (_CLOSED if strict else {})


def _either(schemas: list[Schema]) -> Schema:
    """Each keyword applies to one type only, so alternatives of different types are one schema."""
    names = [n for s in schemas for n in (s["type"] if isinstance(s["type"], list) else [s["type"]])]
    merged = {key: value for schema in schemas for key, value in schema.items()}
    if "enum" in merged and "null" in names:
        merged["enum"] = list(dict.fromkeys((*merged["enum"], None)))
    return merged | {"type": list(dict.fromkeys(names))}
