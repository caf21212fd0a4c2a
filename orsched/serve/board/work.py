"""The work on the board: its history, the searches under way, and keeping all that on disk."""

import secrets
import threading
from concurrent.futures import Future
from typing import Any

from attrs import evolve

from orsched import api
from orsched.model.carry_over import carry_over
from orsched.model.errors import InputError, OrschedError
from orsched.model.instance import Instance
from orsched.model.schedule import Schedule
from orsched.serve.board import searches
from orsched.serve.board.draft import DraftPlan
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.searches import SearchJob
from orsched.serve.board.store import Saved, WorkStore
from orsched.serve.board.week import AmendedWeek
from orsched.serve.jobs import Jobs
from orsched.serve.refusals import RefusedError

UNDO_STEPS = 50
WEEK_FILE, LAST_FILE = "week.json", "last-plan.json"


class Work:
    """Hold `lock` for every use."""

    def __init__(self, store: WorkStore, jobs: Jobs) -> None:
        self.store, self.jobs, self.lock = store, jobs, threading.RLock()
        self.saved = Saved()
        self.planning: SearchJob | None = None
        self.explaining: SearchJob | None = None
        self.offer: DraftPlan | None = None  # a search's result, if the board changed while it ran
        self.failure: tuple[str, ...] = ()  # why the last search gave no plan
        self._read: tuple[tuple[str, str], Instance] | None = None
        self._now: JudgedDraft | None = None

    def refresh(self) -> None:
        if (saved := self.store.news()) is not None:
            self.saved, self.offer = saved, None

    def expect(self, revision: object) -> None:
        if revision != self.saved.revision:
            cause = "That was not done, as the board had changed, perhaps in another tab. Look again."
            raise RefusedError(cause, "conflict")

    def save(self, *, sweep: bool = False, **fields: Any) -> None:
        saved = evolve(self.saved, revision=secrets.token_hex(6), **fields)
        self.store.save(saved, sweep=sweep)
        self.saved, self.failure = saved, ()

    @property
    def now(self) -> JudgedDraft:
        saved = self.saved
        if not saved.week:
            raise InputError("There is no week on the board yet.", "missing")
        if self._read is None or self._read[0] != (saved.week, saved.last):
            read = api.load(self.store.path(saved.week, WEEK_FILE))
            self._read = (saved.week, saved.last), carry_over(read, *filter(None, [self.last_plan()]))
        self._now = self._judged(self._read[1], saved.drafts[saved.at])
        return self._now

    def last_plan(self) -> Schedule | None:
        return api.load_schedule(self.store.path(self.saved.last, LAST_FILE)) if self.saved.last else None

    def _judged(self, read: Instance, draft: DraftPlan) -> JudgedDraft:
        old = self._now
        if (
            not old
            or old.week.read is not read
            or (old.week.amendments, old.week.options) != (draft.amendments, draft.options)
        ):
            return JudgedDraft(AmendedWeek(read, draft.amendments, draft.options), draft)
        return old if old.draft is draft else JudgedDraft(old.week, draft)

    def commit(self, draft: DraftPlan) -> None:
        """A draft whose week has faults is refused, and nothing changes."""
        if draft is (now := self.now).draft:
            return
        new = self._judged(now.week.read, draft)
        changed = {change.patient for change in new.changes or ()}
        new.draft = evolve(
            draft, reasons={name: why for name, why in draft.reasons.items() if name in changed}
        )
        drafts = (*self.saved.drafts[: self.saved.at + 1], new.draft)[-UNDO_STEPS - 1 :]
        self.save(drafts=drafts, at=len(drafts) - 1)
        self._now = new

    def undo(self) -> None:
        self.save(at=max(0, self.saved.at - 1))

    def redo(self) -> None:
        self.save(at=max(0, min(len(self.saved.drafts) - 1, self.saved.at + 1)))

    def delete(self) -> None:
        self.drop_searches()
        self.store.delete()
        self.saved, self._read, self._now = Saved(), None, None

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
