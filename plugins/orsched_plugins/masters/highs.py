"""HiGHS for linear and integer programs. It lets other threads run while it solves."""

import atexit
import itertools
import logging
import math
import threading
import time
from typing import Any, Literal

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from orsched.plugin_api import Budget, Floats, Ints, LpSolution, Mip, MipSolution, SolverFailureError, Sparse

_log = logging.getLogger(__name__)

DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
# The budget is polled between slices of about a tenth of a second. They are counted in pivots times the
# program's size, not in seconds, so that the result doesn't depend on the machine.
SLICE = 1e7
REPORT_SECONDS = 1.0  # between two reports of an integer program's bound
# Below this many variables, restarts, strong branching and the costlier heuristics outlast the search.
SMALL_MIP = 600
PLAIN_SEARCH = {
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
    },
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}
STOPPED = Status.kTimeLimit, Status.kSolutionLimit, Status.kIterationLimit, Status.kInterrupt
NO_OPTIMUM = Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible


class _Runs:
    """Keeps Python from ending while HiGHS runs: a thread that came back then would abort the process."""

    def __init__(self) -> None:
        self._changed, self._count, self.ending = threading.Condition(), 0, False
        atexit.register(self._end)

    def run(self, highs: Any) -> None:
        with self._changed:
            if self.ending and threading.current_thread().daemon:
                raise _failure("a model", "Python is exiting")
            self._count += 1
        try:
            highs.run()
        finally:
            with self._changed:
                self._count -= 1
                self._changed.notify()

    def _end(self) -> None:
        with self._changed:
            self.ending = True
            self._changed.wait_for(lambda: not self._count)


_runs = _Runs()


def _failure(program: str, cause: object) -> SolverFailureError:
    return SolverFailureError(f"The master 'highs' broke down on {program} ({cause}).")


def _new_solver(**options: object) -> Any:
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def _taken(status: Any) -> None:
    """HiGHS raises nothing: it leaves a change that it refuses undone."""
    if status == highspy.HighsStatus.kError:
        raise _failure("a model", "it refused a coefficient or a bound")


def _narrow(numbers: Ints) -> Any:
    return numbers.astype(np.int32)


def _packed(vectors: Sparse) -> tuple[Any, ...]:
    return len(vectors.values), _narrow(vectors.starts[:-1]), _narrow(vectors.indices), vectors.values


