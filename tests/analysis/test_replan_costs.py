"""Under costs, booked days come first, and then the true objective."""

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from cli_runner import command
from orsched.analysis.trials import Trials
from orsched.model.changes import slots
from orsched.plugin_api import Barred, BlockCost, DayCost


def replanned(week, old, **options):
    plan = orsched.replan(week, old, effort=10, **options)
    assert orsched.check(week, plan, **options) == []
    return plan


def days(plan):
    return {name: slot.day for name, slot in slots(plan).items()}


def test_a_booked_day_is_kept_at_a_loss_and_the_price_is_told():
    week = instance([patient("a", priority=5, delay_cost=2)], [block(), block(day=4, cost=1)])
    plan = replanned(week, schedule(week, ["", "a"]))
    assert (days(plan), plan.status, plan.objective, plan.bound, plan.gap) == (
        {"a": 4},
        "feasible",
        -4,
        5,
        None,
    )
    assert plan.warnings_of("price_of_bookings")[0].endswith("a fresh plan is worth 5, against -4.")


@pytest.mark.parametrize("plugged", [False, True])
def test_no_cost_outweighs_a_booking_when_a_list_must_be_mended(plugged):
    dear = block(day=3, cost=0 if plugged else 50)
    cases = [patient("a", priority=9, delay_cost=2, duration=200), patient("b", priority=4, duration=200)]
    week = instance([*cases, patient("c")], [dear, block("B", 3, cost=dear.cost)])
    rules = [Barred("not B", ["a", "b"], week.blocks[1:])]
    rules += [BlockCost("dear", 50, week.blocks), DayCost("late", 20, ["c"], [3])] * plugged
    plan = replanned(week, schedule(week, ["abc", ""]), rules=[Given(rules)])
    assert days(plan) == {"b": 3, "c": 3}  # On that day, a is worth only 3.


@pytest.mark.parametrize(("cost", "booked"), [(2, {"a": 5}), (4, {})])
def test_the_displaced_get_another_day_only_where_it_pays(cost, booked):
    week = instance([patient("a", priority=3)], [block(), block(day=5, cost=cost)])
    plan = replanned(orsched.without_blocks(week, week.blocks[0]), schedule(week, ["a", ""]))
    assert (days(plan), plan.status) == (booked, "optimal")


def test_nobody_is_put_back_in_a_block_that_can_stay_shut():
    week = instance([patient("a"), patient("b")], [block(), block("B", cost=3)])
    plan = replanned(week, schedule(week, ["a", "b"]))
    assert ([entry.room for entry in plan.blocks], plan.objective, plan.status) == (["A"], 2, "optimal")


def test_a_plugins_costs_hold_in_a_changed_instance():
    week = instance([patient("a", priority=9), patient("b")], [block()])
    rule = Given([BlockCost("dear", 2, week.blocks), DayCost("Monday", 3, ["a", "b"], [0])])
    trials = Trials(week, schedule(week, [""]), {"rules": [rule], "effort": 5})
    other = evolve(week, patients=week.patients[:1], blocks=(block(minutes=90), block(day=1, minutes=30)))
    assert trials.solve(other, 1, "changed").objective == 4


def test_restate_check_and_the_workbook_give_the_true_value(tmp_path):
    week = instance([patient("a", delay_cost=1), patient("b", duration=300)], [block(day=2, cost=4)])
    legal, broken = (orsched.restate(week, schedule(week, [names])) for names in ("a", "ab"))
    assert [(plan.objective, plan.bound) for plan in (legal, broken)] == [(-5, 2), (-4, 2)]
    orsched.save(week, source := tmp_path / "week.json")
    orsched.export(week, legal, book := tmp_path / "plan.xlsx")
    assert "1 patient, worth -5" in command("check", source, book).out
