"""Functions for a worker process to call. It can't import a test's own module."""

import ctypes
import os
import sys
import threading
from pathlib import Path


def chatter():
    print("from Python", flush=True)
    os.write(1, b"\x80from a library")
    os.write(2, b"x" * 200_000)  # more than a pipe holds
    return sys.stdin.read()


def last_words():
    print("earlier\nout of labels\n", file=sys.stderr, flush=True)
    os._exit(3)


def count_until_cancelled(progress, cancel):
    progress("began")
    return cancel.wait(100)


def is_cancelled(progress, cancel):
    return cancel.is_set()


def hold_the_lock(progress, cancel):
    """As a solver does that lets no other thread run."""
    progress((os.getpid(), Path.cwd()))
    ctypes.PyDLL(None).sleep(200)


def unpicklable():
    return threading.Lock()


def fail_over(week, **_):
    raise KeyError(week.patients[0].id)
