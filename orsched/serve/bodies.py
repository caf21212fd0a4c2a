"""Reads a request's body. Every part is data: nothing in it is ever taken for the name of a file."""

import json
from collections import Counter
from functools import partial
from typing import Any

from orsched.demands import demands_of
from orsched.files.instance_json import instance_from_dict
from orsched.files.schedule_json import schedule_from_dict
from orsched.model.carry_over import as_planned, carry_over
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.options import OPTIONS
from orsched.model.schedule import Schedule
from orsched.model.shares import parse_share
from orsched.serve.caps import Caps
from orsched.serve.operations import Operation
from orsched.serve.options import Schema, checked, option_schemas, typed
from orsched.serve.refusals import RefusedError, within
from orsched.serve.worker import Task

PARTS = {
    "instance": typed("object", "An instance file."),
    "schedule": typed("object", "A schedule file."),
    "patient": typed("string", "A patient's id."),
    "after": typed("object", "Last week's schedule file, whose beds are carried over."),
    "options": typed("object", "Each may be left out."),
}


def parsed(body: bytes) -> dict[str, Any]:
    """As a file is read: 60.0 is a whole number, and no field may come twice."""
    try:
        document = json.loads(body, parse_float=_number, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = f"The body is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
    except (ValueError, RecursionError):
        cause = (
            "The body is not usable JSON: it is not UTF-8, is nested too deeply or holds an enormous number."
        )
    else:
        if isinstance(document, dict):
            return document
        cause = "The body must be a JSON object."
    raise RefusedError(cause, "malformed_request")


def _number(text: str) -> float:
    return int(number) if (number := float(text)).is_integer() and abs(number) < 1e15 else number


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        [(twice, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise RefusedError(f"The field {twice!r} is given twice in one object.", "malformed_request")
    return fields


def parts_of(operation: Operation) -> dict[str, Schema]:
    return {name: PARTS[name] for name in (*operation.parts, "options", "after")}


def task_of(operation: Operation, body: dict[str, Any], caps: Caps) -> Task:
    """Faults are raised here, so that a bad request does not first wait its turn."""
    parts, schemas = checked(body, parts_of(operation), operation.parts), option_schemas(caps)
    with within("options"):
        options = checked(parts.get("options", {}), {name: schemas[name] for name in operation.options})
        parse_share(options.get("gap", 0), "gap")
        if "start" in options:
            options["start"] = _schedule(options, "start")
    with within("instance"):
        instance = instance_from_dict(parts["instance"])
    if "schedule" in parts:
        parts["schedule"] = _schedule(parts, "schedule")
    parts["instance"] = instance = _following(instance, parts)
    if operation.searches:
        demands_of(instance, {n: options[n] for n in options.keys() & OPTIONS.keys()}, parts.get("schedule"))
    return partial(operation.call, *(parts[name] for name in operation.parts), **options)


def _schedule(parts: dict[str, Any], name: str) -> Schedule:
    with within(name):
        schedule = schedule_from_dict(parts[name])
        if schedule.anonymous and name != "after":
            cause = "is an anonymous copy, so its cases can't be matched to patients: send the plan itself"
            raise InputError([Fault(cause, kind="schedule_misfit")])
    return schedule


def _following(instance: Instance, parts: dict[str, Any]) -> Instance:
    """After the plan that is given, or else after the one that the schedule remembers."""
    if "after" in parts:
        last = _schedule(parts, "after")
        with within("after"):
            return carry_over(instance, last)
    return as_planned(instance, parts.get("schedule"))
