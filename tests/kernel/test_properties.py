"""Whole solves of tiny instances, held against brute force and the compact MILP.

`check_solve` checks the schedule, and the status and every objective and bound reported on the way.
Set ORSCHED_THOROUGH=20 for twenty times the examples, drawn afresh.
"""

import math
from itertools import pairwise

import pytest
from attrs import evolve
from hypothesis import assume
from hypothesis import strategies as st

import orsched
from orsched.testing import check_solve, crowded_instances, demands, for_all, instances
from stand_ins import MASTERS, POLICIES, SOLVERS, Idle


class DrawnPools:
    """Pools that overlap, leave patients out, and differ from block to block."""

    def __init__(self, pools):
        self._pools = pools

    def pools(self, instance):
        return self._pools


@st.composite
def runs(draw, weeks=None):
    """An instance, and the rules to solve it by."""
    week = draw(instances() if weeks is None else weeks)
    return week, {"policy": draw(st.sampled_from(POLICIES)), **draw(demands(week))}


def optimum(week, **rules):
    schedule = orsched.solve(week, method="compact", effort=50, threads=1, **rules)
    assert schedule.status in ("optimal", "infeasible")
    return schedule.objective if schedule.found else -math.inf


def never_falls(optima):
    return all(first <= second + 1e-6 for first, second in pairwise(optima))


@pytest.mark.parametrize("master", MASTERS)
@pytest.mark.parametrize("policy", POLICIES)
@for_all(35, run=runs())
def test_the_compact_optimum_is_that_of_brute_force(master, policy, run):
    week, rules = run
    check_solve(week, method="compact", master=master, **{**rules, "policy": policy})


@pytest.mark.parametrize("policy", POLICIES)
@for_all(45, run=runs())
def test_the_default_run_proves_the_optimum(policy, run):
    week, rules = run
    check_solve(week, **{**rules, "policy": policy})


@pytest.mark.parametrize("threads", [1, 2, 3])
@for_all(25, run=runs(instances() | crowded_instances(patients=6)))
def test_a_run_on_the_clock_proves_the_optimum_on_any_threads(threads, run):
    week, rules = run
    check_solve(week, effort=None, time_limit=600, threads=threads, **rules)


@pytest.mark.parametrize(("master", "pricer"), SOLVERS)
def test_every_master_and_pricer_proves_the_optimum_unaided(master, pricer):
    @for_all(
        10 if pricer in ("pathwyse", "milp") else 35, run=runs(instances() | crowded_instances(patients=6))
    )
    def check(run):
        week, rules = run
        check_solve(week, master=master, pricer=pricer, initial=Idle(), improver=Idle(), **rules)

    check()


@pytest.mark.parametrize("policy", POLICIES)
@for_all(40, run=runs())
def test_the_papers_method_claims_nothing_false(policy, run):
    week, rules = run
    check_solve(week, proves=False, improver="none", **{**rules, "policy": policy})


@for_all(20, run=runs(crowded_instances()))
def test_cuts_and_branching_close_real_root_gaps(run):
    week, rules = run
    root = orsched.solve(week, improver="none", effort=50, threads=1, **rules)
    assume(root.status in ("feasible", "unknown") and root.bound > optimum(week, **rules) + 1e-3)
    check_solve(week, initial=Idle(), improver=Idle(), **rules)


@pytest.mark.parametrize("improver", ["anneal", "none", Idle()], ids=["anneal", "none", "idle"])
@for_all(15, run=runs(crowded_instances(patients=11) | instances(max_patients=11, max_blocks=6)))
def test_past_brute_force_the_compact_optimum_lies_between_objective_and_bound(improver, run):
    week, rules = run
    best, reports = optimum(week, master="gurobi", **rules), []
    schedule = orsched.solve(week, improver=improver, effort=5, threads=1, progress=reports.append, **rules)
    for claim in (*reports, schedule):
        assert claim.objective is None or claim.objective <= best + 1e-6
        assert claim.bound is None or claim.bound >= best - 1e-6
    assert schedule.status != "infeasible" or best == -math.inf
    assert schedule.status != "optimal" or schedule.objective == pytest.approx(best)
    assert not schedule.found or orsched.check(week, schedule) == []


@pytest.mark.parametrize("method", ["cg", "compact"])
@for_all(40, run=runs(), data=st.data())
def test_any_pools_are_solved_to_the_optimum(method, run, data):
    week, rules = run
    pool = st.tuples(*(st.sampled_from([p.id, p.id, None]) for p in week.patients)).map(
        lambda s: set(s) - {None}
    )
    pools = [data.draw(st.lists(pool, max_size=3)) for _ in week.blocks]
    check_solve(week, method=method, **{**rules, "policy": DrawnPools(pools)})


@pytest.mark.parametrize("method", ["cg", "compact"])
@for_all(15, run=runs(crowded_instances(patients=6)), unit=st.sampled_from([1e-6, 1e7]))
def test_the_unit_of_priority_does_not_matter(method, run, unit):
    week, rules = run
    amounts = "priority", "delay_cost", "late_cost"
    patients = tuple(evolve(p, **{name: getattr(p, name) * unit for name in amounts}) for p in week.patients)
    scaled = evolve(week, patients=patients, blocks=tuple(evolve(b, cost=b.cost * unit) for b in week.blocks))
    schedule = check_solve(scaled, method=method, improver=Idle(), **rules)
    assert (schedule.objective / unit if schedule.found else -math.inf) == pytest.approx(
        optimum(week, **rules)
    )


@for_all(25, run=runs(instances(max_patients=8)))
def test_a_looser_policy_is_never_worse(run):
    week, rules = run
    assert never_falls(optimum(week, **{**rules, "policy": policy}) for policy in POLICIES)


@for_all(25, run=runs(instances(max_patients=8)))
def test_more_weekend_beds_are_never_worse(run):
    week, rules = run
    for steps in (0, "50%", "100%"), (0, 1, 2):
        assert never_falls(optimum(week, **{**rules, "extra_weekend_beds": extra}) for extra in steps)


@for_all(25, run=runs(instances(max_patients=8)))
def test_a_lower_utilization_floor_is_never_worse(run):
    week, rules = run
    assert never_falls(optimum(week, **{**rules, "min_utilization": floor}) for floor in (0.9, 0.6, 0.3, 0))
