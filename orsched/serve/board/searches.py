"""The board's two searches, as tasks of the API's own operations, and the drafts that their results give."""

from collections import defaultdict
from functools import partial
from typing import Any

from attrs import asdict, evolve, frozen

from orsched.analysis.explain.patient import Explanation
from orsched.analysis.restate import restate
from orsched.model.changes import slots
from orsched.model.clock import DAY, to_minutes
from orsched.model.instance import Instance
from orsched.model.schedule import Schedule, Unscheduled
from orsched.model.wording import counted
from orsched.serve import operations
from orsched.serve.board.draft import DraftPlan, Proof, without
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.jobs import Job
from orsched.serve.worker import Task

EXPLAIN_SECONDS = 4


@frozen
class SearchJob:
    job: Job
    start: JudgedDraft
    patient: str | None = None  # who is to be explained
    afresh: bool = False


def planning(now: JudgedDraft, *, afresh: bool) -> Task:
    old = now.timed(now.week.read.blocks)  # with the lists of closed sessions
    if afresh:  # the past stays all the same
        old = evolve(old, blocks=now.past.blocks if now.past else ())
    waiting = (
        now.instance.patient_index.keys() - slots(old).keys() - {p.id for p in now.draft.amendments.added}
    )
    from_old = evolve(old, unscheduled=tuple(Unscheduled(patient=name) for name in sorted(waiting)))
    return partial(
        operations.plan,
        now.week.barring(now.kept_off),
        from_old if old.blocks or old.past else None,
        **asdict(now.week.settings),
    )


def planned(search: SearchJob, result: Schedule) -> DraftPlan:
    start, draft = search.start, search.start.draft
    told = zip(result.warnings, result.warning_kinds, strict=True)
    own = tuple((str(w), k) for w, k in told if k != "past_due" and w not in start.instance.reading_warnings)
    proof = Proof(
        status=result.status, bound=result.bound, gap=result.gap, warnings=own, spare_beds=result.spare_beds
    )
    if start.kept_off:  # its bound is for a week without them
        proof = evolve(proof, status="feasible", bound=None, gap=None)
    lists = tuple((block.key, tuple(s.patient for s in block.surgeries)) for block in result.blocks)
    draft = evolve(draft, lists=lists, proof=proof, past=result.past)
    if search.afresh or result.changes is None:
        label = f"Planned {counted(len(booked := slots(result)), 'patient')}."
        return evolve(draft, label=label, baseline=booked, reasons={}, remarks={})
    found = {c.patient: (c.reason, c.reason_kind) for c in result.changes if c.reason_kind != "list_changed"}
    changes = counted(len(result.changes), "change") if result.changes else "no change"
    baseline = start.slots if draft.baseline is None else draft.baseline
    return evolve(
        draft, label=f"Planned again, with {changes}.", baseline=baseline, reasons=draft.reasons | found
    )


def explaining(now: JudgedDraft, patient: str) -> Task:
    instance = now.week.barring(without(now.kept_off, now.patient(patient).id))
    return partial(
        operations.explain,
        instance,
        now.schedule,
        patient,
        **asdict(now.week.settings) | {"time_limit": EXPLAIN_SECONDS},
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
    return now.draft.edited(
        f"Booked {now.called(answer.patient)}, with {counted(len(answer.changes), 'other change')}.",
        lists=tuple((key, tuple(name for _, name in sorted(cases))) for key, cases in lists.items()),
        kept_off=without(now.draft.kept_off, answer.patient),
        reasons=now.draft.reasons | reasons | {answer.patient: ("Booked by hand.", "by_hand")},
    )


def exported(instance: Instance, schedule: Schedule, **options: Any) -> operations.Download:
    """Runs in a worker. The reasons for waiting are worked out only now."""
    stated = restate(instance, schedule)
    whole = evolve(stated, warnings=tuple(dict.fromkeys((*stated.warnings, *schedule.warnings))))
    if schedule.bound is not None:
        bound, spare = max(schedule.bound, whole.objective or 0), schedule.spare_beds
        whole = evolve(whole, status=schedule.status, bound=bound, gap=schedule.gap, spare_beds=spare)
    elif options.get("format") != "json":  # the sum of all priorities is for programs that need a bound
        whole = evolve(whole, bound=None)
    return operations.export(instance, whole, **options)
