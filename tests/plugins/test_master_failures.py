"""A solver that breaks down says so, after it has tried again or handed over what it found."""

import math
import threading

import gurobipy as gp
import numpy as np
import pyscipopt
import pytest
from attrs import evolve

import orsched
from orsched.plugin_api import Budget, MipBuilder, SolverFailureError, Sparse
from orsched.testing import check_master
from orsched_plugins.masters.gurobi import GurobiMaster
from orsched_plugins.masters.scip import ScipMaster

NONE = Sparse(np.zeros(2, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))
ONE = Sparse(np.array([0, 1]), np.array([0]), np.ones(1))


def small_lp(master, lower=0.0, upper=2.0):
    lp = master.new_lp()
    lp.add_rows(np.array([lower]), np.array([upper]), NONE)
    lp.add_columns(np.array([3.0]), ONE)
    return lp


def knapsack(**options):
    builder = MipBuilder()
    builder.row([(builder.variable(value), weight) for value, weight in [(5, 4), (4, 3), (3, 3)]], 0, 6)
    return evolve(builder.build(), **options)


def break_soplex(monkeypatch, how, fails):
    class Lp(pyscipopt.LP):
        def solve(self, dual):
            self.failed = fails(self)
            if self.failed and how == "raises":
                raise Exception("SCIP: error in LP solver!")
            objective = super().solve(dual)
            return 0.0 if self.failed else objective

        def isOptimal(self):
            return not self.failed and super().isOptimal()

    monkeypatch.setattr(pyscipopt, "LP", Lp)
    return ScipMaster()


def break_gurobi(monkeypatch, how, fails):
    class Model(gp.Model):
        def optimize(self, callback):
            super().optimize(callback)
            self._failed = fails(self)
            if self._failed and how == "raises":
                raise gp.GurobiError(gp.GRB.Error.NUMERIC, "Numerical error")

        @property
        def Status(self):
            return gp.GRB.NUMERIC if self._failed else self.getAttr("Status")

    monkeypatch.setattr(gp, "Model", Model)
    return GurobiMaster()


@pytest.mark.parametrize("how", ["raises", "stops"])
@pytest.mark.parametrize("broken", [break_soplex, break_gurobi])
class TestABrokenLp:
    def test_is_no_time_out(self, monkeypatch, broken, how):
        with pytest.raises(SolverFailureError, match=r"^The master '\w+' broke down on a .*\)\.$"):
            small_lp(broken(monkeypatch, how, lambda _: True)).solve(Budget())

    def test_is_solved_again_and_stays_usable(self, monkeypatch, broken, how, caplog):
        failures = iter([True])
        lp = small_lp(broken(monkeypatch, how, lambda _: next(failures, False)))
        with caplog.at_level("INFO"):
            assert lp.solve(Budget()).objective == pytest.approx(6)
        assert "again from scratch" in caplog.text
        lp.add_columns(np.array([4.0]), ONE)
        assert lp.solve(Budget()).duals == pytest.approx([4])


def test_soplex_keeps_the_contract_after_a_recovery(monkeypatch):
    def until_scaled(lp):
        return not lp.getIntParam(pyscipopt.SCIP_LPPARAM.SCALING)

    check_master(break_soplex(monkeypatch, "raises", until_scaled))
    assert small_lp(ScipMaster()).solve(Budget()).objective == pytest.approx(6)


@pytest.mark.parametrize("master", [ScipMaster, GurobiMaster])
def test_an_lp_without_an_optimum_is_no_failure(master):
    assert small_lp(master(), -2, -1).solve(Budget()) is None
    assert small_lp(master(), 0, math.inf).solve(Budget()) is None
    assert small_lp(master()).solve(Budget(deadline=0)) is None
    assert master().new_lp().solve(Budget()).objective == 0


def break_scip(monkeypatch, *, after_solving):
    class Model(pyscipopt.Model):
        def attachEventHandlerCallback(self, *_):
            """Nothing is reported on the way, so that a report can only be the last one."""

        def optimizeNogil(self):
            if after_solving:
                super().optimizeNogil()
            raise Exception("SCIP: error in LP solver!")

    monkeypatch.setattr(pyscipopt, "Model", Model)
    return ScipMaster()


def test_scip_hands_over_its_solution_but_no_bound(monkeypatch):
    found = []
    mip = knapsack(report=lambda values, bound: found.append((values.round().tolist(), bound)))
    with pytest.raises(SolverFailureError, match=r"'scip' broke down on an integer program \(SCIP: error"):
        break_scip(monkeypatch, after_solving=True).solve_mip(mip, Budget())
    assert found == [([0, 1, 1], math.inf)]


def test_scip_does_not_pass_an_unchecked_hint_for_a_solution(monkeypatch):
    found = []
    mip = knapsack(start=np.ones(3), report=lambda *solution: found.append(solution))
    with pytest.raises(SolverFailureError):
        break_scip(monkeypatch, after_solving=False).solve_mip(mip, Budget())
    assert not found


def test_a_model_that_scip_refuses_is_a_failure():
    with pytest.raises(SolverFailureError, match="error in input data"):
        ScipMaster().solve_mip(knapsack(costs=np.array([1e21, 1, 1])), Budget())


@pytest.mark.parametrize("how", ["raises", "stops"])
def test_gurobi_has_reported_its_solution_before_it_fails(monkeypatch, how):
    found = []
    mip = knapsack(report=lambda values, _: found.append(values.round().tolist()))
    with pytest.raises(SolverFailureError, match=r"(?i)'gurobi' broke down on .*numerical"):
        break_gurobi(monkeypatch, how, lambda _: True).solve_mip(mip, Budget())
    assert found[-1] == [0, 1, 1]


@pytest.fixture
def seats(monkeypatch):
    """The number of open Gurobi environments, after each change."""
    counts, taken = [], set()

    class Env(gp.Env):
        def start(self):
            super().start()
            taken.add(id(self))
            counts.append(len(taken))

        def dispose(self):
            super().dispose()
            taken.discard(id(self))
            counts.append(len(taken))

    monkeypatch.setattr(gp, "Env", Env)
    return counts


def test_a_run_on_one_thread_takes_one_seat_and_gives_it_back(seats):
    orsched.solve(orsched.example(), master="gurobi", pricer="milp", improver="none", effort=1, threads=1)
    assert (max(seats), seats[-1]) == (1, 0)


def test_each_thread_has_a_seat_of_its_own_until_it_ends(seats):
    master = GurobiMaster()
    lps = [small_lp(master) for _ in range(3)]
    thread = threading.Thread(target=master.solve_mip, args=(knapsack(), Budget()))
    thread.start()
    thread.join()
    assert (max(seats), seats[-1]) == (2, 1)
    assert [lp.solve(Budget()).objective for lp in lps] == [6, 6, 6]
