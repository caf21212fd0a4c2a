"""A server on loopback, in this process or in one of its own, and a client for it."""

import http.client
import json
import os
import socket
import threading
import time
from contextlib import closing, contextmanager
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import uvicorn

from cli_runner import process
from orsched.serve.app import application
from orsched.serve.jobs import Jobs


class Answer(NamedTuple):
    status: int
    headers: Any
    content: bytes

    @property
    def json(self):
        return json.loads(self.content)

    @property
    def kinds(self):
        return self.status, [fault["kind"] for fault in self.json["faults"]]


class Client:
    def __init__(self, address):
        self.address, self.port, self.token = address, urlsplit(address).port, address.partition("token=")[2]

    def __call__(self, path, body=None, method=None, **headers):
        """A path with no leading slash is under /api/v1. A header that is None is not sent."""
        headers = {"Authorization": f"Bearer {self.token}", **headers}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)) as connection:
            connection.request(
                method or ("GET" if body is None else "POST"),
                path if path.startswith("/") else f"/api/v1/{path}",
                json.dumps(body) if isinstance(body, dict) else body,
                {name: value for name, value in headers.items() if value is not None},
            )
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def until(self, path, holds, body=None):
        deadline = time.monotonic() + 200  # the first solve may compile
        while not holds(found := self(path, body).json):
            assert time.monotonic() < deadline, found
            time.sleep(0.03)
        return found


def die(**_):
    """A task, as the system ends one that takes too much memory."""
    os._exit(1)


@contextmanager
def served(caps, board=lambda jobs: ()):
    with closing(Jobs(caps)) as jobs, socket.create_server(("127.0.0.1", 0)) as listener:
        app = application("secret", jobs, caps, board(jobs))
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off", ws="none"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield Client(f"http://127.0.0.1:{listener.getsockname()[1]}/?token=secret")
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def serve_command(folder, *args, today="2027-01-04"):
    with process("serve", "--port", 0, "--no-browser", "--work", folder, "--today", today, *args) as server:
        try:
            yield server, Client(server.stdout.readline().decode().strip())
        finally:
            server.kill()
