"""Compiles one plugin into the cache in another process, while this one compiles another.

numba compiles on one core and under one lock, so only a process halves the first run's wait. If it fails,
the plugin finds no machine code and compiles here as usual.
"""

import os
from contextlib import closing, suppress
from functools import partial
from threading import Thread

from orsched.plugin_api import WorkerDiedError, WorkerProcess, lazy

ANNEALER = "orsched_plugins.improvers.anneal:Annealer"

_running: dict[str, Thread] = {}


def start(target: str) -> None:
    """`target` is a class with `prepare`, as `"module:Class"`."""
    if target not in _running and (os.cpu_count() or 1) > 1:
        _running[target] = Thread(target=_prepare_apart, args=(target,), daemon=True)
        _running[target].start()


def is_compiling(target: str) -> bool:
    return target in _running and _running[target].is_alive()


def wait_for(target: str) -> None:
    _running[target].join()


def _prepare_apart(target: str) -> None:
    with suppress(OSError, RuntimeError, WorkerDiedError), closing(WorkerProcess()) as worker:
        worker.call(partial(_prepare, target))


def _prepare(target: str) -> None:
    lazy(target)().prepare(str)
