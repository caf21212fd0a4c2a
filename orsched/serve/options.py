"""The options that a request may give: each one's JSON Schema, and the check of its type and cap.

What a value means is checked by the call that takes it, as for any other caller.
"""

from collections.abc import Collection, Mapping
from typing import Any

from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.serve.caps import Caps

Schema = dict[str, Any]

FORMATS = {
    "html": "text/html; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}
DEMANDS = "policy", "extra_weekend_beds", "min_utilization", "max_overrun", "rules"
SEARCH = (
    *(*DEMANDS, "urgent_first", "method", "master", "pricer", "initial", "improver"),
    *("time_limit", "gap", "effort", "seed", "threads"),
)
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
    plugins = "master", "pricer", "initial", "improver"
    return {
        "policy": typed("string", "block, open, modified, or a plugin's name."),
        "extra_weekend_beds": typed("string integer object", 'A share such as "50%", a count, or by ward.'),
        "min_utilization": typed("string number", 'The least share of block minutes to fill, as "90%".'),
        "max_overrun": typed("string number", 'The greatest chance that a list overruns, as "20%".'),
        "urgent_first": typed("integer", "The last urgency class that goes before priority.", minimum=0),
        "rules": typed("string array", "Rule plugins, by name.", items={"type": "string"}),
        "method": typed("string", "Column generation, or one MILP.", enum=["cg", "compact"]),
        **{kind: typed("string", f"The {kind} plugin, by name.") for kind in plugins},
        "time_limit": typed("number", "Seconds, once the job runs.", minimum=0, maximum=caps.seconds),
        "gap": typed("string number", "Stop once the schedule is proven this near the best."),
        "effort": typed("integer", "Limits work, in units of about 0.1 s.", minimum=1, maximum=caps.effort),
        "seed": typed("integer", "The seed of all random choices.", minimum=0),
        "threads": typed("integer", "The most threads to use.", minimum=1, maximum=16),
        "start": typed("object", "A schedule file. The result is no worse, if it keeps the rules."),
        "scenarios": typed("integer", "How many random weeks to replay.", minimum=1, maximum=100_000),
        "default_sd": typed("string number", "Of patients without duration_sd, as a share of the duration."),
        "early_start": typed("string integer", 'Minutes by which a case may start early, or "any".'),
        "format": typed("string", "The default is html.", enum=list(FORMATS)),
        "anonymous": typed("boolean", "Leave out what identifies a patient."),
        "simulate": typed("boolean", "Add the risks of 1,000 simulated scenarios."),
    }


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
        return f"this server allows at most {schema['maximum']:,g}"
    if "items" in schema and isinstance(value, list) and any(map(values.any_text, value)):
        return "must hold only text"
    return None
