"""The calls a host program makes: load, solve, check and save."""

import os
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Unpack

from orsched.demands import choose_rules, demands_of
from orsched.files.instance_json import instance_from_dict, read_instance, write_instance
from orsched.files.schedule_json import read_schedule, schedule_from_dict, write_schedule
from orsched.model.book_from import closed_before
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.remainder import remainder_of
from orsched.model.rules import Violation
from orsched.model.schedule import Schedule
from orsched.model.validation import validate
from orsched.registry import choose
from orsched.run_options import CheckKeywords, RunOptions, SolveKeywords, refuse_unknown, spelled_out

EXAMPLE = Path(__file__).with_name("example.json")
WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"

Source = str | os.PathLike[str] | Mapping[str, Any]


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


@spelled_out
def solve(instance: Instance, **options: Unpack[SolveKeywords]) -> Schedule:
    """Plan the instance. No schedule, or none in time, is a status of the result and not an error.

    The options that the instance's `defaults` can hold come from there unless given. With neither
    `time_limit` nor `effort` the limit is 30 seconds. What still holds of `start` is the first schedule, so
    the result is never worse than a `start` that keeps the rules. `progress` is called on the calling
    thread. Once `cancel` is set, the best schedule so far is returned within a second.
    """
    called = time.monotonic()
    validate(instance)
    return solve_with(instance, RunOptions.of(instance, options), called)


def solve_with(instance: Instance, options: RunOptions, called: float) -> Schedule:
    """For a valid instance. `called` is when the caller asked, on the clock of `time.monotonic()`."""
    from orsched.kernel.run.solve import Plugins, run  # numpy is slow to import, and `check` needs none

    with ExitStack() as stack:
        chosen = {
            kind: stack.enter_context(closing(choose(kind, choice)))
            for kind, choice in options.plugins.items()
            if kind != "rules"
        }
        plugins = Plugins(**chosen, rules=choose_rules(options, stack))
        settings, start, progress = options.settings, options.start, options.progress
        instance = closed_before(instance, settings.book_from)
        return run(instance, settings, plugins, start, progress, options.cancelled, called)


@spelled_out
def check(instance: Instance, schedule: Schedule, **options: Unpack[CheckKeywords]) -> list[Violation]:
    """Every rule the schedule breaks and every false claim in it. Settings default to the schedule's own."""
    refuse_unknown(options, CheckKeywords)
    validate(instance)
    rest = remainder_of(instance, schedule, demands_of(instance, options, schedule))
    return rest.broken_rules(schedule.blocks) + rest.false_claims(schedule)
