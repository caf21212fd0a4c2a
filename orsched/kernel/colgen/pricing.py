"""One round of pricing: new lists for every shift, and the bound that their values prove."""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.master import RestrictedMaster, ShiftList
from orsched.plugin_api import Budget, Floats, Ints

# The one tolerance on reduced costs, for master and pricer alike.
IMPROVING = 1e-7


@frozen(eq=False)
class Round:
    _owner: Ints
    _lists: Ints
    bound: float  # on the master's optimum over all lists; inf unless every shift has a bound
    effort: float

    def lists(self) -> Iterator[ShiftList]:
        """Those that improve on the duals, best first."""
        for shift, row in zip(self._owner.tolist(), self._lists.tolist(), strict=True):
            yield shift, tuple(row[: row.index(-1)] if row[-1] < 0 else row)


def price_shifts(master: RestrictedMaster, duals: Floats, budget: Budget, *, exact: bool) -> Round:
    """Price with any duals of the right signs: the bound is Lagrangian, so they need not be optimal."""
    rows = master.rows
    prices = rows.prices(duals, master.worth)
    thresholds = rows.part(duals, rows.shifts) + prices.list_cost
    priced = master.pricer.price(prices, thresholds, budget, exact=exact)
    losses = thresholds[priced.owner] - priced.values
    best = np.argsort(losses, kind="stable")[: np.count_nonzero(losses < -IMPROVING)]
    gains = np.maximum(0.0, priced.bounds - thresholds)
    bound = master.assignments.lagrangian_bound(duals, prices.block_cost, gains)
    return Round(priced.owner[best], priced.lists[best], bound, priced.effort)
