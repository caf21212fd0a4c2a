"""Splits the objective into goals that are pursued one after another.

No solver and no search can weigh a priority of 999,999,999 against ones near 1 in a single sum. So the huge
ones are settled first, and the rest are then planned around that result. Urgent classes go before either.
Huge costs are avoided first, as far as they can be, and the last goal then counts them as merely large.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

import numpy as np
from attrs import frozen

from orsched.kernel.state.tariff import FREE, IN_FULL, Tariff
from orsched.kernel.worth import usable_block_costs
from orsched.plugin_api import Bools, Floats, Problem

# The greatest ratio of two priorities that one search handles well.
WIDE = 10_000
# Where priorities spread with no clear break, a goal settles those within this ratio of its highest.
ROUGH_SPAN = 1_000


@frozen(eq=False, kw_only=True)
class Goal:
    """Maximise the sum of `weight`, less the costs under `tariff`. The kind says what later goals keep.

    - `count`: the sum. Each patient of one class of urgency weighs 1.
    - `tier`: the sum. Weights are whole, and each unit is worth `unit`, more than `rest` and all costs.
    - `rough`: the patients of `settles` who got in. The weights are all the priority that is left.
    - `thrift`: nothing. Only huge costs count, and its plan shows how much they need count in the last.
    - `last`: there are no later goals.
    """

    kind: Literal["count", "tier", "rough", "thrift", "last"]
    weight: Floats
    settles: Bools  # the patients whom this goal is about
    tariff: Tariff = IN_FULL
    urgency: int = 0  # of a `count`
    unit: Fraction = Fraction(1)
    rest: Fraction = Fraction(0)  # all the priority that is left to later goals


def exact(number: float) -> Fraction:
    """The decimal that was typed. Sums of floats lose the small beside the huge."""
    return Fraction(repr(float(number)))


def exact_sum(numbers: Floats) -> Fraction:
    values, counts = np.unique(numbers, return_counts=True)
    return sum((exact(value) * int(n) for value, n in zip(values, counts, strict=True)), Fraction(0))


def goals_of(problem: Problem, urgent_first: int | None, day_cost: Floats) -> list[Goal]:
    """`day_cost[day, patient]` is their priority less their worth."""
    possible = np.asarray(problem.eligible.any(axis=0))
    urgency = np.array([patient.urgency or 0 for patient in problem.instance.patients]) * possible
    classes = np.unique(urgency[(urgency > 0) & (urgency <= (urgent_first or 0))]).tolist()
    counts = [
        Goal(kind="count", weight=1.0 * (urgency == c), settles=urgency == c, tariff=FREE, urgency=c)
        for c in classes
    ]
    # The most that each patient and each block can cost.
    costs = np.concatenate([(day_cost * problem.possible_days).max(axis=0), usable_block_costs(problem)])
    # A proof must be finer than the least priority, though its patient fits nowhere. One search may not be.
    least = problem.instance.least_priority
    too_fine = problem.priority[possible].max(initial=0.0) > WIDE**2 * least
    sized = possible | (too_fine & (problem.priority == least))
    if _is_wide(problem.priority[sized], all_costs := exact_sum(costs)):
        *earlier, last = _by_size([exact(one) for one in problem.priority * sized], all_costs)
    else:
        earlier, last = [], Goal(kind="last", weight=problem.priority, settles=possible)
    return [*counts, *earlier, *_thrift(last, costs), last]


def _thrift(last: Goal, costs: Floats) -> Iterator[Goal]:
    """A goal, if any cost outweighs all that the last one can gain, and is too large to weigh against it."""
    gains = last.weight[last.settles]
    sizes = gains if gains.any() else costs
    huge = max(WIDE * float(sizes[sizes > 0].min(initial=math.inf)), math.fsum(gains))
    if (costs > huge).any():
        nobody, rest = np.zeros_like(last.settles), exact_sum(gains)
        yield Goal(kind="thrift", weight=0 * last.weight, settles=nobody, tariff=Tariff(huge), rest=rest)


def _is_wide(priorities: Floats, costs: Fraction) -> bool:
    """Whether the highest priority dwarfs another, or all the costs together."""
    least = priorities[priorities > 0].min(initial=float(costs) or math.inf)
    return bool(priorities.max(initial=0.0) > WIDE * least)


def _by_size(left: list[Fraction], costs: Fraction) -> Iterator[Goal]:
    while _is_wide(weight := np.array(left, dtype=float), costs):
        if unit := _outweighing_unit(left, costs):
            weight = np.array([priority // unit for priority in left], dtype=float)
            left = [priority % unit for priority in left]
            rest = Fraction(sum(left))
            yield Goal(kind="tier", weight=weight, settles=weight > 0, tariff=FREE, unit=unit, rest=rest)
        else:
            top = weight * ROUGH_SPAN >= weight.max()
            left = [Fraction(0) if settled else priority for priority, settled in zip(left, top, strict=True)]
            yield Goal(kind="rough", weight=weight, settles=top, rest=Fraction(sum(left)))
    yield Goal(kind="last", weight=weight, settles=weight > 0)


def _outweighing_unit(priorities: list[Fraction], costs: Fraction) -> Fraction | None:
    """A number that is more than the costs and all remainders, when each priority is divided by it."""
    ranked = sorted(filter(None, priorities), reverse=True)
    below, divisor = sum(ranked), Fraction(0)
    for priority in ranked:
        if priority * WIDE < ranked[0]:
            break
        below -= priority
        common = math.gcd(divisor.numerator * priority.denominator, priority.numerator * divisor.denominator)
        divisor = Fraction(common, divisor.denominator * priority.denominator)
        for unit in priority, divisor:
            if below < unit and ranked[0] <= WIDE * unit and sum(one % unit for one in ranked) + costs < unit:
                return unit
    return None
