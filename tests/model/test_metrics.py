from collections import Counter

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from documents import INSTANCE_FILE, SCHEDULE_FILE
from orsched import Turnover, Ward
from orsched.model.beds import overfull_warnings
from orsched.model.metrics import BANDS, measure
from orsched.model.schedule import Band, relative_gap


def metrics_of(week, lists, extra=0):
    return measure(week, schedule(week, lists).blocks, extra)


def test_utilization_counts_the_smallest_turnover_and_real_utilization_the_real_one():
    week = instance([patient("a"), patient("b"), patient("c")], [block(), block("B"), block("C", minutes=20)])
    found = metrics_of(week, [["a", "b"], ["c"], []])
    assert (found.scheduled, found.utilization, found.real_utilization) == (3, 190 / 500, 200 / 500)


def test_the_smallest_turnover_of_a_matrix_is_off_the_diagonal():
    week = instance([patient("a"), patient("b")], turnover=Turnover(matrix=((0, 30), (12, 0))))
    found = metrics_of(week, [["a", "b"]])
    assert (found.utilization, found.real_utilization) == (132 / 240, 150 / 240)


def test_beds_count_earlier_patients_and_the_extra_weekend_beds():
    wards = [Ward(id="general", beds=4, weekend_beds=1, occupied=1)]
    week = instance([patient("a", los=2), patient("b", los=9)], [block(day=4)], wards=wards)
    found = metrics_of(week, [["a", "b"]], extra=2)
    assert found.bed_use == (7 + 2 + 3) / (5 * 4 + 2 * 3)
    assert found.weekend_excess == 2 + 1


def test_an_overfull_ward_is_full_and_no_more_and_gets_a_warning():
    week = instance([], wards=[Ward(id="general", beds=2, weekend_beds=1, occupied=2)])
    found = metrics_of(week, [[]])
    assert (found.bed_use, found.weekend_excess) == (1.0, 2)
    saturday, _sunday = overfull_warnings(week, 0)
    assert "Sat 9 Jan" in saturday
    assert overfull_warnings(week, "100%") == []


def test_an_empty_week():
    found = metrics_of(instance([], []), [])
    assert (found.scheduled, found.utilization, found.bed_use) == (0, 0, None)
    assert set(found.priority_bands.values()) == {Band(scheduled=0, listed=0)}


@pytest.mark.parametrize(
    ("scores", "bands"),
    [
        ([1, 2, 3, 4, 5, 6], {"low": 2, "medium": 2, "high": 2}),
        ([5, 5, 5], {"medium": 3}),
        ([1, 1, 1, 1, 1, 9], {"medium": 5, "high": 1}),
    ],
)
def test_bands_are_thirds_that_never_split_a_tie(scores, bands):
    week = instance([patient(str(k), priority=score) for k, score in enumerate(scores)])
    assert Counter(BANDS[third] for third in week.priority_thirds.values()) == bands
    assert BANDS[week.priority_thirds[str(len(scores) - 1)]] == list(bands)[-1]


def test_the_sample_s_metrics():
    plan = orsched.load_schedule(SCHEDULE_FILE)
    newer = evolve(plan.metrics, late_lists=0.006711, default_deviations=2)
    assert measure(orsched.load(INSTANCE_FILE), plan.blocks, "50%") == newer


@pytest.mark.parametrize(
    ("objective", "bound", "gap"),
    [(8, 10, 0.25), (8, 8, 0), (0, 0, None), (-2, -2, None), (-2, 1, None), (0, 1, None), (None, 1, None)],
)
def test_the_gap_is_relative_to_the_objective(objective, bound, gap):
    assert relative_gap(objective, bound) == gap
