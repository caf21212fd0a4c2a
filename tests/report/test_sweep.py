"""The sweep as people get it: the command, its files and its sentences."""

import csv
import json
import runpy
import signal
import subprocess
import sys

import openpyxl
import pytest
from attrs import evolve

import orsched
from orsched.analysis.sweep.result import Sweep
from orsched.analysis.sweep.run import sweep
from orsched.analysis.sweep.summary import summaries
from orsched.cli import main
from orsched.report.sweep.export import export_sweep
from orsched.report.sweep.plots import BEDS, UTILIZATION, plots
from orsched.report.sweep.tables import sweep_lines
from orsched.report.sweep.words import findings
from places import ROOT
from sweep_weeks import GRID, OPTIMA, QUICK, friday

HOSTILE = "=1+1</title><script>alert(1)</script>\x1b[31m"
OPTIONS = ["--policy", "open,block", "--extra-weekend-beds", "0%, 100%", "--min-utilization", "0,90%"]
OPTIONS += ["--method", "compact", "--workers", "1"]


@pytest.fixture(scope="module")
def both():
    """The second week lacks the long case, so no setting of it reaches the floor."""
    short = evolve(friday(HOSTILE), patients=friday().patients[:4])
    return sweep([friday(), short], **GRID, **QUICK, simulate=True, scenarios=20)


@pytest.fixture
def one(both):
    return Sweep(both.runs[:8])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orsched.save(friday(), "friday.json")
    return tmp_path


def exit_code(*args):
    with pytest.raises(SystemExit) as caught:
        main(["sweep", *args])
    return caught.value.code


def test_sentences_say_what_a_bed_a_floor_and_a_policy_are_worth(one):
    beds, met, costly, policy = findings(one)
    assert "opens 2 beds and adds 7 priority (155.6%): each extra bed buys 3.5 priority and 0.5" in beds
    assert "leaves priority unchanged; utilization is 93.8% already" in met
    assert "costs 2.5 priority (21.7%); utilization goes from 87.5% to 93.8%" in costly
    assert policy.startswith("The block policy in place of open")
    assert policy.endswith("costs 1 priority (22.2%).")
    assert findings(Sweep(one.runs[4:]))[1].endswith("allows no schedule: that is proven.")


def test_a_difference_within_the_gaps_is_called_so(one):
    def cut_short(bound):
        first = evolve(one.runs[0], schedule=evolve(one.runs[0].schedule, status="feasible", bound=bound))
        return findings(Sweep((first, *one.runs[1:])))[0]

    assert "within the runs' gaps" in cut_short(12.0)
    assert "within the runs' gaps" not in cut_short(11.0)


@pytest.mark.parametrize(
    ("cut_short", "bound", "finding", "words"),
    [
        (0, 6.0, 0, "opens 2 beds and adds between 5.5 and 7 priority (7 more in the plans found, of 4.5)."),
        (0, 4.51, 0, "adds 7 priority (155.6%): each extra bed buys"),
        (0, 450.0, 0, "by an amount that no useful bound limits (7 more in the plans found)"),
        (3, 13.0, 2, "costs between 0 and 2.5 priority"),
        (4, 5.0, 3, "may cost up to 1 priority or add up to 0.5"),
    ],
)
def test_wide_gaps_make_a_finding_a_range(one, cut_short, bound, finding, words):
    runs = list(one.runs)
    plan = runs[cut_short].schedule
    plan = evolve(plan, status="feasible", bound=bound, gap=bound / plan.objective - 1)
    runs[cut_short] = evolve(runs[cut_short], schedule=plan)
    assert words in findings(Sweep(tuple(runs)))[finding]
    assert "9900" not in "".join(sweep_lines(Sweep(tuple(runs))))


def test_means_cover_one_named_set_of_instances(both):
    everyone, floored = summaries(both)
    assert (everyone.instances, floored.instances) == (("friday", HOSTILE), ("friday",))
    means = [point.mean(lambda run: run.objective) for point in everyone.points]
    assert means == [4.0, None, 11.5, None, 3.5, None, 10.0, None]
    text = "\n".join(sweep_lines(both))
    assert "Mean of 2 instances: friday, =1+1" in text
    assert "1 of 2 infeasible" in text
    assert "covers only the instances with a schedule both ways: friday." in text