class HighsLp:
    def __init__(self) -> None:
        self._highs = _new_solver(
            presolve="off",
            simplex_scale_strategy=0,  # the kernel's rows are scaled already
            primal_feasibility_tolerance=1e-8,
            dual_feasibility_tolerance=1e-8,
        )
        self._primal_feasible = True  # decides which simplex can continue from the last basis

    def add_rows(self, lower: Floats, upper: Floats, rows: Sparse) -> None:
        _taken(self._highs.addRows(len(lower), lower, upper, *_packed(rows)))
        self._primal_feasible &= not len(rows.values)

    def add_columns(self, costs: Floats, columns: Sparse) -> None:
        size = len(costs)
        _taken(self._highs.addCols(size, costs, np.zeros(size), np.full(size, math.inf), *_packed(columns)))

    def remove_columns(self, indices: Ints) -> None:
        _taken(self._highs.deleteCols(len(indices), _narrow(np.sort(indices))))

    def set_costs(self, indices: Ints, costs: Floats) -> None:
        _taken(self._highs.changeColsCost(len(indices), _narrow(indices), costs))

    def set_upper_bounds(self, indices: Ints, upper: Floats) -> None:
        _taken(self._highs.changeColsBounds(len(indices), _narrow(indices), np.zeros(len(indices)), upper))
        self._primal_feasible &= not len(indices)

    def set_row_bounds(self, indices: Ints, lower: Floats, upper: Floats) -> None:
        for index, low, high in zip(indices.tolist(), lower.tolist(), upper.tolist(), strict=True):
            _taken(self._highs.changeRowBounds(index, low, high))
        self._primal_feasible &= not len(indices)

    def solve(self, budget: Budget) -> LpSolution | None:
        highs, dual = self._highs, not self._primal_feasible
        self._primal_feasible = True
        try:
            return self._simplex(budget, dual=dual)
        except SolverFailureError as failure:
            _log.info("%s Solving it again from scratch, with scaling.", failure)
        highs.clearSolver()
        highs.setOptionValue("simplex_scale_strategy", 2)
        return self._simplex(budget, dual=True)

    def _simplex(self, budget: Budget, *, dual: bool) -> LpSolution | None:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX if dual else PRIMAL_SIMPLEX)
        pivots = max(200, int(SLICE / (highs.getNumCol() + 3 * highs.getNumRow() + 1)))
        for slices in itertools.count():
            if budget.expired():
                break
            highs.setOptionValue("simplex_iteration_limit", pivots << slices // 20)
            highs.setOptionValue(
                "time_limit", highs.getRunTime() + budget.seconds_left()
            )  # its clock adds up
            _runs.run(highs)
            if (status := highs.getModelStatus()) == Status.kOptimal:
                found = highs.getSolution()
                return LpSolution(
                    highs.getObjectiveValue(), np.array(found.col_value), np.array(found.row_dual)
                )
            if status == Status.kModelEmpty:
                return LpSolution(0.0, np.zeros(0), np.zeros(highs.getNumRow()))
            if status in NO_OPTIMUM:
                break
            if status not in STOPPED:
                raise _failure("a linear program", highs.modelStatusToString(status))
        return None


class HighsMaster:
    concurrent = True

    def new_lp(self) -> HighsLp:
        return HighsLp()

    def solve_mip(self, mip: Mip, budget: Budget) -> MipSolution:
        if not len(mip.costs):
            possible = (mip.row_lower <= 0).all() and (mip.row_upper >= 0).all()
            return (
                MipSolution("optimal", np.zeros(0), 0.0)
                if possible
                else MipSolution("infeasible", None, -math.inf)
            )
        highs = _load(mip, budget)
        if budget.expired():
            return MipSolution("unknown", None, math.inf)
        _run(highs, mip, budget)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == Status.kInfeasible:
            return MipSolution("infeasible", None, -math.inf)
        if status != Status.kOptimal and status not in STOPPED:
            raise _failure("an integer program", highs.modelStatusToString(status))
        solved = status == Status.kOptimal
        if mip.integer.any():
            bound = info.mip_dual_bound if solved or info.mip_node_count >= 0 else math.inf
        else:
            bound = info.objective_function_value if solved else math.inf
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return MipSolution("unknown", None, bound)
        found: Literal["optimal", "feasible"] = "optimal" if solved and not mip.gap else "feasible"
        return MipSolution(found, np.array(highs.getSolution().col_value), bound)


def _load(mip: Mip, budget: Budget) -> Any:
    highs = _new_solver(
        time_limit=budget.seconds_left(),
        mip_rel_gap=mip.gap,
        mip_abs_gap=0.0,
        mip_feasibility_tolerance=1e-7,
        **(PLAIN_SEARCH if len(mip.costs) < SMALL_MIP else {}),
        **({} if mip.node_limit is None else {"mip_max_nodes": mip.node_limit}),
    )
    size, none = len(mip.costs), np.zeros(0, dtype=np.int32)
    _taken(highs.addCols(size, mip.costs, np.zeros(size), mip.upper, 0, none, none, np.zeros(0)))
    _taken(highs.addRows(len(mip.rows), mip.row_lower, mip.row_upper, *_packed(mip.rows)))
    _taken(highs.changeColsIntegrality(size, np.arange(size, dtype=np.int32), mip.integer.astype(np.uint8)))
    if mip.start is not None:
        start = highspy.HighsSolution()
        start.col_value = mip.start.tolist()
        highs.setSolution(start)
    return highs


def _run(highs: Any, mip: Mip, budget: Budget) -> None:
    failures: list[Exception] = []  # an exception can't cross HiGHS's C++ code
    best: Floats | None = None
    reported = time.monotonic()

    def report(values: Floats, bound: float) -> None:
        nonlocal best, reported
        best, reported = values, time.monotonic()
        try:
            if mip.report and not failures:
                mip.report(values, bound)
        except Exception as error:
            failures.append(error)

    def poll(event: Any) -> None:
        # A run with a node limit must repeat, whatever the clock says.
        if best is not None and mip.node_limit is None and time.monotonic() > reported + REPORT_SECONDS:
            report(best, event.data_out.mip_dual_bound)
        if failures or _runs.ending or budget.expired():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(np.array(event.data_out.mip_solution), math.inf)
    )
    _runs.run(highs)
    if failures:
        raise failures[0]
