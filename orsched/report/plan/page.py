"""A plan as one self-contained page."""

import math
from collections import defaultdict
from statistics import median
from typing import TYPE_CHECKING

from attrs import frozen

from orsched.model.clock import to_clock
from orsched.report.pages import render
from orsched.report.plan import attention, columns, overruns, palette, phrases, terms
from orsched.report.plan.agenda import Agenda, Session
from orsched.report.plan.handouts import handouts, theatre

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_CASE_PIXELS = 38  # room for a short label in full-size type
_NARROWEST_DAY = 170
_ROOM_PIXELS = 40
# Of a list, after the time and the id: the most that fit a sheet in full-size type, and upright.
_NARROW_COLUMNS = 5
_UPRIGHT_COLUMNS = 8


@frozen
class Axis:
    """The hours that the timeline shows, the same for every day."""

    opens: int
    closes: int
    pixels: int  # the least width at which a typical case can be read

    def place(self, begins: int, ends: int) -> str:
        unit = 100 / (self.closes - self.opens)
        return f"left:{(begins - self.opens) * unit:.2f}%;width:{(ends - begins) * unit:.2f}%"

    def across(self, screen: int, days: int) -> int:
        """How many days stand side by side on a screen that wide, in rows of about equal length."""
        week = min(days, 7) or 1
        rows = math.ceil(week / max(1, screen // (self.pixels + _ROOM_PIXELS)))
        return math.ceil(week / rows)

    @property
    def ticks(self) -> range:
        hours = (self.closes - self.opens) // 60
        step = next((step for step in (1, 2, 3, 4, 6) if self.pixels * step >= 42 * hours), 12)
        return range(self.opens, self.closes, 60 * step)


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
    daily = columns.daily(agenda)
    return render(
        "plan.html",
        agenda=agenda,
        instance=instance,
        schedule=schedule,
        period=phrases.period(instance),
        demands=phrases.demands(schedule.settings),
        verdict=phrases.verdict(schedule),
        figures=phrases.figures(agenda),
        overrun_remarks=overruns.remarks(agenda),
        advised_chance=overruns.ADVISED,
        changes=phrases.changes(instance, schedule),
        risks=phrases.risks(instance, simulation) if simulation else [],
        colours=palette.COLOURS,
        looks=palette.looks(specialties),
        booked=booked,
        surgeons={surgeon: number for number, surgeon in enumerate(surgeons)},
        axis=_axis(list(agenda.sessions())),
        lanes=_lanes(agenda),
        daily_columns=daily,
        waiting_columns=columns.waiting(agenda),
        wide_lists=len(daily) > _NARROW_COLUMNS or any(map(terms.of_case, instance.patients)),
        landscape=len(daily) > _UPRIGHT_COLUMNS,
        handouts=handouts(agenda),
        theatre=theatre,
        attention=attention.listings(agenda),
        stamp=phrases.stamp(agenda),
        alarm=phrases.alarm(agenda),
        patient_name=terms.name,
        case_terms=terms.of_case,
        block_terms=terms.of_block,
        change_overs=any(session.ends_by < session.closes for session in agenda.sessions()),
        clock=to_clock,
    ).encode()


def _axis(sessions: list[Session]) -> Axis:
    opens = min((session.opens for session in sessions), default=0) // 60 * 60
    ends = (
        max([session.closes, *(case.ends for case in session.cases)]) for session in sessions
    )  # overtime too
    closes = math.ceil(max(ends, default=60) / 60) * 60
    typical = median([case.patient.duration for session in sessions for case in session.cases] or [closes])
    return Axis(opens, closes, max(_NARROWEST_DAY, round(_CASE_PIXELS * (closes - opens) / typical)))


def _lanes(agenda: Agenda) -> dict[int, dict[str, list[Session]]]:
    """For each day, each room's sessions. Closed rooms keep a lane while that lines the days up cheaply."""
    opened = {session.block.room for session in agenda.sessions()}
    rooms = [room.id for room in agenda.instance.rooms if room.id in opened]
    room_days = {(session.block.room, session.block.day) for session in agenda.sessions()}
    aligned = len(rooms) * len(agenda.days) <= 3 * len(room_days)
    lanes: dict[int, dict[str, list[Session]]] = {}
    for day, sessions in agenda.days.items():
        lanes[day] = defaultdict(list, {room: [] for room in rooms if aligned})
        for session in sessions:
            lanes[day][session.block.room].append(session)
    return lanes
