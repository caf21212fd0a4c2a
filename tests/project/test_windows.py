"""What only Windows does, simulated."""

import builtins
import errno
import io
import json
import os
import runpy
import sys
import time
import urllib.request  # noqa: F401  (it looks at the platform when first imported)
from contextlib import redirect_stdout
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pyscipopt
import pytest

from orsched import InputError
from orsched.cli import app, main
from orsched.cli.console import forgiving_streams, say
from orsched.files.atomic import write_atomically
from orsched.plugin_api import Budget, MipBuilder
from orsched.registry import install_command
from orsched_plugins.masters import scip


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")


@pytest.mark.parametrize(("platform", "setting"), [("win32", "1"), ("linux", None)])
def test_the_fortran_runtime_is_told_to_leave_ctrl_c_before_scip_loads(monkeypatch, platform, setting):
    seen, real_import = set(), builtins.__import__

    def watched(name, *args, **options):
        if name.startswith("pyscipopt"):
            seen.add(os.environ.get("FOR_DISABLE_CONSOLE_CTRL_HANDLER"))
        return real_import(name, *args, **options)

    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(builtins, "__import__", watched)
    runpy.run_path(scip.__file__)
    assert seen == {setting}


def test_a_tick_of_scips_clock_does_not_end_a_short_budget(windows, monkeypatch):
    class Ticked(pyscipopt.Model):
        def optimizeNogil(self):  # the clock passes a whole second just after the start
            self.setParam("limits/time", max(0, self.getParam("limits/time") - 1))
            super().optimizeNogil()

    monkeypatch.setattr(pyscipopt, "Model", Ticked)
    monkeypatch.setattr(Budget, "seconds_left", lambda _: 0.99)
    builder = MipBuilder()
    builder.variable(1)
    assert scip.ScipMaster().solve_mip(builder.build(), Budget()).status == "optimal"


@pytest.mark.parametrize(
    ("python", "start"),
    [
        (r"C:\Users\Zoë\.venv\python.exe", r"C:\Users\Zoë\.venv\python.exe -m pip install "),
        (r"C:\Users\Ann O'Day\python.exe", r"& 'C:\Users\Ann O''Day\python.exe' -m pip install "),
    ],
)
def test_the_install_command_runs_in_a_windows_shell(windows, monkeypatch, python, start):
    monkeypatch.setattr("orsched.registry.find_python", lambda: python)
    assert install_command("gurobi").startswith(start)


def test_the_install_command_keeps_the_name_of_a_file_server(monkeypatch):
    record = json.dumps({"url": "file://server/share/orsched"})
    monkeypatch.setattr(metadata, "distribution", lambda _: SimpleNamespace(read_text=lambda _: record))
    assert '"//server/share/orsched[gurobi]"' in install_command("gurobi").replace("\\", "/")


def print_to_an_invalid_stream(folder):
    class Invalid(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Invalid(folder / "out", "w") as stream, redirect_stdout(stream), forgiving_streams():
        say("a line")
        return "went on"


def test_a_closed_pipe_is_an_invalid_argument_only_there(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "win32")
    assert print_to_an_invalid_stream(tmp_path) == "went on"
    monkeypatch.setattr(sys, "platform", "linux")
    with pytest.raises(InputError, match="Invalid argument"):
        print_to_an_invalid_stream(tmp_path)


@pytest.mark.parametrize(
    ("typed", "passed"),
    [
        ("week?.json", ["week1.json", "week2.json"]),
        ("week[1].json", ["week[1].json"]),
        ("week[1]*", ["week[1].json"]),
        ("none*.json", ["none*.json"]),
        ("0%,90%", ["0%,90%"]),
        ("~/week.json", [f"{Path.home()}/week.json"]),
    ],
)
def test_wildcards_are_expanded(windows, monkeypatch, tmp_path, typed, passed):
    for name in "week1.json", "week2.json", "week[1].json":
        (tmp_path / name).touch()
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(app, "dispatch", calls.append)
    monkeypatch.setattr(sys, "argv", ["orsched", "run", typed])
    main()
    main(["run", typed])
    assert calls == [["run", *passed], ["run", typed]]


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    return path


def hold(monkeypatch, method, times):
    """Another program has the file, for that many tries."""
    real, refusals = getattr(Path, method), iter(range(times))

    def held(path, *args, **options):
        if (method == "replace" or args == ("ab",)) and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *args, **options)

    monkeypatch.setattr(Path, method, held)


@pytest.mark.parametrize("method", ["open", "replace"])
def test_a_file_that_a_virus_scanner_holds_is_waited_for(windows, plan, monkeypatch, method):
    hold(monkeypatch, method, times=3)
    write_atomically(plan, "new")
    assert plan.read_bytes() == b"new"


@pytest.mark.parametrize("method", ["open", "replace"])
def test_a_file_that_is_open_in_excel_must_be_closed(windows, plan, monkeypatch, method):
    hold(monkeypatch, method, times=1000)
    with pytest.raises(InputError, match=r"plan\.xlsx.*Excel; close it"):
        write_atomically(plan, "new")
    assert (plan.read_bytes(), list(plan.parent.iterdir())) == (b"old", [plan])


def test_a_read_only_file_is_not_blamed_on_excel(windows, plan, monkeypatch):
    hold(monkeypatch, "open", times=1)
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="Permission denied"):
        write_atomically(plan, "new")
