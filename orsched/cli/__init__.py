"""The `orsched` command. docs/commands.md describes it."""

import atexit
import gc
import sys
from collections.abc import Sequence
from typing import NoReturn


def main(args: Sequence[str] | None = None) -> NoReturn:
    """Run one command and exit with its code."""
    # Collecting numba's objects would delay the exit by a third of a second, which Ctrl-C can't spare.
    atexit.register(gc.freeze)
    try:
        from orsched.cli.app import dispatch  # in here, so that an early Ctrl-C shows no traceback
        from orsched.cli.wildcards import command_line

        dispatch(command_line() if args is None else list(args))
    except KeyboardInterrupt:
        sys.exit(130)
