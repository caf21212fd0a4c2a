"""The board's two searches, as tasks of the API's own operations, and the drafts that their results give."""

from collections import defaultdict
from functools import partial
from typing import Any

from attrs import asdict, evolve, frozen

from orsched.analysis.explain.patient import Explanation
from orsched.analysis.restate import restate
from orsched.analysis.vacancies import Vacancies
from orsched.demands import demands_of
from orsched.model.changes import slots
from orsched.model.clock import DAY, to_minutes
from orsched.model.instance import Instance
from orsched.model.remainder import remainder_of
from orsched.model.schedule import Schedule, Unscheduled
from orsched.model.wording import counted, some_of
from orsched.serve import operations
from orsched.serve.board.draft import DraftPlan, Lists, Proof, but
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.jobs import Job
from orsched.serve.worker import Task

EXPLAIN_SECONDS = 4
STANDBY_DAYS = 7
_SHOWN_ANYWAY = "past_due", "past_kept"


@frozen
class SearchJob:
    job: Job
    start: JudgedDraft
    patient: str | None = None  # who is to be explained
    afresh: bool = False


def planning(now: JudgedDraft, *, afresh: bool) -> Task:
    """The lists within the notice period stay as they are, like those of the past."""
    old = now.timed(now.week.read.blocks)  # with the lists of closed sessions
    if afresh:
        old = evolve(old, blocks=tuple(entry for entry in old.blocks if entry.day < now.week.first_open))
    added = {patient.id for patient in now.draft.amendments.added}
    waiting = now.instance.patient_index.keys() - slots(old).keys() - added
    from_old = evolve(old, unscheduled=tuple(Unscheduled(patient=name) for name in sorted(waiting)))
    instance = now.week.barring(now.kept_off)
    return partial(operations.plan, instance, from_old if old.blocks else None, **_options(now))


def _options(now: JudgedDraft) -> dict[str, Any]:
    first = now.week.first_open
    return asdict(now.week.settings) | ({"book_from": first} if first > now.instance.book_from else {})


def planned(search: SearchJob, result: Schedule) -> DraftPlan:
    start, draft = search.start, search.start.draft
    told = zip(result.warnings, result.warning_kinds, strict=True)
    own = tuple(
        (str(w), k) for w, k in told if k not in _SHOWN_ANYWAY and w not in start.instance.reading_warnings
    )
    taken = ""
    if names := start.past_pins(start.schedule):
        taken = (
            f" Taken as operated on, as their booked date is past: {some_of(names)}."
            " Mark any operation that did not take place."
        )
        own += ((taken.strip(), "assumption"),)
    proof = Proof(
        status=result.status, bound=result.bound, gap=result.gap, warnings=own, spare_beds=result.spare_beds
    )
    if start.kept_off or start.week.first_open > start.instance.book_from:
        proof = Proof(status="feasible", bound=None, gap=None, warnings=own)  # it was of fewer plans
    lists = tuple((block.key, tuple(s.patient for s in block.surgeries)) for block in result.blocks)
    draft = evolve(draft, lists=lists, starts=_starts_kept(start, lists), proof=proof)
    if search.afresh or (result.changes is None and draft.baseline is None):
        booked, owed = slots(result), [change.patient for change in start.changes or ()]
        baseline = but(booked, *owed) | {n: s for n, s in (draft.baseline or {}).items() if n in owed}
        return evolve(draft, label=f"Planned {counted(len(booked), 'patient')}.{taken}", baseline=baseline)
    found = {
        c.patient: (c.reason, c.reason_kind) for c in result.changes or () if c.reason_kind != "list_changed"
    }
    new = dict.fromkeys(slots(result).keys() - start.homes.keys(), ("There was room.", "from_waiting_list"))
    draft = evolve(draft, label=f"Planned again.{taken}", reasons=draft.reasons | new | found)
    return draft.but_told(start.slots)


def _starts_kept(now: JudgedDraft, lists: Lists) -> dict[str, int]:
    """A list that has the same patients in the same order keeps its times."""
    same = {name for key, names in lists if names == now.names_in(key) for name in names}
    return {name: offset for name, offset in now.fitting_starts().items() if name in same}


def explaining(now: JudgedDraft, patient: str) -> Task:
    instance = now.week.barring(but(now.kept_off, now.patient(patient).id))
    return partial(
        operations.explain,
        instance,
        now.schedule,
        patient,
        **_options(now) | {"time_limit": EXPLAIN_SECONDS},
    )


def making_way(now: JudgedDraft, answer: Explanation) -> DraftPlan:
    """The very changes that the explanation listed."""
    after = (
        now.slots
        | {change.patient: change.after for change in answer.changes}
        | {answer.patient: answer.slot}
    )
    lists = defaultdict(list)
    for name, slot in after.items():
        if slot is not None:
            blocks = (b for b in now.instance.blocks if (b.room, b.day) == (slot.room, slot.day))
            offset, key = min(((to_minutes(slot.start) - to_minutes(b.start)) % DAY, b.key) for b in blocks)
            lists[key].append((offset, name))
    reasons = {change.patient: (f"Makes way for {answer.patient}.", "by_hand") for change in answer.changes}
    timed = tuple((key, tuple(name for _, name in sorted(cases))) for key, cases in lists.items())
    return now.draft.edited(
        f"Booked {now.called(answer.patient)}, with {counted(len(answer.changes), 'other change')}.",
        lists=timed,
        starts=_starts_kept(now, timed),
        kept_off=but(now.draft.kept_off, answer.patient),
        reasons=now.draft.reasons | reasons | {answer.patient: ("Booked by hand.", "by_hand")},
    )


def exported(
    instance: Instance, schedule: Schedule, standby: dict[str, int] | None, **options: Any
) -> operations.Download:
    """Runs in a worker. The reasons for waiting are worked out only now.

    With `standby`, which has those who are kept off, the next days' lists name such patients.
    """
    stated = restate(instance, schedule)
    whole = evolve(stated, warnings=tuple(dict.fromkeys((*stated.warnings, *schedule.warnings))))
    if schedule.bound is not None:
        bound, spare = max(schedule.bound, whole.objective or 0), schedule.spare_beds
        whole = evolve(whole, status=schedule.status, bound=bound, gap=schedule.gap, spare_beds=spare)
    elif options.get("format") != "json":  # the sum of all priorities is for programs that need a bound
        whole = evolve(whole, bound=None)
    whole = whole if standby is None else _with_standby(instance, whole, standby)
    return operations.export(instance, whole, commands=False, **options)


def _with_standby(instance: Instance, schedule: Schedule, kept_off: dict[str, int]) -> Schedule:
    rest = remainder_of(instance, schedule, demands_of(instance, {}, schedule))
    first = min((entry.day for entry in schedule.blocks if entry.day >= instance.book_from), default=0)
    days = range(max(first, instance.book_from), first + STANDBY_DAYS)
    barred = ((name, day) for name, until in kept_off.items() for day in days if day <= until)
    near = (entry for entry in schedule.blocks if entry.day in days)
    named = Vacancies(rest.instance, rest.demands).with_standby(rest.open_part(schedule), near, barred)
    by_key = {entry.key: entry for entry in named}
    return evolve(schedule, blocks=tuple(by_key.get(entry.key, entry) for entry in schedule.blocks))
