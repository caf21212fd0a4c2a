"""What one more bed in each ward, or one more block, would gain."""

from typing import Any, Literal

from attrs import frozen

from orsched.analysis.explain.additions import Addition, additions
from orsched.analysis.trials import Trials, bound_of, value_of
from orsched.model.instance import Instance
from orsched.model.notice import kinds_of
from orsched.model.schedule import Schedule

# With less time than this, a solve does little more than set itself up.
MIN_SECONDS = 0.25
CATCH_UP_SHARE = 0.2


@frozen(kw_only=True)
class Gain:
    kind: Literal["bed", "weekend_bed", "block"]
    where: str  # the ward or the room
    addition: str  # in words
    gain: float | None  # in priority, over the baseline; None if time ran out first
    gain_range: tuple[float, float] | None  # proven limits on what it adds to the best possible plan
    patients: int | None  # how many more are scheduled, or fewer if the gain comes from priority


@frozen(kw_only=True)
class Bottlenecks:
    objective: float  # of the schedule that was given
    baseline: float  # of the best schedule found with nothing added
    baseline_bound: float
    gains: tuple[Gain, ...]  # the largest first
    warnings: tuple[str, ...] = ()
    warning_kinds: tuple[str, ...] = ()  # one for each warning


def bottlenecks(instance: Instance, schedule: Schedule, **solve_options: Any) -> Bottlenecks:
    """Solve again with each addition in turn, and with none.

    The options are those of `solve`; the time limit defaults to 15 seconds, and the policy, Θ1 and Θ2 to
    those of the schedule.
    """
    trials = Trials(instance, schedule, solve_options)
    trials.require_legal(schedule)

    def better(*plans: Schedule) -> Schedule:
        return max((plan for plan in plans if plan.found), key=lambda plan: value_of(instance, plan))

    first = trials.solve(instance, 0.2, "planning with nothing added", schedule)
    baseline, bound = better(first, schedule), bound_of(instance, first)
    wanted = additions(trials, baseline)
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
        result = trials.solve(build(), share, f"trying {addition.words}", start, **addition.settings)
        if result.found:
            results[addition] = result
            baseline = better(baseline, result) if trials.is_legal(result) else baseline

    # The additions had more search than the baseline. It catches up from their plans, cut back to fit.
    leads = sorted(results.values(), key=lambda plan: -value_of(instance, plan))[:3]
    for k, lead in enumerate(leads):
        if trials.difference(bound, value_of(instance, baseline)) > 0 and not trials.budget.expired():
            again = trials.solve(instance, 0.95 / (len(leads) - k), "planning with nothing added", lead)
            baseline, bound = better(baseline, again), min(bound, bound_of(instance, again))

    base = value_of(instance, baseline)
    bound = bound if trials.difference(bound, base) > 0 else base
    gains = [_gain(trials, addition, results.get(addition), baseline, bound) for addition in wanted]
    gains.sort(key=lambda one: 1 if one.gain is None else -one.gain)
    return Bottlenecks(
        objective=value_of(instance, schedule),
        baseline=base,
        baseline_bound=bound,
        gains=tuple(gains),
        warnings=tuple(trials.warnings),
        warning_kinds=kinds_of(trials.warnings),
    )


def _gain(
    trials: Trials, addition: Addition, result: Schedule | None, baseline: Schedule, bound: float
) -> Gain:
    instance = trials.instance
    gain = limits = patients = None
    if addition.instance is None:
        gain, limits, patients = 0.0, (0.0, 0.0), 0
    elif result is not None:
        found, base = value_of(instance, result), value_of(instance, baseline)
        gain = max(0.0, trials.difference(found, base))
        limits = (
            max(0.0, trials.difference(found, bound)),
            max(gain, trials.difference(bound_of(instance, result), base)),
        )
        patients = (
            len(list(result.operated(instance))) - len(list(baseline.operated(instance))) if gain else 0
        )
    return Gain(
        kind=addition.kind,
        where=addition.where,
        addition=addition.words,
        gain=gain,
        gain_range=limits,
        patients=patients,
    )
