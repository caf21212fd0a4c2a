"""The Lagrangian bound on its own: true at any prices, and as low as the LP's once they have settled."""

import math

import numpy as np
import pytest

import orsched
from builders import block, instance, patient
from orsched.kernel.bounds.wards import ward_bound
from orsched.kernel.colgen.shifts import find_shifts
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.lagrange.mixture import Mixture
from orsched.plugin_api import Budget, PluginError, Priced
from orsched.testing import check_solve, crowded_instances, for_all
from orsched_plugins.pricers.fast import FastPricer
from proofs import check_bound, finish, proof_of, solve_lp
from stand_ins import Idle


def mixture_of(state, cuts=()):
    return Mixture(state.context, find_shifts(state.context.problem, Budget()), list(cuts))


def descend(state, tolerance=1e-3, cuts=()):
    descent = Descent(mixture_of(state, cuts))
    finish(descent.run(tolerance))
    return descent


def test_the_bound_is_true():
    check_bound(descend)


def test_it_is_true_with_ward_cuts_and_below_the_ward_bound():
    def wards(state):
        state.cuts = finish(ward_bound(state.context))

    def with_cuts(state):
        if not state.context.incumbent.finished.is_set():  # as in a run
            descend(state, cuts=state.cuts)

    check_bound(with_cuts, before=wards, examples=15)


def test_it_is_true_through_a_pricer_that_takes_one_subproblem_at_a_time():
    check_bound(descend, plugins={"pricer": "python"}, examples=8)


class Erratic:
    def __init__(self):
        self.random = np.random.default_rng(0)

    def adjust(self, adjustment):
        adjustment.prices[:] = self.random.uniform(-0.3, 0.3, len(adjustment.prices))


def test_it_is_true_whatever_the_adjuster_does():
    check_bound(descend, plugins={"adjuster": Erratic()}, examples=8)


WEEKS = {
    "plain": ({}, {}),
    "stocks, held things, caps and pins": ({"rules": True}, {"policy": "modified"}),
    "margin": ({"turnover": "two-value"}, {"max_overrun": "20%", "policy": "open"}),
    "floor": ({}, {"min_utilization": "85%"}),
    "costs": ({"costs": True}, {}),
}


@pytest.mark.parametrize(("recipe", "rules"), WEEKS.values(), ids=WEEKS)
def test_it_comes_down_to_the_bound_of_the_linear_program(recipe, rules):
    with proof_of(orsched.generate(patients=60, seed=2, **recipe), **rules) as state:
        bound = descend(state, 1e-5).bound
        solve_lp(state)
        assert state.root.bound - 1e-5 <= bound <= 1.002 * state.root.bound


def test_its_columns_are_the_masters():
    week = orsched.generate(patients=60, seed=1, rules=True, setting="long")
    with proof_of(week, min_utilization="10%") as state:
        mixture = descend(state, cuts=finish(ward_bound(state.context))).mixture
    columns, rows, kinds = mixture.columns, mixture.rows, set()
    for k in np.flatnonzero(columns.is_list):
        own = slice(*columns.entries.starts[k : k + 2])
        made = zip(columns.entries.indices[own].tolist(), columns.entries.values[own], strict=True)
        expected = rows.entries(columns.shift[k], tuple(p for p in columns.patients[k].tolist() if p >= 0))
        assert {row: amount for row, amount in made if amount} == pytest.approx(expected)
        kinds |= {
            name for name in ("stocks", "held", "busy", "cuts") if set(getattr(rows, name)) & {*expected}
        }
    assert kinds == {"stocks", "held", "busy", "cuts"}


def test_it_proves_that_mandatory_patients_do_not_fit():
    people = [patient(f"p{k}", duration=150, mandatory=True) for k in range(3)]
    with proof_of(instance(people, [block("A", minutes=200), block("B", minutes=200)])) as state:
        descend(state)
        assert state.context.incumbent.bound == -math.inf


def test_a_floor_just_out_of_reach_is_proven_so_in_few_rounds():
    people = [patient(f"p{k}", duration=190) for k in range(5)]
    with proof_of(
        instance(people, [block(room, minutes=200) for room in "ABC"]), min_utilization=0.97
    ) as state:
        rounds = sum(1 for _ in Descent(mixture_of(state)).run(1e-5))
        assert (state.context.incumbent.bound, rounds < 200) == (-math.inf, True)


class StopsAtAnyGain:
    """It proves only that no list improves, as a pricer may."""

    def __init__(self):
        self.fast = FastPricer()

    def price(self, subproblem, budget):
        priced = self.fast.price(subproblem, budget)
        return Priced(priced.lists[-1:]) if priced.lists else priced


def test_a_pricer_that_stops_at_any_improving_list_is_asked_until_it_proves():
    week = orsched.generate(patients=30, seed=1)
    with proof_of(week) as state, proof_of(week, {"pricer": StopsAtAnyGain()}) as other:
        mixtures = mixture_of(state), mixture_of(other)
        quick, slow = (mixture.prove(mixture.prices)[0] for mixture in mixtures)
    assert slow == pytest.approx(quick)


def test_an_adjuster_that_writes_no_number_is_named():
    class Broken:
        def adjust(self, adjustment):
            adjustment.prices[0] = math.nan

    with pytest.raises(PluginError, match="The adjuster 'Broken' wrote a price"):
        orsched.solve(orsched.generate(patients=30), adjuster=Broken(), improver=Idle(), effort=20)


def test_a_run_with_no_adjuster_still_proves_the_optimum():
    @for_all(10, week=crowded_instances(patients=6))
    def check(week):
        check_solve(week, adjuster="none", improver=Idle())

    check()
