"""Where sessions and cases stand on the week's timeline."""

import math
from collections import defaultdict
from statistics import median

from attrs import frozen

from orsched.report.plan.agenda import Agenda, Session

_CASE_PIXELS = 38  # room for a short label in full-size type
_NARROWEST_DAY = 170
_ROOM_PIXELS = 40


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


def axis_of(sessions: list[Session]) -> Axis:
    opens = min((session.opens for session in sessions), default=0) // 60 * 60
    ends = (
        max([session.closes, *(case.ends for case in session.cases)]) for session in sessions
    )  # overtime too
    closes = math.ceil(max(ends, default=60) / 60) * 60
    typical = median([case.patient.duration for session in sessions for case in session.cases] or [closes])
    return Axis(opens, closes, max(_NARROWEST_DAY, round(_CASE_PIXELS * (closes - opens) / typical)))


def lanes_of(agenda: Agenda) -> dict[int, dict[str, list[Session]]]:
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
