"""Reports are made twenty times a second, on the caller's thread, so they must cost next to nothing."""

import time

import pytest

import orsched
from builders import instance, patient
from orsched.kernel.plans import plan_value
from orsched.kernel.run import lexicographic, solve
from orsched.kernel.run.progress import reporter


def test_a_run_is_looked_at_only_if_somebody_listens():
    looks, heard = [], []

    def snapshot():
        looks.append(1)
        return "starting", 1.0, 2.0

    reporter(snapshot, None, 0.0)()
    assert not looks
    reporter(snapshot, heard.append, 0.0)()
    assert [(now.objective, now.bound) for now in heard] == [(1.0, 2.0)]


@pytest.mark.parametrize("first", [1.0, 1e9], ids=["one goal", "two goals"])
def test_a_plan_is_summed_once_however_often_it_is_reported(monkeypatch, first):
    summed, heard = [], []

    class Waiting:
        def improve(self, problem, search, budget):
            while not budget.expired():
                time.sleep(0.01)

    def counted(problem, plan):
        summed.append(plan)
        return plan_value(problem, plan)

    for module in lexicographic, solve:
        monkeypatch.setattr(module, "plan_value", counted, raising=False)
    monkeypatch.setattr("orsched.kernel.run.tasks.prove", lambda *_: iter(()))
    week = instance([patient("a", priority=first, duration=150), patient("b", duration=150)])
    orsched.solve(week, improver=Waiting(), pricer="python", time_limit=1.5, progress=heard.append)
    assert len([now for now in heard if now.objective]) > 2
    assert summed == [((0,),)]
