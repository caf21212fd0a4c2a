"""A script that stands between the host and PathWyse, and cleans up however the host ends.

The process that runs PathWyse can't notice anything while it solves. This one only passes requests on, so
it sees at once when the host says stop or dies. It then kills the other and removes its directory.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

SETTINGS = """\
verbosity = 0
problem/decimal_digits = 0
algo/requested_solutions = 5
"""


def keep() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="orsched-pathwyse-") as folder:
        Path(folder, "pathwyse.set").write_text(SETTINGS)
        command = [sys.executable, "-m", "orsched_plugins.pricers.pathwyse.server"]
        server = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE)
        try:
            os.close(sys.stdout.fileno())  # replies go straight to the host, which must see the server's end
            assert server.stdin
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                while request := pickle.load(sys.stdin.buffer):
                    server.stdin.write(request)
                    server.stdin.flush()
        finally:
            server.kill()
            server.wait()


if __name__ == "__main__":
    keep()
