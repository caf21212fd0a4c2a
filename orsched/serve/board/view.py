"""Draws the parts of the page. The script puts in those that differ from what it has."""

import datetime
from bisect import bisect_right
from collections.abc import Iterator
from statistics import median
from typing import Any

from attrs import evolve, frozen

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.clock import to_clock
from orsched.model.errors import InputError, OrschedError
from orsched.model.instance import BlockKey, Instance
from orsched.model.rules import Violation
from orsched.model.wording import counted, with_dates
from orsched.report.commands import without_commands
from orsched.report.pages import environment
from orsched.report.plan import attention, capacity, columns, overruns, phrases, stays, terms
from orsched.report.plan.agenda import Session, agenda_of
from orsched.report.plan.terms import theatre
from orsched.report.plan.timeline import Axis, axis_of, lanes_of
from orsched.report.text import gap_percent, is_useful
from orsched.serve.board import finding, form, questions
from orsched.serve.board.bookings import fillers
from orsched.serve.board.edits import closed_blocks
from orsched.serve.board.files import Files
from orsched.serve.board.intake import ROLES
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.past_weeks import week_of
from orsched.serve.board.rolling import calendar_for
from orsched.serve.board.work import Work

PAGE = 60  # rows of a long list, until more are asked for
FILLERS = 8  # of a session, until more are asked for
_BOARD = "bar", "dates", "week", "status", "tabs", "panel", "card"
_OPTION_OF = {one.judged_by: one.label for one in form.OFFERED.values()}
_SHARED = {
    "clock": to_clock,
    "theatre": theatre,
    "terms": terms,
    "stays": stays,
    "form": form,
    "phrases": phrases,
    "said": questions.said,
    "plainly": without_commands,
    "finding": finding,
    "gap_percent": gap_percent,
    "is_useful": is_useful,
    "ADVISED": overruns.ADVISED,
}


@frozen(kw_only=True)
class PageState:
    """What one tab is looking at."""

    screen: str = ""  # "files" or "board"; by default whichever has work waiting
    tab: str = "waiting"
    search: str = ""
    rows: int = PAGE
    patient: str | None = None
    moving: str | None = None  # the patient for whom lists are offered
    block: int | None = None
    dialog: str = ""
    small: bool = False  # the timeline
    date: datetime.date | None = None  # its week is shown; by default today's
    surgeon: str | None = None  # whose diary is shown, in place of a week
    # Of the waiting list. `of` is a surgeon, and holds for the list of sessions too.
    order: str = ""
    due: int | None = None
    urgency: int | None = None
    of: str | None = None
    longest: int | None = None


def render(template: str, **context: object) -> str:
    return environment("orsched.serve.board").get_template(template).render(_SHARED | context).strip()


def stamp(work: Work) -> str:
    """Differs whenever there is something new to draw."""
    searches = (
        search and (search.job.id, search.job.future.done()) for search in (work.planning, work.explaining)
    )
    return f"{work.saved.revision} {work.today()} {list(searches)} {bool(work.offer)} {hash(work.failure)}"


def progress(work: Work) -> dict[str, str]:
    return {"progress": render("progress.html", search=work.planning)}


def parts(work: Work, files: Files, view: PageState) -> dict[str, str]:
    saved, now, trouble = work.saved, None, ""
    try:
        now = work.now if saved.draft else None
    except OrschedError as error:
        trouble = f"The saved week can't be opened. {error}"
    used = saved.draft and saved.draft.used
    pending = used is not None and used != saved.intake and saved.intake.files and saved.undone is None
    context: dict[str, Any] = {"work": work, "saved": saved, "view": view, "now": now, "trouble": trouble}
    if now is None or view.screen == "files" or (pending and not view.screen):
        context |= _files(files, saved.intake.files != ())
        names: tuple[str, ...] = ("bar", "files", "dialog")
    else:
        context |= _board(now, view) | _dates(work, now, view)
        names = (*_BOARD, "dialog")
    context["on_board"] = "week" in names
    return {name: render(f"{name}.html", **context) for name in names} | progress(work)


def _files(files: Files, any_given: bool) -> dict[str, Any]:
    reading = files.reading if any_given else None
    return {
        "reading": reading,
        "questions": questions.questions(reading.faults) if reading else [],
        "current": files.current(),
        "calendar": _calendar,
        "roles": ROLES,
        "unasked": [one for one in TABLE_OPTIONS.values() if one.label],
        "fields": {
            t: sorted(((f, questions.field_name(f)) for f in names), key=lambda f: f[1])
            for t, names in HEADERS.items()
        },
    }


def _calendar(now: JudgedDraft, read: Instance) -> str:
    """What the files would do to the diary."""
    try:
        shift, days = calendar_for(now, read)
    except InputError as error:
        return str(error)
    first, last = (now.instance.day_name(day) for day in (shift, shift + days - 1))
    done = sum(slot.day < shift for slot in now.slots.values())
    past = f" {counted(done, 'operation')} before then will be kept among the past weeks." * bool(done)
    return f"The diary will run from {first} to {last}, with every booking and edit.{past}"


