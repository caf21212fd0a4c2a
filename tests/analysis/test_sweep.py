"""The sweep through its API: results, carrying, the store and the workers."""

import json
import os
import signal
import sys
import threading

import pytest
from attrs import evolve
from distributed import LocalCluster

import orsched
from builders import schedule
from orsched import InputError, PluginError, Schedule
from orsched.analysis.sweep import pools as sweep_pools
from orsched.analysis.sweep.carry import settle
from orsched.analysis.sweep.grid import FinishedRun, build_grid
from orsched.analysis.sweep.run import _solve_all, sweep
from orsched.model.metrics import measure
from orsched.run_options import RunOptions
from sweep_weeks import GRID, OPTIMA, QUICK, friday


class BySpecialtyOrAll:
    name = "own"

    def __init__(self, mixed):
        self.mixed = mixed

    def pools(self, week):
        groups = {p.id: None if self.mixed else p.specialty for p in week.patients}
        return [[{id for id in groups if groups[id] == g} for g in set(groups.values())]] * len(week.blocks)


def objectives(result):
    return [run.objective for run in result.runs]


def grid(policies=("block",), extras=(0,), floors=(0.0,), **settings):
    return build_grid("friday", friday(), policies, extras, floors, [{}], RunOptions.of(None, settings))


def finish(cell, lists=None, **fields):
    """Give the cell the outcome of a solver that ran out of time."""
    found = schedule(cell.instance, lists) if lists else Schedule(status="unknown", blocks=())
    metrics = measure(cell.instance, found.blocks, cell.settings.extra_weekend_beds)
    cell.outcome = FinishedRun(evolve(found, settings=cell.settings, metrics=metrics, **fields), 1.0)


def test_every_cell_is_solved_and_checks(capfd):
    calls = []
    result = sweep(friday(), **GRID, effort=2, workers=2, simulate=True, progress=lambda *c: calls.append(c))
    assert objectives(result) == OPTIMA
    assert [run.extra_beds for run in result.runs] == [0, 0, 2, 2] * 2
    assert calls == [(k, 8) for k in range(9)]
    for run in result.runs:
        assert (run.simulation is not None) == run.schedule.found
        assert run.settings.threads == 1
        assert not run.schedule.found or orsched.check(friday(), run.schedule) == []
    assert capfd.readouterr() == ("", "")


def test_tightness_is_read_from_the_data():
    block, modified, opened, own = grid(["block", "modified", "open", BySpecialtyOrAll(False)])
    assert (block.tighter, own.tighter) == ([own], [block])
    assert (modified.tighter, opened.tighter) == ([block, own], [block, modified, own])
    saturday, sunday, half, one = grid(
        extras=[{"general": (0,) * 5 + (2, 0)}, {"general": (0,) * 6 + (2,)}, "50%", 1]
    )
    assert (saturday.tighter, sunday.tighter, half.tighter, one.tighter) == ([], [], [one], [half])
    free, floored = grid(floors=[0.0, 0.5])
    assert (free.tighter, floored.tighter) == ([floored], [])


def test_a_looser_cell_takes_a_better_schedule_with_its_own_metrics_and_reasons():
    tight, loose = cells = grid(extras=[1, 2])
    finish(tight, [["stay1", "day"], ["eye"]], status="optimal", bound=8.5)
    finish(loose, [["day"], []], bound=12.0)
    run = settle(loose, cells)
    assert (run.status, run.objective, run.bound) == ("feasible", 8.5, 12.0)
    assert (run.carried_from, run.settings) == (tight.settings, loose.settings)
    assert run.schedule.metrics.bed_use < settle(tight, cells).schedule.metrics.bed_use
    reasons = {left.patient: left.reason for left in run.schedule.unscheduled}
    assert reasons.keys() == {"stay2", "long"}
    assert "No bed" not in reasons["stay2"]
    assert orsched.check(friday(), run.schedule) == []


def test_a_tighter_cell_takes_a_looser_bound_and_only_a_schedule_that_keeps_its_rules():
    none, one, two = cells = grid(extras=[0, 1, 2])
    finish(none)
    finish(one)
    finish(two, [["stay1", "day"], ["eye"]], bound=10.0)
    assert (settle(none, cells).status, settle(none, cells).bound) == ("unknown", 10.0)
    assert (settle(one, cells).objective, settle(one, cells).bound) == (8.5, 10.0)
    finish(one, bound=8.5)
    assert [settle(cell, cells).status for cell in cells] == ["unknown", "optimal", "feasible"]


def test_infeasibility_reaches_only_tighter_cells():
    cells = grid(floors=[0.8, 0.9, 1.0])
    for cell, status in zip(cells, ["unknown", "infeasible", "unknown"], strict=True):
        finish(cell, status=status)
    assert [settle(cell, cells).status for cell in cells] == ["unknown", "infeasible", "infeasible"]


@pytest.mark.parametrize("false_proof", [{"status": "infeasible"}, {"bound": 1.0}])
def test_a_proof_that_a_schedule_contradicts_is_not_repeated(false_proof):
    tight, loose = cells = grid(extras=[0, 2])
    finish(tight, [["day"], ["eye"]])
    finish(loose, **false_proof)
    run = settle(loose, cells)
    assert (run.status, run.objective, run.bound) == ("feasible", 3.5, None)
    assert "contradicted" in run.schedule.warnings[0]


