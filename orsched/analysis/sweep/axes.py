"""Reads what a sweep was asked for, and makes each instance's grid."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from orsched.analysis.sweep.grid import RISKS, Cell, build_grid, distinct_names
from orsched.model import values
from orsched.model.declaration import Option
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.options import OPTIONS
from orsched.model.validation import validate
from orsched.run_options import RunOptions

MAX_SETTINGS = 1000


def grids_of(
    instances: object,
    policy: object,
    extra: object,
    floor: object,
    risks: Mapping[str, object],
    shared: RunOptions,
) -> list[list[Cell]]:
    """`risks` are the axes of `RISKS`."""
    weeks = _axis("instances", instances)
    for week in weeks:
        if not isinstance(week, Instance):
            cause = f"must be instances, as `orsched.load` returns them, not {values.shown(week)}"
            raise InputError([Fault(cause, "instances", kind="bad_value")])
        validate(week)

    def axis(name: str, given: object) -> list[Any]:
        option = OPTIONS[name]
        return [_standing(weeks, option)] if given is None else _axis(option.title, given, option.parsed)

    policies, extras = axis("policy", policy), axis("extra_weekend_beds", extra)
    floors, limits = axis("min_utilization", floor), []
    for name in RISKS:
        # With no value, a worker would fall back on the default.
        off = OPTIONS[name].off if any(getattr(week.defaults, name) for week in weeks) else None
        limits.append([off if limit is None else limit for limit in axis(name, risks.get(name))])
    chances = [dict(zip(RISKS, own, strict=True)) for own in product(*limits)]
    if (size := len(policies) * len(extras) * len(floors) * len(chances)) > MAX_SETTINGS:
        raise InputError(
            f"the grid has {size:,} settings; a sweep takes at most {MAX_SETTINGS:,}", "too_large"
        )
    if shared.settings.urgent_first is None and any(week.defaults.urgent_first is not None for week in weeks):
        shared = shared.but(None, urgent_first=_standing(weeks, OPTIONS["urgent_first"], unset=0))
    names = distinct_names([week.name or "instance" for week in weeks])
    return [build_grid(next(names), week, policies, extras, floors, chances, shared) for week in weeks]


def _axis(place: str, given: object, parse: Callable[[Any], Any] = lambda value: value) -> list[Any]:
    """One value or several, without repeats."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    parsed = [parse(value) for value in (given if several else [given])]  # type: ignore[attr-defined]
    if not parsed:
        raise InputError([Fault("needs at least one value", place, kind="missing")])
    return [value for k, value in enumerate(parsed) if value not in parsed[:k]]


def _standing(weeks: Sequence[Instance], option: Option, unset: object = None) -> Any:
    """The instances' default for an option. A mean over them needs the same setting in each."""
    stated = (getattr(RunOptions.of(week, {}).settings, option.name) for week in weeks)
    first, *others = (unset if value is None else value for value in stated)
    for week, other in zip(weeks[1:], others, strict=True):
        if other != first:
            both = f"{first} in {weeks[0].name!r} but {other} in {week.name!r}"
            cause = f"the instances' defaults differ: {both}. Give the option, so that all are planned alike"
            raise InputError([Fault(cause, option.title, kind="contradiction")])
    return first
