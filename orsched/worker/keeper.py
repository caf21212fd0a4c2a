"""A script that stands between the host and the runner, and cleans up however the host ends.

A solver may hold the interpreter's lock for hours, and the runner notices nothing meanwhile. This process
only passes requests on, so it sees at once when the host says stop or dies.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO


def keep() -> int:
    """Returns the runner's exit code, as a shell would give it."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    requests = os.fdopen(os.dup(0), "rb")  # Python aborts at exit if a thread is still reading `sys.stdin`
    folder = None
    with ExitStack() as cleanup:
        if files := pickle.load(requests):
            # Windows may hold on to a dead process's directory for a moment.
            scratch = tempfile.TemporaryDirectory(prefix="orsched-", ignore_cleanup_errors=True)
            folder = cleanup.enter_context(scratch)
            for name, text in files.items():
                Path(folder, name).write_text(text, encoding="utf-8")
        # Replies go straight to the host, which sees the runner's end once this process has ended too.
        command = [sys.executable, "-P", str(Path(__file__).with_name("runner.py"))]
        runner = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE)
        cleanup.callback(runner.wait)
        cleanup.callback(runner.kill)
        threading.Thread(target=_pass_on, args=(requests, runner), daemon=True).start()
        code = runner.wait()
    return (code if code >= 0 else 128 - code) % 256


def _pass_on(requests: IO[bytes], runner: "subprocess.Popen[bytes]") -> None:
    assert runner.stdin
    try:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while (request := pickle.load(requests)) is not None:
                pickle.dump(request, runner.stdin)
                runner.stdin.flush()
    finally:
        runner.kill()


if __name__ == "__main__":
    os._exit(keep())  # the host is waiting, and nothing is left to tidy
