"""A round of pricing, in one batch or one subproblem at a time."""

import numpy as np
import pytest
from attrs import evolve

import orsched
from orsched.kernel.colgen.rows import Prices
from orsched.kernel.colgen.shift_pricer import takes_batches
from orsched.plugin_api import Budget, PluginError
from orsched.testing import check_pricer
from orsched_plugins.pricers.fast import FastPricer
from proofs import proof_of
from stand_ins import Idle

WEEK = orsched.generate(patients=60, seed=1, rules=True, turnover="two-value")


class OneByOne(FastPricer):
    def price(self, subproblem, budget):
        return super().price(subproblem, budget)


class OwnBatches(FastPricer):
    def price_batch(self, batch, budget):
        return super().price_batch(batch, budget)


def test_a_pricer_that_changes_price_alone_is_asked_through_it():
    patched = FastPricer()
    patched.price = lambda *_: None
    pricers = FastPricer(), OwnBatches(), OneByOne(), patched, object()
    assert list(map(takes_batches, pricers)) == [True, True, False, False, False]


def test_only_solvers_that_say_so_themselves_are_called_from_several_threads():
    def concurrent(**plugins):
        with proof_of(WEEK, plugins) as state:
            return state.context.plugins.concurrent_solvers

    assert [concurrent(), concurrent(master="scip"), concurrent(pricer=OneByOne())] == [True, False, False]


def asked(pricer, ask):
    with proof_of(WEEK, {"pricer": pricer}, max_overrun="20%", policy="open") as state:
        prices = Prices.of(state.context.problem, 1.0)
        fees = np.random.default_rng(0).uniform(0, 0.2, prices.held_cost.shape)
        return ask(state.master.pricer, evolve(prices, held_cost=fees), np.zeros(len(state.master.shifts)))


def test_a_batch_gives_what_its_subproblems_do():
    def ask(pricer, prices, thresholds):
        return pricer.price(prices, thresholds, Budget(), exact=True)

    first, *others = (asked(pricer, ask) for pricer in (OneByOne(), "fast", OwnBatches()))
    for other in others:
        assert other.owner.tolist() == first.owner.tolist()
        assert other.values == pytest.approx(first.values)
        assert other.bounds == pytest.approx(first.bounds)


@pytest.mark.parametrize("pricer", ["fast", OneByOne(), OwnBatches()], ids=["fast", "one by one", "own"])
def test_crowding_spreads_the_best_lists_over_more_patients(pricer):
    def patients(crowding):
        def ask(pricer, prices, thresholds):
            before = prices.profit.copy()
            priced = pricer.explore(prices, thresholds, Budget(), crowding, np.arange(len(thresholds)))
            assert (prices.profit == before).all()
            return len(np.unique(priced.lists))

        return asked(pricer, ask)

    assert patients(0.5) > 1.2 * patients(0.0)


class LowBounds(FastPricer):
    def price_batch(self, batch, budget):
        priced = super().price_batch(batch, budget)
        return evolve(priced, bounds=priced.bounds / 2)


class LongLists(FastPricer):
    def price_batch(self, batch, budget):
        return super().price_batch(evolve(batch, minutes=2 * batch.minutes), budget)


@pytest.mark.parametrize(
    ("pricer", "fault"), [(LowBounds, "claimed the bound"), (LongLists, "illegal column")]
)
def test_another_pricers_batches_are_checked(pricer, fault):
    with pytest.raises(PluginError, match=fault):
        orsched.solve(WEEK, pricer=pricer(), improver=Idle(), effort=5)


def test_the_kit_checks_batches_too():
    with pytest.raises(AssertionError, match="false bound"):
        check_pricer(LowBounds(), examples=5)
