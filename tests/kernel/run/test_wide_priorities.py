"""Priorities of any legal range give a true bound, and as good a plan for the rest."""

from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient
from orsched.testing import best_objective, check_solve, crowded_instances, demands, for_all, instances

MUST_GO = 999_999_999
METHODS = {"cg": {}, "compact": {"method": "compact"}, "gurobi": {"method": "compact", "master": "gurobi"}}
ANY = st.floats(-9, 9).map(lambda power: float(f"{10**power:.4g}")) | st.floats(1e8, 1e9)


def with_priorities(week, priorities):
    patients = (evolve(p, priority=priorities.get(k, p.priority)) for k, p in enumerate(week.patients))
    return evolve(week, patients=tuple(patients))


@st.composite
def runs(draw, priorities, timed=None):
    crowded = crowded_instances(patients=6, timed=timed)
    week = draw(instances(timed=timed) | crowded | instances(hospital_rules=True, timed=timed))
    week = with_priorities(week, draw(st.dictionaries(st.integers(0, 5), priorities, min_size=1)))
    return week, {"policy": draw(st.sampled_from(["block", "open"])), **draw(demands(week))}


@pytest.mark.parametrize("method", METHODS)
@for_all(40, run=runs(st.sampled_from([MUST_GO, 1e9, 99_999_999, 1e-7]), timed=False))
def test_priorities_in_clear_tiers_are_solved_to_the_optimum(method, run):
    week, rules = run
    check_solve(week, **METHODS[method], **rules)


@pytest.mark.parametrize("options", [*METHODS.values(), {"improver": "none"}], ids=[*METHODS, "paper"])
@for_all(30, run=runs(ANY))
def test_no_spread_of_priorities_gives_a_false_claim(options, run):
    week, rules = run
    schedule = check_solve(week, proves=False, effort=10, **options, **rules)
    if schedule.found and "improver" not in options:
        assert schedule.objective == pytest.approx(best_objective(week, **rules), rel=1e-9)


@pytest.mark.parametrize("limit", [{"effort": 5}, {"time_limit": 60}])
def test_a_huge_priority_that_cannot_go_in_hides_nobody(limit):
    schedule = orsched.solve(orsched.load(Path(__file__).with_name("wide_priorities.json")), **limit)
    assert (schedule.status, schedule.objective, schedule.bound) == ("optimal", 13, 13)


def test_a_tiny_priority_that_fits_nowhere_hinders_no_proof():
    people = [
        patient(name, priority=score, duration=200) for name, score in (("a", MUST_GO), ("b", 99_999_999))
    ]
    week = instance([*people, patient("c", priority=1e-7, duration=999)])
    assert check_solve(week).status == "optimal"


def test_a_must_go_patient_leaves_as_good_a_plan_and_bound_as_a_mandatory_one():
    week = orsched.generate("week", seed=3)
    patients = (evolve(week.patients[0], priority=0, mandatory=True), *week.patients[1:])
    usual = orsched.solve(evolve(week, patients=patients), effort=10)
    wide = orsched.solve(with_priorities(week, {0: MUST_GO}), effort=15)
    assert wide.status == "feasible"
    assert wide.objective - MUST_GO == pytest.approx(usual.objective, rel=0.02)
    assert usual.objective <= wide.bound - MUST_GO <= 1.02 * usual.bound


def test_a_gap_is_a_share_of_the_rest():
    week = orsched.generate("week", seed=3)
    schedule = orsched.solve(with_priorities(week, {0: MUST_GO}), gap="5%", effort=100)
    assert schedule.bound - schedule.objective <= 0.05 * (schedule.objective - MUST_GO)


def test_must_go_patients_who_compete_are_chosen_by_what_they_leave_to_the_rest():
    long, short = patient("long", duration=240, priority=MUST_GO), patient("short", priority=MUST_GO)
    schedule = orsched.solve(instance([long, short, patient("routine", priority=0.001)]), effort=5)
    assert [s.patient for s in schedule.blocks[0].surgeries] in (["short", "routine"], ["routine", "short"])
    assert (schedule.status, Fraction(str(schedule.objective))) == ("optimal", MUST_GO + Fraction("0.001"))


def test_a_gap_too_small_for_a_float_is_still_a_gap():
    class Idle:
        def improve(self, problem, search, budget):
            pass

        def columns(self, problem, budget):
            return []

    people = [patient("a", priority=1e9, duration=200), patient("b", priority=1e-9, duration=200)]
    week = instance(people, [block()])
    start = orsched.solve(week, effort=5)
    schedule = orsched.solve(week, start=start, time_limit=0, improver=Idle(), initial=Idle())
    assert (start.status, schedule.status) == ("optimal", "feasible")
    assert schedule.bound > schedule.objective


def test_the_checker_refuses_an_optimal_that_hides_a_patient():
    week = instance([patient("a", priority=MUST_GO), patient("b", duration=200)])
    claimed = evolve(orsched.solve(week, effort=5), bound=MUST_GO + 1)
    assert [violation.rule for violation in orsched.check(week, claimed)] == ["true_objective"]
