"""What a reader of the plan must not miss: who is late, beds carried over, and rows set aside."""

import datetime

from orsched.model.schedule import Late, LateKind
from orsched.model.wording import counted
from orsched.report.listing import Listing
from orsched.report.plan import terms
from orsched.report.plan.agenda import Agenda

_COUNTED: dict[LateKind, str] = {
    "will_breach": "will breach while waiting",
    "overdue": "overdue and still waiting",
    "booked_late": "booked late",
}


def listings(agenda: Agenda) -> dict[str, Listing]:
    """Those that have rows, by their short names."""
    found = {"Late": _late(agenda), "Carried over": _carried_over(agenda), "Set aside": _set_aside(agenda)}
    return {name: listing for name, listing in found.items() if listing.rows}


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


def _carried_over(agenda: Agenda) -> Listing:
    instance = agenda.instance
    names = {patient.id: terms.name(patient) for patient in instance.patients}
    rows = [
        (
            b.ward,
            b.patient,
            names.get(b.patient, ""),
            terms.day(b.first_night),
            terms.day(b.last_night),
            str(b.nights),
        )
        for b in agenda.carried_over
    ]
    nights = counted(sum(bed.nights for bed in agenda.carried_over), "night")
    title = f"Beds carried over: {nights} after {instance.day_name(instance.days - 1)}"
    header = "Ward", "Patient", "Name", "First night", "Last night", "Nights"
    return Listing(title, header, rows).without_empty_columns()


def _set_aside(agenda: Agenda) -> Listing:
    rows = [(one.table.title(), one.id, one.reason) for one in agenda.instance.set_aside]
    return Listing(f"Set aside before planning: {counted(len(rows), 'row')}", ("From", "Which", "Why"), rows)
