"""The work on the board: its history, the searches under way, and keeping all that on disk."""

import datetime
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from itertools import islice
from typing import Any

from attrs import evolve

from orsched.model.changes import differences
from orsched.model.errors import InputError, OrschedError
from orsched.model.schedule import Schedule
from orsched.serve.board import past_weeks, searches
from orsched.serve.board.draft import DraftPlan
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.parts import Parts
from orsched.serve.board.searches import SearchJob
from orsched.serve.board.store import STALE, Entry, Saved, WorkStore
from orsched.serve.board.week import AmendedWeek
from orsched.serve.jobs import Jobs
from orsched.serve.refusals import RefusedError

MOST_DETAILS = 300  # of one entry of the history


class Work:
    """Hold `lock` for every use."""

    def __init__(
        self, store: WorkStore, jobs: Jobs, today: Callable[[], datetime.date] = datetime.date.today
    ) -> None:
        self.store, self.jobs, self.today, self.lock = store, jobs, today, threading.RLock()
        self.saved, self.parts = Saved(), Parts(store)
        self.planning: SearchJob | None = None
        self.explaining: SearchJob | None = None
        self.offer: DraftPlan | None = None  # a search's result, if the board changed while it ran
        self.failure: tuple[str, ...] = ()  # why the last search gave no plan
        self._now: JudgedDraft | None = None

    def refresh(self) -> None:
        if (saved := self.store.news(self.saved)) != self.saved:
            self.saved, self.offer = saved, None

    def expect(self, revision: object) -> None:
        if revision != self.saved.revision:
            raise RefusedError(STALE, "conflict")

    def save(self, **fields: Any) -> None:
        """Of the files that were dropped."""
        self.saved, self.failure = self.store.save(evolve(self.saved, **fields), sweep=True), ()

    @property
    def now(self) -> JudgedDraft:
        if self.saved.draft is None:
            raise InputError("There is no week on the board yet.", "missing")
        self._now = self.judged(self.saved.draft)
        return self._now

    def judged(self, draft: DraftPlan) -> JudgedDraft:
        """Raises if the edits don't fit the week."""
        old, read = self._now, self.parts.week(draft.week, draft.last, draft.aim)
        terms = draft.amendments, draft.options, draft.notice, self.today()
        week = old.week if old and old.week.read is read else None
        if week is None or (week.amendments, week.options, week.notice, week.date) != terms:
            week = AmendedWeek(read, *terms)
        elif old and old.draft is draft:
            return old
        return JudgedDraft(week, draft, self.parts.former(draft.former))

    def commit(self, draft: DraftPlan, **fields: Any) -> None:
        """A draft whose week has faults is refused, and nothing changes. `fields` are those of `Saved`."""
        if draft is (before := self.saved.draft):
            return
        old, new = self._now, self.judged(draft)
        changed = {change.patient for change in new.changes or ()}
        new.draft = evolve(draft, reasons={n: why for n, why in draft.reasons.items() if n in changed})
        details = list(islice(_differences(old, new), MOST_DETAILS)) if old else []
        saved = evolve(self.saved, at=self.saved.at + bool(before), **fields)
        sweep = before is None or before.keys != draft.keys
        self.saved = self.store.save(saved, [new.draft], self._entry(draft.label, details), sweep=sweep)
        self._now, self.failure = new, ()

    def _entry(self, label: str, details: list[str] | None = None) -> Entry:
        return Entry(
            datetime.datetime.combine(self.today(), datetime.datetime.now().time()), label, details or ()
        )

    def undo(self) -> None:
        if self.saved.draft and self.saved.can_undo:
            self._step(-1, f"Undone: {self.saved.draft.label}")

    def redo(self) -> None:
        if self.saved.undone is not None:
            self._step(1, f"Done again: {self.saved.undone}")

    def _step(self, step: int, label: str) -> None:
        saved = evolve(self.saved, at=self.saved.at + step, draft=None)
        self.saved, self.failure = self.store.save(saved, (), self._entry(label)), ()

    def not_done(self, patient: str, date: datetime.date) -> None:
        self.commit(past_weeks.not_done(self.parts, self.now, patient, date))

    def relist(self, patient: str) -> None:
        self.commit(past_weeks.relist(self.parts, self.now, patient))

    def delete_weeks(self, date: datetime.date) -> None:
        """Those that ended by that date. The steps to undo go too, as they hold the same weeks."""
        self.drop_searches()
        draft = past_weeks.forgotten(self.parts, self.now, date)
        before = min(date + datetime.timedelta(1), self.now.instance.start_date)
        self.saved = self.store.forget(self.saved, draft, before, self._entry(draft.label))

    def delete(self) -> None:
        self.drop_searches()
        self.store.delete()
        self.saved, self.parts, self._now = Saved(), Parts(self.store), None

    def drop_searches(self) -> None:
        running, self.planning, self.explaining = (self.planning, self.explaining), None, None
        self.offer, self.failure = None, ()
        for search in filter(None, running):
            search.job.cancel()

    def plan(self, afresh: bool = False) -> None:
        if self.planning:
            raise RefusedError("A plan is being made already.", "busy")
        self.drop_searches()
        job = self.jobs.submit("solve", searches.planning(self.now, afresh=afresh), search=True, keep=True)
        self.planning = search = SearchJob(job, self.now, afresh=afresh)
        job.future.add_done_callback(lambda future: self._planned(search, future))

    def _planned(self, search: SearchJob, future: "Future[Schedule]") -> None:
        """Here and not in a request, so that the plan is kept though the page is closed."""
        with self.lock:
            if self.planning is not search:
                return
            self.planning = None
            try:
                self.refresh()
                self._take(search, None if future.cancelled() else future.result())
            except OrschedError as error:
                self.failure = ("Planning failed.", str(error))

    def _take(self, search: SearchJob, result: Schedule | None) -> None:
        if result is None or (not result.found and search.job.stopped):
            self.failure = ("Stopped before there was a plan. The board is as it was.",)
        elif not result.found:
            said = (
                "No plan can keep all the rules."
                if result.status == "infeasible"
                else "No plan was found in the time."
            )
            self.failure = (f"{said} The board is as it was.", *result.diagnosis)
        elif self.now.week.date != search.start.week.date:
            self.failure = ("The day changed while the plan was being made. Plan again.",)
        elif self.now.draft == search.start.draft:
            self.commit(searches.planned(search, result))
        else:
            self.offer = searches.planned(search, result)

    def take_offer(self, on: bool) -> None:
        if on and self.offer:
            self.commit(self.offer)
        self.offer = None

    def explain(self, patient: str) -> None:
        if self.now.broken:
            raise InputError("Mend the broken rules first, or plan again.", "schedule_misfit")
        if self.explaining:
            self.explaining.job.cancel()
        job = self.jobs.submit("explain", searches.explaining(self.now, patient), search=True, keep=True)
        self.explaining = SearchJob(job, self.now, patient)

    def make_way(self) -> None:
        search = self.explaining
        if not search or search.start.draft != self.now.draft or search.job.state != "done":
            raise RefusedError("The board has changed since that answer. Ask again.", "conflict")
        if (answer := search.job.future.result()).outcome == "possible":
            self.commit(searches.making_way(self.now, answer))


def _differences(old: JudgedDraft, new: JudgedDraft) -> Iterator[str]:
    """Of the bookings on the days that both have."""
    shift = (new.instance.start_date - old.instance.start_date).days
    before = old.slots
    if shift:
        before = {
            name: evolve(slot, day=slot.day - shift) for name, slot in before.items() if slot.day >= shift
        }
    for change in differences(before, new.slots):
        now = new.where(change.after) if change.patient in new.instance.patient_index else "off the list"
        yield f"{new.called(change.patient)}: {new.where(change.before)} → {now}"
