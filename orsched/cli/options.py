"""What the commands share: option types, exit codes, and Ctrl-C as a request to stop."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from enum import IntEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from orsched.cli.flags import Flags, flag
from orsched.model.options import LEGALITY, OPTIONS, OUTPUT, OUTPUT_OPTIONS
from orsched.run_options import CheckKeywords


class ExitCode(IntEnum):
    DONE = 0
    BROKEN_RULES = 1
    BAD_INPUT = 2
    NO_SCHEDULE = 3
    INTERRUPTED = 130


ScheduleArgument = Annotated[
    Path,
    Argument(metavar="SCHEDULE", help="A plan from `run --out`: its .json, or its .xlsx, edited or not."),
]
OutOption = Annotated[
    list[Path] | None,
    Option("--out", metavar="FILE", help="Write the plan as .json, .html, .xlsx or .csv. Repeatable."),
]
AfterOption = Annotated[
    list[Path] | None,
    Option(
        "--after",
        metavar="SCHEDULE",
        help="Last week's plan: its patients keep their beds, and are not planned again. "
        "A plan remembers what it followed; `none` drops that.",
    ),
]
AnonymousOption = Annotated[bool, flag(OUTPUT_OPTIONS["anonymous"])]
SimulateOption = Annotated[bool, flag(OUTPUT_OPTIONS["simulate"])]
CheckFlags = Annotated[CheckKeywords, Flags(OPTIONS, LEGALITY)]
JsonOption = Annotated[
    bool,
    Option(
        "--json",
        help="Print the result as JSON, and nothing else, on standard output.",
        rich_help_panel=OUTPUT,
    ),
]
WorkersOption = Annotated[
    int | None, Option("--workers", "--threads", metavar="N", help="Runs at once.  [default: one a core]")
]
SchedulerOption = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
]
VerboseOption = Annotated[
    bool,
    Option(
        "--verbose",
        help="Show the solver's log on standard error. It names no patient.",
        rich_help_panel=OUTPUT,
    ),
]

# A nervous double press must not cost the schedule, but a stuck plugin must not trap the user.
_PATIENCE_SECONDS = 2.0


def log_if(verbose: bool) -> AbstractContextManager[None]:
    if not verbose:
        return nullcontext()
    from orsched.cli.verbose import showing_log  # `--help` need not import `logging`

    return showing_log()


@contextmanager
def cancel_on_interrupt() -> Iterator[threading.Event]:
    """Inside, Ctrl-C sets the event. Pressed again two seconds later, it raises `KeyboardInterrupt`."""
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return
    presses: list[float] = []

    def pressed(*_: object) -> None:
        presses.append(time.monotonic())
        if len(presses) == 1:
            cancel.set()
        elif presses[-1] - presses[0] > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, pressed)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)
