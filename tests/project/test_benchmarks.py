"""The benchmark scripts still run, on tiny cases. Nothing here judges a time."""

import math
import sys
from functools import partial
from importlib import import_module

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from places import ROOT

BENCHMARKS = ROOT / "benchmarks"
SCRIPTS = sorted(file.stem for file in BENCHMARKS.glob("*.py"))
NEEDS = {"cpsat": "ortools", "plot": "matplotlib"}  # of the extra `bench`


@pytest.fixture
def script(monkeypatch):
    """The scripts import each other by bare names, which other tests must not inherit."""
    monkeypatch.syspath_prepend(BENCHMARKS)
    yield import_module
    for name in SCRIPTS:
        sys.modules.pop(name, None)


def greedy_trap():
    """One long case is worth less than the two short ones that it shuts out."""
    short = [patient(name, priority=2, duration=100) for name in "bc"]
    return instance([patient("a", priority=3, duration=140), *short], [block()])


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_imports(script, name):
    if name in NEEDS:
        pytest.importorskip(NEEDS[name])
    script(name)


def test_the_figures_have_the_pages_columns(script, tmp_path):
    figures, micro = script("figures"), script("micro")
    rows = [
        figures.Solves("Tiny", {"patients": 4}, 30, figures.BLOCK, [1]),
        figures.Timed("Start-up", "One", partial(micro.start_up, patients=4, repeats=1)),
        figures.Timed("Simulation", "Five", partial(micro.simulation, patients=4)),
    ]
    head, rule, solved, started, simulated = figures.table(rows, tmp_path)
    assert f"{head}\n{rule}\n" in (BENCHMARKS.parent / "docs" / "performance.md").read_text("utf-8")
    assert solved.startswith("| Tiny | Seed 1; block | 30 s | 1 of 1 proven optimal within ")
    assert started.startswith("| Start-up | One | | `orsched --help` ")
    assert simulated.endswith(" s |")


def test_the_figures_count_the_runs_that_a_mean_leaves_out(script):
    def result(status, objective=None, gap=None):
        trace = [(1.0, objective, None), (2.0, objective, None)]
        return script("cases").Result("w", "orsched", {}, status, objective, None, gap, 3.0, 100, trace, {})

    results = [result("optimal", 5, 0), result("feasible", 5, 0.02), result("unknown")]
    assert list(script("figures").facts(results)) == [
        "1 of 3 proven optimal within 3.0 s",
        "1 of 3 `unknown`",
        "mean gap 1.00%, widest 2.00%",
        "first schedule within 2.0 s",
        "100 MB",
    ]


def test_the_pricers_are_compared(script, tmp_path):
    pytest.importorskip("routepricer")
    words, _ = script("micro").pricing(tmp_path, patients=40)
    assert "subproblems" in words


def test_a_folders_instances_are_judged(script, tmp_path, monkeypatch, capsys):
    orsched.save(greedy_trap(), tmp_path / "mine.json")
    (tmp_path / "reference.csv").write_text("instance,policy,best_known\nmine,open,4\n")
    arguments = ["run.py", str(tmp_path), "--only", "other", "--out", str(tmp_path / "out")]
    monkeypatch.setattr(sys, "argv", arguments)
    script("run").main()
    assert "| 1 of 1 reached; 1 of 1 proven | yes |" in capsys.readouterr().out


def test_a_peers_plan_and_bound_become_a_schedule(script):
    def solver(problem, start, seconds_left, report):
        assert any(start)
        report(((1, 2),), 4.5)
        report(((0,),), math.inf)

    week, trace = greedy_trap(), []
    schedule = script("peer").solve_with(solver, week, {"time_limit": 30}, trace)
    assert (schedule.status, schedule.objective, schedule.bound) == ("feasible", 4, 4.5)
    assert trace[-1][1:] == (4, 4.5)
    assert not orsched.check(week, schedule)


def test_a_peers_false_bound_is_refused(script):
    def solver(problem, start, seconds_left, report):
        report(((1, 2),), 3.5)

    with pytest.raises(RuntimeError, match="below a schedule"):
        script("peer").solve_with(solver, greedy_trap(), {"time_limit": 30}, [])


