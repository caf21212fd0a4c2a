"""The checks of `orsched.testing` catch the mistakes that they are for."""

from collections import defaultdict
from itertools import count, permutations

import attrs
import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient
from orsched.model.validation import validate
from orsched.plugin_api import BlockCost, DayCost, Priced
from orsched.testing import (
    best_objective,
    check_master,
    check_policy,
    check_pricer,
    check_rule,
    for_all,
    instances,
)
from orsched_plugins.masters.scip import ScipLp, ScipMaster
from orsched_plugins.pricers.labelling import LabellingPricer


class Warped:
    """The `python` pricer on a subproblem that is not quite the real one."""

    def __init__(self, warp):
        self.warp = warp

    def price(self, subproblem, budget):
        return LabellingPricer().price(self.warp(subproblem), budget)


class Silent:
    def price(self, subproblem, budget):
        return Priced([])


@pytest.mark.parametrize(
    ("pricer", "fault"),
    [
        (Warped(lambda s: evolve(s, minutes=s.minutes + 30)), "the block has"),
        (Warped(lambda s: evolve(s, surgeon_cost=2 * s.surgeon_cost)), "false bound"),
        (Silent(), "the threshold"),
    ],
)
def test_a_wrong_pricer_is_caught(pricer, fault):
    with pytest.raises(AssertionError, match=fault):
        check_pricer(pricer)


def test_a_heuristic_pricer_need_prove_nothing():
    assert check_pricer(Warped(lambda s: evolve(s, exact=False)), proves=False, examples=20) is None


class NegatedDuals(ScipLp):
    def solve(self, budget):
        solution = super().solve(budget)
        return solution and evolve(solution, duals=-solution.duals)


class WrongSigns(ScipMaster):
    def new_lp(self):
        return NegatedDuals()


class Relaxing(ScipMaster):
    def solve_mip(self, mip, budget):
        return super().solve_mip(evolve(mip, integer=mip.integer & False), budget)


@pytest.mark.parametrize(("master", "fault"), [(WrongSigns(), "signs"), (Relaxing(), "optimum|infeasible")])
def test_a_wrong_master_is_caught(master, fault):
    with pytest.raises(AssertionError, match=fault):
        check_master(master, examples=40)


def test_a_policy_that_names_no_patients_is_caught():
    class Specialties:
        def pools(self, instance):
            return [[{p.specialty for p in instance.patients}] for _ in instance.blocks]

    with pytest.raises(orsched.PluginError, match=r"'Specialties'.*not a set of patient ids"):
        check_policy(Specialties())


def test_a_policy_that_changes_its_mind_is_caught():
    calls = count()

    class Fickle:
        def pools(self, instance):
            return [[set(instance.patient_index)] * (next(calls) % 2)] * len(instance.blocks)

    with pytest.raises(AssertionError, match="other pools when asked again"):
        check_policy(Fickle())


def test_brute_force_on_a_week_worked_out_on_paper():
    people = [patient("a", priority=3, duration=100), patient("b", priority=2), patient("c", priority=2)]
    week = instance(people, [block(minutes=140)])
    assert best_objective(week) == 4
    assert best_objective(evolve(week, blocks=(block(minutes=139),))) == 3
    assert best_objective(week, min_utilization="95%") is None


def test_brute_force_charges_days_and_blocks():
    people = [patient("a", priority=3, delay_cost=1, duration=200), patient("b", priority=2, duration=200)]
    week = instance(people, [block(cost=0.5), block(day=1, cost=0.25)])
    assert best_objective(week) == 4.25
    assert best_objective(week, rules=[Given([BlockCost("agency staff", 9, week.blocks[:1])])]) == 1.75
    assert best_objective(week, rules=[Given([DayCost("away", 9, ["a", "b"], [0, 1])])]) == 0


def test_a_rule_that_changes_its_costs_is_caught():
    calls = count(1)

    class Fickle:
        def limits(self, instance):
            yield BlockCost("agency staff", next(calls), instance.blocks)

    with pytest.raises(AssertionError, match="when asked again"):
        check_rule(Fickle())


def test_the_strategy_uses_every_field_and_every_kind_of_turnover():
    values, kinds = defaultdict(set), set()

    @for_all(250, week=instances())
    def record(week):
        validate(week)
        absences = [absence for surgeon in week.surgeons for absence in surgeon.away]
        pins = [p.pin for p in week.patients if p.pin]
        tables = (
            week.resources,
            pins,
            week.wards,
            week.rooms,
            week.blocks,
            week.surgeons,
            week.patients,
            absences,
        )
        for item in (week, week.turnover, week.defaults, *(row for table in tables for row in table)):
            for field in attrs.fields(type(item)):
                values[type(item).__name__, field.name].add(repr(getattr(item, field.name)))
        wait = week.turnover_between
        for a, x, b in permutations(week.patients, 3):
            detour = wait(a, x) + x.duration + wait(x, b) < wait(a, b)
            happens = {
                "asymmetric": wait(a, b) != wait(b, a),
                "not metric": detour,
                "against Lemma 1": detour and a.surgeon and a.surgeon == b.surgeon != x.surgeon,
                "zero": wait(a, b) == 0,
                "same above other": (week.turnover.same_surgeon or 0) > (week.turnover.other_surgeon or 0),
                "past midnight": any(b.span[1] > 1440 * (b.day + 1) for b in week.blocks),
            }
            kinds.update(kind for kind, seen in happens.items() if seen)

    record()
    assert [field for field, seen in values.items() if len(seen) < 2] == [("Instance", "name")]
    assert len({kind for kind, _ in values}) == 11
    assert len(kinds) == 6
    assert "None" in values["Patient", "surgeon"]
    assert "0.0" in values["Patient", "priority"]
