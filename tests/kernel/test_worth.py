"""The range of the objective that needs no solver."""

from builders import block, instance, patient
from orsched.demands import demands_of
from orsched.kernel.problem import build_problem
from orsched.kernel.worth import highest_objective, lowest_objective


def test_the_range_counts_only_the_days_and_blocks_that_can_be_had():
    people = [
        patient("pays", priority=9, delay_cost=1),
        patient("may wait", delay_cost=2),
        patient("must be in", delay_cost=4, mandatory=True),
        patient("fits nowhere", priority=50, delay_cost=99, duration=999),
    ]
    week = instance(people, [block(day=1), block(day=3, cost=0.5), block(day=5, minutes=5, cost=70)])
    problem = build_problem(week, demands_of(week, {}))
    assert highest_objective(problem) == 8 - 3
    assert lowest_objective(problem) == -5 - 11 - 0.5
