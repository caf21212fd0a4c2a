"""A plan as a workbook or a CSV file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from attrs import evolve

from orsched.files.plan_workbook.record import LABEL, record_cells
from orsched.model.patient import Patient
from orsched.model.wording import capital
from orsched.report.cells import Cell, Share, Sheet, csv_bytes, xlsx_bytes
from orsched.report.plan import attention, capacity, overruns, phrases, stays, terms
from orsched.report.plan.agenda import Agenda, Session
from orsched.report.plan.columns import (
    OVERRUN,
    SHEET_BLOCK,
    Fact,
    for_programs,
    for_workbook,
    in_use,
    time_of,
)
from orsched.report.text import NO_USEFUL_BOUND

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_PLACE = ("Date", "Room", "Block", "Order", "Start", "End")
_LONGEST_ALARM = 500


def plan_csv(agenda: Agenda, simulation: "Simulation | None") -> bytes:
    """One row for each patient on the waiting list."""
    person = for_programs(agenda)
    (header, days), waiting = _cases(agenda, person), _unscheduled(agenda, person)
    # The chance goes last, so that programs find the first release's columns where they were.
    rows = [[*row[:-1], "yes", None, row[-1]] for day in days for row in day]
    header[-1:-1] = "Scheduled", "Reason"
    for row in waiting.rows:
        cells = {"Scheduled": "no", **dict(zip(waiting.header, row, strict=True))}
        rows.append([cells.get(title) for title in header])
    if agenda.broken:
        header, rows = (
            [*header, "Broken rules"],
            [[*row, " ".join(agenda.broken)[:_LONGEST_ALARM]] for row in rows],
        )
    return csv_bytes([title.lower().replace(" ", "_") for title in header], rows)


def plan_xlsx(agenda: Agenda, simulation: "Simulation | None") -> bytes:
    instance = agenda.instance
    person = for_workbook(agenda)
    lists = _lists(agenda, person)
    sheets = [_summary(agenda, lists.header)]
    if agenda.schedule.found:
        sheets += [lists, _master(agenda), _wards(agenda)]
        sheets += [_resources(agenda)] if agenda.resources else []
        sheets.append(_unscheduled(agenda, person))
    sheets += [Sheet(name, one.header, one.rows) for name, one in attention.listings(agenda).items()]
    if changes := phrases.changes(instance, agenda.schedule):
        sheets.append(Sheet("Changes", changes.header, changes.rows))
    if simulation:
        overall, *worst = phrases.risks(instance, simulation)
        below = (row for one in worst for row in ((), (one.title, *one.header[1:]), *one.rows))
        header = overall.title, *overall.header[1:]
        sheets.append(Sheet("Risks", header, [*overall.rows, *below], filtered=False))
    title = f"Theatre plan, {phrases.period(instance)} {instance.name}"
    return xlsx_bytes(
        evolve(sheet, title=title, alarm=phrases.alarm(agenda), footer=phrases.stamp(agenda))
        for sheet in sheets
    )


def _cases(agenda: Agenda, person: Sequence[Fact[Patient]]) -> tuple[list[str], list[list[list[Cell]]]]:
    """The header, and each day's rows."""
    instance = agenda.instance
    block = in_use((*SHEET_BLOCK, OVERRUN), list(agenda.sessions()))

    def rows(session: Session) -> Iterator[list[Cell]]:
        place: list[Cell] = [instance.date(session.block.day), session.block.room, session.hours]
        for order, case in enumerate(session.cases, 1):
            facts = [*(c.value(case.patient) for c in person), *(c.value(session) for c in block)]
            yield [*place, order, time_of(case.begins), time_of(case.ends), *facts]

    header = [*_PLACE, *(c.title for c in person), *(c.title for c in block)]
    return header, [[row for one in sessions for row in rows(one)] for sessions in agenda.days.values()]


def _unscheduled(agenda: Agenda, person: Sequence[Fact[Patient]]) -> Sheet:
    rows = [[*(c.value(patient) for c in person), reason] for patient, reason in agenda.waiting]
    return Sheet("Unscheduled", [*(c.title for c in person), "Reason"], rows)


