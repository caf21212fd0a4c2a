"""Where a plan goes: the files of `--out`, checked before the work, and the terminal."""

import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from orsched.cli.console import note, say, say_json
from orsched.model.anonymity import anonymised
from orsched.model.errors import Fault, InputError
from orsched.model.findings import with_past_beds
from orsched.model.instance import Instance
from orsched.model.schedule import Schedule
from orsched.report.text import Heading

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation


def each_path(paths: Iterable[Path], action: Callable[[Path], object]) -> None:
    """Act on every path, then raise all faults. A file that Excel holds open must not cost the others."""
    faults: list[Fault] = []
    for path in dict.fromkeys(paths):
        try:
            action(path)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)


def show(
    instance: Instance, schedule: Schedule, simulation: "Simulation | None", *, as_json: bool, anonymous: bool
) -> None:
    from orsched.report.plan import agenda, costs, export, phrases, terminal

    instance = with_past_beds(instance, schedule.past)
    # Asked now, while the rule plugins can tell who is who.
    priced = costs.costs_of(instance, schedule) if schedule.found and not as_json else None
    if anonymous:
        instance, schedule = anonymised(instance, schedule)
    if as_json:
        say_json(export.plan_json(schedule, simulation))
    if not schedule.found:
        why = (f"  {line}" for line in schedule.diagnosis)
        (note if as_json else say)(f"Status: {schedule.status}", Heading(phrases.verdict(schedule)), *why)
    elif not as_json:
        columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        say(*terminal.plan_lines(agenda.agenda_of(instance, schedule, priced), simulation, columns))
    note(*(f"Warning: {line}" for line in schedule.warnings))
