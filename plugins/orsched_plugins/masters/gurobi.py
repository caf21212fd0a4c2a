"""Linear and integer programs on Gurobi."""

import logging
import math
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from orsched.plugin_api import (
    Budget,
    Floats,
    Ints,
    LpSolution,
    Mip,
    MipSolution,
    SolverFailureError,
    SolverLimitError,
    Sparse,
)
from orsched_plugins.masters.gurobi_environment import WAY_OUT, Environment

_log = logging.getLogger(__name__)

_UNKNOWN = MipSolution("unknown", None, math.inf)
# The statuses that are an answer, or a limit that was set here. Any other is a breakdown.
_SOUND = (
    GRB.OPTIMAL,
    GRB.INFEASIBLE,
    GRB.INF_OR_UNBD,
    GRB.UNBOUNDED,
    GRB.TIME_LIMIT,
    GRB.NODE_LIMIT,
    GRB.INTERRUPTED,
)


def _ensure_sound(model: gp.Model, program: str) -> None:
    if model.Status not in _SOUND:
        cause = (
            "numerical trouble" if model.Status in (GRB.NUMERIC, GRB.SUBOPTIMAL) else f"status {model.Status}"
        )
        raise SolverFailureError(f"The master 'gurobi' broke down on {program} ({cause}).")


@contextmanager
def _within_licence(model: gp.Model) -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        size = f"{model.NumVars:,} variables and {model.NumConstrs:,} rows"
        cause = f"The master 'gurobi' has a size-limited licence, too small for a model of {size}"
        raise SolverLimitError(f"{cause}. {WAY_OUT}, or get a full Gurobi licence.") from error


def _optimize(model: gp.Model, budget: Budget, on_solution: Callable[[], None] | None = None) -> None:
    raised: list[BaseException] = []

    def watch(_: gp.Model, where: int) -> None:
        try:
            if on_solution and where == GRB.Callback.MIPSOL:
                on_solution()
            if budget.expired():
                model.terminate()
        except BaseException as error:  # Gurobi would print it and carry on
            raised.append(error)
            model.terminate()

    model.Params.TimeLimit = min(budget.seconds_left(), GRB.INFINITY)
    with _within_licence(model):
        model.optimize(watch)
    if raised:
        raise raised[0]


def _vectors(sparse: Sparse, items: Sequence[Any]) -> Iterator[tuple[list[float], list[Any]]]:
    """Each vector's coefficients, with the variables or rows that they belong to."""
    for start, end in pairwise(sparse.starts.tolist()):
        yield sparse.values[start:end].tolist(), [items[k] for k in sparse.indices[start:end].tolist()]


class GurobiLp:
    """Gurobi's rows have one side, so each is kept as `row - activity = 0`, with bounds on `activity`."""

    def __init__(self, environment: Environment | None = None) -> None:
        self._environment = environment or Environment()
        with self._environment.held():
            self._model = self._environment.new_model()
        weakref.finalize(self, self._environment.retire, self._model)
        self._columns: list[gp.Var] = []
        self._rows: list[gp.Constr] = []
        self._activities: list[gp.Var] = []

    def add_rows(self, lower: Floats, upper: Floats, rows: Sparse) -> None:
        with self._environment.held():
            for low, high, terms in zip(lower, upper, _vectors(rows, self._columns), strict=True):
                activity = self._model.addVar(lb=low, ub=high)
                self._activities.append(activity)
                self._rows.append(self._model.addLConstr(gp.LinExpr(*terms) - activity, GRB.EQUAL, 0))
            self._model.update()

    def add_columns(self, costs: Floats, columns: Sparse) -> None:
        with self._environment.held():
            for cost, (values, rows) in zip(costs, _vectors(columns, self._rows), strict=True):
                self._columns.append(self._model.addVar(obj=cost, column=gp.Column(values, rows)))
            self._model.update()

    def remove_columns(self, indices: Ints) -> None:
        gone = set(indices.tolist())
        with self._environment.held():
            self._model.remove([self._columns[k] for k in gone])
            self._columns = [column for k, column in enumerate(self._columns) if k not in gone]
            self._model.update()

    def set_costs(self, indices: Ints, costs: Floats) -> None:
        self._set("Obj", self._columns, indices, costs)

    def set_upper_bounds(self, indices: Ints, upper: Floats) -> None:
        self._set("UB", self._columns, indices, upper)

    def set_row_bounds(self, indices: Ints, lower: Floats, upper: Floats) -> None:
        self._set("LB", self._activities, indices, lower)
        self._set("UB", self._activities, indices, upper)

    def _set(self, attribute: str, variables: list[gp.Var], indices: Ints, values: Floats) -> None:
        with self._environment.held():
            self._model.setAttr(attribute, [variables[k] for k in indices], values.tolist())

    def solve(self, budget: Budget) -> LpSolution | None:
        try:
            return self._attempt(budget)
        except SolverFailureError as failure:
            _log.info("%s Solving it again from scratch, with more care.", failure)
        with self._environment.held():
            self._model.reset()
            self._model.Params.NumericFocus = 3
        return self._attempt(budget)

    def _attempt(self, budget: Budget) -> LpSolution | None:
        model = self._model
        if budget.expired():
            return None
        with self._environment.held():
            _optimize(model, budget)
            _ensure_sound(model, "a linear program")
            if model.Status != GRB.OPTIMAL:
                return None
            values, duals = model.getAttr("X", self._columns), model.getAttr("Pi", self._rows)
            return LpSolution(model.ObjVal, np.array(values, dtype=float), np.array(duals, dtype=float))


