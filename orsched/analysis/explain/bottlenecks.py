"""What one more bed in each ward, one more of a resource, or one more block would gain."""

from typing import Unpack

from attrs import evolve, field, frozen

from orsched.analysis.explain.additions import Addition, AdditionKind
from orsched.analysis.explain.more_blocks import more_blocks
from orsched.analysis.explain.more_units import more_beds, more_resources, more_under_rules
from orsched.analysis.ranking import Side
from orsched.analysis.trials import Trials
from orsched.model.instance import Instance
from orsched.model.notice import kinds_of
from orsched.model.schedule import Schedule
from orsched.run_options import SolveKeywords, spelled_out

# With less time than this, a solve does little more than set itself up.
MIN_SECONDS = 0.25
CATCH_UP_SHARE = 0.2


@frozen(kw_only=True)
class Gain:
    kind: AdditionKind
    where: str  # the ward, the room, the resource or the rule's limit
    addition: str  # in words
    gain: float | None  # to the objective, over the baseline; None if time ran out first
    gain_range: tuple[float, float] | None  # proven limits on what it adds to the best possible plan
    patients: int | None  # how many more are scheduled, or fewer if the gain comes from priority
    # Under urgent-first: how many more of each class. With any, the gain may be below 0. There is no range
    # unless the counts are proven, with the addition and without.
    urgent: dict[int, int] = field(factory=dict, hash=False)


@frozen(kw_only=True)
class Bottlenecks:
    objective: float  # of the schedule that was given
    baseline: float  # of the best schedule found with nothing added
    baseline_bound: float
    gains: tuple[Gain, ...]  # the largest first
    warnings: tuple[str, ...] = ()
    warning_kinds: tuple[str, ...] = ()  # one for each warning
    # Under urgent-first: the baseline's counts by class, which its bound is for, and whether they are best.
    baseline_urgent: dict[int, int] = field(factory=dict, hash=False)
    urgent_proven: bool = True
    has_costs: bool = False  # if not, the objective is the sum of priorities


@spelled_out
def bottlenecks(
    instance: Instance, schedule: Schedule, **solve_options: Unpack[SolveKeywords]
) -> Bottlenecks:
    """Solve again with each addition in turn, and with none.

    The options are those of `solve`; the time limit defaults to 15 seconds, and the demands to those
    of the schedule.
    """
    trials = Trials(instance, schedule, solve_options)
    schedule = trials.open_part(schedule) if schedule.found else schedule
    trials.require_legal(schedule)
    instance = trials.instance
    ranking, better = trials.ranking, trials.ranking.best
    first = trials.solve(instance, 0.2, "planning with nothing added", schedule)
    baseline, proofs = better(first, schedule), [first]
    wanted = _additions(trials, baseline)
    results: dict[Addition, Schedule] = {}
    to_solve = [(addition, addition.instance) for addition in wanted if addition.instance is not None]
    reserve = 0.0 if first.status == "optimal" else CATCH_UP_SHARE * (trials.time_limit or 0)
    for k, (addition, build) in enumerate(to_solve):
        if (left := trials.budget.seconds_left()) <= reserve:
            break
        # A bed all week is also a bed at the weekend.
        start = better(baseline, *(plan for one, plan in results.items() if addition.includes(one)))
        share = min(1.0, max((1 - reserve / left) / (len(to_solve) - k), MIN_SECONDS / left))
        if trials.time_limit is None:
            share = 1 / len(to_solve)
        # A rule's limit may be named for a patient, and phases are logged.
        phase = f"trying {'more under a rule' if addition.kind == 'rule' else addition.words}"
        result = trials.solve(build(), share, phase, start, limits=addition.limits, **addition.settings)
        if result.found:
            results[addition] = result
            baseline = better(baseline, result) if trials.is_legal(result) else baseline

    # The additions had more search than the baseline. It catches up from their plans, cut back to fit.
    leads = sorted(results.values(), key=ranking.key, reverse=True)[:3]
    for k, lead in enumerate(leads):
        if not ranking.is_proven(Side(baseline, proofs)) and not trials.budget.expired():
            proofs.append(
                trials.solve(instance, 0.95 / (len(leads) - k), "planning with nothing added", lead)
            )
            baseline = better(baseline, proofs[-1])

    base = Side(baseline, proofs)
    gains = [_gain(trials, addition, results.get(addition), base) for addition in wanted]
    gains.sort(
        key=lambda one: (
            one.gain is not None,
            [one.urgent.get(c, 0) for c in ranking.classes],
            one.gain or 0,
        ),
        reverse=True,
    )
    # Totals are of the whole plan, as its file gives them: the past too.
    rest = trials.remainder
    whole = evolve(ranking, instance=rest.whole)
    return Bottlenecks(
        objective=rest.past_worth + ranking.value(schedule),
        baseline=rest.past_worth + ranking.value(baseline),
        baseline_bound=rest.past_worth + ranking.bound(base),
        gains=tuple(gains),
        warnings=tuple(trials.warnings),
        warning_kinds=kinds_of(trials.warnings),
        baseline_urgent=whole.by_class(rest.joined(baseline)),
        urgent_proven=ranking.counts_proven(base),
        has_costs=whole.objective.has_costs,
    )


def _additions(trials: Trials, baseline: Schedule) -> list[Addition]:
    """The likeliest first, in case time runs out."""
    blocks = list(more_blocks(trials, baseline))
    units = *more_beds(trials, baseline), *more_resources(trials), *more_under_rules(trials, baseline)
    return [*blocks[:1], *units, *blocks[1:]]


def _gain(trials: Trials, addition: Addition, result: Schedule | None, base: Side) -> Gain:
    untried = Gain(
        kind=addition.kind,
        where=addition.where,
        addition=addition.words,
        gain=None,
        gain_range=None,
        patients=None,
    )
    if addition.instance is None:
        return evolve(untried, gain=0.0, gain_range=(0.0, 0.0), patients=0)
    if result is None:
        return untried
    lead = trials.ranking.lead(Side(result, [result]), base)
    more, fewer = (len(list(plan.operated(trials.instance))) for plan in (result, base.plan))
    patients = more - fewer if lead.value or lead.urgent else 0
    return evolve(untried, gain=lead.value, gain_range=lead.limits, patients=patients, urgent=lead.urgent)
