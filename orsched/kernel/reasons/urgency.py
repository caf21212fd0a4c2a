"""Warns when the sum of priorities has passed over the most urgent patients."""

import numpy as np

from orsched.kernel.filling import what_holds
from orsched.kernel.plans import booked, plan_columns
from orsched.kernel.reasons.bitsets import members, union
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.model.notice import Notice
from orsched.model.wording import some_of
from orsched.plugin_api import Bools, Draft, Plan, Problem

# Booking the urgent afresh runs after the time limit, so it stops after this many tries.
MOST_TRIES = 30_000


def urgency_warnings(problem: Problem, plan: Plan, urgent_first: int | None) -> list[Notice]:
    patients = problem.instance.patients
    top = min((patient.urgency for patient in patients if patient.urgency), default=0)
    if urgent_first and not 0 < top <= urgent_first:
        text = f"No patient has an urgency class from 1 to {urgent_first}, so urgent-first changes nothing."
        return [Notice(text, "no_urgency"), *urgency_warnings(problem, plan, None)]
    if urgent_first or not top:
        return []
    urgent, inside = np.array([patient.urgency == top for patient in patients]), booked(problem, plan)
    kept = inside & (urgent | problem.mandatory)
    left_out = urgent & ~inside & problem.eligible.any(axis=0)
    if not left_out.any() or kept.sum() == inside.sum():
        return []
    bare = what_holds(problem, plan_columns(tuple(tuple(p for p in own if kept[p]) for own in plan)))
    passed_over = _have_a_place(problem, bare, left_out) or _booked_afresh(problem, kept, left_out)
    if not passed_over:
        return []
    names = some_of([patients[p].id for p in passed_over])
    text = f"Patients of urgency class {top} wait, though less urgent ones could make way for them: {names}."
    return [
        Notice(f"{text} To put that class before all others, use --urgent-first {top}.", "urgent_left_out")
    ]


def _have_a_place(problem: Problem, plan: Plan, left_out: Bools) -> list[int]:
    obstacles = Obstacles(problem, plan, np.flatnonzero(left_out))
    return [int(obstacles.waiting[k]) for k in members(union(v.free for v in obstacles.verdicts()))]


def _booked_afresh(problem: Problem, kept: Bools, left_out: Bools) -> list[int]:
    """The first one left out around whom all the kept can be booked again, the hardest to place first."""
    choices, duration = problem.eligible[:, kept].sum(axis=0), problem.cases.duration[kept]
    others, tries = np.flatnonzero(kept)[np.lexsort((-duration, choices))].tolist(), 0

    def place(draft: Draft, patient: int) -> bool:
        return any(
            draft.add(patient, block) for block in np.flatnonzero(problem.eligible[:, patient]).tolist()
        )

    for patient in np.flatnonzero(left_out).tolist():
        if (tries := tries + int(choices.sum()) + len(problem.day)) > MOST_TRIES:
            break
        draft = Draft(problem)
        if all(place(draft, one) for one in (patient, *others)):
            return [patient]
    return []


def unproven_count(urgency: int, reached: int, most: int) -> Notice:
    text = (
        f"The plan holds {reached} of the patients of urgency class {urgency}. Up to {most} are not ruled out"
    )
    return Notice(f"{text}; a longer time limit may settle that.", "urgent_unproven")
