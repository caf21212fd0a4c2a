"""Column generation, the compact MILP and brute force agree under a hospital's own rules and any limits."""

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import Given, schedule
from orsched.plugin_api import Barred, BlockCost, DayCost, Held, ListCap, Priced, Stock, Use
from orsched.testing import (
    best_objective,
    check_pricer,
    check_solve,
    crowded_instances,
    demands,
    for_all,
    instances,
)
from orsched_plugins.improvers.anneal import Annealer
from released_plugins import EveryOrder, OwnBookkeeping
from stand_ins import POLICIES, PRICERS, Idle

WEEKS = instances(hospital_rules=True) | crowded_instances(patients=6, hospital_rules=True)


@st.composite
def limits(draw, week):
    random, ids = draw(st.randoms(use_true_random=True)), list(week.patient_index)

    def some(items):
        return [item for item in items if random.random() < 0.6]

    stays = [Use(p, random.randint(1, 2), random.randint(-2, 1), random.randint(1, 3)) for p in some(ids)]
    return some(
        [
            Stock("nights", [random.randint(1, 4) for _ in range(week.days)], stays),
            Stock("minutes", 90, {p: week.patient(p).duration for p in some(ids)}, random.choice([1, 2, 7])),
            Stock("follow-up", 1, [Use(p, first=1) for p in some(ids)], period=2),
            Held("laser", random.choice([0, 1, 1, 2]), some(ids)),
            Barred("stairs", some(ids), some(week.blocks)),
            ListCap("points", 3, {p: random.randint(0, 4) for p in some(ids)}, some(week.blocks)),
            ListCap("cases", 2),
            DayCost("not on Tuesdays", random.choice([0.3, 1, 8]), some(ids), some(range(week.days + 1))),
            BlockCost("agency staff", random.choice([0.3, 2, 8]), some(week.blocks)),
        ]
    )


@st.composite
def runs(draw, weeks=WEEKS):
    week = draw(weeks)
    rules = [Given([limit]) for limit in draw(limits(week))] if draw(st.booleans()) else []
    return week, {"policy": draw(st.sampled_from(POLICIES)), "rules": rules, **draw(demands(week))}


class StrictAnnealer(Annealer):
    """The kernel would mend an illegal plan in silence here, so each is checked before it gets there."""

    def __init__(self, rules):
        self._rules = {name: value for name, value in rules.items() if name != "urgent_first"}

    def improve(self, problem, search, budget):
        def report(plan):
            week = problem.instance
            lists = [[week.patients[p].id for p in own] for own in plan]
            unvalued = evolve(schedule(week, lists), objective=None)  # it lacks the rules' costs
            assert orsched.check(week, unvalued, **self._rules) == []
            search.report(plan)

        super().improve(problem, evolve(search, report=report), budget)


@pytest.mark.parametrize("policy", POLICIES)
@for_all(35, run=runs())
def test_both_methods_prove_the_optimum(policy, run):
    week, rules = run[0], {**run[1], "policy": policy}
    check_solve(week, method="compact", **rules)
    check_solve(week, improver=StrictAnnealer(rules), **rules)


@pytest.mark.parametrize(
    ("pricer", "master"), list(zip(PRICERS, ["highs", "gurobi", "scip", "highs"], strict=True))
)
def test_every_pricer_proves_the_optimum_unaided(pricer, master):
    @for_all(12 if pricer in ("pathwyse", "milp") else 50, run=runs())
    def check(run):
        check_solve(run[0], master=master, pricer=pricer, initial=Idle(), improver=Idle(), **run[1])

    check()


@for_all(30, run=runs())
def test_the_annealer_alone_finds_the_optimum(run):
    class NoLists:
        def price(self, subproblem, budget):
            return Priced([])

    week, rules = run[0], {**run[1], "min_utilization": 0}
    found = check_solve(
        week, proves=False, effort=4, pricer=NoLists(), improver=StrictAnnealer(rules), **rules
    )
    assert found.objective == pytest.approx(best_objective(week, **rules))


@for_all(40, run=runs(), improver=st.sampled_from([OwnBookkeeping(), "none", Idle()]))
def test_plugins_that_know_none_of_it_claim_nothing_false(run, improver):
    week, rules = run
    check_solve(
        week,
        proves=False,
        effort=5,
        pricer=EveryOrder(),
        initial=OwnBookkeeping(),
        improver=improver,
        **rules,
    )


def test_such_a_pricer_still_passes_the_kits_checks():
    check_pricer(EveryOrder(), examples=20)

    @for_all(20, week=instances(max_patients=5))
    def check(week):
        check_solve(week, pricer=EveryOrder(), effort=10)

    check()


def test_a_surgeons_weekly_minutes_hold_and_sometimes_bind():
    bound = []

    @for_all(30, week=crowded_instances(patients=5), most=st.sampled_from([45, 90, 150]))
    def check(week, most):
        names = sorted({patient.surgeon for patient in week.patients if patient.surgeon})
        free = evolve(week, surgeons=())
        limited = evolve(
            week, surgeons=tuple(orsched.Surgeon(id=name, max_weekly_minutes=most) for name in names)
        )
        for method in "compact", "cg":
            check_solve(limited, method=method)
        bound.append(best_objective(limited) != best_objective(free))

    check()
    assert any(bound)
