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
    wanted = urgent & ~inside & problem.eligible.any(axis=0)
    if not wanted.any() or kept.sum() == inside.sum():
        return []
    bare = what_holds(problem, plan_columns(tuple(tuple(p for p in own if kept[p]) for own in plan)))
    if not len(passed_over := _have_a_place(problem, bare, wanted) or _booked_afresh(problem, kept, wanted)):
        return []
    names = some_of([patients[p].id for p in passed_over])
    text = f"Patients of urgency class {top} wait, though less urgent ones could make way for them: {names}."
    return [
        Notice(f"{text} To put that class before all others, use --urgent-first {top}.", "urgent_left_out")
    ]


def _have_a_place(problem: Problem, plan: Plan, wanted: Bools) -> list[int]:
    obstacles = Obstacles(problem, plan, np.flatnonzero(wanted))
    return [int(obstacles.waiting[k]) for k in members(union(v.free for v in obstacles.verdicts()))]


def _booked_afresh(problem: Problem, kept: Bools, wanted: Bools) -> list[int]:
    """Who of the wanted goes in if the kept may move too: the longest first, each where it first fits."""
    draft, tries, placed = Draft(problem), 0, []
    for patient in sorted(
        np.flatnonzero(kept | wanted).tolist(), key=lambda p: (not kept[p], -problem.cases.duration[p])
    ):
        blocks = np.flatnonzero(problem.eligible[:, patient]).tolist()
        if (tries := tries + len(blocks)) > MOST_TRIES:
            break
        if any(draft.add(patient, block) for block in blocks):
            placed.append(patient)
        elif kept[patient]:
            return []
    return [patient for patient in placed if wanted[patient]]


def unproven_count(urgency: int, reached: int, most: int) -> Notice:
    text = (
        f"The plan holds {reached} of the patients of urgency class {urgency}. Up to {most} are not ruled out"
    )
    return Notice(f"{text}; a longer time limit may settle that.", "urgent_unproven")
