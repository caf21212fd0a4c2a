"""The master hook's contract: linear and integer programs on plain sparse arrays. All maximise."""

from collections.abc import Callable
from typing import Literal, Protocol

from attrs import frozen

from orsched.plugin_api.arrays import Bools, Floats, Ints
from orsched.plugin_api.budget import Budget


@frozen(eq=False)
class Sparse:
    """Compressed vectors: vector k has `values[starts[k]:starts[k + 1]]` at those `indices`, none twice."""

    starts: Ints
    indices: Ints
    values: Floats

    def __len__(self) -> int:
        return len(self.starts) - 1


@frozen(eq=False)
class LpSolution:
    objective: float
    values: Floats
    # The objective's gain per unit of a row's bound: ≥ 0 at an upper bound, ≤ 0 at a lower one.
    duals: Floats


class Lp(Protocol):
    """A linear program that keeps its basis between solves. Infinite bounds are `math.inf`."""

    def add_rows(self, lower: Floats, upper: Floats, rows: Sparse) -> None: ...

    def add_columns(self, costs: Floats, columns: Sparse) -> None:
        """Add variables that run from zero to infinity."""
        ...

    def remove_columns(self, indices: Ints) -> None:
        """The remaining columns keep their order."""
        ...

    def set_costs(self, indices: Ints, costs: Floats) -> None: ...

    def set_upper_bounds(self, indices: Ints, upper: Floats) -> None: ...

    def set_row_bounds(self, indices: Ints, lower: Floats, upper: Floats) -> None: ...

    def solve(self, budget: Budget) -> LpSolution | None:
        """An optimal solution, or None if there is none or the budget ran out.

        A breakdown raises `SolverFailureError`.
        """
        ...


@frozen(eq=False, kw_only=True)
class Mip:
    """Maximise `costs @ x` with `row_lower <= rows @ x <= row_upper` and `0 <= x <= upper`."""

    costs: Floats
    upper: Floats
    integer: Bools
    rows: Sparse
    row_lower: Floats
    row_upper: Floats
    start: Floats | None = None  # a hint, which may be infeasible
    node_limit: int | None = None  # limits work, so that the result doesn't depend on the machine's speed
    gap: float = 0.0  # the relative gap at which the solver may stop
    # If given, told the best solution and bound so far whenever either improves, as far as the solver can.
    report: Callable[[Floats, float], None] | None = None


@frozen(eq=False)
class MipSolution:
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    values: Floats | None
    bound: float  # proven; inf if nothing is proven, -inf if infeasible


class Master(Protocol):
    """May be called from several threads; each `Lp` is used by one at a time."""

    def new_lp(self) -> Lp: ...

    def solve_mip(self, mip: Mip, budget: Budget) -> MipSolution: ...
