"""The margin against overrunning, exactly: minutes are whole, so a list picks one of a few margins."""

import math
from collections.abc import Sequence

from orsched.kernel.compact.building import WatchedBuilder, ones
from orsched.model.overrun import ROUNDING
from orsched.plugin_api import Floats


class Margin:
    """A binary for each margin of 1 minute or more, and one for a list of a single case, which needs none."""

    def __init__(
        self,
        builder: WatchedBuilder,
        assigned: dict[int, int],
        variance: Floats,
        duration: Sequence[int],
        minutes: int,
    ) -> None:
        self._variance = variance
        densest = max((variance[p] / duration[p] for p in assigned), default=0.0)
        most = min(minutes, math.ceil(math.sqrt(densest * minutes)))
        self._levels = {margin: builder.variable() for margin in range(1, most + 1)}
        self._single = builder.variable()
        builder.row(ones([*self._levels.values(), self._single]), upper=1)
        builder.row([*ones(assigned.values()), (self._single, len(assigned) - 1)], upper=len(assigned))
        # A case that alone exceeds the largest margin can only be single, however far it exceeds it.
        spreads = [(x, min(float(variance[p]), (most + 1) ** 2)) for p, x in assigned.items()]
        covered = [(x, -((margin + ROUNDING) ** 2)) for margin, x in self._levels.items()]
        builder.row([*spreads, *covered, (self._single, -((most + 1) ** 2))], upper=0)

    @property
    def minutes(self) -> list[tuple[int, int]]:
        """Its terms in the length of the list."""
        return [(x, margin) for margin, x in self._levels.items()]

    def write(self, patients: Sequence[int], values: Floats) -> None:
        if len(patients) == 1:
            values[self._single] = 1
        elif margin := math.ceil(math.sqrt(self._variance[list(patients)].sum()) - ROUNDING):
            values[self._levels[margin]] = 1
