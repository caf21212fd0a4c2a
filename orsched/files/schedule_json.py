"""The schedule file. Fields that other tools add are ignored."""

import datetime
import math
from functools import cache
from pathlib import Path
from typing import Any, cast, get_args, get_origin

import cattrs
from cattrs.v import format_exception

from orsched.files.atomic import write_atomically
from orsched.files.json_text import VERSION, json_text, read_json, without_header
from orsched.model import values
from orsched.model.beds import ExtraBeds, parse_extra_beds
from orsched.model.errors import Fault, InputError
from orsched.model.schedule import Metrics, Schedule, Status
from orsched.model.values import shown

FORMAT = "orsched-schedule"

_EXPECTED = {str: "text", int: "a whole number", float: "a number"}


def read_schedule(path: Path) -> Schedule:
    document = read_json(path)
    try:
        return schedule_from_dict(document)
    except InputError as error:
        raise error.in_file(path) from None


def schedule_from_dict(document: object) -> Schedule:
    fields = {name: value for name, value in without_header(document, FORMAT).items() if value is not None}
    try:
        return _converter().structure(fields, Schedule)
    except cattrs.BaseValidationError as error:
        lines = (line.rpartition(" @ $") for line in cattrs.transform_error(error, format_exception=_cause))
        raise InputError(Fault(cause, place.removeprefix(".")) for cause, _, place in lines) from None


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, **_converter().unstructure(schedule)}


def schedule_text(schedule: Schedule) -> str:
    return json_text(schedule_to_dict(schedule)) + "\n"


def write_schedule(schedule: Schedule, path: Path) -> None:
    write_atomically(path, schedule_text(schedule))


def _cause(error: BaseException, kind: type | None) -> str:
    if isinstance(error, InputError):
        return "; ".join(fault.cause for fault in error.faults)
    if isinstance(error, TypeError | AttributeError):
        return "must be an object"
    return "is missing" if isinstance(error, KeyError) else format_exception(error, kind)


def _scalar(value: Any, kind: type) -> Any:
    if kind is float and type(value) in (int, float) and abs(value) < 1e300 and math.isfinite(value):
        return float(value)
    if kind is not float and type(value) is kind:
        return value
    raise InputError(f"must be {_EXPECTED[kind]}, not {shown(value)}")


def _date(value: Any, _: object) -> datetime.date:
    date = values.parsed_date(value)
    if cause := values.date(date):
        raise InputError(cause)
    return cast(datetime.date, date)


def _status(value: object, _: object) -> object:
    if value not in get_args(Status):
        raise InputError(f"must be one of {', '.join(get_args(Status))}, not {shown(value)}")
    return value


@cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(unstruct_collection_overrides={tuple: list})
    for kind in _EXPECTED:
        converter.register_structure_hook(kind, _scalar)

    def items(value: object, kind: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(f"must be a list, not {shown(value)}")
        return tuple(converter.structure(value, list[get_args(kind)[0]]))  # type: ignore[misc,arg-type]

    def metrics(value: object, _: object) -> Metrics | None:
        # Metrics follow from the rest, and another tool may name them differently.
        try:
            return converter.structure(value, Metrics)
        except (cattrs.BaseValidationError, TypeError):
            return None

    converter.register_structure_hook_func(lambda kind: get_origin(kind) is tuple, items)
    converter.register_structure_hook_func(lambda kind: kind == Status, _status)
    converter.register_structure_hook(Metrics | None, metrics)
    converter.register_structure_hook(datetime.date, _date)
    converter.register_unstructure_hook(datetime.date, datetime.date.isoformat)
    converter.register_structure_hook(ExtraBeds, lambda value, _: parse_extra_beds(value))
    return converter
