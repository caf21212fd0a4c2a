"""What it would take to get one patient into a schedule."""

from typing import Any, Literal

from attrs import evolve, field, frozen

from orsched.analysis.diagnose.causes import causes
from orsched.analysis.replan.changes import changes, slots
from orsched.analysis.replan.settle import settle
from orsched.analysis.replan.steps import Rebooking
from orsched.analysis.trials import Trials, bound_of, value_of
from orsched.kernel.plans import plan_of
from orsched.kernel.reasons.sentences import reasons
from orsched.model.errors import InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice, kinds_of
from orsched.model.schedule import Change, Schedule, Slot
from orsched.model.values import suggestion


@frozen(kw_only=True)
class Explanation:
    patient: str
    # possible: not in the schedule, but a plan with them was found. impossible is proven; unknown is neither.
    outcome: Literal["scheduled", "possible", "impossible", "unknown"]
    reason: str = ""  # why they can't simply be added to the schedule
    kind: str | None = field(default=None, eq=False)  # of that reason
    slot: Slot | None = None  # the one they have, or would get

    # The way in that disturbs the fewest others.
    cost: float | None = None  # in priority, net of their own; below 0 if the schedule gains
    makes_way: tuple[str, ...] = ()  # who would lose their surgery
    changes: tuple[Change, ...] = ()

    # With the whole week planned anew, both with and without them: the cost found, and its proven limits.
    replanned_cost: float | None = None
    replanned_cost_range: tuple[float, float] | None = None

    conflict: tuple[str, ...] = ()  # why it is impossible
    conflict_kinds: tuple[str, ...] = field(default=(), eq=False)  # one for each line

    warnings: tuple[str, ...] = ()
    warning_kinds: tuple[str, ...] = ()  # one for each warning


def explain(instance: Instance, schedule: Schedule, patient: str, **solve_options: Any) -> Explanation:
    """Why the patient is not in the schedule, and who would make way for them at what cost.

    The options are those of `solve`; the time limit defaults to 15 seconds, and the policy, Θ1 and Θ2 to
    those of the schedule.
    """
    trials = Trials(instance, schedule, solve_options)
    if patient not in instance.patient_index:
        hint = suggestion(str(patient), instance.patient_index) or "."
        raise InputError(f"Patient {patient!r} is not on the list{hint}", "unknown_patient")
    trials.require_legal(schedule)
    answer = _answer(trials, schedule, patient)
    return evolve(answer, warnings=tuple(trials.warnings), warning_kinds=kinds_of(trials.warnings))


def _answer(trials: Trials, schedule: Schedule, patient: str) -> Explanation:
    instance = trials.instance
    if slot := slots(schedule).get(patient):
        return Explanation(patient=patient, outcome="scheduled", slot=slot)
    left_out = {
        instance.patients[p].id: r for p, r in reasons(trials.problem, plan_of(instance, schedule)).items()
    }
    why = left_out[patient]
    answer = Explanation(patient=patient, outcome="impossible", reason=str(why), kind=why.kind)
    position = instance.patient_index[patient]
    if not trials.problem.eligible[:, position].any():
        alone = reasons(trials.problem, ((),) * len(instance.blocks))[position]
        conflict = [] if alone == why else [Notice(f"Even in an empty week: {alone}", "no_place")]
        return _ruled_out(answer, conflict, proven=True)

    patients = tuple(evolve(p, mandatory=True) if p.id == patient else p for p in instance.patients)
    insisting = trials.about(evolve(instance, patients=patients))
    steps = Rebooking(insisting, schedule, gentle=True)
    steps.keep_bookings()
    steps.rebook_displaced()
    # Whoever could be added anyway is not this patient's doing.
    steps.fill(0.2, keep_rooms=True, without={n for n, r in left_out.items() if r.kind == "free_place"})
    steps.reach_utilization()
    with_them = insisting.solve(insisting.instance, 0.35, "planning with the patient", steps.plan or schedule)
    plan = steps.plan if steps.plan and insisting.is_legal(steps.plan) else with_them
    if not plan.found:
        conflict, proven = causes(insisting, with_them.status == "infeasible")
        return _ruled_out(answer, conflict, proven=proven)

    plan = settle(insisting, schedule, plan)
    listed = changes(insisting.instance, trials.demands, schedule, plan)
    answer = evolve(
        answer,
        outcome="possible",
        slot=slots(plan)[patient],
        cost=trials.difference(value_of(instance, schedule), value_of(instance, plan)),
        makes_way=tuple(change.patient for change in listed if change.kind == "removed"),
        changes=tuple(
            evolve(change, reason="", reason_kind="other") for change in listed if change.patient != patient
        ),
    )
    return _with_replanned_cost(answer, trials, insisting, schedule, with_them) if with_them.found else answer


def _ruled_out(answer: Explanation, conflict: list[Notice], *, proven: bool) -> Explanation:
    return evolve(
        answer,
        outcome="impossible" if proven else "unknown",
        conflict=tuple(conflict),
        conflict_kinds=kinds_of(conflict),
    )


def _with_replanned_cost(
    answer: Explanation, trials: Trials, insisting: Trials, schedule: Schedule, with_them: Schedule
) -> Explanation:
    """Each side starts from the other's best plan, so that a lucky search is not put down to the patient."""
    instance = trials.instance
    best = max(schedule, with_them, key=lambda one: value_of(instance, one))
    free = trials.solve(instance, 0.5, "planning without the demand", best)
    most_free, most_with = bound_of(instance, free), bound_of(instance, with_them)
    found_free = max(value_of(instance, free), value_of(instance, best))
    found_with = max(value_of(instance, with_them), value_of(instance, schedule) - (answer.cost or 0))
    if free.found and answer.patient in slots(free):
        found_with = max(found_with, value_of(instance, free))
    if with_them.status != "optimal" and found_with < found_free and not trials.budget.expired():
        start = free if value_of(instance, free) > value_of(instance, best) else with_them
        again = insisting.solve(insisting.instance, 0.95, "planning with the patient", start)
        found_with, most_with = (
            max(found_with, value_of(instance, again)),
            min(most_with, bound_of(instance, again)),
        )
    found_free = max(found_free, found_with)
    cost = trials.difference(found_free, found_with)
    least, most = max(0.0, trials.difference(found_free, most_with)), trials.difference(most_free, found_with)
    return evolve(answer, replanned_cost=cost, replanned_cost_range=(min(least, cost), max(most, cost)))
