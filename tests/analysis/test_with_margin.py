"""The margin against overruns in sweep, explain, diagnose and replan."""

import csv

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.analysis.sweep.axes import grids_of
from orsched.analysis.sweep.summary import summaries
from orsched.report.sweep.page import sweep_html
from orsched.report.sweep.plots import OF_RISKS, plots
from orsched.report.sweep.words import findings
from orsched.run_options import RunOptions
from sweep_weeks import QUICK

EXACT = {"method": "compact", "effort": 20}


def pair(blocks=None, **fields):
    """Together they leave 20 of 240 minutes, with a deviation of 28: a chance of 24% to overrun."""
    patients = [patient("a", duration=100, priority=2.0, **fields), patient("b", duration=100, **fields)]
    return instance(patients, blocks)


@pytest.fixture(scope="module")
def study():
    return orsched.sweep(pair(), max_overrun=["50%", "20%", "30%"], **QUICK)


def test_a_sweep_trades_patients_against_late_lists(study):
    assert [(run.settings.max_overrun, run.objective, run.bound) for run in study.runs] == [
        (0.5, 3, 3),
        (0.2, 2, 2),
        (0.3, 3, 3),
    ]
    assert [run.late_lists for run in study.runs] == pytest.approx([0.24, 0, 0.24], abs=0.001)
    assert "patients go from 2 to 1, and lists expected to overrun from 0.2 to 0.0" in findings(study)[0]


def test_a_smaller_chance_is_the_tighter_setting():
    (grid,) = grids_of(pair(), None, None, None, {"max_overrun": [0.5, 0.1, 0.2]}, RunOptions.of(None, {}))
    tighter = [[other.settings.max_overrun for other in cell.tighter] for cell in grid]
    assert tighter == [[0.1, 0.2], [], [0.1]]
    assert [cell.allows(schedule(pair(), [["a", "b"]])) for cell in grid] == [True, False, False]


def test_a_sweep_follows_the_standing_margin():
    week = evolve(pair(), defaults=orsched.Defaults(max_overrun="20%"))
    ((cell,),) = grids_of(week, None, None, None, {}, RunOptions.of(None, {}))
    assert cell.settings.max_overrun == cell.demands.max_overrun == 0.2


def test_the_page_and_files_show_the_margin(study, tmp_path):
    (view,) = summaries(study)
    (plot,) = plots(view, OF_RISKS["max_overrun"][1])
    safe, *full = plot.marks
    assert safe.label == "20%" and safe.on_front and all(safe.x < m.x and safe.y > m.y for m in full)
    assert "Patients treated against overruns" in sweep_html(study)
    orsched.export_sweep(study, tmp_path / "study.csv")
    rows = csv.DictReader((tmp_path / "study.csv").read_text("utf-8-sig").splitlines())
    assert [(float(r["max_overrun"]), round(float(r["late_lists"]), 2)) for r in rows][:2] == [
        (0.5, 0.24),
        (0.2, 0),
    ]


def test_under_urgent_first_the_page_does_not_call_more_priority_better(study):
    runs = [
        evolve(r, schedule=evolve(r.schedule, settings=evolve(r.settings, urgent_first=1)))
        for r in study.runs
    ]
    assert "priorities: more is better" in sweep_html(study)
    page = sweep_html(orsched.Sweep(tuple(runs)))
    assert "priorities: more is better" not in page and "more patients of urgency class 1 is better" in page


def test_explain_keeps_the_margin_unless_it_is_overruled(tmp_path):
    plan = schedule(pair(), [["a"]], max_overrun=0.2)
    assert orsched.explain(pair(), plan, "b", **EXACT).makes_way == ("a",)
    assert orsched.explain(pair(), plan, "b", max_overrun="50%", **EXACT).makes_way == ()
    orsched.save(pair(), tmp_path / "week.json")
    orsched.save(schedule(pair(), [["a", "b"]]), tmp_path / "full.json")
    result = command("explain", tmp_path / "week.json", tmp_path / "full.json", "--max-overrun", "20%")
    assert result.code == 2 and "chance of overrunning" in result.err


def test_a_block_gains_what_the_margin_keeps_out():
    found = orsched.bottlenecks(pair(), schedule(pair(), [["a"]], max_overrun=0.2), **EXACT)
    assert (found.baseline, found.gains[0].kind, found.gains[0].gain) == (2, "block", 1)


@pytest.mark.parametrize(("minutes", "blamed"), [(240, True), (200, False)])
def test_a_conflict_names_the_margin_only_if_it_is_a_cause(minutes, blamed):
    week = pair([block(minutes=minutes)], mandatory=True)
    result = orsched.solve_or_diagnose(week, max_overrun="20%", **EXACT)
    assert result.status == "infeasible"
    assert any("chance of overrunning is at most 20%" in line for line in result.diagnosis) == blamed


def test_a_change_names_the_margin_and_settling_keeps_it():
    week = pair([block(), block(room="B")])
    new = orsched.replan(week, schedule(week, [["a", "b"], []]), max_overrun="20%", **EXACT)
    assert new.objective == 3 and not orsched.check(week, new) and "not_settled" not in new.warning_kinds
    assert [c.reason_kind for c in new.changes if c.after.room == "B"] == ["overrun_margin"]
