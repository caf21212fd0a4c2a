"""Plans rank by what they are worth, costs included."""

from builders import block, instance, patient, schedule
from orsched.analysis.ranking import Ranking
from orsched.plugin_api import DayCost


def test_a_plan_with_fewer_patients_may_be_the_better():
    week = instance([patient("a", priority=5, delay_cost=1)], [block(day=2, cost=1)])
    booked, empty = schedule(week, [["a"]]), schedule(week, [[]])
    assert Ranking(week, None).value(booked) == 2
    ranking = Ranking(week, None, (DayCost("school days", 3, ["a"], [2]),))
    assert (ranking.value(booked), ranking.best(booked, empty), ranking.plain_bound) == (-1, empty, 5)
