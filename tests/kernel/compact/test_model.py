"""What the property tests don't reach: the compact model's size, budget, start and independence."""

import math
from functools import partial
from itertools import count

import numpy as np
import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from orsched.kernel.compact import building, solve_compact
from orsched.kernel.compact.model import CompactModel
from orsched.kernel.problem import build_problem
from orsched.model.rules import Demands
from orsched.plugin_api import Budget, Cases, SolverLimitError
from orsched.testing import best_objective, for_all, instances
from orsched_plugins.masters.scip import ScipMaster


class NeverAsked:
    def solve_mip(self, mip, budget):
        pytest.fail("the model was built")


def open_problem(week):
    return build_problem(week, Demands([[frozenset(week.patient_index)]] * len(week.blocks)))


def solved(problem, budget=None, master=None):
    options = {"start": None, "node_limit": None, "gap": 0.0, "report": lambda plan, bound: None}
    solve = partial((master or ScipMaster()).solve_mip, budget=Budget())
    return solve_compact(problem, solve, budget or Budget(), unit=1.0, **options)


def ordered_week(patients, days):
    """The same surgeon's turnover is the longer, so every pair in every block needs a variable."""
    turnover = orsched.Turnover(same_surgeon=30, other_surgeon=10)
    blocks = [block(day=day) for day in range(days)]
    return instance([patient(f"p{k}") for k in range(patients)], blocks, turnover=turnover)


@for_all(40, week=instances())
def test_it_does_not_rely_on_what_column_generation_derives(week):
    problem = open_problem(week)
    derived = "eligible overlaps surgeon_minutes ward los stocks held caps minutes"
    blank = {**dict.fromkeys(derived.split()), "cases": Cases(*[None] * 5)}
    best = best_objective(
        week, policy="open", extra_weekend_beds=0, min_utilization=0, urgent_first=0, max_overrun=0.5
    )
    assert solved(evolve(problem, **blank))[1] == pytest.approx(-math.inf if best is None else best)


@for_all(40, week=instances())
def test_a_start_becomes_a_solution_of_the_model(week):
    problem = open_problem(week)
    if (plan := solved(problem)[0]) is None:
        return
    model = CompactModel(problem, Budget(), 1.0)
    mip, values = model.builder.build(), model.values(plan)
    rows = np.repeat(np.arange(len(mip.rows)), np.diff(mip.rows.starts))
    sums = np.bincount(rows, mip.rows.values * values[mip.rows.indices], minlength=len(mip.rows))
    assert ((mip.row_lower <= sums) & (sums <= mip.row_upper)).all()
    assert (values <= mip.upper).all()
    assert model.plan(values) == plan


def test_building_stops_when_the_budget_ends():
    polls = count()
    budget = Budget(cancelled=lambda: next(polls) > 400)
    assert solved(open_problem(ordered_week(150, 7)), budget, master=NeverAsked()) == (None, math.inf)


def test_a_huge_model_is_refused_before_it_is_built():
    result = orsched.solve(ordered_week(1500, 7), method="compact", effort=1, threads=1)
    assert result.status == "feasible"
    assert "too many to build. Use --method cg" in result.warnings[0]


def test_a_model_that_the_estimate_misses_is_refused_while_building(monkeypatch):
    monkeypatch.setattr(building, "MOST_VARIABLES", 7000)
    with pytest.raises(SolverLimitError, match="over 7,000 variables"):
        solved(open_problem(ordered_week(100, 1)))
