"""The unit in which solvers see worth and costs, and how far their bounds can be trusted."""

import math

import numpy as np
from attrs import frozen

from orsched.kernel.worth import lowest_objective, usable_block_costs
from orsched.plugin_api import Floats, Problem

# A solver's tolerances are absolute, about 1e-7. In its unit the smallest amount must stand well above
# them, and the largest must not drown them in its own rounding.
LEAST_COST, MOST_COST = 1e-2, 1e5
SOLVER_TOLERANCE = 1e-7
# Solvers take two objectives for equal if they differ by less than this share.
SOLVER_EPSILON = 1e-9
ROUNDING = 1e-15  # of a float, as a share of the numbers that it was computed from


def common_step(amounts: Floats, sources: Floats) -> float:
    """A number that every amount, and so every objective, is a multiple of; 0 if none is found.

    `sources` is the size of what each was computed from.
    """
    for digits in range(7):
        scaled = amounts * 10**digits
        whole = np.round(scaled)
        if np.all(np.abs(scaled - whole) <= ROUNDING * (sources * 10**digits)):
            return int(np.gcd.reduce(whole.astype(np.int64))) / 10.0**digits
    return 0.0


def raised(number: float, share: float) -> float:
    """By a share of its size, whatever its sign."""
    return number * (1 + math.copysign(share, number))


@frozen
class Precision:
    scale: float  # the solvers' unit
    step: float
    unseen: float  # what amounts that are too small for that unit could add to a bound
    lowest: float = 0.0  # no plan is worth less, so a bound below it shows that there is none
    largest_cost: float = 0.0

    @classmethod
    def of(cls, problem: Problem) -> "Precision":
        possible, blocks = problem.possible_days, usable_block_costs(problem)
        priorities = problem.priority[possible.any(axis=0) & (problem.priority > 0)]
        days, patients = np.nonzero(possible & (problem.worth < problem.priority))
        worths = problem.worth[days, patients]
        costs = problem.priority[patients] - worths
        gross = problem.priority[patients] + costs
        amounts = np.concatenate([priorities, blocks, costs, np.abs(worths)])
        sources = np.concatenate([priorities, blocks, gross, gross])
        if not len(sizes := amounts[amounts > ROUNDING * sources]):
            return cls(1.0, 0.0, 0.0)
        most, least = float(sizes.max()), float(sizes.min())
        scale = max(min(most, least / LEAST_COST), most / MOST_COST)
        blurred = scale > least / LEAST_COST
        terms = len(priorities) + len(blocks) + len(np.unique(patients[problem.priority[patients] == 0]))
        return cls(
            scale,
            common_step(amounts, sources),
            blurred * SOLVER_TOLERANCE * scale * max(10, terms),
            lowest_objective(problem),
            float(max(costs.max(initial=0.0), blocks.max(initial=0.0))),
        )

    def noise(self, bound: float) -> float:
        """Far more than a solver's arithmetic strays by. A small bound may be what large costs leave."""
        return 1e-6 * max(self.scale, abs(bound)) + SOLVER_EPSILON * self.largest_cost + self.unseen

    def trusted(self, bound: float) -> float:
        """A solver's bound, allowing for its errors, lowered to the nearest objective that can occur."""
        if not math.isfinite(bound):
            return bound
        noise = self.noise(bound)
        if bound < self.lowest - noise:
            return -math.inf
        if self.step > 2 * noise:
            return round(math.floor((bound + noise) / self.step) * self.step, 7)
        return max(self.lowest, float(f"{raised(bound, SOLVER_EPSILON) + self.unseen:.13g}"))

    def same(self, bound: float, objective: float) -> bool:
        """Whether they are one multiple of the step. Where costs cancel worth, floats miss it by a little."""
        return math.isclose(bound, objective, rel_tol=0.0, abs_tol=1e-6 * self.step)
