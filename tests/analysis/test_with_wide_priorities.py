"""Explanations, changed plans, sweeps and reports stay true with a priority that means "must go"."""

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import Sweep, Ward
from orsched.analysis.replan.steps import ordinary_priority
from orsched.analysis.sums import difference
from orsched.analysis.sweep.carry import settle
from orsched.analysis.sweep.grid import FinishedRun, build_grid
from orsched.analysis.sweep.summary import summaries
from orsched.model.metrics import measure
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.terminal import plan_lines
from orsched.report.sweep.tables import sweep_lines
from orsched.report.text import gap_percent, score
from orsched.run_options import RunOptions

HUGE = 999_999_999
MUST = patient("must", priority=HUGE, duration=240, room="M")
BLOCKS = [block(room="M"), block(minutes=140)]


def test_a_difference_keeps_the_small_part_and_drops_the_noise():
    assert difference(HUGE + 0.3, HUGE + 0.1, 0.1) == 0.2
    assert difference(HUGE + 0.1 + 0.2, HUGE + 0.3, 1e-9) == 0
    assert difference(100.00001, 100, 1) == 0
    assert difference(1e-12, 3e-12, 1e-12) == -2e-12


def test_explain_gives_the_cost_beside_a_huge_priority():
    week = instance(
        [MUST, patient("in", priority=3.3, duration=140), patient("out", priority=1.1, duration=140)], BLOCKS
    )
    answer = orsched.explain(week, schedule(week, [["must"], ["in"]]), "out", effort=10)
    assert (answer.makes_way, answer.cost, answer.replanned_cost) == (("in",), 2.2, 2.2)


def test_the_least_priority_makes_way_beside_a_huge_one():
    small = [patient(name, duration=30) for name in "ab"]
    week = instance(
        [MUST, *small, patient("high", priority=9, duration=80), patient("out", duration=80)],
        [BLOCKS[0], block(minutes=180)],
    )
    answer = orsched.explain(week, schedule(week, [["must"], ["a", "b", "high"]]), "out", effort=10)
    assert (sorted(answer.makes_way), answer.cost) == (["a", "b"], 1)


@pytest.mark.parametrize(
    ("priorities", "expected"),
    [([], 1), ([0, 0], 1), ([0, 2, 7], 3), ([2, 4, HUGE], 3), ([3, HUGE, HUGE], 3), ([0, HUGE], HUGE / 2)],
)
def test_a_booking_is_worth_an_ordinary_priority(priorities, expected):
    assert ordinary_priority(priorities) == expected


def test_a_gain_shows_beside_a_huge_priority():
    week = instance([MUST, patient("stay", priority=2, los=1)], BLOCKS, wards=[Ward(id="general", beds=0)])
    gains = orsched.bottlenecks(week, schedule(week, [["must"], []]), effort=10).gains
    assert (gains[0].kind, gains[0].gain) == ("bed", 2)


def test_replan_names_the_price_of_the_bookings_in_full():
    booked = [MUST, patient("low", duration=140)]
    old = schedule(instance(booked, BLOCKS), [["must"], ["low"]])
    week = instance([*booked, patient("high", priority=4, duration=140)], BLOCKS)
    new = orsched.replan(week, old, effort=10)
    assert new.status == "feasible"
    assert "priority 1,000,000,003, against 1,000,000,000." in new.warnings[-1]


def test_a_sweep_tells_runs_apart_that_differ_in_the_small_part():
    week = instance(
        [MUST, patient("a", priority=0.04), patient("b", specialty="eyes", priority=0.02)], BLOCKS
    )
    cells = build_grid("week", week, ["block", "open"], [0], [0.0], [{}], RunOptions.of(None, {}))
    for cell, names, bound in zip(cells, (["a"], ["a", "b"]), (HUGE + 0.05, HUGE + 0.06), strict=True):
        found = evolve(schedule(week, [["must"], names]), settings=cell.settings, bound=bound)
        # Equal utilization, so that only the priority decides the front.
        cell.outcome = FinishedRun(evolve(found, metrics=measure(week, found.blocks[:1], 0)), 1.0)
    result = Sweep(tuple(settle(cell, cells) for cell in cells))
    assert [run.status for run in result.runs] == ["feasible", "optimal"]
    assert [point.settings.policy for point in summaries(result)[0].front] == ["open"]
    text = "\n".join(sweep_lines(result))
    assert "adds 0.02 priority" in text
    assert "within the runs' gaps" not in text
    assert "999,999,999.040" in text


def test_printed_scores_keep_the_small_part():
    assert score(HUGE + 0.001) == "999,999,999.001"
    assert score(20_000 * 1e9 + 0.1) == "20,000,000,000,000.1"
    assert gap_percent(1e-12) == "0.01%"
    week = instance([MUST, patient("a", priority=2e-5)], BLOCKS)
    lines = plan_lines(agenda_of(week, schedule(week, [["must"], ["a"]])), None, 120)
    assert "Total priority  999,999,999.00002" in lines
