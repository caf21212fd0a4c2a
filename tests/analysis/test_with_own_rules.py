"""The analyses of random weeks that have a hospital's own rules, against the compact MILP."""

import re
from collections import Counter

import pytest
from attrs import evolve

import orsched
from builders import schedule
from orsched import Schedule
from random_weeks import (
    POLICIES,
    RandomRule,
    best_plan,
    demands_of,
    explained,
    random_lists,
    random_week,
    requiring,
)

SEEDS = range(6)


def drawn(seed, mandatory=0.0):
    week = random_week(seed, size=9, mandatory=mandatory, own_rules=True)
    return week, {"policy": POLICIES[seed % 3], "rules": [RandomRule(seed)], "urgent_first": 2 * (seed % 2)}


def counts(week, plan):
    return Counter(p.urgency for p, _ in plan.operated(week) if p.urgency in (1, 2))


def more_urgent(week, plan, other, options):
    one, another = counts(week, plan), counts(week, other)
    return {c: one[c] - another[c] for c in (1, 2) if options["urgent_first"] and one[c] != another[c]}


def with_placeable(week, options):
    """The week, with only those required who could go in alone."""
    names = [p.id for p in week.patients if p.required]
    return requiring(
        week, {n for n in names if orsched.solve(requiring(week, {n}), **options, time_limit=0).bound}
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cost_of_a_patient(seed):
    week, options = drawn(seed, mandatory=0.15)
    for best, forced, answer in explained(week, options):
        if answer.replanned_cost_range:
            least, most = answer.replanned_cost_range
            assert least <= best.objective - forced.objective <= most
            assert answer.replanned_urgent_cost == more_urgent(week, best, forced, options)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_gain_of_one_more(seed):
    def with_more(one):
        if one.kind == "rule":
            return best_plan(week, **{**options, "rules": [RandomRule(seed, more=one.where)]})
        wards = [evolve(w, beds=w.beds + (w.id == one.where)) if w.id == "ICU" else w for w in week.wards]
        resources = [evolve(r, count=r.count + (r.id == one.where)) for r in week.resources]
        return best_plan(evolve(week, wards=tuple(wards), resources=tuple(resources)), **options)

    week, options = drawn(seed)
    poor, best = schedule(week, [[]] * len(week.blocks)), best_plan(week, **options)
    gains = orsched.bottlenecks(week, poor, **options, effort=20).gains
    tried = [one for one in gains if one.where in ("ICU", "robot", "set", "nurse", "scanner")]
    assert len(tried) == 5
    for one in (one for one in tried if one.gain_range):
        more = with_more(one)
        assert one.gain_range[0] <= more.objective - best.objective <= one.gain_range[1]
        assert one.urgent == more_urgent(week, more, best, options)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_named_patients_conflict_and_each_is_needed(seed):
    week, options = drawn(seed, mandatory=0.8)
    week = with_placeable(week, options)
    result = orsched.diagnose(week, Schedule(status="unknown", blocks=()), **options, effort=4)
    assert (result.status == "infeasible") == (not best_plan(week, **options).found)
    if result.status == "infeasible":
        names = set(re.findall(r"p\d", next(line for line in result.diagnosis if "Mandatory" in line)))
        assert not best_plan(requiring(week, names), **options).found
        if "Waiving any one" in result.diagnosis[-1]:
            assert all(best_plan(requiring(week, names - {name}), **options).found for name in names)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_from_before_the_rules_is_mended_and_claims_nothing_false(seed):
    week, options = drawn(seed, mandatory=0.2)
    week, before = with_placeable(week, options), random_week(seed, size=9)
    old = schedule(before, random_lists(before, demands_of(before, options["policy"]), seed))
    new, best = orsched.replan(week, old, **options, effort=4), best_plan(week, **options)
    assert new.found == best.found
    if new.found:
        assert orsched.check(week, new, rules=options["rules"]) == []
        assert not {"false_proof", "not_settled"} & set(new.warning_kinds)
        assert new.settings.rules == ("random",)
        if more_urgent(week, best, new, options):
            assert new.status == "feasible"
            assert new.bound >= best_plan(week, **{**options, "urgent_first": 0}).objective
        else:
            assert new.bound >= best.objective


def test_a_sweep_under_rules_and_urgent_first():
    week, options = drawn(1)
    grid = {"policy": ["block", "open"], "extra_weekend_beds": [0, 2]}
    for run in orsched.sweep(week, **{**options, **grid}, method="compact", workers=1).runs:
        own = {name: getattr(run.settings, name) for name in grid}
        best = best_plan(week, **{**options, **own})
        assert (run.status, run.objective, +Counter(run.urgent)) == (
            "optimal",
            best.objective,
            counts(week, best),
        )
        assert orsched.check(week, run.schedule, rules=options["rules"]) == []
