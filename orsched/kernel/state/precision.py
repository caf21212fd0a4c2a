"""The unit in which solvers see priorities, and how far their bounds can be trusted."""

import math

import numpy as np
from attrs import frozen

from orsched.plugin_api import Floats

# A solver's tolerances are absolute, about 1e-7. In its unit the smallest priority must stand well above
# them, and the largest must not drown them in its own rounding.
LEAST_COST, MOST_COST = 1e-2, 1e5
SOLVER_TOLERANCE = 1e-7
# Solvers take two objectives for equal if they differ by less than this share.
SOLVER_EPSILON = 1e-9


def priority_step(priorities: Floats) -> float:
    """A number that every priority, and so every objective, is a multiple of; 0 if none is found."""
    for digits in range(7):
        scaled = priorities * 10**digits
        whole = np.round(scaled)
        if np.all(np.abs(scaled - whole) <= 1e-15 * scaled):
            return int(np.gcd.reduce(whole.astype(np.int64))) / 10.0**digits
    return 0.0


@frozen
class Precision:
    scale: float  # the solvers' unit
    step: float
    unseen: float  # what priorities that are too small for that unit could add to a bound

    @classmethod
    def of(cls, priorities: Floats) -> "Precision":
        positive = priorities[priorities > 0]
        if not len(positive):
            return cls(1.0, 0.0, 0.0)
        most, least = float(positive.max()), float(positive.min())
        scale = max(min(most, least / LEAST_COST), most / MOST_COST)
        blurred = scale > least / LEAST_COST
        return cls(
            scale, priority_step(positive), blurred * SOLVER_TOLERANCE * scale * max(10, len(positive))
        )

    def noise(self, bound: float) -> float:
        """Far more than a solver's arithmetic strays by."""
        return 1e-6 * max(self.scale, abs(bound)) + self.unseen

    def trusted(self, bound: float) -> float:
        """A solver's bound, allowing for its errors, lowered to the nearest objective that can occur."""
        if not math.isfinite(bound):
            return bound
        noise = self.noise(bound)
        if bound < -noise:
            return -math.inf
        if self.step > 2 * noise:
            return round(math.floor((bound + noise) / self.step) * self.step, 7)
        return max(0.0, float(f"{bound * (1 + SOLVER_EPSILON) + self.unseen:.13g}"))
