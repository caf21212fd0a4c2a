"""Costs of any legal size, beside priorities of any, give a true bound and mostly the best plan."""

from fractions import Fraction

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient
from orsched.testing import best_objective, check_solve, crowded_instances, demands, for_all, instances

MUST_GO, NEVER = 999_999_999, 1e9
METHODS = {"cg": {}, "compact": {"method": "compact"}, "gurobi": {"method": "compact", "master": "gurobi"}}
ANY = st.floats(-9, 9).map(lambda power: float(f"{10**power:.4g}")) | st.sampled_from([MUST_GO, NEVER])


@st.composite
def runs(draw, sizes, fields):
    week = draw(instances(timed=True) | crowded_instances(patients=6, timed=True))
    changes = st.dictionaries(st.sampled_from(fields), sizes, max_size=1)
    patients = tuple(evolve(p, **draw(changes)) for p in week.patients)
    cost = st.dictionaries(st.just("cost"), sizes) if "delay_cost" in fields else st.just({})
    week = evolve(week, patients=patients, blocks=tuple(evolve(b, **draw(cost)) for b in week.blocks))
    return week, {"policy": draw(st.sampled_from(["block", "open"])), **draw(demands(week))}


@pytest.mark.parametrize("method", METHODS)
@for_all(25, run=runs(st.just(MUST_GO), ["priority"]))
def test_must_go_patients_beside_small_costs_are_solved_to_the_optimum(method, run):
    check_solve(run[0], **METHODS[method], **run[1])


@pytest.mark.parametrize("method", METHODS)
@for_all(25, run=runs(st.just(NEVER), ["delay_cost", "late_cost"]))
def test_huge_costs_that_can_be_avoided_leave_a_proven_optimum(method, run):
    week, rules = run
    best = best_objective(week, **rules)
    check_solve(week, proves=best is None or best > -NEVER / 2, effort=20, **METHODS[method], **rules)


@pytest.mark.parametrize("options", [*METHODS.values(), {"improver": "none"}], ids=[*METHODS, "paper"])
@for_all(30, run=runs(ANY, ["priority", "delay_cost", "late_cost"]))
def test_no_spread_of_costs_gives_a_false_claim(options, run):
    week, rules = run
    schedule = check_solve(week, proves=False, effort=10, **options, **rules)
    if schedule.found and "improver" not in options:
        assert schedule.objective == pytest.approx(best_objective(week, **rules), rel=1e-6)


def test_a_must_go_patient_who_costs_more_than_that_waits():
    people = [patient("a", priority=MUST_GO, delay_cost=NEVER), patient("b")]
    schedule = orsched.solve(instance(people, [block(day=2)]), effort=10)
    assert (schedule.status, schedule.objective) == ("optimal", 1)


def test_a_small_cost_chooses_the_day_of_a_must_go_patient():
    people = [patient("a", priority=MUST_GO, delay_cost=0.003, duration=200), patient("b", delay_cost=0.002)]
    schedule = orsched.solve(instance(people, [block(day=0), block(day=1)]), effort=10)
    assert (schedule.status, Fraction(str(schedule.objective))) == ("optimal", MUST_GO + Fraction("0.998"))


def test_a_block_of_huge_cost_leaves_as_good_a_plan_and_bound_as_none():
    week = orsched.generate("week", seed=3)
    usual = orsched.solve(evolve(week, blocks=week.blocks[1:]), effort=10)
    wide = orsched.solve(
        evolve(week, blocks=(evolve(week.blocks[0], cost=NEVER), *week.blocks[1:])), effort=15
    )
    assert wide.objective == pytest.approx(usual.objective, rel=0.02)
    assert usual.objective <= wide.bound <= 1.02 * usual.bound
