"""`orsched run`, and its progress."""

import json
import signal

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command, process
from orsched import Progress, Schedule, Ward, api
from orsched.cli import options
from orsched.cli.progress import Watch

WEEK = instance(
    [patient("a", priority=3, los=1), patient("b", priority=2, specialty="eyes"), patient("c", duration=999)],
    wards=[Ward(id="general", beds=2, weekend_beds=0, occupied=1)],
)
IMPOSSIBLE = evolve(WEEK, patients=(*WEEK.patients[:2], evolve(WEEK.patients[2], mandatory=True)))
QUICK = "--effort", "1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orsched.save(WEEK, "week.json")
    orsched.save(IMPOSSIBLE, "impossible.json")
    orsched.save(schedule(WEEK, [["a", "b"]], policy="open", extra_weekend_beds="50%"), "old.json")
    return tmp_path


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(api, "solve_with", lambda *_, **__: pytest.fail("solved"))


def test_the_week_goes_to_standard_output_and_the_rest_to_standard_error():
    code, out, err = command("run", "week.json", "--policy", "open", *QUICK)
    assert code == 0
    assert "Total priority  5 (bound 5, gap 0.00%)" in out
    assert "Warning: Ward general already holds 1 patients on Sat 9 Jan" in err
    assert "Warning" not in out


def test_with_no_instance_the_example_is_planned_and_written_in_every_format(folder):
    names = "plan.json", "plan.html", "plan.xlsx", "plan.csv"
    code, out, err = command("run", *QUICK, "--json", "--simulate", *(f"--out={name}" for name in names))
    assert code == 0
    assert "bundled example" in err
    assert json.loads(out) == json.loads((folder / "plan.json").read_bytes())
    assert json.loads(out)["simulation"]["scenarios"] == 1000
    assert orsched.check(orsched.example(), orsched.load_schedule("plan.json")) == []
    assert all(f"Wrote {name}" in err and (folder / name).stat().st_size for name in names)


