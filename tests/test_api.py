"""What `orsched.solve` promises a host program."""

import logging
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import orsched
from builders import block, instance, patient
from orsched import Turnover, Ward


@pytest.fixture(scope="module")
def week():
    """Hard enough that no short run proves it."""
    return orsched.generate("week", seed=100)


def test_an_empty_list_gives_an_empty_schedule():
    result = orsched.solve(instance([]))
    assert (result.status, result.objective, result.bound, result.blocks) == ("optimal", 0, 0, ())


def test_a_patient_who_fits_no_block_is_left_out_with_the_reason():
    result = orsched.solve(instance([patient("a"), patient("long", duration=500)]))
    assert (result.status, result.objective) == ("optimal", 1)
    assert [(left.patient, "500" in left.reason) for left in result.unscheduled] == [("long", True)]


def test_a_mandatory_patient_who_fits_no_block_makes_the_week_infeasible():
    result = orsched.solve(instance([patient("long", duration=500, mandatory=True)]))
    assert (result.status, result.objective, result.bound) == ("infeasible", None, None)


def test_an_overfull_ward_warns_and_takes_nobody_that_day():
    ward = Ward(id="general", beds=1, occupied=(2, 0, 0, 0, 0, 0, 0))
    result = orsched.solve(instance([patient("a", los=1)], [block(day=0), block(day=1)], wards=[ward]))
    assert [entry.day for entry in result.blocks] == [1]
    assert "takes nobody new" in result.warnings[0]


def test_a_block_of_fifty_cases_is_filled_and_proven():
    draw = random.Random(1)
    cases = [
        patient(f"p{k}", duration=draw.randint(9, 17), priority=draw.choice([1, 2, 4])) for k in range(120)
    ]
    long_day = instance(cases, [block(minutes=750)], turnover=Turnover(same_surgeon=1, other_surgeon=1))
    best = [0] * 752  # a knapsack, since all turnovers are equal
    for case in cases:
        for room in range(751, case.duration, -1):
            best[room] = max(best[room], best[room - case.duration - 1] + case.priority)
    result = orsched.solve(long_day, effort=20)
    assert (result.status, result.objective) == ("optimal", best[751])
    assert len(result.blocks[0].surgeries) >= 50


@pytest.mark.parametrize("policy", ["block", "open"])
def test_a_long_stay_week_is_proven(policy):
    assert orsched.solve(orsched.generate("long", seed=4), policy=policy, effort=30).status == "optimal"


def test_more_effort_buys_a_lower_bound_past_the_root(week):
    phases = []
    short = orsched.solve(week, effort=24, progress=lambda now: phases.append(now.phase))
    assert "branch and price" in phases
    assert orsched.solve(week, effort=60).bound < short.bound


def test_effort_and_seed_repeat_exactly_whatever_the_pace_or_threads(week):
    def slowly(_):
        time.sleep(0.02)

    runs = [{"threads": 1}, {"threads": 2, "progress": slowly}, {"seed": 1}]
    with ThreadPoolExecutor(3) as pool:
        first, second, reseeded = pool.map(lambda options: orsched.solve(week, effort=8, **options), runs)
    assert (first.blocks, first.bound) == (second.blocks, second.bound)
    assert first.blocks != reseeded.blocks


def test_a_gap_stops_the_run(week):
    result = orsched.solve(week, gap="6%", time_limit=600)
    assert result.status == "feasible"
    assert 0 < result.gap <= 0.06


def test_a_cancelled_run_keeps_its_best_and_reports_on_the_callers_thread(week):
    cancel, seen, threads = threading.Event(), [], set()

    def watch(progress):
        seen.append(progress)
        threads.add(threading.current_thread())
        if progress.phase == "column generation":
            cancel.set()

    result = orsched.solve(week, time_limit=600, progress=watch, cancel=cancel)
    assert threads == {threading.current_thread()}
    objectives = [step.objective for step in seen if step.objective is not None]
    bounds = [step.bound for step in seen if step.bound is not None]
    assert (objectives, bounds) == (sorted(objectives), sorted(bounds, reverse=True))
    assert result.objective >= objectives[-1] - 1e-9
    assert orsched.check(week, result) == []


def test_a_run_with_no_time_still_has_a_true_bound_and_keeps_its_start(week):
    start = orsched.solve(week, effort=4)
    result = orsched.solve(week, start=start, time_limit=0)
    assert result.blocks == start.blocks
    assert result.bound >= start.bound


def test_a_solve_prints_nothing_and_changes_no_global_state(week, capfd):
    def state():
        generators = random.getstate(), np.random.get_state()[1].tolist()
        handlers = signal.getsignal(signal.SIGINT), list(logging.root.handlers)
        return Path.cwd(), dict(os.environ), np.geterr(), generators, handlers

    before = state()
    orsched.solve(week, effort=12)
    assert state() == before
    assert capfd.readouterr() == ("", "")


def test_an_error_in_the_callback_reaches_the_caller(week):
    def fail(progress):
        if progress.objective:
            raise KeyError("host")

    with pytest.raises(KeyError, match="host"):
        orsched.solve(week, time_limit=600, progress=fail)


@pytest.mark.parametrize(
    ("option", "value", "place"),
    [
        ("time_limit", -1, "time limit"),
        ("time_limit", float("nan"), "time limit"),
        ("effort", 0, "effort"),
        ("threads", 0, "threads"),
        ("method", "magic", "method"),
        ("min_utilization", 90, "minimum utilization"),
        ("extra_weekend_beds", 0.5, "extra weekend beds"),
        ("extra_weekend_beds", {"nowhere": 1}, "extra weekend beds"),
    ],
)
def test_a_bad_setting_is_named(option, value, place):
    with pytest.raises(orsched.InputError) as error:
        orsched.solve(instance([patient("a")]), **{option: value})
    assert [fault.place for fault in error.value.faults] == [place]
