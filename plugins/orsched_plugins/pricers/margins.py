"""Lets a pricer that knows caps heed the margin against overrunning, which is no sum.

A list whose margin lies from `least` to `most` minutes fits in `least` fewer, and its variances add up to
at most the square of `most`. That is a cap. Where the best such list is too long for its own margin, the
range is split there.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve

from orsched.plugin_api import Budget, Cap, Priced, Subproblem
from orsched_plugins.pricers.shortcuts import best_lists, clearly_improves

STEPS = 1_000_000  # of the cap; amounts are rounded down, so that it shuts out no list


def with_margins(price: Callable[[Subproblem, Budget], Priced], sub: Subproblem, budget: Budget) -> Priced:
    if (variance := sub.cases.variance) is None:
        return price(sub, budget)
    plain = evolve(sub, cases=evolve(sub.cases, variance=None))
    lists: list[Sequence[int]] = [[p] for p in sub.patients.tolist() if sub.fits([p])]  # these need no margin
    bound = max([0.0, *map(sub.net_value, lists)])
    ranges = [(0, sub.minutes)]
    while ranges:
        least, most = ranges.pop()
        cap = Cap(np.minimum(variance / (most + 1e-6) ** 2 * STEPS, STEPS + 1).astype(np.int64), STEPS)
        fit = (sub.cases.duration <= sub.minutes - least) & (cap.amount <= STEPS)
        within = evolve(
            plain,
            minutes=sub.minutes - least,
            patients=sub.patients[fit[sub.patients]],
            caps=(*sub.caps, cap),
        )
        priced = price(within, budget) if len(within.patients) else Priced([], 0.0)
        lists = best_lists(sub, [*lists, *priced.lists])
        if clearly_improves(sub, lists) or budget.expired():
            return Priced(lists)
        margins = (sub.cases.margin(own) for own in priced.lists if not sub.fits(own))
        if (margin := next(margins, least)) > least and least < most:
            ranges += [(min(margin, most), most), (least, min(margin, most) - 1)]
        else:
            bound = max(bound, math.inf if priced.bound is None else priced.bound)
    return Priced(lists, bound if bound < math.inf else None)
