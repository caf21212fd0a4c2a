"""SCIP for integer programs and its LP solver, SoPlex, for linear ones."""

import itertools
import logging
import math
import os
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import Any, Literal

import numpy as np

if sys.platform == "win32":
    # PySCIPOpt's wheel loads Intel's Fortran runtime, which would abort the process at Ctrl-C.
    os.environ.setdefault("FOR_DISABLE_CONSOLE_CTRL_HANDLER", "1")

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPPARAM, SCIP_PARAMSETTING, SCIP_STAGE
from pyscipopt.scip import Term

from orsched.plugin_api import Budget, Floats, Ints, LpSolution, Mip, MipSolution, SolverFailureError, Sparse

_log = logging.getLogger(__name__)

# SoPlex holds Python's lock while it runs. Pauses between slices let other threads, and Ctrl-C, through.
SLICE_SECONDS = 0.06
PAUSE_SECONDS = 0.003
# Below this many variables, SCIP's costlier presolving and heuristics take longer than the search.
SMALL_MIP = 600


def _failure(program: str, cause: object) -> SolverFailureError:
    return SolverFailureError(f"The master 'scip' broke down on {program} ({str(cause).rstrip('!')}).")


@contextmanager
def _breakdowns(program: str) -> Iterator[None]:
    """PySCIPOpt has no error class of its own: it raises a bare `Exception`, or `MemoryError`."""
    try:
        yield
    except Exception as error:
        if type(error) not in (Exception, MemoryError):
            raise
        raise _failure(program, error) from error


def _entries(vectors: Sparse) -> list[list[tuple[int, float]]]:
    pairs = list(zip(vectors.indices.tolist(), vectors.values.tolist(), strict=True))
    return [pairs[start:end] for start, end in pairwise(vectors.starts.tolist())]


class ScipLp:
    def __init__(self) -> None:
        # Freed at exit at the latest: PySCIPOpt prints an error if an LP outlives the interpreter's modules.
        self._holder = [pyscipopt.LP(sense="maximize")]
        weakref.finalize(self, self._holder.clear)
        self._lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, 1e-8)
        self._lp.setRealParam(SCIP_LPPARAM.FEASTOL, 1e-8)
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._lp.setIntParam(SCIP_LPPARAM.SCALING, 0)  # the kernel's rows are scaled already
        self._primal_feasible = True  # decides which simplex can continue from the last basis

    @property
    def _lp(self) -> Any:
        return self._holder[0]

    def _finite(self, bounds: Floats) -> list[float]:
        return list(np.clip(bounds, -self._lp.infinity(), self._lp.infinity()).tolist())

    def add_rows(self, lower: Floats, upper: Floats, rows: Sparse) -> None:
        # One at a time: PySCIPOpt's addRows misreads rows that have no entries.
        for entries, low, high in zip(_entries(rows), self._finite(lower), self._finite(upper), strict=True):
            self._lp.addRow(entries, low, high)
        self._primal_feasible &= not len(rows.values)

    def add_columns(self, costs: Floats, columns: Sparse) -> None:
        if len(costs):
            self._lp.addCols(_entries(columns), costs.tolist())

    def remove_columns(self, indices: Ints) -> None:
        # SoPlex deletes only ranges, at the cost of a pass over the matrix for each.
        ordered = np.sort(indices)
        for run in reversed(np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)):
            if len(run):
                self._lp.delCols(int(run[0]), int(run[-1]))

    def set_costs(self, indices: Ints, costs: Floats) -> None:
        for index, cost in zip(indices.tolist(), costs.tolist(), strict=True):
            self._lp.chgObj(index, cost)

    def set_upper_bounds(self, indices: Ints, upper: Floats) -> None:
        for index, high in zip(indices.tolist(), self._finite(upper), strict=True):
            self._lp.chgBound(index, 0.0, high)
        self._primal_feasible &= not len(indices)

    def set_row_bounds(self, indices: Ints, lower: Floats, upper: Floats) -> None:
        for index, low, high in zip(indices.tolist(), self._finite(lower), self._finite(upper), strict=True):
            self._lp.chgSide(index, low, high)
        self._primal_feasible &= not len(indices)

    def solve(self, budget: Budget) -> LpSolution | None:
        lp, dual = self._lp, not self._primal_feasible
        self._primal_feasible = True
        if not lp.ncols() and not lp.nrows():  # an error to SoPlex
            return LpSolution(0.0, np.zeros(0), np.zeros(0))
        try:
            return self._simplex(budget, dual=dual)
        except SolverFailureError as failure:
            _log.info("%s Solving it again from scratch, with scaling.", failure)
        lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 1)
        lp.setIntParam(SCIP_LPPARAM.SCALING, 1)
        return self._simplex(budget, dual=not dual)

    @_breakdowns("a linear program")
    def _simplex(self, budget: Budget, *, dual: bool) -> LpSolution | None:
        lp = self._lp
        # Slices are counted in pivots, not seconds, so that the result doesn't depend on the machine.
        pivots = max(50, int(SLICE_SECONDS * 3e7 / (lp.ncols() + 3 * lp.nrows() + 1)))
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, pivots)
        for slices in itertools.count(1):
            if budget.expired():
                break
            objective = lp.solve(dual=dual)
            lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 0)  # the next slice goes on from this one
            if lp.isOptimal():
                return LpSolution(objective, np.array(lp.getPrimal()), np.array(lp.getDual()))
            if lp.isInfinity(abs(objective)):  # proven infeasible or unbounded
                break
            if lp.getNIterations() < pivots:
                raise _failure("a linear program", "SoPlex stopped with no answer")
            time.sleep(PAUSE_SECONDS)
            if slices % 200 == 0:  # a restart forgets SoPlex's guard against cycling
                pivots *= 2
                lp.setIntParam(SCIP_LPPARAM.LPITLIM, pivots)
        return None


