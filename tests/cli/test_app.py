"""The app itself, `check` and `plugins`."""

import json
import os
import subprocess
import sys
from importlib.metadata import version

import pytest
from attrs import evolve

import orsched
from builders import instance, patient, schedule
from cli_runner import command, process
from orsched import Ward, registry
from orsched.cli.app import COMMANDS
from places import ROOT

WEEK = instance(
    [patient("Zoë 眼", los=7), patient("[red]b\x1b[2J", specialty="eyes"), patient("c", duration=200)],
    wards=[Ward(id="general", beds=1, weekend_beds=0)],
)
A, B, C = (p.id for p in WEEK.patients)


@pytest.fixture
def files(tmp_path):
    def saved(plan):
        orsched.save(WEEK, tmp_path / "week.json")
        orsched.save(plan, tmp_path / "plan.json")
        return tmp_path / "week.json", tmp_path / "plan.json"

    return saved


def test_version():
    assert command("--version") == (0, f"orsched {version('orsched')}\n", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_docs(name):
    assert f"\n  {name} " in command().out
    assert f"Usage: orsched {name}" in command(name, "--help").out
    assert f"`orsched {name}" in (ROOT / "docs/reference/commands.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("args", [["rnu"], ["run", "--bogus"], ["run", "--seed", "x"], ["check"]])
def test_bad_usage_exits_2(args):
    code, out, err = command(*args)
    assert (code, out) == (2, "")
    assert "Error: " in err


def test_check_lists_every_broken_rule(files):
    paths = files(evolve(schedule(WEEK, [[A, B, C]]), objective=99.0))
    code, out, _ = command("check", *paths)
    assert (code, out.splitlines()[0]) == (1, "5 broken rules:")
    assert "[red]b\\x1b[2J" in out
    code, out, _ = command("check", *paths, "--json")
    rules = [violation["rule"] for violation in json.loads(out)["violations"]]
    assert (code, rules) == (1, ["no_overtime", "policy_kept", *["enough_beds"] * 2, "true_objective"])


@pytest.mark.parametrize(
    ("flags", "code", "said"),
    [
        ([], 0, "keeps every rule: 2 patients, total priority 2."),
        (["--policy", "block"], 1, "policy does not allow"),
        (["--extra-weekend-beds", "0"], 1, "too few beds on day 5"),
        (["--min-utilization", "90%"], 1, "below the minimum"),
    ],
)
def test_check_uses_the_schedules_settings_unless_told_otherwise(files, flags, code, said):
    plan = schedule(WEEK, [[A, B]], policy="open", extra_weekend_beds=1)
    result = command("check", *files(plan), *flags)
    assert result.code == code
    assert said in result.out


def test_check_names_an_unreadable_file(files):
    week, plan = files(schedule(WEEK, [[C]]))
    plan.write_text("{")
    code, out, err = command("check", week, plan)
    assert (code, out) == (2, "")
    assert f"{plan}: line 1, column 2" in err


def test_plugins_shows_kind_origin_and_usability(monkeypatch):
    lines = [line.split()[:5] for line in command("plugins").out.splitlines()]
    assert ["policy", "open", "orsched", version("orsched"), "yes"] in lines
    broken = registry.PluginInfo("pricer", "odd", "other 1.0", "", "failed to load")
    monkeypatch.setattr(registry, "list_plugins", lambda: [broken])
    out = command("plugins").out.splitlines()
    assert (out[1].split()[-1], out[-1]) == ("no", "odd (other 1.0): failed to load")
    assert json.loads(command("plugins", "--json").out)["plugins"][0]["usable"] is False


def test_a_terminal_without_unicode_gets_escapes_and_valid_json(files):
    paths = files(schedule(WEEK, [[A, B]]))
    out, err = process("check", *paths, PYTHONIOENCODING="ascii").communicate()
    assert (b"Zo\\xeb \\u773c" in out, err) == (True, b"")
    out, _ = process("check", *paths, "--json", PYTHONIOENCODING="cp1252").communicate()
    assert A in json.loads(out)["violations"][0]["message"]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_does_not_change_the_exit_code(files, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    child = process("check", *files(schedule(WEEK, [[C]])), stdout=writer, PYTHONUNBUFFERED=unbuffered)
    os.close(writer)
    assert (child.communicate()[1], child.returncode) == (b"", 0)


def test_help_and_check_import_nothing_heavy(files):
    script = (
        "import atexit, sys, orsched.cli; atexit.register(lambda: print(*sys.modules)); orsched.cli.main()"
    )
    for args in ["--help"], ["check", *files(schedule(WEEK, [[C]]))]:
        done = subprocess.run(
            [sys.executable, "-c", script, *args], capture_output=True, text=True, check=True
        )
        loaded = set(done.stdout.splitlines()[-1].split())
        assert "typer" in loaded
        assert not loaded & {"numpy", "numba", "rich", "jinja2", "xlsxwriter", "python_calamine", "pyscipopt"}
        assert not loaded & {"starlette", "uvicorn"}
