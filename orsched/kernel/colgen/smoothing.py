"""Dual smoothing. The master's duals swing widely, so pricing looks between them and a stable centre."""

import math

from attrs import define, frozen

from orsched.plugin_api import Floats


@frozen(kw_only=True)
class SmoothingParams:
    """A weight is the centre's share in the duals that are priced."""

    first_weight: float = 0.6
    least_weight: float = 0.1
    most_weight: float = 0.998
    # What a step does to the master's own share: after one that lowered the bound, and after a bad one.
    bolder: float = 1.3
    warier: float = 0.7
    # A blend that finds no list is tried again with the weight to this power, while it is above the next.
    retreat_power: int = 4
    least_retreat: float = 0.8


@define
class Smoothing:
    centre: Floats | None = None  # the duals that proved the lowest bound
    params: SmoothingParams = SmoothingParams()
    lowest: float = math.inf  # the centre's bound, in the master's units
    weight: float = 0.0

    def restart(self) -> None:
        """The master has changed, so the centre is only a guess until it is priced again."""
        self.lowest, self.weight = math.inf, self.params.first_weight

    def recentre(self, duals: Floats, bound: float) -> bool:
        """Move to these duals if their bound is the lowest yet, and say so."""
        if better := bound < self.lowest:
            self.centre, self.lowest = duals, bound
        return better

    def adapt(self, overshoot: float, gap: float) -> None:
        """Stay nearer the centre after a step that raised the bound by far; venture out after a good one."""
        params = self.params
        if overshoot < 0:
            self.weight = max(params.least_weight, 1 - params.bolder * (1 - self.weight))
        elif overshoot > gap:
            self.weight = min(params.most_weight, 1 - params.warier * (1 - self.weight))

    def retreat(self, weight: float) -> float:
        """The weight to try after this one found no list. 0 is the master's own duals."""
        return weight**self.params.retreat_power if weight > self.params.least_retreat else 0.0
