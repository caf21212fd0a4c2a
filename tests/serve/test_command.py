"""`orsched serve`: its terminal, its event loop and how it opens a browser."""

import asyncio
import signal
import stat
import time
import webbrowser
from pathlib import Path
from queue import SimpleQueue
from urllib.parse import urlsplit

import pytest
import uvicorn
from attrs import evolve
from playwright.sync_api import expect

import worker_tasks
from builders import instance, patient
from cli_runner import command, process
from orsched.files.instance_json import instance_to_dict
from orsched.serve import browser as redirect
from orsched.serve import routes
from orsched.serve.operations import OPERATIONS
from serving import Client


@pytest.fixture
def while_serving(tmp_path, monkeypatch):
    """Runs the command here until `visit(client)` has returned. Gives that, and the standard error."""

    def serve(visit):
        seen = []

        async def main_loop(server):
            port = server.servers[0].sockets[0].getsockname()[1]
            client = Client(f"http://127.0.0.1:{port}/?token={'t' * 48}")
            seen.extend([asyncio.get_running_loop(), await asyncio.to_thread(visit, client)])

        monkeypatch.setattr("secrets.token_hex", lambda size: "t" * 2 * size)
        monkeypatch.setattr("gc.freeze", bool)
        monkeypatch.setattr(uvicorn.Server, "main_loop", main_loop)
        done = command("serve", "--port", 0, "--no-browser", "--work", tmp_path)
        assert done.code == 0
        return *seen, done.err

    return serve


@pytest.mark.parametrize("where", ["worker", "server"])
def test_the_terminal_shows_where_a_bug_is_and_names_no_patient(while_serving, monkeypatch, where):
    week = instance([patient("Zoe Brand")])
    if where == "worker":
        monkeypatch.setitem(OPERATIONS, "solve", evolve(OPERATIONS["solve"], call=worker_tasks.fail_over))
    else:
        monkeypatch.setattr(routes, "task_of", lambda *_: worker_tasks.fail_over(week))
    _, answer, terminal = while_serving(lambda call: call("solve", {"instance": instance_to_dict(week)}))
    assert answer.kinds == (500, ["internal"])
    assert terminal.count("KeyError in a request") == terminal.count("in fail_over") == 1
    assert "Zoe" not in terminal + answer.content.decode()


def test_on_windows_the_loop_is_not_the_proactor(while_serving, monkeypatch):
    class Proactor(asyncio.SelectorEventLoop):
        pass

    # Older uvicorns take the default loop, and newer ones ask for the proactor by name.
    monkeypatch.setattr(asyncio.events, "new_event_loop", Proactor)
    monkeypatch.setattr(asyncio, "ProactorEventLoop", Proactor, raising=False)
    monkeypatch.setattr(
        "uvicorn.loops.asyncio.sys", type("Windows", (), {"platform": "win32"}), raising=False
    )
    loop, answer, _ = while_serving(lambda call: call("openapi.json"))
    assert (type(loop), answer.status) == (asyncio.SelectorEventLoop, 200)


def test_the_board_opens_through_a_private_file_and_no_token_is_on_the_command_line(browser, tmp_path):
    (opener := tmp_path / "opener").write_text('#!/bin/sh\necho "$@"\n')
    opener.chmod(0o755)
    places = {"HOME": str(tmp_path), "TMPDIR": str(tmp_path)}
    with process("serve", "--port", 0, "--work", tmp_path / "work", BROWSER=str(opener), **places) as server:
        try:
            address, opened = (server.stdout.readline().decode().strip() for _ in range(2))
            file = Path(urlsplit(opened).path)
            assert Client(address).token not in opened
            assert stat.S_IMODE(file.stat().st_mode) == 0o600
            page = browser.new_page()
            page.goto(opened, wait_until="commit")
            expect(page.get_by_text("Drop your workbook")).to_be_visible(timeout=60_000)
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()
        assert b"paste the address" in server.stderr.read()
    assert not file.exists()


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """What a browser is told to open, on a computer with snaps."""
    monkeypatch.setattr(webbrowser, "open", (addresses := SimpleQueue()).put)
    monkeypatch.setattr(redirect, "SNAPS", tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    return addresses


def test_a_snap_finds_the_file_in_plain_sight_and_it_soon_goes(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(redirect, "KEPT_SECONDS", 0.1)
    with redirect.opening("http://127.0.0.1:1/"):
        file, give_up = Path(urlsplit(opened.get(timeout=60)).path), time.monotonic() + 30
        assert (file.parent, file.name.startswith(".")) == (tmp_path, False)
        while file.exists():
            assert time.monotonic() < give_up
            time.sleep(0.02)


def test_with_nowhere_to_write_no_browser_is_given_the_token(opened, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "missing"))
    with redirect.opening("http://127.0.0.1:1/"):
        time.sleep(0.1)
    assert opened.empty()