def test_cp_sat_solves_a_tiny_week(script, tmp_path):
    pytest.importorskip("ortools")
    orsched.save(greedy_trap(), tmp_path / "week.json")
    result = script("cases").run_case(tmp_path / "week.json", "cpsat", {"time_limit": 30}, tmp_path)
    assert (result.status, result.objective) == ("optimal", 4)


def by_cp_sat(script, week, **options):
    pytest.importorskip("ortools")
    return script("peer").solve_with(script("cpsat").solve, week, {"time_limit": 30, **options}, [])


@pytest.mark.parametrize("order", [None, "late"])
def test_cp_sat_keeps_a_hospitals_own_rules(script, order):
    """Each rule leaves one patient out."""
    alike = {
        "icu": {"los": 1, "icu_nights": 1},
        "robot": {"needs": ("robot",), "duration": 130},
        "second": {"needs": ("Ada",), "duration": 130},
        "set": {"needs": ("set",)},
    }
    patients = [patient(f"{name}{k}", **fields) for name, fields in alike.items() for k in range(2)]
    patients += [patient(f"short{k}", duration=5, room="E", order=order if k else None) for k in range(3)]
    week = instance(
        patients,
        [*map(block, "ABCD"), block("E", max_cases=2)],
        wards=[orsched.Ward(id="ICU", beds=1)],
        resources=[orsched.Resource(id="robot", count=1), orsched.Resource(id="set", count=1, per="day")],
    )
    schedule = by_cp_sat(script, week)
    assert (schedule.status, schedule.objective) == ("optimal", 6)
    assert not orsched.check(week, schedule)


def test_cp_sat_refuses_urgent_first(script):
    with pytest.raises(NotImplementedError, match="can't model urgent-first"):
        by_cp_sat(script, instance([patient("a", urgency=1), patient("b")]), urgent_first=1)


def test_a_commit_is_exported_once_and_an_unknown_one_is_named(script, tmp_path):
    if not (BENCHMARKS.parent / ".git").exists():
        pytest.skip("needs the repository")
    code = script("release").export("HEAD", tmp_path)
    assert (code / "plugins" / "orsched_plugins" / "__init__.py").is_file()
    assert [script("release").export("HEAD", tmp_path)] == list(tmp_path.iterdir())
    with pytest.raises(SystemExit, match="no-such-ref"):
        script("release").export("no-such-ref", tmp_path)


def test_weeks_ahead_plans_by_classes_and_due_dates_and_not_by_the_given_scores(script, tmp_path, capsys):
    cases = [
        patient("a", priority=90, duration=200, urgency=4, waited=0, due_day=90),
        patient("b", priority=0.5, duration=200, urgency=2, waited=30, due_day=-2),
    ]
    orsched.save(instance(cases, [block(day=1), block(day=8)], days=14), tmp_path / "tiny.json")
    script("weeks_ahead").main([str(tmp_path / "tiny.json"), "--effort", "2"])
    assert capsys.readouterr().out.endswith("| tiny | 1 | 2 | 2: 1.0, 4: 8.0 |\n")


def test_targets_against_a_reference_compare_case_by_case(script):
    def result(objective, bound, **reference):
        return script("cases").Result(
            "w", "orsched", {}, "feasible", objective, bound, 0, 1, 1, [], reference
        )

    judges = script("judges")
    results = [result(99, 100, best_known="100"), result(100, 100, best_known="100")]
    assert judges.nears_reference(results) == ("mean 99.50% of the best known, lowest 99.00%", False)
    results = [result(900, 902, best_known="890", total="1000")]
    assert judges.cheap(results) == ("0 dearer; mean gap 2.00% of cost", True)


def test_a_year_counts_those_who_still_wait_and_names_each_missed_target(script):
    year = script("year")
    week, arrivals = year.hospital(year.cases_of(None, None)[:300], seed=0)
    assert (len(week.blocks), round(len(week.patients) / sum(arrivals.rates.values()))) == (25, 8)
    stuck = patient("stuck", duration=999, urgency=4, due_day=-100)
    clerk = year.year(evolve(week, patients=(*week.patients, stuck)), arrivals, "due-date", 0, 1)
    assert clerk.latest == 107 and 70 < clerk.treated < 120
    assert year.missed(clerk._replace(class_2_late=0.1), clerk) == ["treated", "days late"]
    worse = clerk._replace(treated=200, days_late=0, class_2_late=0.11, latest=134)
    assert year.missed(worse, clerk) == ["class 2", "latest"]
