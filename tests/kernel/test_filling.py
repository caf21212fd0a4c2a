"""Topping up a plan adds only what pays."""

import pytest

from orsched import Ward
from orsched.kernel.filling import topped_up
from tests.support.builders import block, instance, patient
from tests.support.improving import problem_of


def test_nobody_is_added_on_a_day_when_they_are_worth_less_than_nothing():
    patients = [patient("a", priority=9, delay_cost=10), patient("b")]
    assert topped_up(problem_of(instance(patients, [block(day=1)], days=2)), ((),)) == ((1,),)


@pytest.mark.parametrize(("start", "cost", "end"), [((), 1.5, (0, 1)), ((), 2.5, ()), ((0,), 2.5, (0, 1))])
def test_a_block_is_opened_only_if_its_list_pays_and_never_closed(start, cost, end):
    problem = problem_of(instance([patient("a"), patient("b")], [block(cost=cost)]))
    assert topped_up(problem, (start,)) == (end,)


def test_free_blocks_are_filled_first():
    problem = problem_of(instance([patient("a")], [block(cost=0.5), block(room="B")]))
    assert topped_up(problem, ((), ())) == ((), (0,))


def test_a_list_that_does_not_pay_gives_back_its_beds():
    blocks = [block(cost=2), block(room="B", cost=0.5)]
    week = instance([patient("a", ward="W", los=1)], blocks, wards=[Ward(id="W", beds=1)])
    assert topped_up(problem_of(week), ((), ())) == ((), (0,))
