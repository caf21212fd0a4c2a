"""The adjuster hook's contract: move the prices of a linear program towards its duals, with no simplex."""

from typing import Protocol

from attrs import frozen

from orsched.plugin_api.arrays import Floats
from orsched.plugin_api.master import Sparse


@frozen(eq=False, kw_only=True)
class Adjustment:
    """Maximise `costs @ x`, with `lower <= rows <= upper` and `x >= 0`. No column is empty."""

    costs: Floats
    columns: Sparse
    lower: Floats
    upper: Floats
    steps: Floats  # by row, above 0: how far one move takes its price for each unit by which it is broken
    moves: int  # how many to make
    # Where the last call left off. Write to these two.
    values: Floats
    prices: Floats  # with the signs of `LpSolution.duals`


class Adjuster(Protocol):
    def adjust(self, adjustment: Adjustment) -> None:
        """Any finite prices give a true bound. May be called from several threads at once."""
        ...
