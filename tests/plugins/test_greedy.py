"""The greedy start, where days and blocks have costs."""

from tests.support.builders import block, instance, patient
from tests.support.improving import greedy_plan, problem_of


def plan_for(patients, blocks):
    return greedy_plan(problem_of(instance(patients, blocks, days=3)))


def test_early_days_go_to_those_who_lose_most_by_waiting():
    patients = [patient("calm", priority=4), patient("pressed", priority=3, delay_cost=1)]
    assert plan_for(patients, [block(minutes=60), block(day=1, minutes=60)]) == ((1,), (0,))


def test_only_the_mandatory_are_booked_at_a_loss():
    patients = [patient("a", delay_cost=2), patient("b", delay_cost=2, mandatory=True)]
    assert plan_for(patients, [block(day=1, cost=5)]) == ((1,),)


def test_a_list_that_does_not_pay_gives_back_its_patients_and_surgeon():
    patients = [patient("a", surgeon="S"), patient("b", surgeon="S")]
    assert plan_for(patients, [block(cost=2.5), block(room="B", cost=1.5)]) == ((), (0, 1))


def test_the_mandatory_share_a_block_that_is_paid_for():
    patients = [patient("a", mandatory=True, earliest_day=1), patient("b", mandatory=True)]
    assert plan_for(patients, [block(cost=3), block(day=1, cost=4)]) == ((), (0, 1))
