"""The bound and the dives with surgeons' days in place of the blocks."""

import numpy as np
from attrs import evolve
from hypothesis import strategies as st

from builders import block, instance, patient
from orsched import Surgeon, Turnover
from orsched.kernel.lagrange.surgeon_days import surgeons_are_scarce
from orsched.kernel.packing import packed
from orsched.kernel.plans import plan_value
from orsched.kernel.run import lagrangian
from proofs import WEEKS, check_bound, finish, proof_of, solve_lp


@st.composite
def with_short_days(draw):
    week = draw(WEEKS)
    limits = st.sampled_from([None, 60, 100, 130, 200])
    named = {surgeon.id: surgeon for surgeon in week.surgeons}
    names = sorted({*named, *(p.surgeon for p in week.patients if p.surgeon)})
    surgeons = (evolve(named.get(name, Surgeon(id=name)), max_minutes=draw(limits)) for name in names)
    return evolve(week, surgeons=tuple(surgeons))


def test_the_bound_is_true_whether_or_not_surgeons_are_scarce():
    check_bound(lambda state: finish(lagrangian.by_surgeons(state)), weeks=with_short_days(), examples=25)


def test_it_sees_that_cases_do_not_fill_a_surgeons_day_where_the_linear_program_does_not():
    people = [patient(name, surgeon="Ada", duration=100, priority=1.5) for name in "abc"]
    blocks = [block(day=day, minutes=480) for day in range(2)]
    with proof_of(instance(people, blocks, surgeons=[Surgeon(id="Ada", max_minutes=150)])) as state:
        incumbent = state.context.incumbent
        assert surgeons_are_scarce(state.context.problem)
        solve_lp(state)
        assert incumbent.bound == 4.5
        finish(lagrangian.by_surgeons(state))
    assert (incumbent.objective, incumbent.bound) == (3, 3)


def test_surgeons_are_not_scarce_while_one_has_no_limit():
    people = [patient("a", surgeon="Ada"), patient("b", surgeon="Bo")]
    with proof_of(instance(people, surgeons=[Surgeon(id="Ada", max_minutes=90)])) as state:
        assert not surgeons_are_scarce(state.context.problem)


def test_a_days_cases_are_packed_into_the_fewest_costly_blocks():
    # Longest first into the first with room would take three.
    people = [patient(f"p{k}", duration=d, priority=10) for k, d in enumerate((120, 120, 90, 90, 90, 90))]
    blocks = [block(room, minutes=300, cost=25) for room in "ABC"]
    with proof_of(instance(people, blocks, turnover=Turnover(same_surgeon=0, other_surgeon=0))) as state:
        problem = state.context.problem
        assert plan_value(problem, packed(problem, np.zeros(6, dtype=int))) == 10
