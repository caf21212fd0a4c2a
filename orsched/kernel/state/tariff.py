"""How much of the costs of days and blocks one goal of a run counts."""

import math

import numpy as np
from attrs import frozen

from orsched.plugin_api import Floats


@frozen
class Tariff:
    """No cost counts for more than it is, so a bound under any tariff holds for the true costs."""

    above: float = 0.0  # a cost up to this counts for nothing
    most: float = math.inf

    def charged(self, costs: Floats) -> Floats:
        return np.where(costs > self.above, np.minimum(costs, self.most), 0.0)


IN_FULL, FREE = Tariff(), Tariff(most=0.0)
