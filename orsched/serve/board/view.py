"""Draws the parts of the page. The script puts in those that differ from what it has."""

import re
from collections.abc import Iterator
from statistics import median
from typing import Any

from attrs import evolve, frozen

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.clock import to_clock
from orsched.model.errors import OrschedError
from orsched.model.instance import BlockKey
from orsched.model.rules import Violation
from orsched.model.schedule import Slot
from orsched.model.wording import with_dates
from orsched.report.pages import environment
from orsched.report.plan import attention, capacity, columns, overruns, phrases, stays, terms
from orsched.report.plan.agenda import Session
from orsched.report.plan.terms import theatre
from orsched.report.plan.timeline import Axis, axis_of, lanes_of
from orsched.report.text import gap_percent, is_useful
from orsched.serve.board import form, questions
from orsched.serve.board.edits import closed_blocks
from orsched.serve.board.files import Files
from orsched.serve.board.intake import ROLES
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.work import Work

PAGE = 60  # rows of a long list, until more are asked for
_BOARD = "bar", "week", "status", "tabs", "panel", "card"
_OPTION_OF = {one.judged_by: one.label for one in form.OFFERED.values()}
_SHARED = {
    "clock": to_clock,
    "theatre": theatre,
    "terms": terms,
    "stays": stays,
    "form": form,
    "phrases": phrases,
    "said": questions.said,
    "plainly": questions.without_commands,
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


def render(template: str, **context: object) -> str:
    return environment("orsched.serve.board").get_template(template).render(_SHARED | context).strip()


def stamp(work: Work) -> str:
    """Differs whenever there is something new to draw."""
    searches = (
        search and (search.job.id, search.job.future.done()) for search in (work.planning, work.explaining)
    )
    return f"{work.saved.revision} {list(searches)} {bool(work.offer)} {hash(work.failure)}"


def progress(work: Work) -> dict[str, str]:
    return {"progress": render("progress.html", search=work.planning)}


def parts(work: Work, files: Files, view: PageState) -> dict[str, str]:
    saved, now, trouble = work.saved, None, ""
    try:
        now = work.now if saved.week else None
    except OrschedError as error:
        trouble = f"The saved week can't be opened. {error}"
    pending = saved.used is not None and saved.used != saved.intake and saved.intake.files
    context: dict[str, Any] = {"work": work, "saved": saved, "view": view, "now": now, "trouble": trouble}
    if now is None or view.screen == "files" or (pending and not view.screen):
        context |= _files(files, saved.intake.files != ())
        names: tuple[str, ...] = ("bar", "files", "dialog")
    else:
        context |= _board(now, view)
        names = (*_BOARD, "dialog")
    context["on_board"] = "week" in names
    return {name: render(f"{name}.html", **context) for name in names} | progress(work)


def _files(files: Files, any_given: bool) -> dict[str, Any]:
    reading = files.reading if any_given else None
    return {
        "reading": reading,
        "questions": questions.questions(reading.faults) if reading else [],
        "current": files.current(),
        "roles": ROLES,
        "unasked": [one for one in TABLE_OPTIONS.values() if one.label],
        "fields": {
            t: sorted(((f, questions.field_name(f)) for f in names), key=lambda f: f[1])
            for t, names in HEADERS.items()
        },
    }


def _board(now: JudgedDraft, view: PageState) -> dict[str, Any]:
    instance, agenda, texts = now.instance, now.agenda, now.week.search_texts
    words = view.search.casefold().split()
    found = {name for name, text in texts.items() if all(word in text for word in words)} if words else texts
    # An empty board is not yet a plan, so it breaks no rule.
    broken = now.broken if now.draft.lists else []
    waiting = (patient for patient, _ in agenda.waiting if patient.id in found)
    new = {patient.id for patient in now.draft.amendments.added}

    def where(slot: Slot | None) -> str:
        return f"{instance.day_name(slot.day)} {slot.start}, {theatre(slot.room)}" if slot else "waiting"

    axis, at_fault, before, now.week.drawn = _axis(now), set(_named_blocks(now, broken)), now.week.drawn, {}

    def drawn(session: Session) -> str:
        """A move changes two lists, and drawing them all would take longer than checking it."""
        names = tuple(case.patient.id for case in session.cases)
        marks = {
            "axis": axis,
            "marks": terms.marks(session),
            "wrong": session.block.key in at_fault,
            "faded": tuple(name for name in names if name not in found),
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
        "waiting": sorted(waiting, key=lambda p: (not p.required, p.id not in new)),
        "broken": [_sentence(now, violation) for violation in broken],
        "axis": axis,
        "lanes": lanes_of(agenda),
        "sessions": {instance.block_index[session.block.key]: session for session in agenda.sessions()},
        "closed": closed_blocks(now),
        "notes": list(dict.fromkeys((*now.schedule.warnings, *agenda.notes))),
        "late_counts": attention.late_counts(agenda),
        "facts": lambda: columns.daily(agenda),
        "where": where,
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
    text = "\n".join(violation.message for violation in broken)
    named = (block for block in now.instance.blocks if str(block) in text)
    return (block.key for block in named if re.search(rf"(?<!\S){re.escape(str(block))}", text))


def _axis(now: JudgedDraft) -> Axis:
    """Its width does not depend on who is booked, so that no move rearranges the days."""
    sessions = list(now.agenda.sessions())
    hours = axis_of([evolve(session, cases=()) for session in sessions])
    typical = median([patient.duration for patient in now.week.read.patients] or [60])
    return evolve(
        axis_of(sessions), pixels=min(900, max(220, round(44 * (hours.closes - hours.opens) / typical)))
    )
