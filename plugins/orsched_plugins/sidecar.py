"""Compiles one plugin into the cache in another process, while this one compiles another.

numba compiles on one core and under one lock, so only a process halves the first run's wait. If it fails,
the plugin finds no machine code and compiles here as usual.
"""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ANNEALER = "orsched_plugins.improvers.anneal:Annealer"

_running: dict[str, "subprocess.Popen[bytes]"] = {}


def start(target: str) -> None:
    """`target` is a class with `prepare`, as `"module:Class"`."""
    # In a frozen or embedding program, the executable is not Python.
    if (
        target in _running
        or (os.cpu_count() or 1) < 2
        or not Path(sys.executable).name.lower().startswith("python")
    ):
        return
    script = f"from orsched.plugin_api import lazy; lazy({target!r})().prepare(str)"
    folders = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
    with suppress(OSError):
        _running[target] = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            env={**os.environ, "PYTHONPATH": folders},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(_stop, _running[target])


def is_compiling(target: str) -> bool:
    return target in _running and _running[target].poll() is None


def wait_for(target: str) -> None:
    _running[target].wait()


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