def test_the_front_holds_what_nothing_beats_and_the_plots_mark_it(one):
    (view,) = summaries(one)
    assert [k for k, point in enumerate(view.points) if point in view.front] == [0, 1, 2, 3, 7]
    free, floored = plots(view, BEDS)
    assert [(mark.series, mark.on_front) for mark in free.marks] == [(1, False), (0, True)] * 2
    assert free.marks[0].x < free.marks[2].x
    assert free.marks[0].y > free.marks[2].y
    assert floored.absent == ["With no extra weekend beds: block infeasible."]
    assert [len(plot.marks) for plot in plots(view, UTILIZATION)] == [3, 4]


def test_files_hold_every_run_and_keep_names_as_text(both, tmp_path):
    for suffix in ("csv", "xlsx", "html"):
        export_sweep(both, tmp_path / f"s.{suffix}")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["objective"]) if row["objective"] else None for row in rows[:8]] == OPTIMA
    assert (rows[5]["status"], rows[8]["instance"]) == ("infeasible", "'" + HOSTILE)
    assert float(rows[0]["overtime_minutes"]) == pytest.approx(both.runs[0].simulation.overtime_minutes.mean)
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert (book.sheetnames, book["Runs"].max_row) == (["Runs", "Means", "Findings"], 17)
    assert book["Runs"]["A17"].data_type == "s"
    page = (tmp_path / "s.html").read_text("utf-8")
    assert "each extra bed buys" in page
    assert "<script" not in page
    assert "\x1b" not in page


@pytest.mark.parametrize("runs", [slice(0, 1), slice(5, 6), slice(13, 14)])
def test_a_single_run_with_or_without_a_schedule_has_a_page(both, runs, tmp_path):
    export_sweep(Sweep(both.runs[runs]), tmp_path / "s.html")
    assert ("No run found a schedule" in (tmp_path / "s.html").read_text("utf-8")) == (runs.start > 0)


def test_ctrl_c_keeps_finished_runs_and_the_same_command_carries_on(folder, capsys):
    args = ["friday.json", *OPTIONS, "--json", "--out", "s.html"]
    command = [sys.executable, "-c", "from orsched.cli import main; main()", "sweep", *args]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "8 runs" in process.stderr.readline()
        assert "1 of 8" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, json.loads(out)["cancelled"]) == (130, True)
    assert "the same command carries on" in err
    assert not (folder / "s.html").exists()
    assert exit_code(*args) == 0
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert [run["objective"] for run in runs] == [run["bound"] for run in runs] == OPTIMA
    assert 0 < sum(run["resumed"] for run in runs) < 8
    assert (runs[2]["instance"], runs[2]["settings"]["extra_weekend_beds"]) == ("friday", "100%")
    assert orsched.check(friday(), orsched.load_schedule(runs[2])) == []
    assert (folder / "s.html").exists()


def test_no_schedule_at_all_exits_3(folder, capsys):
    assert exit_code("friday.json", "--min-utilization", "100%", "--method", "compact", "--no-store") == 3
    assert "infeasible" in capsys.readouterr().out
    assert [path.name for path in folder.iterdir()] == ["friday.json"]


@pytest.mark.parametrize(
    "args",
    [["--out", "friday.json"], ["--out", "s.pdf"], ["--out", "no/s.csv"], ["--policy", "block,"], ["x.json"]],
)
def test_bad_usage_exits_2_and_writes_nothing(folder, args):
    assert exit_code("friday.json", *args) == 2
    assert [path.name for path in folder.iterdir()] == ["friday.json"]


def test_the_study_has_a_row_for_each_figure_of_the_paper(one):
    study = runpy.run_path(str(ROOT / "benchmarks" / "study.py"))
    cases = study["paper_figures"]()
    # Open beats block by 1, proven; the second instance has no schedule.
    results = {case: [one.runs[0 if case.policy == "open" else 4], one.runs[5]] for case in cases}
    text = "\n".join(study["tables"](results))
    assert all(f"({figures['Objective']})" in text for figures in cases.values())
    assert "| week | 300 | modified → open | 0% | 0 | 1 | +28.57 (-0.72) | 1 | 1 |" in text
    assert "1/2; 1 of 2 infeasible (2/10)" in text
