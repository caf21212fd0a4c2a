"""A solver that breaks down costs no schedule, and the user hears of it."""

import logging
import math
import threading

import numpy as np
import pytest

import orsched
from builders import block, instance, patient
from orsched.kernel.run import prover
from orsched.kernel.run.stages import Stage
from orsched.plugin_api import LpSolution, MipSolution, SolverFailureError
from orsched_plugins.masters.highs import HighsLp, HighsMaster
from stand_ins import Idle


@pytest.fixture(scope="module")
def week():
    return orsched.generate("week", patients=40, seed=2)


def breaks_down(*_):
    raise SolverFailureError("The solver met numerical trouble.")


def no_numbers(solve):
    def solved(lp, budget):
        solution = solve(lp, budget)
        return solution and LpSolution(solution.objective, solution.values, solution.duals * np.nan)

    return solved


FAILURES = {
    "MIP raises": (HighsMaster, "solve_mip", breaks_down),
    "MIP bound is no number": (HighsMaster, "solve_mip", lambda *_: MipSolution("unknown", None, math.nan)),
    "LP raises": (HighsLp, "solve", breaks_down),
    "LP gives up": (HighsLp, "solve", lambda *_: None),
    "LP duals are no numbers": (HighsLp, "solve", no_numbers(HighsLp.solve)),
}


def kept_and_told(week, **options):
    schedule = orsched.solve(week, effort=6, **options)
    assert schedule.objective > 0
    assert orsched.check(week, schedule) == []
    assert "solver_failure" in [warning.kind for warning in schedule.warnings]
    return schedule


@pytest.mark.parametrize("improver", ["anneal", "none"])
@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_keeps_the_schedule_and_warns(week, monkeypatch, failure, improver):
    monkeypatch.setattr(*FAILURES[failure])
    kept_and_told(week, improver=improver)


@pytest.mark.parametrize("options", [{"method": "compact"}, {"pricer": "milp", "improver": "none"}], ids=str)
def test_a_failure_under_another_method_or_pricer_does_too(week, monkeypatch, options):
    monkeypatch.setattr(HighsMaster, "solve_mip", breaks_down)
    kept_and_told(week, **options)


def test_a_shipped_solvers_false_bound_is_withdrawn(week, monkeypatch):
    best = orsched.solve(week, effort=6)
    monkeypatch.setattr(HighsMaster, "solve_mip", lambda *_: MipSolution("optimal", None, 0.01))
    schedule = kept_and_told(week)
    assert schedule.status == "feasible"
    assert schedule.bound >= best.bound


class Gradual:
    """Hands in one more list of a good schedule at each turn, so only a search that goes on ends with all."""

    def __init__(self, plan):
        self._plan, self.turns, self.settled = plan, 0, None

    def improve(self, problem, search, budget):
        self.turns += 1
        search.report(tuple(own if k < self.turns else () for k, own in enumerate(self._plan)))
        self.settled = search.settled()


def rota(specialties):
    """Each block has room for one of its specialty's patients, of whom there is one too many."""
    people = [patient(f"{s}{k}", specialty=s, duration=150) for s in specialties for k in range(4)]
    return instance(people, [block(s, day, specialties=(s,)) for s in specialties for day in range(3)])


@pytest.mark.parametrize("limit", [{"effort": 100_000}, {"threads": 1}, {"threads": 2}], ids=str)
@pytest.mark.parametrize("specialties", ["a", "ab"], ids=["of the whole", "of a part"])
def test_the_search_goes_on_after_a_bound_is_withdrawn(monkeypatch, specialties, limit):
    week = rota(specialties)
    best = tuple((4 * s + k,) for s in range(len(specialties)) for k in range(3))
    improver, cancel = Gradual(best), threading.Event()

    def too_low(state):
        context = state.context
        context.incumbent.offer(((0,),) + ((),) * (len(context.problem.day) - 1))
        context.incumbent.prove(0.0)
        yield 0.0

    def watch(now):
        if improver.turns > len(best) + 1:
            cancel.set()

    monkeypatch.setattr(prover, "TREE_STAGES", [Stage("too low", too_low)])
    monkeypatch.setattr(prover, "STAGES", [*prover.STAGES[:2], *prover.TREE_STAGES])
    options = {"initial": Idle(), "improver": improver, "progress": watch, "cancel": cancel, **limit}
    schedule = orsched.solve(week, **options)
    assert (schedule.objective, schedule.bound) == (len(best), len(week.patients))
    assert [warning.kind for warning in schedule.warnings] == ["solver_failure"]
    assert improver.settled is None


def test_a_sound_run_warns_of_nothing_and_logs_each_round_without_a_patient(week, caplog):
    with caplog.at_level(logging.DEBUG, "orsched"):
        schedule = orsched.solve(week, improver="none", effort=6)
    assert schedule.warnings == ()
    rounds = [int(line.split()[3].rstrip(":")) for line in caplog.messages if "generation round" in line]
    assert len(rounds) > 2
    assert rounds == list(range(1, len(rounds) + 1))
    assert [p.id for p in week.patients if p.id in caplog.text] == []
