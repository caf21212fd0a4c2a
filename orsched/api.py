"""The calls a host program makes: load, solve, check and save."""

import os
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Protocol

from orsched.demands import choose_rules, demands_of
from orsched.files.instance_json import instance_from_dict, read_instance, write_instance
from orsched.files.schedule_json import read_schedule, schedule_from_dict, write_schedule
from orsched.model.beds import parse_extra_beds
from orsched.model.claims import false_claims
from orsched.model.errors import Fault, InputError
from orsched.model.instance import ExtraBeds, Instance
from orsched.model.rules import Violation, broken_rules
from orsched.model.schedule import Progress, Schedule, Settings
from orsched.model.settings import (
    DEFAULT_TIME_LIMIT,
    demanded,
    parse_max_overrun,
    parse_share,
    validate_settings,
)
from orsched.model.validation import validate
from orsched.plugin_api import Improver, Initial, Master, Policy, Pricer, Rule
from orsched.registry import choose

EXAMPLE = Path(__file__).with_name("example.json")
WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"

Source = str | os.PathLike[str] | Mapping[str, Any]
Rules = Iterable[str | Rule] | str | Rule


class Cancel(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


def load(source: Source) -> Instance:
    """Read an instance from a JSON file, a workbook, a folder of CSV files, or a parsed JSON document."""
    if isinstance(source, Mapping):
        return instance_from_dict(dict(source))
    path = Path(source)
    if path.suffix.lower() in (".json", "") and not path.is_dir():
        return read_instance(path)
    from orsched.files.tables import load_tables  # a JSON file needs no spreadsheet reader

    return load_tables(path)


def example() -> Instance:
    """The bundled example week."""
    return load(EXAMPLE)


def load_schedule(source: Source, instance: Instance | None = None) -> Schedule:
    """Read a schedule from a JSON file, a parsed JSON document or a plan's workbook.

    Give a workbook its `instance`, by which lists that were edited by hand are timed again.
    """
    if isinstance(source, Mapping):
        return schedule_from_dict(dict(source))
    path = Path(source)
    if path.suffix.lower() in WORKBOOKS:
        from orsched.files.plan_workbook.reading import read_plan_workbook

        return read_plan_workbook(path, instance)
    if path.suffix.lower() in (".csv", ".html", ".htm"):
        cause = "a plan is read from its .json or .xlsx file, and not from this one"
        raise InputError([Fault(cause, file=str(path), kind="wrong_format")])
    return read_schedule(path)


def save(item: Instance | Schedule, path: str | os.PathLike[str]) -> None:
    """Write an instance or a schedule as JSON, whole or not at all."""
    if isinstance(item, Instance):
        write_instance(item, Path(path))
    else:
        write_schedule(item, Path(path))


def solve(
    instance: Instance,
    *,
    policy: str | Policy | None = None,
    extra_weekend_beds: ExtraBeds | None = None,
    min_utilization: float | str | None = None,
    max_overrun: float | str | None = None,
    urgent_first: int | None = None,
    rules: Rules = (),
    method: str = "cg",
    master: str | Master = "scip",
    pricer: str | Pricer = "fast",
    initial: str | Initial = "greedy",
    improver: str | Improver = "anneal",
    time_limit: float | None = None,
    gap: float | str = 0.0,
    effort: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Schedule | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
) -> Schedule:
    """Plan the instance. No schedule, or none in time, is a status of the result and not an error.

    The first five options default to the instance's `defaults`, else to `block` with no such demand.
    With neither `time_limit` nor `effort` the limit is 30 seconds. What still holds of `start` is the
    first schedule, so the result is never worse than a `start` that keeps the rules. `progress` is called
    on the calling thread. Once `cancel` is set, the best schedule so far is returned within a second.
    """
    called = time.monotonic()
    from orsched.kernel.run.solve import Plugins, run  # numpy is slow to import, and `check` needs none

    validate(instance)
    given = {"policy": policy, "extra_weekend_beds": extra_weekend_beds, "min_utilization": min_utilization}
    demands = demanded(
        instance, {**given, "max_overrun": max_overrun, "urgent_first": urgent_first, "rules": rules}
    )
    choices = {"master": master, "pricer": pricer, "initial": initial, "improver": improver}
    choices["policy"] = demands["policy"]
    with ExitStack() as stack:
        chosen = {kind: stack.enter_context(closing(choose(kind, one))) for kind, one in choices.items()}
        plugins = Plugins(**chosen, rules=choose_rules(demands["rules"], stack))
        settings = Settings(
            policy=plugins.policy.name,
            extra_weekend_beds=parse_extra_beds(demands["extra_weekend_beds"], instance),
            min_utilization=parse_share(demands["min_utilization"], "minimum utilization"),
            method=method,
            master=plugins.master.name,
            pricer=plugins.pricer.name,
            initial=plugins.initial.name,
            improver=plugins.improver.name,
            time_limit=DEFAULT_TIME_LIMIT if time_limit is None and effort is None else time_limit,
            gap=parse_share(gap, "gap"),
            effort=effort,
            seed=seed,
            threads=threads,
            max_overrun=parse_max_overrun(demands["max_overrun"]),
            urgent_first=demands["urgent_first"],
            rules=tuple(rule.name for rule in plugins.rules),
        )
        validate_settings(settings)
        return run(instance, settings, plugins, start, progress, cancel.is_set if cancel else bool, called)


def check(
    instance: Instance,
    schedule: Schedule,
    *,
    policy: str | Policy | None = None,
    extra_weekend_beds: ExtraBeds | None = None,
    min_utilization: float | str | None = None,
    max_overrun: float | str | None = None,
    rules: Rules | None = None,
) -> list[Violation]:
    """Every rule the schedule breaks and every false claim in it. Settings default to the schedule's own."""
    validate(instance)
    given = {"policy": policy, "extra_weekend_beds": extra_weekend_beds, "min_utilization": min_utilization}
    demands = demands_of(instance, {**given, "max_overrun": max_overrun, "rules": rules}, schedule)
    return broken_rules(instance, schedule.blocks, demands) + false_claims(instance, schedule)
