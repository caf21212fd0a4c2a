"""Lists how one schedule differs from an earlier one, and why."""

from collections import defaultdict

from attrs import evolve

from orsched.analysis.replan.objections import OUT_OF_ORDER, objections
from orsched.kernel.plans import plan_of
from orsched.model.changes import differences, slots
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.schedule import Change, Schedule
from orsched.model.wording import some_of
from orsched.plugin_api import Problem

_LIST_CHANGED = Notice("Their list changed.", "list_changed")


def changes(problem: Problem, old: Schedule, new: Schedule) -> tuple[Change, ...]:
    instance, before, after = problem.instance, slots(old), slots(new)
    old_block, new_block = ({s.patient: b.key for b in x.blocks for s in b.surgeries} for x in (old, new))
    causes, disordered = objections(problem, old), _disordered(problem, old)
    left_out = {entry.patient: entry.reason for entry in new.unscheduled}
    waited = {entry.patient for entry in old.unscheduled}
    arrivals = [p for p in instance.patients if p.required and old_block.get(p.id) != new_block.get(p.id)]
    unbooked = [p for p in arrivals if p.id not in before]
    blamed = [] if causes.keys() & instance.patient_index.keys() else unbooked
    pinned_to = defaultdict(list)
    for patient in (p for p in arrivals if p.pin):
        pinned_to[new_block.get(patient.id)].append(patient)

    def displaced(name: str) -> Notice:
        return causes.get(name) or _pushed(pinned_to.get(old_block[name], blamed), problem)

    def reason(change: Change) -> Notice:
        name = change.patient
        if change.kind == "added":
            return _added(instance.patient(name), waited=name in waited)
        if change.kind == "removed":
            cause = displaced(name)
            return Notice(f"{cause} {left_out.get(name, '')}".strip(), cause.kind)
        if old_block[name] == new_block[name]:
            return OUT_OF_ORDER if name in disordered else _LIST_CHANGED
        if change.kind == "moved" or name in causes or old_block[name] in pinned_to:
            return displaced(name)
        return Notice("The day was rearranged.", "day_rearranged")

    reasons = ((change, reason(change)) for change in differences(before, after))
    return tuple(evolve(change, reason=str(why), reason_kind=why.kind) for change, why in reasons)


def _disordered(problem: Problem, old: Schedule) -> set[str]:
    """The patients of the old lists that must be put in another order."""
    lists = (own for own in plan_of(problem.instance, old) if problem.cases.in_order(own) != own)
    return {problem.instance.patients[p].id for own in lists for p in own}


def _pushed(arrivals: list[Patient], problem: Problem) -> Notice:
    """The reason of a patient against whose own booking the new input has nothing."""
    also = ", or for the minimum utilization" if problem.min_busy else ""
    if arrivals:
        why = "pinned" if all(patient.pin for patient in arrivals) else "mandatory"
        names = some_of([patient.id for patient in arrivals], 4)
        return Notice(f"Makes way for {why} {names}{also}.", "makes_way_for_mandatory")
    return Notice(f"Makes way in mending the plan{also}.", "makes_way")


def _added(patient: Patient, *, waited: bool) -> Notice:
    if patient.pin:
        return Notice("Pinned.", "pinned")
    if patient.mandatory:
        return Notice("Mandatory.", "mandatory")
    if waited:
        return Notice("From the waiting list: there was room.", "from_waiting_list")
    return Notice("New on the list: there was room.", "new_on_list")
