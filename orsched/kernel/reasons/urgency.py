"""Warns when the objective has passed over the most urgent patients, or the most overdue."""

import numpy as np

from orsched.kernel.filling import what_holds
from orsched.kernel.plans import booked, plan_columns
from orsched.kernel.reasons.places import best_places
from orsched.model.notice import Notice
from orsched.model.wording import some_of
from orsched.plugin_api import Bools, Draft, Plan, Problem

# Booking the urgent afresh runs after the time limit, so it stops after this many tries.
MOST_TRIES = 30_000
FAR_PAST_DUE = 28  # days, by the plan's end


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
    dear = _priced_out(problem, plan, left_out)
    left_out[dear] = False
    passed_over = _passed_over(problem, plan, kept, left_out) if kept.sum() < inside.sum() else []
    waiting = f"Patients of urgency class {top} wait"
    advice = f"To put that class before all others, use --urgent-first {top}."
    return [
        Notice(f"{waiting}, {why}: {some_of([patients[p].id for p in group])}. {advice}", "urgent_left_out")
        for group, why in (
            (passed_over, "though less urgent ones could make way for them"),
            (dear, "as their free places cost more than they gain"),
        )
        if group
    ]


def overdue_warnings(problem: Problem, plan: Plan) -> list[Notice]:
    """Only of those who would have a place if nobody were booked who is not due within the plan."""
    instance, inside = problem.instance, booked(problem, plan)
    late = np.array([0 if p.due_day is None else instance.days - p.due_day for p in instance.patients])
    left_out, kept = (late >= FAR_PAST_DUE) & ~inside, inside & ((late > 0) | problem.mandatory)
    if not left_out.any() or kept.sum() == inside.sum():
        return []
    passed_over = sorted(_placed_beside(problem, plan, kept, left_out), key=lambda p: -late[p])
    if not passed_over:
        return []
    names = [f"{instance.patients[p].id} ({late[p]:,} days)" for p in passed_over]
    advice = "To book them in their turn, use --aim in-turn."
    if instance.scoring and instance.scoring.aim == "in-turn":
        advice = "To book one of them all the same, mark them as mandatory."
    text = "Far past their due date by this plan's end, and passed over for patients who are not due"
    return [Notice(f"{text}: {some_of(names)}. {advice}", "overdue_left_out")]


def _priced_out(problem: Problem, plan: Plan, left_out: Bools) -> list[int]:
    """Nobody need make way for these."""
    could_lose = problem.worth.min(axis=0) < problem.block_cost.max(initial=0)
    if not (doubtful := np.flatnonzero(left_out & could_lose)).size:
        return []
    return [p for p, place in best_places(problem, plan, doubtful).items() if place.gain < 0]


def _passed_over(problem: Problem, plan: Plan, kept: Bools, left_out: Bools) -> list[int]:
    if not left_out.any():
        return []
    return _placed_beside(problem, plan, kept, left_out) or _booked_afresh(problem, kept, left_out)


def _placed_beside(problem: Problem, plan: Plan, kept: Bools, left_out: Bools) -> list[int]:
    bare = what_holds(problem, plan_columns(tuple(tuple(p for p in own if kept[p]) for own in plan)))
    return list(best_places(problem, bare, np.flatnonzero(left_out)))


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
