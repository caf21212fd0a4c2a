"""A plan as a workbook or a CSV file."""

import datetime
from collections import defaultdict
from itertools import accumulate
from typing import TYPE_CHECKING

from attrs import evolve

from orsched.model.clock import to_clock
from orsched.model.instance import Patient
from orsched.report.cells import Cell, Share, Sheet, csv_bytes, xlsx_bytes
from orsched.report.plan import phrases
from orsched.report.plan.agenda import Agenda, Session

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_PLACE = ("Date", "Room", "Block", "Order", "Start", "End")
_PERSON = ("Patient", "Procedure", "Specialty", "Surgeon", "Minutes", "Nights", "Ward", "Priority")


def plan_csv(agenda: Agenda, simulation: "Simulation | None") -> bytes:
    """One row for each patient on the waiting list."""
    booked = [[*row, "yes", None] for session in agenda.sessions() for row in _list(agenda, session)]
    left = [[*[None] * len(_PLACE), *_person(patient), "no", reason] for patient, reason in agenda.waiting]
    return csv_bytes([name.lower() for name in (*_PLACE, *_PERSON, "Scheduled", "Reason")], booked + left)


def plan_xlsx(agenda: Agenda, simulation: "Simulation | None") -> bytes:
    instance = agenda.instance
    sheets = [_summary(agenda)]
    if agenda.schedule.found:
        waiting = [[*_person(patient), reason] for patient, reason in agenda.waiting]
        sheets += [_lists(agenda), _master(agenda), _wards(agenda)]
        sheets.append(Sheet("Unscheduled", (*_PERSON, "Reason"), waiting))
    if changes := phrases.changes(instance, agenda.schedule):
        sheets.append(Sheet("Changes", changes.header, changes.rows))
    if simulation:
        overall, *worst = phrases.risks(instance, simulation)
        rows = overall.rows + [row for one in worst for row in ((), (one.title, *one.header[1:]), *one.rows)]
        sheets.append(Sheet("Risks", (overall.title, *overall.header[1:]), rows, filtered=False))
    title = f"Theatre plan, {phrases.period(instance)} {instance.name}"
    return xlsx_bytes(evolve(sheet, title=title) for sheet in sheets)


def _person(p: Patient) -> list[Cell]:
    ward = p.ward_id if p.los else None
    return [p.id, p.procedure, p.specialty, p.surgeon, p.duration, p.los, ward, p.priority]


def _time(minutes: int) -> datetime.time:
    return datetime.time.fromisoformat(to_clock(minutes))


def _list(agenda: Agenda, session: Session) -> list[list[Cell]]:
    place: list[Cell] = [agenda.instance.date(session.block.day), session.block.room, session.hours]
    return [
        [*place, order, _time(case.begins), _time(case.ends), *_person(case.patient)]
        for order, case in enumerate(session.cases, 1)
    ]


def _summary(agenda: Agenda) -> Sheet:
    schedule, metrics = agenda.schedule, agenda.metrics
    rows: list[tuple[Cell, Cell]] = [
        ("Period", phrases.period(agenda.instance)),
        ("Settings", phrases.demands(schedule.settings)),
        ("Status", schedule.status),
        ("Result", phrases.verdict(schedule)),
    ]
    if schedule.found:
        rows += [
            ("Patients listed", len(agenda.instance.patients)),
            ("Patients scheduled", metrics.scheduled),
            *(
                (f"With {name} priority", f"{b.scheduled} of {b.listed}")
                for name, b in metrics.priority_bands.items()
            ),
            ("Total priority", schedule.objective),
            ("Proven bound", schedule.bound),
            ("Utilization", Share(metrics.utilization)),
            ("Real utilization", Share(metrics.real_utilization)),
            ("Bed use", None if metrics.bed_use is None else Share(metrics.bed_use)),
            ("Bed-nights above the weekend target", metrics.weekend_excess),
        ]
    rows += [("Why", line) for line in schedule.diagnosis]
    rows += [("Warning", line) for line in schedule.warnings]
    return Sheet("Summary", ("Plan", agenda.instance.name), rows, filtered=False)


def _lists(agenda: Agenda) -> Sheet:
    days = [
        [row for session in sessions for row in _list(agenda, session)] for sessions in agenda.days.values()
    ]
    starts = list(accumulate(len(rows) for rows in days if rows))[:-1]
    rows = [row for rows in days for row in rows]
    return Sheet("Lists", (*_PLACE, *_PERSON), rows, page_starts=starts, ruled_above="=$D2=1")


def _master(agenda: Agenda) -> Sheet:
    """Rooms down and days across, as a master schedule hangs on a wall."""
    entries: dict[tuple[str, int], list[str]] = defaultdict(list)
    for session in agenda.sessions():
        who = [f"{session.hours} {', '.join(session.specialties) or 'unused'}", ", ".join(session.surgeons)]
        entries[session.block.room, session.block.day] += filter(None, who)
    rooms = [room.id for room in agenda.instance.rooms]
    rows = [[room, *("\n".join(entries.get((room, day), ())) for day in agenda.days)] for room in rooms]
    header = ["Room", *map(agenda.instance.day_name, agenda.days)]
    return Sheet("Master schedule", header, rows, filtered=False, ruled_above="=TRUE")


def _wards(agenda: Agenda) -> Sheet:
    header = (
        "Ward",
        "Date",
        "Weekend",
        "Already there",
        "From this plan",
        "In use",
        "Open",
        "Target",
        "Above target",
    )
    rows: list[list[Cell]] = []
    for bed in (bed for beds in agenda.beds.values() for bed in beds):
        held, date = bed.occupied + bed.new, agenda.instance.date(bed.day)
        counts = [bed.occupied, bed.new, held, bed.open, bed.target, max(0, held - bed.target)]
        rows.append([bed.ward, date, "yes" if bed.weekend else "no", *counts])
    return Sheet("Wards", header, rows, ruled_above="=$A2<>$A1")
