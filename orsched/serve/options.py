"""The options that a request may give: each one's JSON Schema, and the check of its type and cap.

What a value means is checked by the call that takes it, as for any other caller.
"""

from collections.abc import Collection, Mapping
from typing import Any

from orsched.model import values
from orsched.model.aims import AIMS
from orsched.model.declaration import Option
from orsched.model.errors import Fault, InputError
from orsched.model.options import FORECAST_OPTIONS, OPTIONS, OUTPUT_OPTIONS, SIMULATION_OPTIONS
from orsched.serve.caps import Caps

Schema = dict[str, Any]

MOST_THREADS = 16
FORMATS = {
    "html": "text/html; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}
_TYPES: dict[str, tuple[str, tuple[type, ...]]] = {
    "string": ("text", (str,)),
    "number": ("a number", (int, float)),
    "integer": ("a whole number", (int,)),
    "boolean": ("true or false", (bool,)),
    "array": ("a list", (list,)),
    "object": ("an object", (dict,)),
}


def typed(types: str, description: str, **more: object) -> Schema:
    return {"type": types.split(), "description": description, **more}


def option_schemas(caps: Caps) -> dict[str, Schema]:
    declared = OPTIONS | SIMULATION_OPTIONS | FORECAST_OPTIONS | OUTPUT_OPTIONS
    schemas = {name: _schema(option) for name, option in declared.items()}
    schemas["time_limit"] |= {"minimum": 0, "maximum": caps.seconds}
    schemas["effort"]["maximum"], schemas["threads"]["maximum"] = caps.effort, MOST_THREADS
    return schemas | {
        "aim": typed("string", "The one aim to forecast. The default is both.", enum=list(AIMS)),
        "start": typed("object", "A schedule file. The result is no worse, if it keeps the rules."),
        "format": typed("string", "The kind of file. The default is html.", enum=list(FORMATS)),
    }


def _schema(option: Option) -> Schema:
    schema = typed(option.takes, option.description)
    schema |= {"minimum": option.span[0], "maximum": option.span[1]} if option.span else {}
    schema |= {"enum": list(option.one_of)} if option.one_of else {}
    return schema | ({"items": {"type": "string"}} if option.repeated else {})


def checked(
    given: Mapping[str, Any], schemas: Mapping[str, Schema], required: Collection[str] = ()
) -> dict[str, Any]:
    """The fields that are not null. `InputError` lists those that are missing, unknown or unfit."""
    faults = [Fault.at((name,), "is missing", "missing") for name in required if given.get(name) is None]
    for name, value in given.items():
        if name not in schemas:
            hint = values.suggestion(name, schemas) or f"; the fields are {', '.join(schemas)}"
            faults.append(Fault.at((name,), f"unknown field{hint}", "unknown_field"))
        elif value is not None and (cause := _unfit(value, schemas[name])):
            faults.append(Fault.at((name,), f"{cause}, not {values.shown(value)}", "bad_value"))
    if faults:
        raise InputError(faults)
    return {name: value for name, value in given.items() if value is not None}


def _unfit(value: Any, schema: Schema) -> str | None:
    if not any(type(value) in _TYPES[name][1] for name in schema["type"]):
        return f"must be {' or '.join(_TYPES[name][0] for name in schema['type'])}"
    if isinstance(value, str) and values.any_text(value):
        return "must be text"
    if "enum" in schema and value not in schema["enum"]:
        return f"must be one of {', '.join(schema['enum'])}"
    if "minimum" in schema and not value >= schema["minimum"]:
        return f"must be at least {schema['minimum']:,g}"
    if "maximum" in schema and value > schema["maximum"]:
        return f"this server allows at most {schema['maximum']:,.15g}"
    if "items" in schema and isinstance(value, list) and any(map(values.any_text, value)):
        return "must hold only text"
    return None
