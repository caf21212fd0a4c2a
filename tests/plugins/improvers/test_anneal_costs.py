"""The annealer alone, where days and blocks have costs."""

import numpy as np
import pytest
from attrs import evolve

import orsched
from orsched import Surgeon
from orsched.kernel.plans import booked, plan_value
from orsched.plugin_api import DayCost
from orsched_plugins.improvers.anneal.chain import Chain
from orsched_plugins.improvers.anneal.merge import merged
from orsched_plugins.improvers.anneal.params import AnnealParams
from orsched_plugins.improvers.anneal.stakes import stakes_of
from tests.support.builders import Given, block, instance, patient
from tests.support.improving import annealed, greedy_plan, problem_of


def two_days(patients, cost=0.0, minutes=60):
    return instance(patients, [block(minutes=minutes), block(day=1, minutes=minutes, cost=cost)], days=2)


@pytest.mark.parametrize("policy", ["block", "open"])
@pytest.mark.parametrize(("delay", "cost"), [(0.4, 0.0), (0.0, 3.0), (0.4, 3.0), (5.0, 30.0)])
def test_its_running_value_is_the_plans(policy, delay, cost):
    week, rng = orsched.generate(patients=80), np.random.default_rng(0)
    patients = tuple(
        evolve(p, delay_cost=delay * rng.random(), mandatory=k < 3) for k, p in enumerate(week.patients)
    )
    blocks = tuple(evolve(b, cost=cost * rng.random()) for b in week.blocks)
    problem = problem_of(evolve(week, patients=patients, blocks=blocks), policy=policy)
    chain = Chain(problem, AnnealParams(), rng, lambda: None)
    chain.load(start := greedy_plan(problem))
    assert chain.best == pytest.approx(plan_value(problem, start))
    chain.advance(0, 1, 100_000)
    assert chain.best == pytest.approx(plan_value(problem, chain.best_plan()))
    chain.load(chain.best_plan())
    chain.reheat([([0, 1], 30_000), ([2], 30_000)])
    assert chain.best == pytest.approx(plan_value(problem, chain.best_plan()))
    assert chain.best > plan_value(problem, start)


def test_who_loses_most_by_waiting_goes_first():
    week = two_days(
        [patient("calm", priority=9, delay_cost=0.1), patient("pressed", priority=3, delay_cost=1)]
    )
    assert annealed(problem_of(week), start=((0,), (1,))) == ((1,), (0,))


def test_a_rule_plugins_preference_is_followed():
    rule = Given([DayCost("not on Monday", 0.1, ["a"], [0])])
    problem = problem_of(two_days([patient("a"), patient("b")]), rules=[rule])
    assert annealed(problem, start=((0,), (1,))) == ((1,), (0,))


def test_only_the_mandatory_are_booked_at_a_loss():
    late = {"earliest_day": 0, "delay_cost": 500}
    patients = [
        patient("a", mandatory=True, **late),
        patient("b", mandatory=True, **late),
        patient("c", **late),
    ]
    week = instance(patients, [block(day=day, minutes=60) for day in (1, 2, 3)], days=4)
    problem = problem_of(week)
    assert plan_value(problem, annealed(problem)) == 2 - 500 - 1000


@pytest.mark.parametrize(("cost", "value"), [(5.5, 6.5), (6.5, 6.0)])
def test_a_block_is_open_only_if_a_whole_list_pays_for_it(cost, value):
    problem = problem_of(two_days([patient(f"p{k}") for k in range(12)], cost, minutes=460))
    first, second = tuple(range(6)), tuple(range(6, 12))
    for start in (first, ()), (first, second):
        assert plan_value(problem, annealed(problem, start)) == value


def test_with_block_costs_alone_it_empties_all_that_it_can():
    durations = [100, 60, 40] * 6  # with turnovers, each three fill a block
    patients = [patient(f"p{k}", duration=minutes, mandatory=True) for k, minutes in enumerate(durations)]
    problem = problem_of(instance(patients, [block(room=f"R{k}", cost=1) for k in range(18)]))
    problem = evolve(problem, worth=0 * problem.worth)
    plan = annealed(problem, start=tuple((k,) for k in range(18)))
    assert booked(problem, plan).all()
    assert plan_value(problem, plan) == -6


@pytest.mark.parametrize("rooms", [1, 2, 3])
def test_a_surgeon_is_in_as_many_rooms_as_allowed(rooms):
    patients = [patient(f"p{k}", surgeon="S", duration=240) for k in range(4)]
    week = instance(patients, [block(room=room) for room in "ABCD"], surgeons=[Surgeon(id="S", rooms=rooms)])
    problem = problem_of(week)
    assert plan_value(problem, annealed(problem)) == plan_value(problem, greedy_plan(problem)) == rooms


def test_merging_counts_days_and_blocks():
    problem = problem_of(two_days([patient("a", priority=5, delay_cost=1), patient("b")], cost=2))
    specialty, early = np.array([0, 1]), ((0,), ())
    for worse in ((), (0,)), ((0,), (1,)):
        assert merged(problem, worse, early, specialty) == merged(problem, early, worse, specialty) == early


def test_the_table_of_worths_is_never_copied():
    assert stakes_of(problem_of(two_days([patient("a")], cost=1))).by_day.size == 0
    problem = problem_of(two_days([patient("a", delay_cost=0.1)]))
    assert stakes_of(problem).by_day is problem.worth
