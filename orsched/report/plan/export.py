"""Writes a plan in the format that a file's extension names."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import asdict, evolve

from orsched.analysis.restate import with_broken_rules
from orsched.files.atomic import write_atomically
from orsched.files.json_text import json_text
from orsched.files.schedule_json import schedule_to_dict
from orsched.model.anonymity import anonymised, nameless
from orsched.model.findings import with_past_beds
from orsched.model.instance import Instance
from orsched.model.notice import kinds_of
from orsched.model.schedule import Schedule
from orsched.model.validation import validate
from orsched.report.formats import writer_for
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.costs import costs_of
from orsched.report.plan.page import plan_html
from orsched.report.plan.sheets import plan_csv, plan_xlsx

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

# JSON needs no agenda, and so can hold lists that don't fit the instance.
_WRITERS = {".json": None, ".html": plan_html, ".xlsx": plan_xlsx, ".csv": plan_csv}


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
    write_plan(instance, schedule, Path(path), simulation, anonymous=anonymous)


def write_plan(
    instance: Instance,
    schedule: Schedule,
    path: Path,
    simulation: "Simulation | None",
    *,
    anonymous: bool,
    commands: bool = True,
) -> None:
    """Without `commands`, the page has no advice on what to type."""
    report = writer_for(path, _WRITERS)
    validate(instance)
    schedule = with_broken_rules(instance, schedule)
    costs = costs_of(instance, schedule) if report else None  # while the rule plugins can tell who is who
    instance = with_past_beds(instance, schedule.past)
    if anonymous:
        instance, schedule = anonymised(instance, schedule)
    if report:
        write_atomically(
            path, report(evolve(agenda_of(instance, schedule, costs), commands=commands), simulation)
        )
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
    writer_for(path, _WRITERS)
