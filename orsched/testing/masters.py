"""The contract of a master. An LP's answer is checked by duality, and a MIP's by brute force."""

import math
from contextlib import closing
from itertools import product
from typing import Any

import numpy as np
from attrs import evolve
from hypothesis import note
from hypothesis import strategies as st

from orsched.plugin_api import Budget, Floats, Lp, LpSolution, Master, Mip, Sparse
from orsched.registry import choose
from orsched.testing.running import for_all, require, slack

_STOPPED = Budget(cancelled=lambda: True)
# By name: Hypothesis keeps what it draws from, and would keep every LP alive until the interpreter exits.
_CHANGES = "add_row", "add_column", "remove_column", "set_cost", "set_upper", "set_range"
_costs = st.sampled_from([1.0, 2.5, 0.0, -1.0, 4.0, 0.3])
_entries = st.sampled_from([1.0, 0.0, 2.0, -1.0, 3.0])
_ranges = st.sampled_from([(-math.inf, 4), (-math.inf, 1), (1, math.inf), (2, 2), (1, 3.5), (-math.inf, 0)])


def check_master(master: str | Master, *, examples: int = 100) -> None:
    """Raise `AssertionError`, with a small example, unless the master solves LPs and MIPs rightly."""
    with closing(choose("master", master)) as chosen:

        @for_all(examples, shrink=True, data=st.data())
        def solves_an_lp_after_every_change(data: st.DataObject) -> None:
            lp = _MirroredLp(chosen.plugin.new_lp(), data)
            for change in data.draw(st.lists(st.sampled_from(_CHANGES), min_size=4, max_size=12)):
                getattr(lp, change)()
                lp.require_solved()
            lp.require_infeasible_then_solved()

        @for_all(examples, shrink=True, data=st.data())
        def solves_a_mip(data: st.DataObject) -> None:
            _require_mip_solved(chosen.plugin, data)

        solves_an_lp_after_every_change()
        solves_a_mip()


def _sparse(vectors: Floats) -> Sparse:
    owners, indices = np.nonzero(vectors)
    return Sparse(np.searchsorted(owners, np.arange(len(vectors) + 1)), indices, vectors[owners, indices])


def _draw(data: st.DataObject, strategy: st.SearchStrategy[Any], count: int) -> Floats:
    return np.array(data.draw(st.lists(strategy, min_size=count, max_size=count)), dtype=float)


class _MirroredLp:
    """An `Lp` beside a dense copy. Row 0 caps the variables' sum, and each other row has two dear slacks."""

    def __init__(self, lp: Lp, data: st.DataObject) -> None:
        self.lp, self.data = lp, data
        self.matrix, self.costs, self.upper = np.zeros((1, 0)), np.zeros(0), np.zeros(0)
        self.ranges = np.array([[-math.inf, 9.0]])
        lp.add_rows(self.ranges[:, 0].copy(), self.ranges[:, 1].copy(), _sparse(self.matrix))
        self.add_column()
        self.add_row()

    def _append(self, cost: float, column: Floats) -> None:
        self.lp.add_columns(np.array([cost]), _sparse(column[None]))
        self.matrix = np.column_stack([self.matrix, column])
        self.costs, self.upper = np.append(self.costs, cost), np.append(self.upper, math.inf)

    def _some_column(self) -> Any:
        return np.array([self.data.draw(st.sampled_from(np.flatnonzero(self.matrix[0]).tolist()))])

    def add_column(self) -> None:
        self._append(self.data.draw(_costs), np.append(1.0, _draw(self.data, _entries, len(self.ranges) - 1)))

    def add_row(self) -> None:
        row, limits = (
            _draw(self.data, _entries, len(self.costs)) * self.matrix[0],
            _draw(self.data, _ranges, 1),
        )
        self.lp.add_rows(limits[:, 0].copy(), limits[:, 1].copy(), _sparse(row[None]))
        self.matrix, self.ranges = np.vstack([self.matrix, row]), np.vstack([self.ranges, limits])
        for sign in (1, -1):
            self._append(-7.0, sign * np.eye(len(self.ranges))[-1])

    def remove_column(self) -> None:
        self.add_column()
        self.lp.remove_columns(gone := self._some_column())
        self.matrix = np.delete(self.matrix, gone, axis=1)
        self.costs, self.upper = np.delete(self.costs, gone), np.delete(self.upper, gone)

    def set_cost(self) -> None:
        self.costs[column := self._some_column()] = self.data.draw(_costs)
        self.lp.set_costs(column, self.costs[column])

    def set_upper(self) -> None:
        self.upper[column := self._some_column()] = self.data.draw(st.sampled_from([0, 1, math.inf]))
        self.lp.set_upper_bounds(column, self.upper[column])

    def set_range(self) -> None:
        self._set_range(self.data.draw(st.integers(1, len(self.ranges) - 1)), *self.data.draw(_ranges))

    def _set_range(self, row: int, lower: float, upper: float) -> None:
        self.ranges[row] = lower, upper
        self.lp.set_row_bounds(np.array([row]), self.ranges[[row], 0], self.ranges[[row], 1])

    def require_infeasible_then_solved(self) -> None:
        self._set_range(0, -math.inf, -1)
        require(self.lp.solve(Budget()) is None, "solve() must return None for an infeasible LP")
        self._set_range(0, -math.inf, 5)
        if (early := self.lp.solve(_STOPPED)) is not None:
            self._require_optimal(early)
        self.require_solved()

    def require_solved(self) -> None:
        solution = self.lp.solve(Budget())
        require(solution is not None, "solve() returned None for an LP that has an optimum")
        assert solution
        self._require_optimal(solution)

    def _require_optimal(self, solution: LpSolution) -> None:
        note(f"costs {self.costs}, upper {self.upper}, rows {self.matrix.tolist()} in {self.ranges.tolist()}")
        values, duals, objective = solution.values, solution.duals, solution.objective
        require(
            (len(duals), len(values)) == self.matrix.shape, "one value a column and one dual a row, please"
        )
        require(
            _feasible(values, self.upper, self.matrix, self.ranges), f"the values {values} are infeasible"
        )
        require(abs(self.costs @ values - objective) <= slack(objective), f"wrong objective {objective}")
        # Any duals give an upper bound, and only optimal ones give the objective.
        reduced = self.costs - duals @ self.matrix
        gains, binding = reduced > 1e-7, abs(duals) > 1e-7
        sides = np.where(duals > 0, self.ranges[:, 1], self.ranges[:, 0])
        bound = duals[binding] @ sides[binding] + reduced[gains] @ self.upper[gains]
        fault = f"the duals {duals} prove {bound}, not the objective {objective}; are their signs right?"
        require(abs(bound - objective) <= 10 * slack(objective), fault)


