"""Reads what a sweep was asked for, and makes each instance's grid."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from attrs import evolve

from orsched.analysis.answers import reusable
from orsched.analysis.sweep.grid import Cell, build_grid, distinct_names
from orsched.api import Rules
from orsched.model import values
from orsched.model.beds import parse_extra_beds
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.overrun import NO_MARGIN
from orsched.model.schedule import Settings
from orsched.model.settings import demanded, parse_max_overrun, parse_share
from orsched.model.validation import validate

MAX_SETTINGS = 1000
_FLOOR = "minimum utilization"


def grids_of(
    instances: object,
    policy: object,
    extra: object,
    floor: object,
    chance: object,
    rules: Rules,
    shared: Settings,
) -> list[list[Cell]]:
    weeks = _axis("instances", instances)
    for week in weeks:
        if not isinstance(week, Instance):
            cause = f"must be instances, as `orsched.load` returns them, not {values.shown(week)}"
            raise InputError([Fault(cause, "instances", kind="bad_value")])
        validate(week)

    def axis(
        name: str, place: str, given: object, parse: Callable[[Any], Any] = lambda value: value
    ) -> list[Any]:
        return [_standing(weeks, name, place, parse)] if given is None else _axis(place, given, parse)

    policies = axis("policy", "policy", policy)
    extras = axis("extra_weekend_beds", "extra weekend beds", extra, parse_extra_beds)
    floors = axis("min_utilization", _FLOOR, floor, lambda share: parse_share(share, _FLOOR))
    chances = axis("max_overrun", "maximum overrun", chance, parse_max_overrun)
    if None in chances:  # a worker would fall back on the default
        chances = [
            NO_MARGIN if c is None and any(w.defaults.max_overrun for w in weeks) else c for c in chances
        ]
    if (size := len(policies) * len(extras) * len(floors) * len(chances)) > MAX_SETTINGS:
        raise InputError(
            f"the grid has {size:,} settings; a sweep takes at most {MAX_SETTINGS:,}", "too_large"
        )
    if shared.urgent_first is None and any(week.defaults.urgent_first is not None for week in weeks):
        shared = evolve(
            shared, urgent_first=_standing(weeks, "urgent_first", "urgent first", lambda c: c or 0)
        )
    names, rules = distinct_names([week.name or "instance" for week in weeks]), reusable(rules)
    return [build_grid(next(names), week, policies, extras, floors, shared, rules, chances) for week in weeks]


def _axis(place: str, given: object, parse: Callable[[Any], Any] = lambda value: value) -> list[Any]:
    """One value or several, without repeats."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    parsed = [parse(value) for value in (given if several else [given])]  # type: ignore[attr-defined]
    if not parsed:
        raise InputError([Fault("needs at least one value", place, kind="missing")])
    return [value for k, value in enumerate(parsed) if value not in parsed[:k]]


def _standing(weeks: Sequence[Instance], name: str, place: str, parse: Callable[[Any], Any]) -> Any:
    """The instances' default for an option. A mean over them needs the same setting in each."""
    first, *others = (parse(demanded(week, {})[name]) for week in weeks)
    for week, other in zip(weeks[1:], others, strict=True):
        if other != first:
            both = f"{first} in {weeks[0].name!r} but {other} in {week.name!r}"
            cause = f"the instances' defaults differ: {both}. Give the option, so that all are planned alike"
            raise InputError([Fault(cause, place, kind="contradiction")])
    return first
