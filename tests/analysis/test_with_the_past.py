"""The analyses of a plan that was made in mid-week, and keeps the days before as they were."""

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import Schedule, Ward
from orsched.model.anonymity import anonymised

BLOCKS = [block(), block(day=2)]
PATIENTS = [
    patient("treated", priority=2, duration=120, urgency=1),
    patient("booked", priority=5, duration=200),
    patient("waits", priority=3, duration=200),
]
WEEK = instance(PATIENTS, BLOCKS, wards=[Ward(id="general", beds=1)])


@pytest.fixture(scope="module")
def plan():
    before = evolve(WEEK, patients=(*PATIENTS, patient("discharged", los=3)))
    old = orsched.restate(before, schedule(before, [["treated", "discharged"], ["booked"]]))
    return orsched.replan(WEEK, old, book_from=1, effort=3)


def test_only_those_on_open_days_make_way(plan):
    assert orsched.explain(WEEK, plan, "treated", effort=1).slot.day == 0
    answer = orsched.explain(WEEK, plan, "waits", effort=3)
    assert (answer.slot.day, answer.makes_way, answer.replanned_cost_range) == (2, ("booked",), (2, 2))


def test_bottlenecks_count_the_past_and_add_nothing_to_it(plan):
    answer = orsched.bottlenecks(WEEK, plan, effort=5, urgent_first=1)
    assert (answer.objective, answer.baseline, answer.baseline_bound) == (7, 7, 7)
    assert answer.baseline_urgent == {1: 1}
    assert [(one.gain, "Wed 6 Jan" in one.addition) for one in answer.gains if one.kind == "block"] == [
        (3, True)
    ]


def test_the_highest_utilization_counts_the_past(plan):
    unknown = Schedule(status="unknown", settings=plan.settings, blocks=(), past=plan.past)
    lines = orsched.diagnose(WEEK, unknown, min_utilization=0.95, effort=3).diagnosis
    assert lines[0].startswith("The minimum utilization of 95% can't be reached.")
    assert lines[1].startswith("The highest utilization found is 81.2%")  # 120 + 10 + 60 + 200 of 480


def test_a_replay_finds_no_fault_with_the_past_and_counts_its_beds(plan):
    result = orsched.simulate(WEEK, plan, scenarios=2)
    assert (result.warnings, result.bed_use.mean) == ((), pytest.approx(3 / 7))


def test_an_anonymous_copy_names_nobody_of_the_past(plan):
    assert "discharged" in repr(plan.past)
    copy = repr(anonymised(WEEK, plan)[1])
    assert not any(name in copy for name in ("treated", "discharged"))


def test_a_sweep_takes_book_from_as_a_day_of_its_instance():
    runs = orsched.sweep(
        WEEK, policy=["block", "open"], extra_weekend_beds=0, book_from="tue", effort=2, workers=1
    ).runs
    for run in runs:
        assert (run.objective, run.settings.book_from) == (5, "2027-01-05")
        assert "free_place" not in {entry.kind for entry in run.schedule.unscheduled}