def _dates(work: Work, now: JudgedDraft, view: PageState) -> dict[str, Any]:
    """Which week is shown: one of the plan's, or a past one."""
    instance, past = now.instance, now.draft.past_weeks
    weeks = {week.start: week.days for week in past if week.start < instance.start_date}
    weeks |= {instance.date(day): min(7, instance.days - day) for day in range(0, instance.days, 7)}
    wanted, starts = view.date or max(instance.start_date, instance.date(now.week.today)), sorted(weeks)
    at = max(0, bisect_right(starts, wanted) - 1)
    first = (starts[at] - instance.start_date).days
    shown = range(first, first + weeks[starts[at]])
    sessions = list(finding.sessions_of(now, view.surgeon))
    if view.surgeon is None:
        lanes = {day: rooms for day, rooms in lanes_of(now.agenda).items() if day in shown}
    else:
        lanes = {}
        for session in sessions:
            lanes.setdefault(session.block.day, {}).setdefault(session.block.room, []).append(session)
    earlier = None
    if first < 0 and view.surgeon is None:
        earlier = agenda_of(*work.parts.past_week(week_of(now.draft, starts[at]).key))
    away = (one for surgeon in instance.surgeons if surgeon.id == view.surgeon for one in surgeon.away)
    return {
        "weeks": [(start, start + datetime.timedelta(weeks[start] - 1)) for start in starts],
        "week_at": at,
        "shown_days": shown,
        "wanted_day": (wanted - instance.start_date).days if view.date else None,
        "lanes": lanes,
        "earlier": earlier,
        "own_cases": [case for one in sessions for case in one.cases if view.surgeon in case.surgeons],
        "away": [one for one in away if one.day < instance.days],
    }


def _board(now: JudgedDraft, view: PageState) -> dict[str, Any]:
    instance, agenda = now.instance, now.agenda
    matches = finding.matching(now, view.search) if view.search.strip() else None
    found = instance.patient_index if matches is None else set(matches)
    # An empty board is not yet a plan, so it breaks no rule.
    broken = now.broken if now.homes else []
    axis, at_fault, before, now.week.drawn = _axis(now), set(_named_blocks(now, broken)), now.week.drawn, {}

    def drawn(session: Session) -> str:
        """A move changes two lists, and drawing them all would take longer than checking it."""
        names = tuple(case.patient.id for case in session.cases)
        others = (c.patient.id for c in session.cases if view.surgeon and view.surgeon not in c.surgeons)
        marks = {
            "axis": axis,
            "marks": terms.marks(session),
            "wrong": session.block.key in at_fault,
            "faded": tuple(name for name in names if name not in found) + tuple(others),
            "open_card": view.block == instance.block_index[session.block.key],
            "chosen": view.patient if view.patient in names else None,
        }
        key = session.block.key, names, *(case.begins for case in session.cases), *marks.values()
        now.week.drawn[key] = before.get(key) or render("session.html", now=now, session=session, **marks)
        return now.week.drawn[key]

    return {
        "instance": instance,
        "agenda": agenda,
        "draft": now.draft,
        "looks": now.week.looks,
        "matches": matches,
        "classes": {int(one): f"Urgency {one}" for one in agenda.metrics.urgency_classes if one != "none"},
        "waiting": lambda: finding.waiting(now, view.order, view.due, view.urgency, view.of, view.longest),
        "fillers": lambda: fillers(now, view.block or 0, FILLERS + view.rows - PAGE),
        "broken": broken,
        "sentence": lambda violation: _sentence(now, violation),
        "axis": axis,
        "sessions": {instance.block_index[session.block.key]: session for session in agenda.sessions()},
        "closed": closed_blocks(now),
        "notes": list(dict.fromkeys((*now.schedule.warnings, *agenda.notes))),
        "late_counts": attention.late_counts(agenda),
        "facts": lambda patient: columns.daily(agenda, [patient]),
        "where": now.where,
        "drawn": drawn,
        "opened": capacity.opened(agenda),
        "of_sessions": attention.of_sessions(agenda),
        "remedy": capacity.remedy(agenda, capacity.ON_THE_BOARD),
        "lists_over": overruns.expected(agenda),
    }


def _sentence(now: JudgedDraft, violation: Violation) -> str:
    message = with_dates(violation.message, now.instance.day_name)
    hint = f" See “{_OPTION_OF[violation.rule]}” in Options." if violation.rule in _OPTION_OF else ""
    return f"{message[:1].upper()}{message[1:]}.{hint}"


def _named_blocks(now: JudgedDraft, broken: list[Violation]) -> Iterator[BlockKey]:
    text = "".join(f" {violation.message}" for violation in broken)
    return (block.key for block in now.instance.blocks if f" {block}" in text)


def _axis(now: JudgedDraft) -> Axis:
    """Its width does not depend on who is booked, so that no move rearranges the days."""
    sessions = list(now.agenda.sessions())
    if now.week.pixels is None:
        hours = axis_of([evolve(session, cases=()) for session in sessions])
        typical = median([patient.duration for patient in now.week.read.patients] or [60])
        now.week.pixels = min(900, max(220, round(44 * (hours.closes - hours.opens) / typical)))
    return evolve(axis_of(sessions), pixels=now.week.pixels)