class ScipMaster:
    def new_lp(self) -> ScipLp:
        return ScipLp()

    def solve_mip(self, mip: Mip, budget: Budget) -> MipSolution:
        model = pyscipopt.Model()
        model.hideOutput()
        with _breakdowns("an integer program"):
            variables = _load(model, mip, budget)
        if variables is None:
            return MipSolution("unknown", None, math.inf)
        _configure(model, mip, budget)
        _optimize(model, mip, variables, budget)
        if model.getStatus() == "infeasible":
            return MipSolution("infeasible", None, -math.inf)
        if not model.getNSols():
            return MipSolution("unknown", None, _bound(model))
        status: Literal["optimal", "feasible"] = "optimal" if model.getStatus() == "optimal" else "feasible"
        return MipSolution(status, _best_values(model, variables), _bound(model))


def _load(model: Any, mip: Mip, budget: Budget) -> list[Any] | None:
    """The model's variables, or None if the budget ran out on the way."""
    variables = []
    for cost, upper, integer in zip(mip.costs.tolist(), mip.upper.tolist(), mip.integer, strict=True):
        kind = "C" if not integer else "B" if upper == 1 else "I"
        variables.append(model.addVar(vtype=kind, ub=upper if upper < math.inf else None, obj=cost))
        if len(variables) % 1024 == 0 and budget.expired():
            return None
    model.setMaximize()
    terms = [Term(variable) for variable in variables]
    rows = mip.rows
    for (start, end), low, high in zip(pairwise(rows.starts), mip.row_lower, mip.row_upper, strict=True):
        if budget.expired():
            return None
        if low > -math.inf or high < math.inf:
            entries = zip(rows.indices[start:end].tolist(), rows.values[start:end].tolist(), strict=True)
            total = pyscipopt.Expr({terms[index]: value for index, value in entries})
            sides = (float(side) if math.isfinite(side) else None for side in (low, high))
            model.addCons(pyscipopt.ExprCons(total, *sides))
    if mip.start is not None:
        start = model.createSol()
        for index in np.flatnonzero(mip.start):
            model.setSolVal(start, variables[index], float(mip.start[index]))
        model.addSol(start)
    return None if budget.expired() else variables


def _configure(model: Any, mip: Mip, budget: Budget) -> None:
    if len(mip.costs) < SMALL_MIP:
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setSeparating(SCIP_PARAMSETTING.FAST)
    else:
        model.setParam("propagating/probing/maxprerounds", 0)  # takes seconds and finds little here
    model.setParam("misc/catchctrlc", False)
    # Symmetry detection can't be interrupted, and takes seconds on a large model.
    model.setParam("misc/usesymmetry", 0)
    # On Windows SCIP's clock counts whole seconds, so it could stop one early. The watcher stops it on time.
    spare = 1 if sys.platform == "win32" else 0
    model.setParam("limits/time", min(budget.seconds_left() + spare, 1e9))
    model.setParam("limits/gap", mip.gap)
    if mip.node_limit is not None:
        model.setParam("limits/totalnodes", mip.node_limit)


def _optimize(model: Any, mip: Mip, variables: list[Any], budget: Budget) -> None:
    failures = _report_solutions(model, mip, variables)
    try:
        with _interrupted_when_expired(model, budget), _breakdowns("an integer program"):
            model.optimizeNogil()
    except SolverFailureError:
        if mip.report and (values := _salvaged(model, variables)) is not None:
            mip.report(values, math.inf)  # the bound of a search that broke down proves nothing
        raise
    finally:
        if failures:
            raise failures[0]


def _salvaged(model: Any, variables: list[Any]) -> Floats | None:
    with suppress(Exception):  # SCIP may be in no state to answer
        # Until the problem is transformed, the only solution is the hint, which nothing has checked.
        if model.getStage() >= SCIP_STAGE.TRANSFORMED and model.getNSols():
            return _best_values(model, variables)
    return None


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return math.inf if model.isInfinity(abs(bound)) else bound


def _best_values(model: Any, variables: list[Any]) -> Floats:
    best = model.getBestSol()
    return np.array([model.getSolVal(best, variable) for variable in variables])


def _report_solutions(model: Any, mip: Mip, variables: list[Any]) -> list[Exception]:
    """Pass each better solution on. An exception can't cross SCIP's C code, so it lands in the list."""
    failures: list[Exception] = []

    def found(model: Any, _: object) -> None:
        try:
            if mip.report:
                mip.report(_best_values(model, variables), math.inf)
        except Exception as error:
            failures.append(error)
            model.interruptSolve()

    if mip.report:
        model.attachEventHandlerCallback(found, [SCIP_EVENTTYPE.BESTSOLFOUND])
    return failures


@contextmanager
def _interrupted_when_expired(model: Any, budget: Budget) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if budget.expired():
                model.setParam("limits/time", 0.0)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
