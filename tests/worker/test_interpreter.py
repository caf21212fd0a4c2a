"""In a frozen or embedding program, a real Python is found, and that program is never started again."""

import multiprocessing
import multiprocessing.spawn
import os
import sys
from contextlib import closing
from pathlib import Path

import pytest

import orsched
from cli_runner import command
from orsched.plugin_api import WorkerProcess
from orsched.registry import install_command
from orsched.worker.interpreter import find_python
from orsched_plugins import sidecar
from sweep_weeks import QUICK, friday

PYTHON = sys.executable
ADVICE = r"no Python to start.*set_executable"


def program(path):
    path.parent.mkdir(exist_ok=True)
    path.write_text('#!/bin/sh\ntouch "$0.started"\n')
    path.chmod(0o755)
    return str(path)


@pytest.fixture(params=["planner", "python-planner", "python"])
def embedded(request, tmp_path, monkeypatch):
    """A host that is called `python` gives itself away only by being frozen."""
    monkeypatch.setattr(sys, "executable", program(tmp_path / request.param))
    monkeypatch.setattr(sys, "frozen", request.param == "python", raising=False)
    monkeypatch.setattr(multiprocessing.spawn, "_python_exe", os.fsencode(sys.executable))
    yield
    assert not list(tmp_path.glob("*.started"))


@pytest.fixture
def without_python(embedded, tmp_path, monkeypatch):
    for prefix in "exec_prefix", "base_exec_prefix":
        monkeypatch.setattr(sys, prefix, str(tmp_path))


def test_the_python_beside_the_library_is_found(embedded):
    assert Path(find_python()).is_relative_to(sys.exec_prefix)
    assert find_python() in install_command("dask")
    assert orsched.sweep(friday(), **QUICK).runs[0].objective == 3.5


def test_the_choice_made_for_multiprocessing_is_honoured(without_python):
    multiprocessing.set_executable(PYTHON)
    with closing(WorkerProcess()) as worker:
        assert (find_python(), worker.call(int)) == (PYTHON, 0)


@pytest.mark.parametrize("place", ["python.exe", "Scripts/python.exe"])
def test_on_windows_it_is_at_the_root_or_among_the_scripts(without_python, tmp_path, monkeypatch, place):
    monkeypatch.setattr(sys, "platform", "win32")
    assert program(tmp_path / place) == find_python()


def test_with_none_the_sidecar_does_without(without_python, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(sidecar, "_running", {})
    monkeypatch.setattr("threading.excepthook", (raised := []).append)
    sidecar.start(sidecar.ANNEALER)
    sidecar.wait_for(sidecar.ANNEALER)
    assert (sidecar.is_compiling(sidecar.ANNEALER), raised) == (False, [])


def test_with_none_the_others_say_what_to_do(without_python, tmp_path):
    with pytest.raises(orsched.OrschedError, match=ADVICE):
        orsched.sweep(friday(), **QUICK)
    with pytest.raises(orsched.OrschedError, match=ADVICE):
        orsched.solve(friday(), pricer="pathwyse", improver="none", effort=5)
    code, out, err = command("serve", "--port", 0, "--no-browser", "--work", tmp_path / "work")
    assert (code, out, "no Python to start" in err) == (2, "", True)
