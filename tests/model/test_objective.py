"""Rule 18, on figures worked out by hand."""

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from orsched import InputError, PluginError
from orsched.demands import demands_of
from orsched.kernel.plans import plan_of, plan_value
from orsched.kernel.problem import build_problem
from orsched.model.objective import Objective
from orsched.plugin_api import BlockCost, DayCost

WEEK = instance(
    [
        patient("slow", priority=10, delay_cost=1, earliest_day=1),
        patient("due", priority=10, late_cost=2, due_day=2),
        patient("overdue", priority=1, late_cost=2, due_day=-30),
        patient("undated", priority=10, late_cost=5),
    ],
    [block(day=1, cost=0.5), block(day=4, cost=3), block(day=5, cost=100)],
)
LISTS = [["undated"], ["slow", "due", "overdue"], []]
BY_HAND = 10 - 0.5 + (10 - 3) + (10 - 4) + (1 - 8) - 3


@pytest.mark.parametrize(
    ("costs", "less"),
    [
        ((), 0),
        ((DayCost("not Fridays", 1.5, ["slow", "undated"], [4, 400]), DayCost("x", 1, ["slow"], [4])), 2.5),
        ((BlockCost("agency staff", 2, WEEK.blocks[1:]),), 2),
    ],
)
def test_the_checker_and_the_kernel_value_a_plan_as_by_hand(costs, less):
    rules, plan = [Given(costs)], schedule(WEEK, LISTS)
    demands = demands_of(WEEK, {"rules": rules})
    assert Objective(WEEK, demands.costs).value(plan.blocks) == BY_HAND - less
    assert plan_value(build_problem(WEEK, demands), plan_of(WEEK, plan)) == BY_HAND - less
    for claimed, faults in (BY_HAND - less, []), (BY_HAND - less + 1, ["true_objective"]):
        stated = evolve(plan, status="feasible", objective=claimed, bound=50)
        assert [fault.rule for fault in orsched.check(WEEK, stated, rules=rules)] == faults


@pytest.mark.parametrize("cost", [-1, 1e12, float("nan"), "high"])
def test_a_negative_or_absurd_cost_is_refused_with_its_place(cost):
    week = instance([patient("a", delay_cost=cost, late_cost=cost)], [block(cost=cost)])
    with pytest.raises(InputError) as caught:
        orsched.solve(week)
    places = [fault.place for fault in caught.value.faults]
    assert places == ["blocks[0].cost", "patients[0].delay_cost", "patients[0].late_cost"]
    with pytest.raises(PluginError, match="'whim' that can't be used: its amount must be a number from 0"):
        orsched.solve(WEEK, rules=[Given([DayCost("whim", cost, ["slow"], [1])])])


def test_days_past_due_count_from_day_0_to_surgery_or_the_end():
    plan = orsched.restate(WEEK, schedule(WEEK, [[], ["due"], []]))
    assert plan.metrics.days_past_due == (4 - 2) + 7


def test_a_plan_names_the_preference_that_keeps_a_patient_waiting():
    week, rules = instance([patient("child")]), [Given([DayCost("children on Tuesdays", 2, ["child"], [0])])]
    plan = orsched.solve(week, rules=rules, effort=2)
    for one in plan, orsched.replan(week, plan, rules=rules, effort=2):
        (waiting,) = one.unscheduled
        assert (waiting.kind, "“children on Tuesdays”" in waiting.reason) == ("costs_too_much", True)
