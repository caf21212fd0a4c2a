"""Which sessions a plan needs: the optional ones that are worth opening, and those that could be released."""

import math

from orsched.model.wording import counted
from orsched.report.listing import Listing
from orsched.report.plan.agenda import Agenda, Session
from orsched.report.text import score

_OPTION_LABEL = "“Empty as many sessions as possible”"
ON_THE_BOARD = f"{_OPTION_LABEL} in Options"
_ANYWHERE = f"--release-sessions ({_OPTION_LABEL} in the board's Options)"


def optional(agenda: Agenda) -> Listing:
    """Those that hold a case come first."""
    sessions = sorted((one for one in agenda.sessions() if one.cost), key=lambda one: not one.cases)
    rows = [
        (*_place(agenda, one), score(one.cost), _fate(one), ", ".join(case.patient.id for case in one.cases))
        for one in sessions
    ]
    title = f"Optional sessions: {opened(agenda)} to open"
    header = "Day", "Theatre", "Session", "Cost", "In this plan", "Cases"
    return Listing(title, header, rows, numbers={3}).without_empty_columns()


def opened(agenda: Agenda) -> str:
    """Such as `1 of 3`, or nothing if no session is optional."""
    used = [bool(one.cases) for one in agenda.sessions() if one.cost]
    return f"{sum(used):,} of {len(used):,}" if used else ""


def _fate(session: Session) -> str:
    if session.cases:
        worth = math.fsum(case.patient.worth(session.block.day) for case in session.cases)
        return "worth opening" if worth >= session.cost else "open, but costs more than its cases are worth"
    if session.past:
        return "shut: closed to new bookings"
    return "shut: its surgeons are away" if session.owners_away else "not worth opening"


def releasable(agenda: Agenda) -> Listing:
    sessions = _releasable(agenda)
    rows = [
        (*_place(agenda, one), _hours(one.block.minutes), ", ".join(one.block.surgeons or ()))
        for one in sessions
    ]
    header = "Day", "Theatre", "Session", "Hours", "Reserved for"
    away = sum(one.owners_away for one in _unused(agenda))
    caption = f"Not counted: {counted(away, 'empty session')} whose surgeons are away." if away else ""
    return Listing(
        f"Could be released: {released(agenda)}", header, rows, {3}, caption
    ).without_empty_columns()


def released(agenda: Agenda) -> str:
    """Such as `2 empty sessions, 7.5 hours`, or nothing."""
    sessions = _releasable(agenda)
    hours = _hours(sum(one.block.minutes for one in sessions))
    return (
        f"{counted(len(sessions), 'empty session')}, {hours} hour{'s' * (hours != '1')}" if sessions else ""
    )


def remedy(agenda: Agenda, option: str = _ANYWHERE) -> str:
    """For half-empty sessions, if there are others that might take their cases."""
    used = [one for one in agenda.sessions() if one.cases and not one.past]
    half_empty = sum(one.used <= 0.5 for one in used)
    if not half_empty or not used[1:] or agenda.schedule.settings.release_sessions:
        return ""
    some = counted(half_empty, "session is", "sessions are")
    return f"{some} at least half empty: {option} gathers the cases into fewer where it can."


def _unused(agenda: Agenda) -> list[Session]:
    return [one for one in agenda.sessions() if not (one.cases or one.past or one.cost)]


def _releasable(agenda: Agenda) -> list[Session]:
    return [one for one in _unused(agenda) if not one.owners_away]


def _place(agenda: Agenda, session: Session) -> tuple[str, ...]:
    return agenda.instance.day_name(session.block.day), session.block.room, session.hours


def _hours(minutes: int) -> str:
    return score(round(minutes / 60, 2))
