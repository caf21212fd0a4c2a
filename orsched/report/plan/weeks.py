"""A plan's weeks, which count from its first day."""

from attrs import frozen

from orsched.report.listing import Listing
from orsched.report.plan.agenda import Agenda, Session
from orsched.report.text import percent


@frozen
class Week:
    days: range
    title: str
    sessions: list[Session]


def weeks_of(agenda: Agenda) -> list[Week]:
    instance, found = agenda.instance, []
    for number, first in enumerate(range(0, instance.days, 7), 1):
        days = range(first, min(first + 7, instance.days))
        dates = " to ".join(map(instance.day_name, dict.fromkeys((first, days[-1]))))
        sessions = [session for day in days for session in agenda.days.get(day, ())]
        found.append(Week(days, f"Week {number}, {dates}", sessions))
    return found


def first_open(agenda: Agenda) -> Week:
    """Where reading starts: the first week with a session that takes bookings."""
    weeks = weeks_of(agenda)
    return next((week for week in weeks if any(not one.past for one in week.sessions)), weeks[0])


def overview(agenda: Agenda) -> Listing:
    """A plan of one week needs none."""

    def row(week: Week) -> tuple[str, ...]:
        cases = [case for one in week.sessions for case in one.cases]
        minutes = sum(one.block.minutes for one in week.sessions)
        used = sum(one.used * one.block.minutes for one in week.sessions) / minutes if minutes else None
        lists = f"{sum(bool(one.cases) for one in week.sessions):,} of {len(week.sessions):,}"
        late = [f"{sum(case.patient.id in agenda.late for case in cases):,}"] * bool(agenda.late)
        return week.title, f"{len(cases):,}", lists, percent(used, 0), *late

    header = "Week", "Patients", "Sessions in use", "Time used", *["Booked late"] * bool(agenda.late)
    rows = list(map(row, weeks_of(agenda))) if agenda.several_weeks and agenda.schedule.found else []
    return Listing("Week by week", header, rows, numbers=range(1, 5))
