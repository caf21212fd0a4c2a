"""The schedule file. Fields that other tools add are ignored."""

import datetime
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import attrs
import cattrs
from cattrs.v import format_exception

from orsched.files.atomic import write_atomically
from orsched.files.json_text import VERSION, json_text, read_json, without_header
from orsched.files.source import faults_in
from orsched.model import values
from orsched.model.beds import parse_extra_beds
from orsched.model.errors import Fault, InputError
from orsched.model.handover import BookedStay, HeldBed
from orsched.model.instance import ExtraBeds
from orsched.model.kinds import FaultKind
from orsched.model.notice import Notice
from orsched.model.schedule import Metrics, Schedule, ScheduledBlock
from orsched.model.values import shown

FORMAT = "orsched-schedule"

# Readers of version 1 expect these lines to be plain text, so their kinds stand in a list beside them.
_KINDS_OF = {"warnings": "warning_kinds", "diagnosis": "diagnosis_kinds"}


def read_schedule(path: Path) -> Schedule:
    with faults_in(path):
        return schedule_from_dict(read_json(path))


def schedule_from_dict(document: object) -> Schedule:
    fields = without_header(document, FORMAT)
    try:
        schedule = _converter().structure(fields, Schedule)
    except cattrs.BaseValidationError as error:
        raise InputError(_faults(error)) from None
    kinded: dict[str, Any] = {
        name: _with_kinds(getattr(schedule, name), fields.get(beside)) for name, beside in _KINDS_OF.items()
    }
    return attrs.evolve(schedule, **kinded)


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    for name, value in _converter().unstructure(schedule).items():
        document[name] = value
        if beside := _KINDS_OF.get(name):
            document |= {name: list(map(str, value)), beside: list(getattr(schedule, beside))}
    return document | {"plan_version": schedule.plan_version}


def schedule_text(schedule: Schedule) -> str:
    return json_text(schedule_to_dict(schedule)) + "\n"


def write_schedule(schedule: Schedule, path: Path) -> None:
    write_atomically(path, schedule_text(schedule))


def _with_kinds(lines: tuple[str, ...], kinds: Any) -> tuple[str, ...]:
    """A tool that knows nothing of the kinds may have edited the lines: then they no longer pair up."""
    if values.list_of(values.text)(kinds) or len(kinds) != len(lines):
        return lines
    return tuple(map(Notice, lines, kinds))


def _faults(error: cattrs.BaseValidationError) -> list[Fault]:
    found: list[tuple[str, FaultKind]] = []

    def keep(cause: BaseException, kind: type | None) -> str:
        found.append((_cause(cause, kind), "missing" if isinstance(cause, KeyError) else "bad_value"))
        return ""

    # cattrs tells where each error is only in a line of its own making, such as " @ $.blocks[0]".
    lines = cattrs.transform_error(error, format_exception=keep)
    places = (line.partition("$")[2].removeprefix(".") for line in lines)
    return [Fault(cause, place, kind=kind) for (cause, kind), place in zip(found, places, strict=True)]


def _cause(error: BaseException, kind: type | None) -> str:
    if isinstance(error, InputError):
        return "; ".join(fault.cause for fault in error.faults)
    return "is missing" if isinstance(error, KeyError) else format_exception(error, kind)


def _number(value: Any, kind: type) -> Any:
    if type(value) in (int, kind) and abs(value) < 1e300:
        return kind(value)
    raise InputError(f"must be a {'whole ' * (kind is int)}number, not {shown(value)}", "bad_value")


def _one_of(value: object, kind: Any) -> object:
    if value not in get_args(kind):
        raise InputError(f"must be one of {', '.join(get_args(kind))}, not {shown(value)}", "bad_value")
    return value


def _made_from(origin: object) -> Callable[[object], bool]:
    return lambda kind: get_origin(kind) is origin


def _object(kind: type, converter: cattrs.Converter) -> Callable[[Any, Any], Any]:
    """Reads one class. Here too, null stands for a field that is left out."""
    clock = cattrs.override(struct_hook=lambda value, _: values.require(value, values.clock()))
    overrides: dict[str, Any] = {"start": clock} if kind is ScheduledBlock else {}
    build: Callable[[Any, Any], Any] = cattrs.gen.make_dict_structure_fn(kind, converter, **overrides)

    def structure(value: object, _: object) -> Any:
        if not isinstance(value, dict):
            raise InputError(f"must be an object, not {shown(value)}", "bad_value")
        given = {name: item for name, item in value.items() if item is not None}
        return build({"bed_use": None, **given} if kind is Metrics else given, kind)

    return structure


@cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(unstruct_collection_overrides={tuple: list})

    def items(value: object, kind: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(f"must be a list, not {shown(value)}", "bad_value")
        return tuple(converter.structure(value, list[get_args(kind)[0]]))  # type: ignore[misc,arg-type]

    def metrics(value: object, _: object) -> Metrics | None:
        # Metrics follow from the rest, and another tool may name them differently.
        try:
            return converter.structure(value, Metrics)
        except (cattrs.BaseValidationError, InputError):
            return None

    converter.register_structure_hook(str, lambda value, _: values.require(value, values.any_text))
    converter.register_structure_hook(int, _number)
    converter.register_structure_hook(float, _number)
    converter.register_structure_hook(
        datetime.date, lambda text, _: values.require(values.parsed_date(text), values.date)
    )
    converter.register_unstructure_hook(datetime.date, datetime.date.isoformat)
    for stay in HeldBed, BookedStay:  # a whole stay has no `chances`
        hook = cattrs.gen.make_dict_unstructure_fn(stay, converter, _cattrs_omit_if_default=True)
        converter.register_unstructure_hook(stay, hook)
    seldom = cattrs.override(omit_if_default=True)
    hook = cattrs.gen.make_dict_unstructure_fn(ScheduledBlock, converter, standby=seldom)
    converter.register_unstructure_hook(ScheduledBlock, hook)
    converter.register_structure_hook_func(_made_from(tuple), items)
    converter.register_structure_hook_func(_made_from(Literal), _one_of)
    converter.register_structure_hook_factory(attrs.has, lambda kind: _object(kind, converter))
    converter.register_structure_hook(Metrics | None, metrics)
    converter.register_structure_hook(ExtraBeds, lambda value, _: parse_extra_beds(value))
    return converter
