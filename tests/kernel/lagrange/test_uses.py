"""What the Lagrangian bound's prices are used for: setting days aside, guiding the search, and diving."""

import numpy as np
import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.lagrange.dive import Dive
from orsched.kernel.lagrange.mixture import Mixture
from orsched.kernel.plans import booked, plan_blocks, plan_of, plan_value
from orsched.kernel.run import lagrangian
from orsched.model.rules import broken_rules
from orsched.testing import best_objective, demands, for_all
from orsched.testing.timing import with_time
from proofs import WEEKS, finish, proof_of, solve_lp
from stand_ins import POLICIES


def test_no_day_is_set_aside_that_a_schedule_as_good_as_the_best_known_needs():
    tried = []

    @for_all(60, week=WEEKS, policy=st.sampled_from(POLICIES), data=st.data())
    def check(week, policy, data):
        rules = {"policy": policy, **data.draw(demands(week))}
        week = with_time(week, surely=False)
        known = orsched.solve(week, effort=1, **rules)
        with proof_of(week, **rules) as state:
            problem = state.context.problem
            if not known.found or not problem.eligible.any():
                return
            finish(lagrangian.descend(state))
            state.context.incumbent.offer(plan_of(week, known))
            finish(lagrangian.hand_on(state))
        for day, p in np.argwhere(problem.possible_days & ~state.context.problem.possible_days).tolist()[:3]:
            others = tuple(d for d in range(week.days) if d != day)
            forced = evolve(week.patients[p], mandatory=True, unavailable=others)
            patients = (*week.patients[:p], forced, *week.patients[p + 1 :])
            tried.append(best := best_objective(evolve(week, patients=patients), **rules))
            assert best is None or best < known.objective

    check()
    assert sum(best is not None for best in tried) > 2


def test_a_patient_who_cannot_pay_is_set_aside_and_is_the_least_promising():
    people = [patient(f"p{k}", priority=worth, duration=200) for k, worth in enumerate((9, 8, 1))]
    with proof_of(instance(people, [block("A", minutes=200), block("B", minutes=200)])) as state:
        finish(lagrangian.descend(state))
        state.context.incumbent.offer(((0,), (1,)))
        finish(lagrangian.hand_on(state))
    assert state.context.problem.eligible.any(axis=0).tolist() == [True, True, False]
    assert np.argsort(state.context.hints.promise).tolist() == [2, 1, 0]


def test_the_empty_plan_is_proven_best_once_everyone_is_set_aside():
    week = instance([patient("a", priority=0.7, duration=200)], [block(minutes=200, cost=3.1)])
    with proof_of(week) as state:
        incumbent = state.context.incumbent
        descent = state.descent = Descent(Mixture(state.context, state.master.shifts, []))
        descent.bound, descent.duals = descent.mixture.prove(np.zeros_like(descent.duals))
        incumbent.offer(((),))
        assert incumbent.bound > 0
        finish(lagrangian.hand_on(state))
    assert incumbent.bound == 0


def test_column_generation_starts_from_the_prices_and_needs_fewer_rounds():
    week, solves = orsched.generate(patients=90, seed=1), []
    for stages in [lagrangian.descend, lagrangian.hand_on], []:
        with proof_of(week) as state:
            for stage in stages:
                finish(stage(state))
            solve_lp(state)
            solves.append(state.master.solves)
    assert solves[0] < solves[1] / 2


@pytest.mark.parametrize("policy", POLICIES)
def test_a_dive_keeps_every_limit_and_ends_near_the_bound(policy):
    week = orsched.generate(patients=400, rooms=3, seed=1, rules=True, turnover="two-value")
    week = evolve(week, patients=tuple(evolve(p, pin=None) for p in week.patients))
    with proof_of(week, policy=policy, max_overrun="20%") as state:
        context = state.context
        finish(lagrangian.descend(state))
        prices = state.prices.mixture.prices.copy()
        plan = finish(Dive(state.prices).run())
    assert not broken_rules(week, plan_blocks(context.problem, plan), context.demands)
    assert plan_value(context.problem, plan) > 0.85 * context.incumbent.bound
    assert (state.prices.mixture.prices == prices).all()
    promise, inside = context.hints.promise, booked(context.problem, plan)
    assert np.median(promise[inside]) > np.quantile(promise[~inside], 0.9)


@pytest.mark.parametrize("pricer", ["python", "pathwyse"])
def test_a_dive_works_through_other_pricers(pricer):
    week = orsched.generate(patients=14, rooms=1, seed=1, turnover="two-value")
    with proof_of(evolve(week, blocks=week.blocks[:2]), {"pricer": pricer}) as state:
        finish(lagrangian.descend(state))
        finish(lagrangian.dive(state))
    assert state.context.incumbent.objective > 0.7 * state.context.incumbent.bound
