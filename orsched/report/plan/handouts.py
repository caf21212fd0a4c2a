"""The lists as they are handed out: one for each day, for each theatre and day, or for each surgeon."""

from collections import defaultdict
from collections.abc import Iterator

from attrs import frozen

from orsched.report.plan.agenda import Agenda, Session, TimedCase
from orsched.report.plan.terms import CLOSED, theatre


@frozen
class Excerpt:
    """A session, with those of its cases that the handout is about."""

    session: Session
    cases: tuple[TimedCase, ...]
    day: str = ""  # where the handout covers several

    @property
    def others(self) -> int:
        return len(self.session.cases) - len(self.cases)


@frozen
class Handout:
    """Starts a sheet of paper."""

    title: str
    excerpts: list[Excerpt]
    surgeon: str = ""

    @property
    def cases(self) -> int:
        return sum(len(excerpt.cases) for excerpt in self.excerpts)


def handouts(agenda: Agenda) -> dict[str, list[Handout]]:
    found = {"day": _by_day(agenda), "theatre": _by_theatre(agenda)}
    if any(session.surgeons for session in agenda.sessions()):
        found["surgeon"] = _by_surgeon(agenda)
    return {name: list(sheets) for name, sheets in found.items()}


def _date(agenda: Agenda, day: int) -> str:
    date = agenda.instance.date(day)
    return f"{date:%A} {date.day} {date:%B %Y}" + f" ({CLOSED})" * (day < agenda.book_from)


def _by_day(agenda: Agenda) -> Iterator[Handout]:
    for day, sessions in agenda.days.items():
        if excerpts := [Excerpt(session, session.cases) for session in sessions if session.cases]:
            yield Handout(_date(agenda, day), excerpts)


def _by_theatre(agenda: Agenda) -> Iterator[Handout]:
    excerpts: dict[str, dict[int, list[Excerpt]]] = {
        room.id: defaultdict(list) for room in agenda.instance.rooms
    }
    for session in (session for session in agenda.sessions() if session.cases):
        excerpts[session.block.room][session.block.day].append(Excerpt(session, session.cases))
    for room, days in excerpts.items():
        yield from (Handout(f"{theatre(room)}, {_date(agenda, day)}", own) for day, own in days.items())


def _by_surgeon(agenda: Agenda) -> Iterator[Handout]:
    excerpts = defaultdict(list)
    for session in sorted(agenda.sessions(), key=lambda session: session.block.span):
        for name in dict.fromkeys(name for case in session.cases for name in case.surgeons or ("",)):
            cases = tuple(case for case in session.cases if name in (case.surgeons or ("",)))
            day = agenda.instance.day_name(session.block.day) + f" ({CLOSED})" * session.past
            excerpts[name].append(Excerpt(session, cases, day))
    for name in sorted(excerpts, key=lambda name: (not name, name.casefold(), name)):
        yield Handout(name or "No surgeon named", excerpts[name], name)