class GurobiMaster:
    """Takes one seat of the licence for each thread that makes models, until that thread ends."""

    def __init__(self) -> None:
        Environment().release()  # a missing licence is reported before any work is done
        self._of_thread = threading.local()
        self._environments: list[weakref.ref[Environment]] = []

    def _environment(self) -> Environment:
        environment: Environment | None = getattr(self._of_thread, "environment", None)
        if environment is None:
            environment = self._of_thread.environment = Environment()
            self._environments.append(weakref.ref(environment))
        return environment

    def new_lp(self) -> GurobiLp:
        return GurobiLp(self._environment())

    def solve_mip(self, mip: Mip, budget: Budget) -> MipSolution:
        environment = self._environment()
        with environment.held():
            model = environment.new_model()
            try:
                variables = _load(model, mip, budget)
                return _UNKNOWN if variables is None else _solve(model, variables, mip, budget)
            finally:
                environment.retire(model)

    def close(self) -> None:
        while self._environments:
            if environment := self._environments.pop()():
                environment.release()
        self._of_thread = threading.local()


def _load(model: gp.Model, mip: Mip, budget: Budget) -> list[gp.Var] | None:
    """The model's variables, or None if the budget ran out first."""
    variables = []
    for cost, upper, integer in zip(mip.costs, mip.upper, mip.integer, strict=True):
        if budget.expired():
            return None
        variables.append(model.addVar(ub=upper, obj=cost, vtype=GRB.INTEGER if integer else GRB.CONTINUOUS))
    for lower, upper, terms in zip(mip.row_lower, mip.row_upper, _vectors(mip.rows, variables), strict=True):
        if budget.expired():
            return None
        row = gp.LinExpr(*terms)
        if upper < math.inf:
            model.addLConstr(row, GRB.EQUAL if lower == upper else GRB.LESS_EQUAL, upper)
        if lower > -math.inf and lower != upper:
            model.addLConstr(row, GRB.GREATER_EQUAL, lower)
    model.update()
    if mip.start is not None:
        model.setAttr("Start", variables, mip.start.tolist())
    return variables


def _proven(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else math.inf


def _solve(model: gp.Model, variables: list[gp.Var], mip: Mip, budget: Budget) -> MipSolution:
    model.Params.MIPGap, model.Params.MIPGapAbs = mip.gap, 0
    if mip.node_limit is not None:
        model.Params.NodeLimit = mip.node_limit
    best = -math.inf

    def report() -> None:
        nonlocal best
        objective = model.cbGet(GRB.Callback.MIPSOL_OBJ)
        if mip.report and objective > best:
            best = objective
            bound = max(best, _proven(model.cbGet(GRB.Callback.MIPSOL_OBJBND)))
            mip.report(np.array(model.cbGetSolution(variables)), bound)

    _optimize(model, budget, report)
    if model.Status == GRB.INF_OR_UNBD:  # presolve can't tell the two apart
        model.Params.DualReductions = 0
        _optimize(model, budget, report)
    _ensure_sound(model, "an integer program")  # each solution so far has been reported
    if model.Status == GRB.INFEASIBLE:
        return MipSolution("infeasible", None, -math.inf)
    optimal = model.Status == GRB.OPTIMAL
    if model.Status == GRB.UNBOUNDED or not (model.IsMIP or optimal):
        return _UNKNOWN
    bound = _proven(model.ObjBound if model.IsMIP else model.ObjVal)
    if not model.SolCount:
        return MipSolution("unknown", None, bound)
    # Gurobi also says optimal on reaching the gap that it was allowed.
    closed = optimal and bound - model.ObjVal <= 1e-9 * max(1.0, abs(bound))
    return MipSolution("optimal" if closed else "feasible", np.array(model.getAttr("X", variables)), bound)
