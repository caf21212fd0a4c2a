"""A plan as lines for a terminal. Long tables are cut short: the files of `--out` hold every row."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, islice
from textwrap import wrap
from typing import TYPE_CHECKING

from orsched.model.beds import WardDay
from orsched.model.clock import to_clock
from orsched.model.instance import Instance
from orsched.model.wording import capital, counted
from orsched.report.plan import attention, capacity, overruns, phrases, stays, terms, weeks
from orsched.report.plan.agenda import Agenda, Session, TimedCase
from orsched.report.plan.columns import details, in_use, urgency_facts
from orsched.report.text import (
    NO_USEFUL_BOUND,
    Heading,
    chance,
    gap_percent,
    is_useful,
    percent,
    score,
    table,
    width,
    wrapped,
)

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_MOST_BLOCKS = 150
_MOST_ROWS = 40  # of wards, and of resources
_MOST_WEEKS = 6
_MOST_WAITING = 5
_MOST_LISTED = 10


def plan_lines(agenda: Agenda, simulation: "Simulation | None", columns: int) -> list[str]:
    """The summary comes last, where it stays on the screen."""
    parts = [*_lists(agenda, columns), _wards(agenda), _resources(agenda), _waiting(agenda, columns)]
    for one in attention.listings(agenda).values():
        parts.append(one.lines(_MOST_LISTED) + _rest(len(one.rows), _MOST_LISTED, "row"))
    if changes := phrases.changes(agenda.instance, agenda.schedule):
        parts.append(changes.lines())
    if simulation:
        parts += (one.lines() for one in phrases.risks(agenda.instance, simulation))
    remarks = (
        *phrases.remarks(agenda),
        capacity.remedy(agenda),
        *overruns.remarks(agenda),
        *stays.remarks(agenda),
    )
    parts.append([line for remark in remarks for line in wrapped(remark, max(24, columns))])
    parts.append(_summary(agenda))
    title = ", ".join(filter(None, (agenda.instance.name, phrases.period(agenda.instance))))
    return [Heading(title), *(line for part in parts if part for line in ("", *part))]


def _rest(total: int, shown: int, noun: str) -> list[str]:
    if total <= shown:
        return []
    return [f"... and {counted(total - shown, 'more ' + noun)}: --out plan.html or plan.xlsx lists all."]


def _lists(agenda: Agenda, columns: int) -> list[list[str]]:
    """A table for each week, or for one only if all would be too long."""
    blocks = len(agenda.instance.blocks)
    shown = weeks.weeks_of(agenda) if blocks <= _MOST_BLOCKS else [weeks.first_open(agenda)]
    parts = [
        [Heading(week.title)] * agenda.several_weeks + _table(agenda, week.sessions[:_MOST_BLOCKS], columns)
        for week in shown
        if week.sessions
    ]
    if parts:
        parts[-1] += _rest(blocks, sum(len(week.sessions[:_MOST_BLOCKS]) for week in shown), "block")
    return parts


def _table(agenda: Agenda, sessions: Sequence[Session], columns: int) -> list[str]:
    header = ("Day", "Theatre", "Session", "Used", "Overrun", "Specialty", "Start and patient")
    rooms = max(width(name) for name in (header[1], *(s.block.room for s in sessions)))
    specialties = max(width(name) for name in (header[5], *(n for s in sessions for n in s.specialties)))
    room_left = max(24, columns - rooms - specialties - len("Mon 14 Jan  08:00-12:00  100%  under 1%      "))
    rows, day = [], None
    for session in sessions:
        block = session.block
        name = agenda.instance.day_name(block.day) if block.day != day else ""
        risk = chance(session.overrun_chance) if session.cases else ""
        lead, day = [name, block.room, session.hours, percent(session.used, 0), risk], block.day
        if booked_on := [terms.CLOSED] * (session.past and bool(name)) + terms.of_block(session):
            for line in wrapped(f"[{', '.join(booked_on)}]", room_left):
                rows.append([*lead, "" if session.cases or not lead[1] else "-", line])
                lead = [""] * len(lead)
        elif not session.cases:
            rows.append([*lead, "-", ""])
        for specialty, stretch in groupby(session.cases, key=lambda case: case.patient.specialty):
            cases = [_case(agenda, case) for case in stretch]
            for k, line in enumerate(_packed(cases, room_left)):
                rows.append([*lead, "" if k else specialty, line])
                lead = [""] * len(lead)
    return table(header, rows, right={3, 4})


def _case(agenda: Agenda, case: TimedCase) -> str:
    patient, late = case.patient, agenda.late.get(case.patient.id)
    told = (
        terms.name(patient),
        terms.detail(patient, "side"),
        terms.lateness(late) if late else "",
        *terms.of_case(patient),
    )
    notes = ", ".join(filter(None, told))
    return f"{to_clock(case.begins)} {patient.id}" + (f" ({notes})" if notes else "")


def _packed(items: Sequence[str], columns: int) -> Iterator[str]:
    line = items[0]
    for item in items[1:]:
        if width(line) + 2 + width(item) > columns:
            yield line
            line = item
        else:
            line += f", {item}"
    yield line


def _wards(agenda: Agenda) -> list[str]:
    instance, rows = agenda.instance, {ward: list(map(_beds, beds)) for ward, beds in agenda.beds.items()}
    what = "expected" if instance.wards_with_chances else "in use"
    lines = _by_day(instance, f"Beds {what} / open (* above the target)", "ward", rows)
    risks = {
        ward: [f"{stays.likely_text(bed)}, {percent(bed.chance_over, 0):>3} " for bed in beds]
        for ward, beds in agenda.beds.items()
        if ward in instance.wards_with_chances
    }
    title = "Beds on 8 nights in 10, and the chance of running out"
    return lines + [""] * bool(risks) + _by_day(instance, title, "ward", risks)


def _beds(bed: WardDay) -> str:
    return _of(bed.held, bed.open, bed.target) if bed.limited else f"{stays.beds_text(bed.held)}/any "


def _resources(agenda: Agenda) -> list[str]:
    rows = {
        f"{one.id} ({one.unit})": list(map(_of, one.used, one.count, one.count)) for one in agenda.resources
    }
    return _by_day(agenda.instance, "Equipment and staff in use / available", "resource", rows)


def _of(used: float, available: int, target: int) -> str:
    return f"{round(used, 1):.12g}/{available}{'*' if used > target else ' '}"


def _by_day(instance: Instance, title: str, noun: str, rows: Mapping[str, Sequence[str]]) -> list[str]:
    if not rows:
        return []
    lines: list[str] = [Heading(title)]
    for first in range(0, min(instance.days, 7 * _MOST_WEEKS), 7):
        days = range(first, min(first + 7, instance.days))
        names = map(instance.day_name, days)
        # Within one week, the month goes without saying.
        header = [noun.title(), *(f"{n if instance.days > 7 else n.rpartition(' ')[0]} " for n in names)]
        week = [[name, *(cells[day] for day in days)] for name, cells in islice(rows.items(), _MOST_ROWS)]
        lines += [""] * bool(first) + table(header, week, right=range(1, 8))
    return lines + _rest(len(rows), _MOST_ROWS, noun) + _rest(instance.days, 7 * _MOST_WEEKS, "day")


def _waiting(agenda: Agenda, columns: int) -> list[str]:
    if not agenda.waiting:
        return []
    shown, rows = agenda.waiting[:_MOST_WAITING], []
    facts = in_use([*details(agenda, ["name"]), *urgency_facts(agenda)], [patient for patient, _ in shown])
    header = ["Patient", *(column.title for column in facts)]
    leads = [[p.id, *("" if (v := c.value(p)) is None else str(v) for c in facts)] for p, _ in shown]
    taken = sum(max(map(width, cells)) + 2 for cells in zip(header, *leads, strict=True))
    for lead, (_, reason) in zip(leads, shown, strict=True):
        first, *more = wrap(reason, max(24, columns - taken)) or [""]
        rows += [[*lead, first], *([*[""] * len(lead), line] for line in more)]
    return [
        Heading("Still waiting, highest priority first"),
        *table([*header, "Reason"], rows, right={k for k, c in enumerate(facts, 1) if c.style == "number"}),
        *_rest(len(agenda.waiting), _MOST_WAITING, "patient"),
    ]


def _summary(agenda: Agenda) -> list[str]:
    schedule, metrics = agenda.schedule, agenda.metrics
    bands = ", ".join(f"{name} {b.scheduled}/{b.listed}" for name, b in phrases.counts(metrics).items())
    least = agenda.instance.least_priority
    if phrases.states_bound(schedule, agenda.costs):
        gap = f", gap {gap_percent(schedule.gap)}" * is_useful(schedule.gap)
        proof = f" (bound {score(schedule.bound, least)}{gap})"
    else:
        proof = f" ({NO_USEFUL_BOUND})" * (schedule.gap is not None)
    waits = ", ".join(f"{phrases.class_name(c)} {wait}" for c, wait in phrases.mean_waits(agenda).items())
    overdue, late = metrics.days_past_due, overruns.expected(agenda)
    over, weekend = stays.expected_over(agenda), stays.expected_over(agenda, weekend=True)
    facts = {
        "Version": schedule.plan_version,
        "Status": phrases.alarm(agenda) or schedule.status,
        capital(agenda.costs.total): score(agenda.total, least) + proof,
        "Scheduled": f"{metrics.scheduled:,} of {len(agenda.instance.patients):,} ({bands})",
        "Mean wait": waits and f"{waits}, from {agenda.instance.day_name(0)}",
        "Past due date": attention.late_counts(agenda),
        "Days past due": "" if overdue is None else f"{counted(overdue, 'patient-day')} during this plan",
        "Theatre time": f"{percent(metrics.real_utilization)} used",
        "Overruns": late and f"{late} lists expected",
        "Bed use": percent(metrics.bed_use),
        "Too few beds": over and f"{over} nights expected" + (weekend and f", {weekend} at the weekend"),
        "Weekend excess": counted(metrics.weekend_excess, "bed-night"),
        "Settings": phrases.demands(schedule.settings),
    }
    lines = [f"{name:<16}{fact}" for name, fact in facts.items() if fact]
    return [*lines, Heading(phrases.verdict(schedule, agenda.costs))]
