"""What the property tests don't reach: the compact model's size, budget, start and independence."""

import math
from itertools import count

import numpy as np
import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from orsched.kernel.compact import building, solve_compact
from orsched.kernel.compact.model import CompactModel
from orsched.plugin_api import Budget, Cases, SolverLimitError
from orsched.testing import best_objective, for_all, instances
from orsched_plugins.masters.scip import ScipMaster
from proofs import finish, proof_of

OPEN = {
    "policy": "open",
    "extra_weekend_beds": 0,
    "min_utilization": 0,
    "urgent_first": 0,
    "max_overrun": 0.5,
}


def solved(week, budget=None, **replaced):
    """The context that it leaves. `replaced` are fields of the problem that the model is built from."""
    with proof_of(week, **OPEN) as state:
        problem = evolve(state.context.problem, **replaced)
        finish(solve_compact(evolve(state.context, problem=problem, budget=budget or Budget())))
    return state.context


def ordered_week(patients, days):
    """The same surgeon's turnover is the longer, so every pair in every block needs a variable."""
    turnover = orsched.Turnover(same_surgeon=30, other_surgeon=10)
    blocks = [block(day=day) for day in range(days)]
    return instance([patient(f"p{k}") for k in range(patients)], blocks, turnover=turnover)


@for_all(60, week=instances() | instances(timed=True))
def test_it_does_not_rely_on_what_column_generation_derives(week):
    derived = "eligible overlaps surgeon_minutes ward los stocks held caps minutes worth block_cost"
    blank = {**dict.fromkeys(derived.split()), "cases": Cases(*[None] * 5)}
    best = best_objective(week, **OPEN)
    assert solved(week, **blank).incumbent.bound == pytest.approx(-math.inf if best is None else best)


@for_all(40, week=instances())
def test_a_start_becomes_a_solution_of_the_model(week):
    context = solved(week)
    if (plan := context.incumbent.plan) is None:
        return
    model = CompactModel(context.problem, Budget(), 1.0)
    mip, values = model.builder.build(), model.values(plan)
    rows = np.repeat(np.arange(len(mip.rows)), np.diff(mip.rows.starts))
    sums = np.bincount(rows, mip.rows.values * values[mip.rows.indices], minlength=len(mip.rows))
    assert ((mip.row_lower <= sums) & (sums <= mip.row_upper)).all()
    assert (values <= mip.upper).all()
    assert model.plan(values) == plan


def test_building_stops_when_the_budget_ends(monkeypatch):
    monkeypatch.setattr(ScipMaster, "solve_mip", lambda *_: pytest.fail("the model was built"))
    polls = count()
    budget = Budget(cancelled=lambda: next(polls) > 400)
    assert solved(ordered_week(150, 7), budget).incumbent.plan_and_bound() == (None, 150)


def test_a_huge_model_is_refused_before_it_is_built():
    result = orsched.solve(ordered_week(1500, 7), method="compact", effort=1, threads=1)
    assert result.status == "feasible"
    assert "too many to build. Use --method cg" in result.warnings[0]


def test_a_model_that_the_estimate_misses_is_refused_while_building(monkeypatch):
    monkeypatch.setattr(building, "MOST_VARIABLES", 7000)
    with pytest.raises(SolverLimitError, match="over 7,000 variables"):
        solved(ordered_week(100, 1))
