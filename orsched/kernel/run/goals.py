"""Splits the objective into goals that are pursued one after another.

No solver and no search can weigh a priority of 999,999,999 against ones near 1 in a single sum. So the huge
ones are settled first, and the rest are then planned around that result. Urgent classes go before either.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

import numpy as np
from attrs import frozen

from orsched.plugin_api import Bools, Floats, Problem

# The greatest ratio of two priorities that one search handles well.
WIDE = 10_000
# Where priorities spread with no clear break, a goal settles those within this ratio of its highest.
ROUGH_SPAN = 1_000


@frozen(eq=False, kw_only=True)
class Goal:
    """Maximise the sum of `weight`. The kind says what later goals must keep of the result.

    - `count`: the sum. Each patient of one class of urgency weighs 1.
    - `tier`: the sum. Weights are whole, and each unit is worth `unit` of priority, more than all `rest`.
    - `rough`: the patients of `settles` who got in. The weights are all the priority that is left.
    - `last`: there are no later goals.
    """

    kind: Literal["count", "tier", "rough", "last"]
    weight: Floats
    settles: Bools  # the patients whom this goal is about
    urgency: int = 0  # of a `count`
    unit: Fraction = Fraction(1)
    rest: Fraction = Fraction(0)  # all the priority that is left to later goals


def exact(number: float) -> Fraction:
    """The decimal that was typed. Sums of floats lose the small beside the huge."""
    return Fraction(repr(float(number)))


def exact_sum(numbers: Floats) -> Fraction:
    values, counts = np.unique(numbers, return_counts=True)
    return sum((exact(value) * int(n) for value, n in zip(values, counts, strict=True)), Fraction(0))


def goals_of(problem: Problem, urgent_first: int | None) -> list[Goal]:
    possible = np.asarray(problem.eligible.any(axis=0))
    urgency = np.array([patient.urgency or 0 for patient in problem.instance.patients]) * possible
    classes = np.unique(urgency[(urgency > 0) & (urgency <= (urgent_first or 0))]).tolist()
    counts = [
        Goal(kind="count", weight=1.0 * (urgency == c), settles=urgency == c, urgency=c) for c in classes
    ]
    if not _is_wide(problem.priority[possible]):
        return [*counts, Goal(kind="last", weight=problem.priority, settles=possible)]
    return [*counts, *_by_size([exact(priority) for priority in problem.priority * possible])]


def _is_wide(priorities: Floats) -> bool:
    return bool(priorities.max(initial=0.0) > WIDE * priorities[priorities > 0].min(initial=math.inf))


def _by_size(left: list[Fraction]) -> Iterator[Goal]:
    while _is_wide(weight := np.array(left, dtype=float)):
        if unit := _outweighing_unit(left):
            weight = np.array([priority // unit for priority in left], dtype=float)
            left = [priority % unit for priority in left]
            yield Goal(kind="tier", weight=weight, settles=weight > 0, unit=unit, rest=Fraction(sum(left)))
        else:
            top = weight * ROUGH_SPAN >= weight.max()
            left = [Fraction(0) if settled else priority for priority, settled in zip(left, top, strict=True)]
            yield Goal(kind="rough", weight=weight, settles=top, rest=Fraction(sum(left)))
    yield Goal(kind="last", weight=weight, settles=weight > 0)


def _outweighing_unit(priorities: list[Fraction]) -> Fraction | None:
    """A number that is more than all the remainders together, when each priority is divided by it."""
    ranked = sorted(filter(None, priorities), reverse=True)
    below, divisor = sum(ranked), Fraction(0)
    for priority in ranked:
        if priority * WIDE < ranked[0]:
            break
        below -= priority
        common = math.gcd(divisor.numerator * priority.denominator, priority.numerator * divisor.denominator)
        divisor = Fraction(common, divisor.denominator * priority.denominator)
        for unit in priority, divisor:
            if below < unit and ranked[0] <= WIDE * unit and sum(one % unit for one in ranked) < unit:
                return unit
    return None
