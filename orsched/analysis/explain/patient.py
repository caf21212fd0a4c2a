"""What it would take to get one patient into a schedule."""

from typing import Literal, Unpack

from attrs import evolve, field, frozen

from orsched.analysis.diagnose.causes import causes
from orsched.analysis.explain.way_in import gentlest
from orsched.analysis.ranking import Side
from orsched.analysis.replan.changes import changes
from orsched.analysis.replan.settle import settle
from orsched.analysis.replan.steps import Rebooking
from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.reasons.sentences import reasons
from orsched.model.changes import slots
from orsched.model.errors import InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice, kinds_of
from orsched.model.schedule import Change, Schedule, Slot
from orsched.model.values import suggestion
from orsched.run_options import SolveKeywords, spelled_out


@frozen(kw_only=True)
class Explanation:
    patient: str
    # possible: not in the schedule, but a plan with them was found. impossible is proven; unknown is neither.
    outcome: Literal["scheduled", "possible", "impossible", "unknown"]
    reason: str = ""  # why they can't simply be added to the schedule
    kind: str | None = field(default=None, eq=False)  # of that reason
    slot: Slot | None = None  # the one they have, or would get

    # The way in that disturbs the fewest others.
    cost: float | None = None  # to the objective, net of their own; below 0 if the schedule gains
    makes_way: tuple[str, ...] = ()  # who would lose their surgery
    changes: tuple[Change, ...] = ()

    # With the whole week planned anew, both with and without them: the cost found, and its proven limits.
    replanned_cost: float | None = None
    replanned_cost_range: tuple[float, float] | None = None

    conflict: tuple[str, ...] = ()  # why it is impossible
    conflict_kinds: tuple[str, ...] = field(default=(), eq=False)  # one for each line

    warnings: tuple[str, ...] = ()
    warning_kinds: tuple[str, ...] = ()  # one for each warning

    # Under urgent-first: how many fewer of each class the small change has, and the week planned anew. With
    # any, a cost may be below 0 for a worse plan. There is no range unless the counts are proven both ways.
    urgent_cost: dict[int, int] = field(factory=dict, hash=False)
    replanned_urgent_cost: dict[int, int] = field(factory=dict, hash=False)

    has_costs: bool = False  # if not, the objective is the sum of priorities


@spelled_out
def explain(
    instance: Instance, schedule: Schedule, patient: str, **solve_options: Unpack[SolveKeywords]
) -> Explanation:
    """Why the patient is not in the schedule, and who would make way for them at what cost.

    The options are those of `solve`; the time limit defaults to 15 seconds, and the demands to those
    of the schedule.
    """
    trials = Trials(instance, schedule, solve_options)
    if patient not in instance.patient_index:
        hint = suggestion(str(patient), instance.patient_index) or "."
        raise InputError(f"Patient {patient!r} is not on the list{hint}", "unknown_patient")
    rest = trials.open_part(schedule) if schedule.found else schedule
    trials.require_legal(rest)
    if slot := slots(schedule).get(patient):
        answer = Explanation(patient=patient, outcome="scheduled", slot=slot)
    else:
        answer = _answer(trials, rest, patient)
    return evolve(
        answer,
        warnings=tuple(trials.warnings),
        warning_kinds=kinds_of(trials.warnings),
        has_costs=trials.ranking.objective.has_costs,
    )


def _answer(trials: Trials, schedule: Schedule, patient: str) -> Explanation:
    instance, ranking = trials.instance, trials.ranking
    found = reasons(trials.problem, plan_of(instance, schedule), trials.demands.costs)
    left_out = {instance.patients[p].id: reason for p, reason in found.items()}
    why = left_out[patient]
    answer = Explanation(patient=patient, outcome="impossible", reason=str(why), kind=why.kind)
    position = instance.patient_index[patient]
    if not trials.problem.eligible[:, position].any():
        alone = reasons(trials.problem, ((),) * len(instance.blocks))[position]
        conflict = [] if alone == why else [Notice(f"Even in an empty week: {alone}", "no_place")]
        return _ruled_out(answer, conflict, proven=trials.remainder.exact)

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

    plan = gentlest(insisting, schedule, position, plan, afresh=plan is with_them)
    plan = settle(insisting, schedule, plan)
    listed = changes(insisting.problem, schedule, plan)
    answer = evolve(
        answer,
        outcome="possible",
        slot=slots(plan)[patient],
        cost=ranking.difference(ranking.value(schedule), ranking.value(plan)),
        urgent_cost=ranking.more_urgent(schedule, plan),
        makes_way=tuple(change.patient for change in listed if change.kind == "removed"),
        changes=tuple(
            evolve(change, reason="", reason_kind="other") for change in listed if change.patient != patient
        ),
    )
    if not with_them.found:
        return answer
    return _with_replanned_cost(
        answer, trials, insisting, schedule, Side(ranking.best(with_them, plan), [with_them])
    )


def _ruled_out(answer: Explanation, conflict: list[Notice], *, proven: bool) -> Explanation:
    return evolve(
        answer,
        outcome="impossible" if proven else "unknown",
        conflict=tuple(conflict),
        conflict_kinds=kinds_of(conflict),
    )


def _with_replanned_cost(
    answer: Explanation, trials: Trials, insisting: Trials, schedule: Schedule, with_them: Side
) -> Explanation:
    """Each side starts from the other's best plan, so that a lucky search is not put down to the patient."""
    ranking, holding, proofs = trials.ranking, with_them.plan, list(with_them.proofs)
    free = trials.solve(trials.instance, 0.5, "planning without the demand", ranking.best(schedule, holding))
    best = ranking.best(schedule, holding, free)
    if answer.patient in slots(free):
        holding = ranking.best(holding, free)
    if ranking.beats(best, holding) and proofs[0].status != "optimal" and not trials.budget.expired():
        start = holding if best is schedule else best
        proofs.append(insisting.solve(insisting.instance, 0.95, "planning with the patient", start))
        holding = ranking.best(holding, proofs[-1])
    lead = ranking.lead(Side(best, [free]), Side(holding, proofs))
    return evolve(
        answer,
        replanned_cost=lead.value,
        replanned_cost_range=lead.limits,
        replanned_urgent_cost=lead.urgent,
    )