def test_every_flag_reaches_the_solve():
    given = {"policy": "modified", "extra_weekend_beds": "50%", "min_utilization": 0.1, "method": "compact"}
    given |= {"master": "scip", "pricer": "python", "initial": "greedy", "improver": "none"}
    given |= {"adjuster": "none", "time_limit": 20, "gap": 0.01, "effort": 2, "seed": 7, "threads": 1}
    given |= {"max_overrun": 0.2, "max_overflow": 0.1, "urgent_first": 2, "book_from": "2027-01-04"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    settings = json.loads(command("run", "week.json", "--json", "--release-sessions", *flags).out)["settings"]
    assert settings == given | {"rules": [], "release_sessions": True}


def test_no_schedule_exits_3_and_says_why():
    code, out, _ = command("run", "impossible.json", *QUICK, "--out", "plan.json")
    result = orsched.load_schedule("plan.json")
    assert (code, result.status) == (3, "infeasible")
    assert result.diagnosis[0] in out


def test_a_search_without_a_schedule_leaves_time_for_the_diagnosis(monkeypatch):
    def search(_, options, __):
        progress, cancel = options.progress, options.cancel
        for objective, seconds in (None, 56.0), (1.0, 59.0), (None, 58.0):
            progress(Progress("search", objective, None, None, seconds))
            stopped.append(cancel.is_set())
        return Schedule(status="unknown", blocks=())

    stopped = []
    monkeypatch.setattr(api, "solve_with", search)
    assert command("run", "impossible.json", "--time-limit", "60").code == 3
    assert stopped == [False, False, True]


def test_bad_outputs_are_all_reported_before_solving(no_solving):
    code, _, err = command("run", "week.json", "--out", "none/plan.json", "--out", "plan.pdf")
    assert code == 2
    assert "the folder none does not exist" in err
    assert "plan.pdf: the name must end in" in err


def test_an_input_is_never_an_output(no_solving, folder):
    (folder / "link.json").symlink_to("week.json")
    assert command("run", "week.json", "--out", "link.json").code == 2
    assert orsched.load("week.json") == WEEK


def test_a_table_of_a_folder_is_never_an_output(folder):
    assert command("convert", "week.json", "--out", "week").code == 0
    before = (folder / "week/Patients.csv").read_bytes()
    assert command("run", "week", *QUICK, "--out", "week/Patients.csv").code == 2
    assert (folder / "week/Patients.csv").read_bytes() == before
    assert [command("run", "week", *QUICK, "--out", "week/plan.csv").code for _ in range(2)] == [0, 0]


def test_an_output_that_fails_late_costs_neither_the_others_nor_the_result(monkeypatch, folder):
    def solve_and_obstruct(*args, solve=api.solve_with, **keywords):
        (folder / "plan.csv").mkdir()
        return solve(*args, **keywords)

    monkeypatch.setattr(api, "solve_with", solve_and_obstruct)
    code, out, err = command("run", "week.json", *QUICK, "--out", "plan.csv", "--out", "plan.json")
    assert (code, orsched.load_schedule("plan.json").objective) == (2, 3)
    assert "Total priority  3" in out
    assert "plan.csv: can't be written" in err


def test_from_keeps_the_old_settings_that_are_not_given_and_lists_changes():
    orsched.save(evolve(WEEK, patients=(*WEEK.patients[:2], patient("new"))), "week.json")
    flags = "--from", "old.json", "--out", "old.json", "--extra-weekend-beds", "0"
    code, out, err = command("run", "week.json", *QUICK, *flags)
    new = orsched.load_schedule("old.json")
    assert (code, new.objective, new.settings.policy, new.settings.extra_weekend_beds) == (0, 6, "open", 0)
    assert "Kept from the earlier schedule: policy open, no minimum utilization." in err
    assert ["new", "added"] in [line.split()[:2] for line in out.splitlines()]


def test_no_schedule_never_replaces_the_earlier_one(folder):
    before = (folder / "old.json").read_bytes()
    code, _, err = command(
        "run", "impossible.json", *QUICK, "--from", "old.json", "--out", folder / "old.json"
    )
    assert (code, (folder / "old.json").read_bytes()) == (3, before)
    assert "as it was" in err


def test_ctrl_c_keeps_and_writes_the_best_schedule(folder):
    # This pricer is far too slow to prove this week optimal, so only Ctrl-C ends the run early.
    week = instance(
        [patient(f"p{k}", duration=31 + k * 7 % 97, priority=1 + k * 13 % 29) for k in range(400)],
        [block(f"R{k}", minutes=300 + k) for k in range(40)],
    )
    orsched.save(week, "week.json")
    with process(
        "run", "week.json", "--time-limit=100", "--threads=1", "--pricer=milp", "--out=plan.json"
    ) as child:
        next(line for line in child.stderr if b"best " in line and b"best -" not in line)
        child.send_signal(signal.SIGINT)
        _, err = child.communicate()
    assert (child.returncode, b"Stopped by Ctrl-C" in err) == (0, True)
    assert orsched.check(week, orsched.load_schedule("plan.json")) == []


def test_ctrl_c_before_any_schedule_leaves_files_alone(monkeypatch, folder):
    def interrupted(*_, **__):
        signal.raise_signal(signal.SIGINT)
        return Schedule(status="unknown", blocks=())

    before = (folder / "old.json").read_bytes()
    monkeypatch.setattr(api, "solve_with", interrupted)
    assert command("run", "week.json", "--out", "old.json").code == 3
    assert (folder / "old.json").read_bytes() == before


def test_ctrl_c_while_loading_exits_quietly(monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(api, "load", interrupted)
    assert command("run", "week.json") == (130, "", "")


def test_a_double_ctrl_c_is_one_request_but_a_later_one_quits(monkeypatch):
    before = signal.getsignal(signal.SIGINT)
    with options.cancel_on_interrupt() as cancel:
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        assert cancel.is_set()
        monkeypatch.setattr(options, "_PATIENCE_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_a_log_gets_few_lines_but_every_notice(capsys):
    watch = Watch(live=False)
    for step in range(2400):
        watch(Progress("search", step or None, 3000, None, step / 4))
    watch(Progress("compiling the pricer", None, None, None, 0, "preparing"))
    lines = capsys.readouterr().err.splitlines()
    assert 10 < len(lines) < 40
    assert "best 1  bound 3,000" in lines[1]
    assert lines[-1].startswith("Compiling the pricer")
