"""What a reader of the plan must not miss: who is late, sessions to open or release, and the like."""

import datetime
import math

from orsched.model.clock import to_clock
from orsched.model.schedule import Late, LateKind
from orsched.model.wording import counted
from orsched.report.listing import Listing
from orsched.report.plan import capacity, stays, terms, weeks
from orsched.report.plan.agenda import Agenda

_COUNTED: dict[LateKind, str] = {
    "will_breach": "will breach while waiting",
    "overdue": "overdue and still waiting",
    "booked_late": "booked late",
}


def listings(agenda: Agenda) -> dict[str, Listing]:
    """Those that have rows, by their short names."""
    found = {
        "Weeks": weeks.overview(agenda),
        "Late": _late(agenda),
        **of_sessions(agenda),
        "Standby": _standby(agenda),
        "Carried over": _carried_over(agenda),
        "Set aside": _set_aside(agenda),
    }
    return {name: listing for name, listing in found.items() if listing.rows}


def of_sessions(agenda: Agenda) -> dict[str, Listing]:
    found = {
        "Optional": capacity.optional(agenda),
        "To release": capacity.releasable(agenda),
        "Rooms at once": _rooms_at_once(agenda),
    }
    return {name: listing for name, listing in found.items() if listing.rows and agenda.schedule.found}


def late_counts(agenda: Agenda) -> str:
    kinds = [one.kind for one in agenda.late.values()]
    return ", ".join(f"{kinds.count(kind):,} {words}" for kind, words in _COUNTED.items() if kind in kinds)


def _late(agenda: Agenda) -> Listing:
    def row(one: Late) -> tuple[str, ...]:
        patient = agenda.instance.patient(one.patient)
        who = terms.name(patient), str(patient.urgency or ""), patient.surgeon or ""
        return one.patient, *who, terms.long_date(one.due), _state(one)

    header = "Patient", "Name", "Urgency", "Surgeon", "Due", "In this plan"
    rows = list(map(row, agenda.late.values()))
    return Listing(f"Past their due date: {late_counts(agenda)}", header, rows).without_empty_columns()


def _state(one: Late) -> str:
    if one.kind == "booked_late":
        return f"booked for {terms.day(one.due + datetime.timedelta(one.days))}, {terms.lateness(one)}"
    return f"not booked, {terms.lateness(one)}"


def _rooms_at_once(agenda: Agenda) -> Listing:
    rows = [
        (
            one.surgeon,
            agenda.instance.day_name(one.blocks[-1].day),
            "-".join(map(to_clock, one.span)),
            ", ".join(block.room for block in one.blocks),
        )
        for one in agenda.at_once
    ]
    title = f"A surgeon is in more than one theatre at once: {counted(len(rows), 'time')}"
    caption = "Their cases are not staggered, so several may be under way at one moment."
    return Listing(title, ("Surgeon", "Day", "Hours", "Theatres"), rows, caption=caption)


def _standby(agenda: Agenda) -> Listing:
    rows = [
        (
            agenda.instance.day_name(one.block.day),
            one.block.room,
            one.hours,
            p.id,
            terms.name(p),
            p.procedure or "",
        )
        for one in agenda.sessions()
        for p in one.standby
    ]
    header = "Day", "Theatre", "Session", "Patient", "Name", "Procedure"
    return Listing("On standby, in place of a list's last case", header, rows).without_empty_columns()


def _carried_over(agenda: Agenda) -> Listing:
    instance = agenda.instance
    names = {patient.id: terms.name(patient) for patient in instance.patients}
    expected = any(bed.chances for bed in agenda.carried_over)
    rows = [
        (
            b.ward,
            b.patient,
            names.get(b.patient, ""),
            terms.day(b.first_night),
            terms.day(b.last_night),
            stays.beds_text(b.expected_nights),
        )
        for b in sorted(agenda.carried_over, key=lambda bed: (bed.ward, -bed.expected_nights * expected))
    ]
    total = math.fsum(bed.expected_nights for bed in agenda.carried_over)
    nights = f"{stays.beds_text(total)} nights expected" if expected else counted(round(total), "night")
    title = f"Beds carried over: {nights} after {instance.day_name(instance.days - 1)}"
    header = (
        "Ward",
        "Patient",
        "Name",
        "First night",
        *(("Last possible", "Nights expected") if expected else ("Last night", "Nights")),
    )
    return Listing(title, header, rows).without_empty_columns()


def _set_aside(agenda: Agenda) -> Listing:
    rows = [(one.table.title(), one.id, one.reason) for one in agenda.instance.set_aside]
    return Listing(f"Set aside before planning: {counted(len(rows), 'row')}", ("From", "Which", "Why"), rows)
