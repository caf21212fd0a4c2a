"""The log: silent by default, shown by `--verbose`, and never about a patient."""

import json
import logging
import subprocess
import sys

import pytest

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.cli import progress

SECRET = "Zzyzx"
WEEK = instance(
    [patient(f"{SECRET}-{k}", priority=k, duration=100, procedure=SECRET) for k in (1, 2, 3)], [block()]
)
COMMANDS = {
    "run": ["run", "week.json"],
    "replan": ["run", "week.json", "--from", "plan.json"],
    "diagnose": ["run", "week.json", "--min-utilization", "100%"],
    "explain": ["explain", "week.json", "plan.json", f"{SECRET}-1"],
    "bottlenecks": ["explain", "week.json", "plan.json"],
    "sweep": ["sweep", "week.json", "--no-store", "--workers", "1", "--method", "compact"],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orsched.save(WEEK, "week.json")
    orsched.save(schedule(WEEK, [[f"{SECRET}-2", f"{SECRET}-3"]]), "plan.json")


def log_lines(err):
    return [line for line in err.splitlines() if " orsched." in line]


@pytest.mark.parametrize("name", COMMANDS)
def test_verbose_shows_the_solves_log_beside_json_and_names_no_patient(name):
    _, out, err = command(*COMMANDS[name], "--effort", 2, "--json", "--verbose")
    assert json.loads(out)
    assert any("DEBUG orsched.kernel" in line for line in log_lines(err))
    assert not any(SECRET in line for line in log_lines(err))


@pytest.mark.parametrize("flags", [[], ["--seed", "-1"]])
def test_verbose_leaves_the_logger_as_it_was(flags):
    root = logging.getLogger("orsched")
    assert not log_lines(command("run", "week.json", "--effort", 1).err)
    before = root.level, list(root.handlers)
    command("run", "week.json", "--effort", 1, "--verbose", *flags)
    assert (root.level, root.handlers) == before


def test_a_log_line_clears_the_live_line_first(monkeypatch):
    monkeypatch.setattr(progress, "is_terminal", lambda _: True)
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": "300"}.items():
        monkeypatch.setenv(name, value)
    err = command("explain", "week.json", "plan.json", "--effort", 2, "--verbose").err
    after_live = [line for line in err.split("\n") if "Ctrl-C stops" in line and " orsched." in line]
    assert after_live
    assert all("\x1b[2K" in line.rpartition("Ctrl-C stops")[2] for line in after_live)


def test_the_library_prints_nothing_and_configures_nothing():
    program = (
        "import logging, orsched; orsched.solve(orsched.load('week.json'), method='compact');"
        "logging.getLogger('orsched.kernel').warning('unasked');"
        "print(logging.root.handlers, logging.getLogger('orsched').level)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[] 0\n", "")