def _summary(agenda: Agenda, columns: Sequence[str]) -> Sheet:
    schedule, metrics = agenda.schedule, agenda.metrics
    rows: list[tuple[Cell, Cell]] = [
        ("Period", phrases.period(agenda.instance)),
        ("Version", phrases.stamp(agenda)),
        ("Settings", phrases.demands(schedule.settings)),
        ("Status", phrases.alarm(agenda) or schedule.status),
        ("Result", phrases.verdict(schedule, agenda.costs)),
        *(("Broken rule", line) for line in agenda.broken),
    ]
    if schedule.found:
        bounded = phrases.states_bound(schedule, agenda.costs)
        counted_by = "Urgency: {}" if metrics.urgency_classes else "With {} priority"
        rows += [
            ("Patients listed", len(agenda.instance.patients)),
            ("Patients scheduled", metrics.scheduled),
            *(
                (counted_by.format(name), f"{b.scheduled} of {b.listed}")
                for name, b in phrases.counts(metrics).items()
            ),
            *([("Past their due date", attention.late_counts(agenda))] if agenda.late else ()),
            *([("Patient-days past due", days)] if (days := metrics.days_past_due) is not None else ()),
            *(
                (f"Mean wait from the plan's start: {phrases.class_name(urgency)}", wait)
                for urgency, wait in phrases.mean_waits(agenda).items()
            ),
            (capital(agenda.costs.total), agenda.total),
            ("Proven bound", schedule.bound if bounded else NO_USEFUL_BOUND),
            ("Theatre time used", Share(metrics.real_utilization)),
            ("Lists expected to overrun", overruns.expected(agenda)),
            *(("Overruns", line) for line in overruns.remarks(agenda)),
            ("Bed use", None if metrics.bed_use is None else Share(metrics.bed_use)),
            *(
                [("Nights expected to have too few beds", over)]
                if (over := stays.expected_over(agenda))
                else ()
            ),
            *(("Stays", line) for line in stays.remarks(agenda)),
            ("Bed-nights above the weekend target", metrics.weekend_excess),
            *_of_sessions(agenda),
            *(("Note", line) for line in phrases.remarks(agenda)),
        ]
    rows += [("Why", line) for line in schedule.diagnosis]
    rows += [("Warning", line) for line in agenda.notes]
    record = record_cells(agenda.instance, schedule, columns) if schedule.found else []
    hidden = range(len(rows), len(rows) + len(record))
    rows += [(LABEL, cell) for cell in record]
    return Sheet("Summary", ("Plan", agenda.instance.name), rows, filtered=False, hidden_rows=hidden)


def _of_sessions(agenda: Agenda) -> list[tuple[str, str]]:
    listings = attention.listings(agenda)
    facts = [
        ("Optional sessions to open", capacity.opened(agenda)),
        ("Could be released", capacity.released(agenda)),
        ("Half-empty sessions", capacity.remedy(agenda)),
        *((f"On the sheet {name}", one.caption) for name, one in listings.items()),
    ]
    return [(label, text) for label, text in facts if text]


def _lists(agenda: Agenda, person: Sequence[Fact[Patient]]) -> Sheet:
    header, days = _cases(agenda, person)
    starts = list(accumulate(len(rows) for rows in days if rows))[:-1]
    rows = [row for rows in days for row in rows]
    return Sheet("Lists", header, rows, page_starts=starts, widest=18, ruled_above="=$D2=1")


def _master(agenda: Agenda) -> Sheet:
    """Rooms down and days across, as a master schedule hangs on a wall."""
    entries: dict[tuple[str, int], list[str]] = defaultdict(list)
    for session in agenda.sessions():
        who = [f"{session.hours} {', '.join(session.specialties) or 'unused'}", ", ".join(session.surgeons)]
        who += [f"({term})" for term in terms.of_block(session)]
        entries[session.block.room, session.block.day] += filter(None, who)
    rooms = [room.id for room in agenda.instance.rooms]
    rows = [[room, *("\n".join(entries.get((room, day), ())) for day in agenda.days)] for room in rooms]
    days = (agenda.instance.day_name(d) + f" ({terms.CLOSED})" * (d < agenda.book_from) for d in agenda.days)
    header = ["Room", *days]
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
    risk_header = ("Likely from", "Likely to", "Chance of running out") * bool(
        agenda.instance.wards_with_chances
    )
    rows: list[list[Cell]] = []
    for bed in (bed for beds in agenda.beds.values() for bed in beds):
        limits = (bed.open, bed.target) if bed.limited else (None, None)
        counts = [bed.before, bed.new, bed.held, *limits, round(bed.above(bed.target), 2)]
        risks: list[Cell] = [*bed.likely, Share(bed.chance_over)] if risk_header else []
        rows.append(
            [bed.ward, agenda.instance.date(bed.day), "yes" if bed.weekend else "no", *counts, *risks]
        )
    return Sheet("Wards", header + risk_header, rows, ruled_above="=$A2<>$A1")


def _resources(agenda: Agenda) -> Sheet:
    rows: list[list[Cell]] = [
        [resource.id, agenda.instance.date(day), resource.unit, used, count]
        for resource in agenda.resources
        for day, (used, count) in enumerate(zip(resource.used, resource.count, strict=True))
    ]
    header = "Resource", "Date", "Counted in", "In use", "Available"
    return Sheet("Resources", header, rows, ruled_above="=$A2<>$A1")
