"""A script that stands between the host and PathWyse, and cleans up however the host ends.

The process that runs PathWyse can't notice anything while it solves. This one only passes requests on, so
it sees at once when the host says stop or dies. It then kills the other and removes its directory.
Its argument is the number of labels to reserve.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

SETTINGS = """\
verbosity = 0
problem/decimal_digits = 0
algo/requested_solutions = 5
algo/default/reserve = {labels}
"""


def keep(labels: int) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    # Windows may hold on to a dead process's directory for a moment.
    with tempfile.TemporaryDirectory(prefix="orsched-pathwyse-", ignore_cleanup_errors=True) as folder:
        Path(folder, "pathwyse.set").write_text(SETTINGS.format(labels=labels))
        command = [sys.executable, "-m", "orsched_plugins.pricers.pathwyse.server"]
        server = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE)
        try:
            threading.Thread(target=_pass_requests, args=[server], daemon=True).start()
            # Replies go straight to the host, which sees the server's end once this process has ended too.
            server.wait()
        finally:
            server.kill()
            server.wait()


def _pass_requests(server: "subprocess.Popen[bytes]") -> None:
    assert server.stdin
    try:
        # Not `sys.stdin`: Python aborts at exit if a thread is still reading that.
        with os.fdopen(os.dup(0), "rb") as requests, suppress(EOFError, OSError, pickle.UnpicklingError):
            while request := pickle.load(requests):
                server.stdin.write(request)
                server.stdin.flush()
    finally:
        server.kill()


if __name__ == "__main__":
    keep(int(sys.argv[1]))