@pytest.mark.parametrize(("limit", "starts"), [({"effort": 1}, [0, 1, 1]), ({"time_limit": 1}, [0, 0, 0])])
def test_runs_by_effort_wait_for_their_start_and_timed_runs_fill_the_workers(limit, starts):
    cells, tasks = grid(extras=[1, "50%", 0], **limit), []

    class Job:
        def done(self):
            return True

    class Pool:
        def size(self):
            return 3

        def submit(self, task):
            tasks.append(task)
            return Job()

        def result(self, job):
            return FinishedRun(schedule(friday(), [["day"], []]), 0.0)

    assert set(_solve_all(cells, Pool(), bool)) == set(cells)
    assert [task.start is not None for task in tasks] == starts


def test_a_cancelled_sweep_resumes_and_solves_changed_or_damaged_runs_again(tmp_path):
    cancel, options = threading.Event(), {**GRID, **QUICK, "store": tmp_path / "runs"}
    first = sweep(friday(), **options, cancel=cancel, progress=lambda ended, _: ended == 3 and cancel.set())
    assert first.cancelled
    assert sum(run.error is None for run in first.runs) == 3
    second = sweep(friday("renamed"), **options)
    assert (sum(run.resumed for run in second.runs), objectives(second)) == (3, OPTIMA)
    saved = {path: json.loads(path.read_text()) for path in sorted((tmp_path / "runs").glob("*.json"))}
    cut, forged, swapped, other, *_ = (path for path in saved if saved[path]["blocks"])
    cut.write_text(cut.read_text()[:100])
    forged.write_text(json.dumps({**saved[forged], "objective": 99, "bound": 99}))
    swapped.write_text(other.read_text())
    third = sweep(friday(), **options)
    assert (sum(run.resumed for run in third.runs), objectives(third)) == (5, OPTIMA)


def test_only_the_same_input_settings_and_pools_count_as_finished(tmp_path):
    def already_ended(week, **changes):
        calls, stop = [], threading.Event()
        stop.set()
        sweep(week, **options | changes, cancel=stop, progress=lambda *call: calls.append(call))
        return calls[0][0]

    week, options = friday(), {**QUICK, "policy": BySpecialtyOrAll(False), "store": tmp_path}
    assert objectives(sweep(week, **options)) == [3.5]
    assert already_ended(week) == 1
    assert (
        already_ended(evolve(week, patients=(*week.patients[:4], evolve(week.patients[4], priority=9)))) == 0
    )
    for change in {"policy": BySpecialtyOrAll(True)}, {"time_limit": 31}, {"seed": 1}, {"method": "cg"}:
        assert already_ended(week, **change) == 0


@pytest.mark.parametrize(("deaths", "lost"), [(1, 0), (2, 1)])
def test_a_dead_worker_is_replaced_and_loses_no_other_run(monkeypatch, deaths, lost):
    started = []

    class Doomed(sweep_pools.WorkerProcess):
        def __init__(self):
            super().__init__()
            started.append(self)
            if len(started) <= deaths:
                self.close()

    monkeypatch.setattr(sweep_pools, "WorkerProcess", Doomed)
    result = sweep(friday(), **QUICK, extra_weekend_beds=[0, 1, 2])
    assert objectives(result) == [None if lost else 3.5, 8.5, 10.0]
    assert ["worker died" in run.error for run in result.runs if run.error] == [True] * lost
    assert not any(worker.alive for worker in started)


def test_a_dask_cluster_gives_the_same_results_though_one_of_its_workers_dies():
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, scheduler_port=0, **loopback) as cluster:
        victim = cluster.workers[0].pid
        result = sweep(
            friday(),
            **{**GRID, "policy": "block"},
            method="compact",
            scheduler=cluster.scheduler_address,
            progress=lambda ended, _: ended == 1 and os.kill(victim, signal.SIGTERM),
        )
    assert objectives(result) == OPTIMA[4:]
    assert [(run.status, run.error) for run in result.runs[:2]] == [("optimal", None), ("infeasible", None)]


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PluginError, match=r"pip install .*\[dask\]"):
        sweep(friday(), scheduler="tcp://127.0.0.1:1")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policy": []}, "policy: needs at least one value"),
        ({"policy": ["block", "opne"]}, "Unknown policy 'opne'"),
        ({"pricer": "slow"}, "Unknown pricer 'slow'"),
        ({"pricer": object()}, "pricer: must be a plugin's name"),
        ({"extra_weekend_beds": ["0%", "150%"]}, "extra weekend beds: must be"),
        ({"extra_weekend_beds": {"maternity": 1}}, "unknown ward 'maternity'"),
        ({"min_utilization": [0, 90]}, "minimum utilization: must be"),
        ({"extra_weekend_beds": range(1001)}, "at most 1,000"),
        ({"workers": 0}, "workers: must be"),
        ({"time_limit": -1}, "time limit: must be"),
        ({"store": __file__}, "can't be the folder for finished runs"),
        ({"instances": "week.json"}, "must be instances"),
    ],
)
def test_bad_options_are_refused_before_any_run(options, message):
    with pytest.raises(orsched.OrschedError, match=message) as caught:
        sweep(**{"instances": friday(), **options}, progress=lambda *_: pytest.fail("the sweep began"))
    assert isinstance(caught.value, InputError | PluginError)
