"""The lists as they are handed out: one for each day, for each theatre and day, or for each surgeon."""

from collections import defaultdict
from collections.abc import Iterator

from attrs import frozen

from orsched.report.plan.agenda import Agenda, Case, Session


@frozen
class Part:
    """A session, with those of its cases that the handout is about."""

    session: Session
    cases: tuple[Case, ...]
    day: str = ""  # where the handout covers several

    @property
    def others(self) -> int:
        return len(self.session.cases) - len(self.cases)


@frozen
class Handout:
    """Starts a sheet of paper."""

    title: str
    parts: list[Part]

    @property
    def cases(self) -> int:
        return sum(len(part.cases) for part in self.parts)


def handouts(agenda: Agenda) -> dict[str, list[Handout]]:
    found = {"day": _by_day(agenda), "theatre": _by_theatre(agenda)}
    if any(session.surgeons for session in agenda.sessions()):
        found["surgeon"] = _by_surgeon(agenda)
    return {name: list(sheets) for name, sheets in found.items()}


def _date(agenda: Agenda, day: int) -> str:
    date = agenda.instance.date(day)
    return f"{date:%A} {date.day} {date:%B %Y}"


def _by_day(agenda: Agenda) -> Iterator[Handout]:
    for day, sessions in agenda.days.items():
        if parts := [Part(session, session.cases) for session in sessions if session.cases]:
            yield Handout(_date(agenda, day), parts)


def _by_theatre(agenda: Agenda) -> Iterator[Handout]:
    parts: dict[str, dict[int, list[Part]]] = {room.id: defaultdict(list) for room in agenda.instance.rooms}
    for session in (session for session in agenda.sessions() if session.cases):
        parts[session.block.room][session.block.day].append(Part(session, session.cases))
    for room, days in parts.items():
        yield from (Handout(f"{theatre(room)}, {_date(agenda, day)}", own) for day, own in days.items())


def _by_surgeon(agenda: Agenda) -> Iterator[Handout]:
    parts = defaultdict(list)
    for session in sorted(agenda.sessions(), key=lambda session: session.block.span):
        for name in dict.fromkeys(name for case in session.cases for name in case.surgeons or ("",)):
            cases = tuple(case for case in session.cases if name in (case.surgeons or ("",)))
            parts[name].append(Part(session, cases, agenda.instance.day_name(session.block.day)))
    for name in sorted(parts, key=lambda name: (not name, name.casefold(), name)):
        yield Handout(name or "No surgeon named", parts[name])


def theatre(room: str) -> str:
    """A bare 1 or B would not read as a place."""
    return f"Theatre {room}" if room.isdigit() or len(room) == 1 else room
