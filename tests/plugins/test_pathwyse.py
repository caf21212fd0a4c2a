"""PathWyse's processes leave nothing behind, whatever the host is and however it ends."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest

from orsched.plugin_api import Budget, WorkerDiedError
from orsched_plugins.pricers.pathwyse import PathwysePricer
from places import ROOT
from subproblems import endless, subproblem


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Where the workers of this test make their directories."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


def servers(scratch):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink().is_relative_to(scratch):
                found.append(int(process.name))
    return found


def is_solving(scratch):
    """The library is loaded only once the first network has arrived."""
    return any("routepricer" in Path(f"/proc/{pid}/maps").read_text() for pid in servers(scratch))


def wait_until(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def best_list(pricer, winner):
    profit = [2 if patient == winner else 1 for patient in range(8)]
    return list(pricer.price(subproblem([60] * 8, profit, 100), Budget()).lists[0])


def test_it_is_silent_and_keeps_out_of_the_working_directory(scratch, tmp_path, monkeypatch, capfd):
    (home := tmp_path / "home").mkdir()
    (home / "pathwyse.set").write_text("verbosity = 4\noutput/write = 1\n")
    monkeypatch.chdir(home)
    with closing(PathwysePricer()) as pricer:
        assert best_list(pricer, 3) == [3]
        assert len(servers(scratch)) == 1
    assert capfd.readouterr() == ("", "")
    assert Path.cwd() == home
    assert [file.name for file in home.iterdir()] == ["pathwyse.set"]
    assert not servers(scratch)
    assert not list(scratch.iterdir())


def test_a_cancel_kills_the_search_and_the_next_call_works(scratch):
    with closing(PathwysePricer()) as pricer:
        assert pricer.price(endless(), Budget(cancelled=lambda: is_solving(scratch))).bound is None
        assert not servers(scratch)
        assert not list(scratch.iterdir())
        assert best_list(pricer, 5) == [5]


def test_a_deadline_kills_the_search(scratch):
    with closing(PathwysePricer()) as pricer:
        assert pricer.price(endless(), Budget().at_most(0.5)).bound is None
        assert not servers(scratch)


def test_a_crash_is_an_error_not_a_hang(scratch):
    def crash():
        for pid in servers(scratch):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    with closing(PathwysePricer()) as pricer, pytest.raises(WorkerDiedError, match="lack of memory"):
        pricer.price(endless(), Budget(cancelled=crash))
    assert not list(scratch.iterdir())


def test_a_killed_host_leaves_no_orphan(scratch):
    script = (
        "from subproblems import endless; from orsched.plugin_api import Budget;"
        "from orsched_plugins.pricers.pathwyse import PathwysePricer;"
        "PathwysePricer().price(endless(), Budget())"
    )
    with subprocess.Popen([sys.executable, "-B", "-c", script], cwd=ROOT / "tests" / "support") as host:
        try:
            wait_until(lambda: is_solving(scratch))
        finally:
            host.kill()
    wait_until(lambda: not list(scratch.iterdir()))
    assert not servers(scratch)


def test_threads_get_their_own_answers(scratch):
    with closing(PathwysePricer()) as pricer, ThreadPoolExecutor(3) as threads:
        winners = list(range(8)) * 5
        assert list(threads.map(lambda winner: best_list(pricer, winner), winners)) == [[w] for w in winners]
    assert not servers(scratch)


def test_it_works_in_a_daemonic_worker():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        script = "__import__('orsched.testing').testing.check_pricer('pathwyse', examples=10) or 'checked'"
        assert pool.apply(eval, (script, {})) == "checked"


def test_a_worker_reserves_well_under_a_gigabyte(scratch):
    with closing(PathwysePricer()) as pricer:
        assert best_list(pricer, 3) == [3]
        status = Path(f"/proc/{servers(scratch)[0]}/status").read_text()
    assert int(status.split("VmPeak:")[1].split()[0]) < 800_000  # kB


def test_a_worker_that_dies_is_replaced_by_one_with_more_room(scratch):
    with closing(PathwysePricer()) as pricer:
        assert best_list(pricer, 3) == [3]
        os.kill(servers(scratch)[0], signal.SIGKILL)
        assert best_list(pricer, 5) == [5]
        (settings,) = scratch.glob("*/pathwyse.set")
        assert "reserve = 10000000\n" in settings.read_text()
