"""Urgent classes before the sum of priorities, and the warning when that is not asked for."""

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched.plugin_api import Priced
from stand_ins import Idle

LONG = patient("long", urgency=1, priority=4, duration=240)
SOON = patient("soon", urgency=2, priority=2, duration=200)
ROUTINE = [patient(f"r{k}", urgency=3, priority=1.5) for k in range(6)]
WEEK = instance([LONG, SOON, *ROUTINE], [block(), block(day=1)])


def booked(plan):
    return {surgery.patient for entry in plan.blocks for surgery in entry.surgeries}


@pytest.mark.parametrize("method", ["cg", "compact"])
@pytest.mark.parametrize(
    ("last", "urgent", "total"), [(0, set(), 9), (1, {"long"}, 8.5), (2, {"long", "soon"}, 6)]
)
def test_each_class_goes_before_all_that_follow(method, last, urgent, total):
    plan = orsched.solve(WEEK, urgent_first=last, method=method, effort=10)
    assert (plan.status, plan.objective, plan.bound) == ("optimal", total, total)
    assert booked(plan) & {"long", "soon"} == urgent
    assert plan.warning_kinds == (() if last else ("urgent_left_out",))


def test_the_warning_names_the_patient_and_the_option():
    (warning,) = orsched.solve(WEEK, effort=10).warnings
    assert "make way for them: long." in warning
    assert "--urgent-first 1" in warning


def test_the_warning_sees_a_place_that_needs_other_urgent_patients_to_move():
    people = [evolve(LONG, latest_day=0), patient("other", urgency=1, priority=9), *ROUTINE[:5]]
    week = instance(people, WEEK.blocks)
    start = schedule(week, [["other", "r0", "r1"], ["r2", "r3", "r4"]])
    assert orsched.solve(week, start=start, effort=5).warning_kinds == ("urgent_left_out",)


@pytest.mark.parametrize("rival", [{"urgency": 1}, {"urgency": 3, "mandatory": True}])
def test_no_warning_where_only_equals_or_mandatory_patients_are_in_the_way(rival):
    week = instance([LONG, patient("rival", priority=5, **rival), ROUTINE[0]])
    assert orsched.solve(week, effort=5).warnings == ()


def test_optimal_needs_the_counts_proven():
    class NoProof:
        def price(self, subproblem, budget):
            return Priced([])

    pair = [evolve(LONG, id=name, priority=0, duration=130, surgeon="Ada") for name in "ab"]
    plan = orsched.solve(instance(pair, [block(), block("B")]), urgent_first=1, pricer=NoProof(), effort=4)
    assert (plan.status, plan.warning_kinds) == ("feasible", ("urgent_unproven",))
    assert (plan.objective, plan.bound, plan.gap) == (0, 0, None)


def test_a_start_with_a_higher_sum_does_not_displace_an_urgent_patient():
    start = orsched.solve(WEEK, effort=5)
    assert "long" in booked(orsched.solve(WEEK, start=start, urgent_first=1, effort=5))


def test_a_run_with_no_time_keeps_a_start_that_holds_the_urgent():
    start = orsched.solve(WEEK, urgent_first=2, effort=5)
    rushed = orsched.solve(WEEK, start=start, urgent_first=2, time_limit=0, initial=Idle())
    assert booked(rushed) == booked(start)


def test_the_option_says_so_when_no_patient_has_a_class():
    plan = orsched.solve(instance([patient("a")]), urgent_first=1, effort=1)
    assert (plan.status, plan.warning_kinds) == ("optimal", ("no_urgency",))
