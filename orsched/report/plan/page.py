"""A plan as one self-contained page."""

from typing import TYPE_CHECKING

from orsched.model.clock import to_clock
from orsched.report.commands import without_commands
from orsched.report.pages import render
from orsched.report.plan import attention, capacity, columns, overruns, palette, phrases, stays, terms, weeks
from orsched.report.plan.agenda import Agenda
from orsched.report.plan.handouts import handouts
from orsched.report.plan.timeline import axis_of, lanes_of

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

# Of a list, after the time and the id: the most that fit a sheet in full-size type, and upright.
_NARROW_COLUMNS = 5
_UPRIGHT_COLUMNS = 8


def plan_html(agenda: Agenda, simulation: "Simulation | None") -> bytes:
    instance, schedule = agenda.instance, agenda.schedule
    booked = {case.patient.specialty for session in agenda.sessions() for case in session.cases}
    # Specialties on the timeline get the plain colours first.
    specialties = sorted(
        {p.specialty for p in instance.patients}, key=lambda s: (s not in booked, s.casefold(), s)
    )
    surgeons = sorted(
        {name for p in instance.patients for name in instance.surgeons_of(p)}, key=lambda s: (s.casefold(), s)
    )
    daily, all_weeks = columns.daily(agenda, agenda.instance.patients), weeks.weeks_of(agenda)
    return render(
        "plan.html",
        agenda=agenda,
        instance=instance,
        schedule=schedule,
        period=phrases.period(instance),
        demands=phrases.demands(schedule.settings),
        verdict=phrases.verdict(schedule, agenda.costs),
        remarks=phrases.remarks(agenda),
        remedy=capacity.remedy(agenda),
        weeks=all_weeks,
        days_in_a_week=max(sum(day in agenda.days for day in week.days) for week in all_weeks),
        first_week=weeks.first_open(agenda),
        closed=terms.CLOSED,
        optional=bool(capacity.opened(agenda)),
        figures=phrases.figures(agenda),
        risk_remarks=overruns.remarks(agenda) + stays.remarks(agenda) * schedule.found,
        stays=stays,
        without_commands=without_commands,
        advised_chance=overruns.ADVISED,
        changes=phrases.changes(instance, schedule),
        risks=phrases.risks(instance, simulation) if simulation else [],
        colours=palette.COLOURS,
        looks=palette.looks(specialties),
        booked=booked,
        surgeons={surgeon: number for number, surgeon in enumerate(surgeons)},
        axis=axis_of(list(agenda.sessions())),
        lanes=lanes_of(agenda),
        daily_columns=daily,
        waiting_columns=columns.waiting(agenda),
        wide_lists=len(daily) > _NARROW_COLUMNS or any(map(terms.of_case, instance.patients)),
        landscape=len(daily) > _UPRIGHT_COLUMNS,
        handouts=handouts(agenda),
        theatre=terms.theatre,
        attention=attention.listings(agenda),
        stamp=phrases.stamp(agenda),
        alarm=phrases.alarm(agenda),
        patient_name=terms.name,
        case_terms=terms.of_case,
        session_marks=terms.marks,
        block_terms=terms.of_block,
        change_overs=any(session.ends_by < session.closes for session in agenda.sessions()),
        clock=to_clock,
    ).encode()
