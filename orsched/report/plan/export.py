"""Writes a plan in the format that a file's extension names."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import asdict, evolve

from orsched.analysis.restate import with_broken_rules
from orsched.files.atomic import ensure_writable, write_atomically
from orsched.files.json_text import json_text
from orsched.files.schedule_json import schedule_to_dict
from orsched.model.anonymity import anonymised, nameless
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import kinds_of
from orsched.model.schedule import Schedule
from orsched.model.validation import validate
from orsched.report.plan.agenda import Agenda, agenda_of
from orsched.report.plan.page import plan_html
from orsched.report.plan.sheets import plan_csv, plan_xlsx

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_REPORTS: dict[str, Callable[[Agenda, "Simulation | None"], bytes]] = {
    ".html": plan_html,
    ".htm": plan_html,
    ".xlsx": plan_xlsx,
    ".csv": plan_csv,
}


def export(
    instance: Instance,
    schedule: Schedule,
    path: str | os.PathLike[str],
    *,
    simulation: "Simulation | None" = None,
    anonymous: bool = False,
) -> None:
    """Write the plan as .json, .html, .xlsx or .csv, whole or not at all.

    A `simulation` of the schedule adds its risks to all but the CSV file. A plan that breaks a rule
    says so in every format. With `anonymous`, nothing that identifies a patient is written.
    """
    path = Path(path)
    ensure_exportable(path)
    validate(instance)
    schedule = with_broken_rules(instance, schedule)
    if anonymous:
        instance, schedule = anonymised(instance, schedule)
    if report := _REPORTS.get(path.suffix.lower()):
        write_atomically(path, report(agenda_of(instance, schedule), simulation))
    else:
        write_atomically(path, plan_json(schedule, simulation))


def plan_json(schedule: Schedule, simulation: "Simulation | None") -> str:
    if simulation and schedule.anonymous:
        warnings = nameless(simulation.warnings)
        simulation = evolve(simulation, warnings=warnings, warning_kinds=kinds_of(warnings))
    risks = {"simulation": asdict(simulation)} if simulation else {}
    return json_text(schedule_to_dict(schedule) | risks) + "\n"


def ensure_exportable(path: Path) -> None:
    """Raise `InputError` now if `export` could not write to the path later."""
    ensure_writable(path)
    if path.suffix.lower() not in (".json", *_REPORTS):
        cause = "the name must end in .json, .html, .xlsx or .csv, which picks the format"
        raise InputError([Fault(cause, file=str(path), kind="unknown_extension")])
