"""The prices to start from: what each patient is worth beyond their minutes, at their specialty's rate."""

import numpy as np

from orsched.kernel.lagrange.mixture import Mixture
from orsched.kernel.positions import specialty_numbers
from orsched.kernel.worth import best_worth
from orsched.plugin_api import Floats


def first_prices(mixture: Mixture) -> tuple[Floats, float]:
    """And the worth of a typical patient who gets in, which sets the size of a step."""
    problem, pricer, ways = mixture.context.problem, mixture.pricer, mixture.assignments
    worth, needs = (
        best_worth(problem) / mixture.context.scale,
        problem.cases.duration + problem.least_turnover,
    )
    specialty = specialty_numbers(problem.instance)
    size = int(specialty.max()) + 1
    # A block's minutes go to the specialties as its candidates' do.
    cells = pricer.shift * size + specialty[pricer.patients]
    asked = np.bincount(cells, needs[pricer.patients], len(mixture.shifts) * size).reshape(-1, size)
    by_block = np.bincount(ways.block, asked.sum(axis=1)[ways.shift])
    minutes = np.bincount(ways.shift, problem.minutes[ways.block] / by_block[ways.block]) @ asked
    prices, inside = np.zeros(len(mixture.prices)), np.zeros(len(worth), dtype=np.bool_)
    queue = np.lexsort((-worth / needs, ~problem.mandatory, specialty))
    queue = queue[problem.possible_days[:, queue].any(axis=0)]
    for own in np.split(queue, np.flatnonzero(np.diff(specialty[queue])) + 1):
        fit = np.cumsum(needs[own]).searchsorted(minutes[specialty[own[0]]])
        rate = max(0.0, worth[own[fit]] / needs[own[fit]]) if fit < len(own) else 0.0
        prices[own], inside[own[: fit + 1]] = worth[own] - rate * needs[own], True
    # A mandatory patient's worth is the same in every plan, so it says little of what is at stake.
    sizes = worth[inside & ~problem.mandatory], np.abs(worth[inside]), mixture.objective.block_cost
    typical = (float(np.median(own[own > 0])) for own in sizes if (own > 0).any())
    return mixture.rows.feasible_duals(prices), next(typical, 1.0)
