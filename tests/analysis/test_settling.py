"""`replan` and `explain` check what they settle, and pass on what went wrong on the way."""

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import Schedule, api
from orsched.analysis.replan import settle
from orsched.model.notice import Notice

WEEK = instance(
    [patient("a", duration=200), patient("b", duration=200), patient("waits", duration=200, priority=0.5)],
    [block(), block(room="B")],
)
OLD = schedule(WEEK, [["a"], ["b"]])


@pytest.fixture
def careless_settling(monkeypatch):
    def crowd(self, blocks, budget):
        self.lists = {0: self.lists[0] + self.lists[1], 1: ()}

    monkeypatch.setattr(settle._Settler, "settle_day", crowd)


def tamper(monkeypatch, change):
    real = api.solve_with
    monkeypatch.setattr(api, "solve_with", lambda *args, **options: change(real(*args, **options)))


def test_replan_falls_back_on_the_unsettled_plan(careless_settling):
    new = orsched.replan(WEEK, OLD, effort=2)
    assert (new.status, new.objective, orsched.check(WEEK, new)) == ("optimal", 2, [])
    assert new.warning_kinds == ("not_settled",)


def test_explain_falls_back_on_the_unsettled_plan(careless_settling):
    answer = orsched.explain(WEEK, OLD, "waits", effort=2)
    assert (answer.slot.start, answer.cost) == ("08:00", 0.5)
    assert [change.kind for change in answer.changes] == ["removed"]
    assert answer.warning_kinds == ("not_settled",)


@pytest.mark.parametrize("claim", [{"status": "infeasible"}, {"status": "unknown", "bound": 1.0}])
def test_a_false_proof_does_not_cost_the_kept_plan(monkeypatch, claim):
    tamper(monkeypatch, lambda result: Schedule(blocks=(), settings=result.settings, **claim))
    new = orsched.replan(WEEK, OLD, effort=2)
    assert (new.status, new.objective, new.bound) == ("feasible", 2, 2.5)
    assert new.warning_kinds == ("false_proof",)


def test_a_solver_s_failure_in_any_trial_is_told_once(monkeypatch):
    tamper(monkeypatch, lambda result: evolve(result, warnings=(Notice("It broke.", "solver_failure"),)))
    for answer in (
        orsched.replan(WEEK, OLD, effort=2),
        orsched.explain(WEEK, OLD, "waits", effort=2),
        orsched.bottlenecks(WEEK, OLD, effort=2),
        orsched.diagnose(WEEK, Schedule(status="unknown", blocks=()), min_utilization=1, effort=2),
    ):
        assert (answer.warnings, answer.warning_kinds) == (("It broke.",), ("solver_failure",))
