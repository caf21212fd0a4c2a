"""The pooled integer program on its own."""

import pytest

from builders import block, instance, patient
from orsched import Surgeon
from orsched.kernel.bounds.pooled import pooled_bound
from proofs import check_bound, finish, proof_of


@pytest.mark.parametrize("whole_days", [False, True])
def test_the_bound_is_true(whole_days):
    check_bound(lambda state: finish(pooled_bound(state.context, whole_days=whole_days)))


def test_whole_days_keep_a_case_from_being_split_between_them_and_give_a_schedule():
    people = [patient(name, surgeon="Ada", duration=100, priority=1.5) for name in "abc"]
    blocks = [block(day=day, minutes=480) for day in range(2)]
    week, found = instance(people, blocks, surgeons=[Surgeon(id="Ada", max_minutes=150)]), []
    for whole_days in False, True:
        with proof_of(week) as state:
            finish(pooled_bound(state.context, whole_days=whole_days))
            found.append((state.context.incumbent.bound, state.context.incumbent.plan is not None))
    assert found == [(4.5, False), (3, True)]
