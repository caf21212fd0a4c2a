"""The loop itself, with stand-in masters and pricers."""

import math
from itertools import combinations

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from orsched.plugin_api import Budget, MipBuilder, MipSolution, Priced
from orsched_plugins.masters.scip import ScipMaster
from orsched_plugins.pricers.fast import FastPricer

# Any two patients fill a block, and the surgeon of a, b and c can be in one block only.
PATIENTS = [
    patient(name, duration=110, priority=priority, surgeon=surgeon)
    for name, priority, surgeon in zip("abcde", (5.1, 4.3, 3.9, 1.2, 0.7), "xxxyz", strict=True)
]
WEEK = instance(PATIENTS, [block("A"), block("B")])
OPTIMUM = 11.3


class NoSearch:
    def improve(self, problem, search, budget):
        pass


def lp_over_all_lists():
    builder = MipBuilder()
    lists = [own for size in (1, 2) for own in combinations(PATIENTS, size)]
    x = [builder.variable(sum(p.priority for p in own), math.inf, integer=False) for own in lists]
    builder.row([(k, 1) for k in x], upper=2)
    for field in "id", "surgeon":
        for name in {getattr(p, field) for p in PATIENTS}:
            builder.row([(k, 1) for k in x if any(getattr(p, field) == name for p in lists[k])], upper=1)
    return ScipMaster().solve_mip(builder.build(), Budget()).bound


def test_the_papers_bound_is_the_lp_over_all_lists():
    assert orsched.solve(WEEK, improver="none", effort=10).bound == pytest.approx(lp_over_all_lists())


def test_a_quick_try_comes_before_each_proof():
    class OnlyExact(FastPricer):
        def price(self, subproblem, budget):
            asked.append(subproblem.exact)
            return super().price(subproblem, budget) if subproblem.exact else Priced([])

    asked = []
    assert orsched.solve(WEEK, pricer=OnlyExact(), improver="none", effort=10).status == "optimal"
    assert not asked[0]
    assert any(asked)


def test_a_pricer_that_proves_nothing_leaves_the_gap_open():
    class Heuristic(FastPricer):
        def price(self, subproblem, budget):
            return Priced(super().price(subproblem, budget).lists)

    result = orsched.solve(WEEK, pricer=Heuristic(), improver="none", effort=10)
    assert (result.status, result.objective) == ("feasible", OPTIMUM)
    assert result.bound > OPTIMUM


def test_a_bound_below_a_known_schedule_is_an_error_not_a_proof():
    class Late:
        def improve(self, problem, search, budget):
            search.report(((0, 1), (3, 4)))

    class Low(ScipMaster):
        def solve_mip(self, mip, budget):
            return MipSolution("optimal", None, 0.01)

    inpatients = [evolve(p, los=1, ward="w") for p in PATIENTS]  # a ward has an integer program
    week = instance(inpatients, WEEK.blocks, wards=[orsched.Ward(id="w", beds=4)])
    with pytest.raises(orsched.PluginError, match="false bound"):
        orsched.solve(week, master=Low(), improver=Late(), effort=10)


def test_a_master_that_solves_nothing_proves_nothing():
    class Stuck:
        def new_lp(self):
            lp = ScipMaster().new_lp()
            lp.solve = lambda budget: None
            return lp

        def solve_mip(self, mip, budget):
            return MipSolution("unknown", None, math.inf)

    result = orsched.solve(
        WEEK, master=Stuck(), improver=NoSearch(), adjuster="none", min_utilization=1.0, effort=10
    )
    assert (result.status, result.bound) == ("unknown", pytest.approx(15.2))


def test_the_feasibility_phase_proves_a_floor_out_of_reach():
    result = orsched.solve(WEEK, improver="none", min_utilization="96%", effort=10)
    assert result.status == "infeasible"
    assert orsched.solve(WEEK, improver="none", min_utilization="95%", effort=10).objective == OPTIMUM
