"""What every user of a worker process counts on."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue

import pytest

import worker_tasks
from orsched.plugin_api import WorkerDiedError, WorkerProcess
from places import ROOT

START = f"""
import os, signal, sys, time
sys.path.append({str(ROOT / "tests" / "support")!r})
import worker_tasks
from orsched.plugin_api import WorkerProcess
worker = WorkerProcess(files={{"settings": ""}})
"""


@pytest.fixture
def worker():
    with closing(WorkerProcess()) as started:
        yield started


@contextmanager
def host(folder, script):
    """A program with no `if __name__ == "__main__"`, in a process group of its own."""
    (folder / "host.py").write_text(START + script)
    command = [sys.executable, "-u", folder / "host.py"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_calls_share_one_process_in_the_hosts_folder(worker):
    assert worker.call(os.getpid) == worker.call(os.getpid) != os.getpid()
    assert worker.call(Path.cwd) == Path.cwd()
    assert worker.call(partial(bytes, b"x" * 5_000_000)) == b"x" * 5_000_000


def test_files_and_variables_are_its_own_and_go_with_it():
    with closing(WorkerProcess(files={"a.set": "é"}, environment={"ONLY_THERE": "1"})) as worker:
        folder = worker.call(Path.cwd)
        assert (folder / "a.set").read_text(encoding="utf-8") == "é"
        assert (worker.call(partial(os.getenv, "ONLY_THERE")), os.getenv("ONLY_THERE")) == ("1", None)
    assert not folder.exists()


def test_nothing_printed_or_read_there_reaches_the_exchange_or_the_terminal(tmp_path, capfd):
    (tmp_path / "sitecustomize.py").write_text("print('a banner\\nat start-up', end='', flush=True)")
    with closing(WorkerProcess(environment={"PYTHONPATH": str(tmp_path)})) as worker:
        assert [worker.call(worker_tasks.chatter) for _ in range(2)] == ["", ""]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("function", "text"), [(partial(int, "x"), "ValueError: invalid"), (worker_tasks.unpicklable, "pickle")]
)
def test_an_error_comes_back_and_the_worker_goes_on(worker, function, text):
    with pytest.raises(RuntimeError, match=text):
        worker.call(function)
    assert worker.call(int) == 0


def test_a_death_is_an_error_with_its_code_and_last_words(worker):
    for function in worker_tasks.last_words, int:
        with pytest.raises(WorkerDiedError, match=r"\(exit code 3\) after printing: out of labels$"):
            worker.call(function)
    assert not worker.alive


def test_a_call_tells_its_progress_and_a_cancel_reaches_only_it(worker):
    heard = []
    watch = {"progress": heard.append, "cancelled": lambda: bool(heard), "grace_seconds": 100}
    assert worker.call(worker_tasks.count_until_cancelled, **watch) is True
    assert heard == ["began"]
    assert worker.call(worker_tasks.is_cancelled, progress=heard.append) is False
    assert worker.call(int) == 0


def test_a_call_that_ignores_a_cancel_is_ended(worker):
    heard = []
    with pytest.raises(TimeoutError):
        worker.call(
            worker_tasks.hold_the_lock, progress=heard.append, cancelled=heard.__len__, grace_seconds=0.1
        )
    assert not Path(f"/proc/{heard[0][0]}").exists()


def test_closing_ends_a_call_on_another_thread(worker):
    heard = SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(worker.call, worker_tasks.hold_the_lock, progress=heard.put)
        heard.get(timeout=100)
        worker.close()
        assert isinstance(job.exception(100), WorkerDiedError)


def test_it_dies_with_its_host_though_a_solver_holds_the_lock(tmp_path):
    with host(tmp_path, "worker.call(worker_tasks.hold_the_lock, progress=lambda x: print(*x))") as process:
        pid, folder = process.stdout.readline().split()
    give_up = time.monotonic() + 100
    while Path(f"/proc/{pid}").exists() or Path(folder).exists():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def test_it_neither_runs_the_hosts_script_again_nor_hears_ctrl_c(tmp_path):
    script = f"""
open({str(tmp_path / "runs")!r}, "a").write("once")
before = worker.call(os.getpid)
signal.signal(signal.SIGINT, lambda *_: None)
os.killpg(0, signal.SIGINT)
time.sleep(0.3)
print(worker.call(os.getpid) == before)
"""
    with host(tmp_path, script) as process:
        assert process.stdout.read() == "True\n"
    assert (tmp_path / "runs").read_text() == "once"


def test_a_fork_of_the_host_neither_ends_it_nor_keeps_it(tmp_path):
    script = """
if not os.fork():
    sys.exit()
os.wait()
print(worker.call(int))
if not (fork := os.fork()):
    time.sleep(200)
worker.close()
os.kill(fork, signal.SIGKILL)
"""
    with host(tmp_path, script) as process:
        assert (process.stdout.readline(), process.wait(100)) == ("0\n", 0)


def test_a_runner_whose_keeper_is_killed_ends_too(worker):
    os.kill(worker.call(os.getppid), signal.SIGKILL)
    with pytest.raises(WorkerDiedError):
        worker.call(int)


def test_on_windows_it_gets_a_process_group_that_ignores_ctrl_c(monkeypatch):
    popen, asked = subprocess.Popen, []

    def start(*args, creationflags=0, **options):
        asked.append((creationflags, "start_new_session" in options))
        return popen(*args, **options)

    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
        windows.setattr(subprocess, "Popen", start)
        worker = WorkerProcess()
    with closing(worker):
        assert (worker.call(int), asked) == (0, [(0x200, False)])
