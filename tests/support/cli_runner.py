"""Runs the `orsched` command, in this process or in one of its own."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from orsched.cli import main


class Result(NamedTuple):
    code: int
    out: str
    err: str


def command(*args):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(arg) for arg in args])
    return Result(stop.value.code, out.getvalue(), err.getvalue())


def process(*args, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
    words = [sys.executable, "-m", "orsched", *map(str, args)]
    return subprocess.Popen(words, stdout=stdout, stderr=stderr, env=os.environ | environment)
