"""Listens on this computer, and on no other address."""

import asyncio
import datetime
import gc
import secrets
import socket
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import uvicorn

from orsched import api
from orsched.model.errors import Fault, InputError
from orsched.serve.app import application
from orsched.serve.board.files import Files
from orsched.serve.board.routes import board_routes
from orsched.serve.board.store import WorkStore
from orsched.serve.board.work import Work
from orsched.serve.caps import Caps
from orsched.serve.jobs import Jobs
from orsched.serve.operations import plan
from orsched.worker.interpreter import find_python

HOST = "127.0.0.1"
USUAL_PORT = 8765


def run(
    source: Path | None,
    folder: Path,
    port: int | None,
    announce: Callable[[str], None],
    today: datetime.date | None = None,
) -> None:
    """Serve until Ctrl-C, with the board's work in `folder`. `announce` gets the address with its token."""
    find_python()  # with none, say so now and not at the first search
    token, caps = secrets.token_hex(24), Caps()
    with closing(Jobs(caps)) as jobs, _listener(port) as listener:
        work = Work(WorkStore(folder), jobs, lambda: today or datetime.date.today())
        files = Files(work)
        if source is not None:
            work.refresh()
            files.open(source)
        config = uvicorn.Config(
            application(token, jobs, caps, board_routes(work, files, caps)),
            log_config=None,
            log_level="critical",
            access_log=False,  # a path may hold the token, or a patient's id
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        with suppress(KeyboardInterrupt):
            announce(f"http://{HOST}:{listener.getsockname()[1]}/?token={token}")
            # The solver is loaded, and compiled if need be, before anyone waits for it.
            jobs.submit("solve", partial(plan, api.example(), effort=1), search=True)
            gc.freeze()  # or each full collection, in the middle of a move, walks all that was imported
            gc.set_threshold(3_000)  # with more, one move in ten waits for a sweep as long as itself
            # On Windows uvicorn would take the proactor loop, which stops listening after one failed accept.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(uvicorn.Server(config).serve([listener]))


def _listener(port: int | None) -> socket.socket:
    """With no port given, the usual one, or any if that is taken."""
    # asyncio sends small packets at once only if the protocol is named; otherwise each answer lags by 40 ms.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform != "win32":  # where it would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, USUAL_PORT if port is None else port))
        listener.listen(128)
    except OSError as error:
        listener.close()
        if port is None:
            return _listener(0)
        cause = f"can't listen on port {port}: {error.strerror}. --port 0 picks a free one"
        raise InputError([Fault(cause, "--port", kind="bad_value")]) from None
    return listener
