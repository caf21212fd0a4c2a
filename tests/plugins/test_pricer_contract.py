"""Every pricer against brute force."""

from contextlib import closing
from itertools import count, product

import numpy as np
import pytest
from attrs import evolve

from orsched.plugin_api import Budget, SolverLimitError
from orsched.registry import choose
from orsched.testing import best_list_value, check_pricer
from orsched_plugins.pricers import fast
from subproblems import endless, subproblem

PRICERS = ["fast", "python", "pathwyse", "milp"]


@pytest.fixture(scope="module", params=PRICERS)
def pricer(request):
    with closing(choose("pricer", request.param)) as chosen:
        yield chosen.plugin


def test_lists_fit_and_bounds_hold_on_random_duals(pricer):
    check_pricer(pricer)


@pytest.mark.parametrize("steps", [1, 3, 8, 20])
def test_the_fast_pricers_bound_holds_when_it_runs_out_of_steps(monkeypatch, steps):
    class Watched(fast.FastPricer):
        def price(self, subproblem, budget):
            priced = super().price(subproblem, budget)
            cut_short.append(priced.bound > max(subproblem.threshold, best_list_value(subproblem)) + 1e-6)
            return priced

    cut_short = []
    monkeypatch.setattr(fast, "QUICK_STEPS", steps)
    monkeypatch.setattr(fast, "EXACT_STEPS", steps)
    check_pricer(Watched(), proves=False, examples=100)
    assert any(cut_short)


def test_the_milp_pricer_runs_on_gurobi():
    check_pricer("milp", master="gurobi", examples=80)


def test_a_surgeon_pays_once_when_another_case_must_come_between(pricer):
    # p, a, x, b, q: a and b share a surgeon, and only this order fits.
    matrix = np.full((5, 5), 60) - 60 * np.eye(5)
    for pair in (0, 1), (1, 2), (2, 3), (3, 4), (1, 3):
        matrix[pair] = matrix[pair[::-1]] = 40
    week = subproblem([10] * 5, [1] * 5, 210, surgeon=[-1, 0, -1, 0, -1], fees=[0.9], matrix=matrix)
    priced = pricer.price(evolve(week, threshold=4.0), Budget())
    assert list(priced.lists[0]) in ([0, 1, 2, 3, 4], [4, 3, 2, 1, 0])
    assert priced.bound is None or priced.bound >= 4.1 - 1e-9
    for threshold in 4.1001, 4.1 - 1e-12:  # the second is a list that the master already has
        assert 4.1 - 1e-9 <= pricer.price(evolve(week, threshold=threshold), Budget()).bound <= 4.1002


def test_a_case_at_a_loss_may_bridge_a_long_turnover(pricer):
    matrix = [[0, 0, 500], [500, 0, 0], [500, 500, 0]]
    priced = pricer.price(subproblem([30] * 3, [2, -0.5, 2], 90, matrix=matrix, threshold=3), Budget())
    assert list(priced.lists[0]) == [0, 1, 2]


def test_a_huge_loss_does_not_blur_the_bound(pricer):
    week = subproblem([30] * 3, [1.2345, -1e9, 2], 200, surgeon=[-1, -1, 0], fees=[1e9], threshold=1.2346)
    assert 1.2345 - 1e-9 <= pricer.price(week, Budget()).bound <= 1.2347


@pytest.mark.parametrize("name", ["fast", "python", "pathwyse"])
def test_a_long_block_with_two_turnovers_is_solved(name):
    week = subproblem([10] * 80, [1] * 80, 10 + 47 * 20, surgeon=[0] * 80, fees=[0.5])
    with closing(choose("pricer", name)) as chosen:
        priced = chosen.plugin.price(week, Budget())
    assert len(priced.lists[0]) == 48
    assert priced.bound == pytest.approx(47.5)


@pytest.mark.parametrize("name", ["python", "pathwyse", "milp"])
@pytest.mark.parametrize("polls", [3, 110])
def test_a_cancelled_pricer_returns_without_a_false_proof(name, polls):
    week, asked = endless(), count(step=10 if name == "pathwyse" else 1)
    with closing(choose("pricer", name)) as chosen:
        priced = chosen.plugin.price(week, Budget(cancelled=lambda: next(asked) > polls))
    assert week.cases.minutes(range(10)) <= week.minutes
    assert priced.bound is None or priced.bound >= week.value(range(10))


@pytest.mark.parametrize("name", ["pathwyse", "milp"])
def test_a_subproblem_with_too_many_pairs_is_refused(name):
    with closing(choose("pricer", name)) as chosen, pytest.raises(SolverLimitError, match="--pricer fast"):
        chosen.plugin.price(subproblem([30] * 4000, [1] * 4000, 200), Budget())


def best_by_counts(sub, kinds):
    """Every count of each kind, with its most profitable patients."""
    ranked = [sorted(own, key=lambda p: -sub.profit[p]) for own in kinds]
    lists = (
        sorted(
            (p for own, n in zip(ranked, counts, strict=True) for p in own[:n]),
            key=sub.cases.surgeon.__getitem__,
        )
        for counts in product(*(range(len(own) + 1) for own in ranked))
    )
    return max(sub.net_value(own) for own in lists if sub.fits(own))


@pytest.mark.parametrize("seed", range(30))
def test_the_fast_pricer_is_exact_on_many_like_cases_with_a_margin(seed):
    random = np.random.default_rng(seed)
    kind = random.integers(5, size=22)
    duration, variance = (
        random.integers(15, 190, 5)[kind],
        (random.uniform(0, 45, 5) ** 2 * (random.random(5) > 0.2))[kind],
    )
    profit = (duration + 25) / 100 * random.uniform(0.9, 1.1, 22)  # nearly tied, as at the best prices
    sub = subproblem(duration, profit, random.integers(200, 520), surgeon=kind % 3 - 1, fees=[0.1, 0.0])
    sub = evolve(sub, cases=evolve(sub.cases, variance=variance), exact=True)
    best = best_by_counts(sub, [np.flatnonzero(kind == k).tolist() for k in range(5)])
    priced = fast.FastPricer().price(evolve(sub, threshold=best * random.choice([0, 0.99])), Budget())
    assert sub.fits(priced.lists[0])
    assert (sub.net_value(priced.lists[0]), priced.bound) == pytest.approx((best, best))