def _feasible(values: Floats, upper: Floats, matrix: Floats, ranges: Floats) -> bool:
    sums = matrix @ values
    excess = np.concatenate([-values, values - upper, ranges[:, 0] - sums, sums - ranges[:, 1]])
    return bool(excess.max() <= 1e-5)


def _require_mip_solved(master: Master, data: st.DataObject) -> None:
    size, rows = data.draw(st.integers(1, 5)), data.draw(st.integers(0, 3))
    matrix = _draw(data, _entries, rows * size).reshape(rows, size)
    ranges = _draw(data, _ranges, rows).reshape(rows, 2)
    costs, upper = _draw(data, _costs, size), _draw(data, st.sampled_from([1, 2]), size)
    points = (np.array(point, dtype=float) for point in product(*(range(int(u) + 1) for u in upper)))
    best = max((costs @ x for x in points if _feasible(x, upper, matrix, ranges)), default=-math.inf)
    # One more variable is continuous and in no row, so it adds its upper bound.
    costs, upper, best = np.append(costs, 1), np.append(upper, 0.5), best + 0.5
    matrix, integer = np.column_stack([matrix, np.zeros(rows)]), np.arange(size + 1) < size

    def require_sound(values: Floats | None, bound: float) -> None:
        require(bound >= best - 1e-6, f"false bound: {bound} is claimed, but a solution is worth {best}")
        if values is not None:
            whole = abs(values - values.round())[integer].max() <= 1e-5
            require(whole and _feasible(values, upper, matrix, ranges), f"the values {values} are infeasible")

    reports: list[tuple[Floats, float]] = []
    mip = Mip(
        costs=costs,
        upper=upper,
        integer=integer,
        rows=_sparse(matrix),
        row_lower=ranges[:, 0].copy(),
        row_upper=ranges[:, 1].copy(),
        start=_draw(data, st.sampled_from([0, 1]), size + 1) if data.draw(st.booleans()) else None,
        report=lambda values, bound: reports.append((np.array(values), bound)),
    )
    note(f"{mip}")
    solution = master.solve_mip(mip, Budget())
    if best == -math.inf:
        proven = (solution.status, solution.bound) == ("infeasible", -math.inf)
        require(proven, f"the MIP is infeasible, but the answer is {solution}")
    else:
        found = solution.values is not None and abs(costs @ solution.values - best) <= slack(best)
        proven = solution.status == "optimal" and solution.bound <= best + slack(best)
        require(found and proven, f"the optimum is {best}, but the answer is {solution}")
    cut_short = (
        master.solve_mip(mip, _STOPPED),
        master.solve_mip(evolve(mip, node_limit=1, gap=0.5), Budget()),
    )
    for values, bound in reports + [(answer.values, answer.bound) for answer in (solution, *cut_short)]:
        require_sound(values, bound)
