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
AnonymousOption = Annotated[
    bool,
    Option(
        "--anonymous", help="Number the cases, and leave out ids, details and notes that may name a patient."
    ),
]

# These are None unless given, so that a command can fall back on a schedule's settings or the defaults.
PolicyOption = Annotated[
    str | None,
    Option(
        "--policy",
        metavar="NAME",
        help="Who may share a block: one specialty (block), any mix (open), a mix in shared blocks only "
        "(modified), or a plugin's name.",
    ),
]
ExtraBedsOption = Annotated[
    str | None,
    Option(
        "--extra-weekend-beds",
        metavar="50%|N",
        help="Beds to keep open at the weekend: a share of those that close, or a count for each ward.",
    ),
]
MinUtilizationOption = Annotated[
    str | None,
    Option("--min-utilization", metavar="90%", help="The least share of all block minutes to fill."),
]
MaxOverrunOption = Annotated[
    str | None,
    Option(
        "--max-overrun",
        metavar="20%",
        help="Leave time free, so that a list's chance of overrunning is at most this. 50% leaves none.",
    ),
]
UrgentFirstOption = Annotated[
    int | None,
    Option(
        "--urgent-first",
        metavar="CLASS",
        help="Before all else, book the most of urgency class 1, then of 2, and so on to this one. 0 is off.",
    ),
]
RuleOption = Annotated[
    list[str] | None,
    Option("--rule", metavar="NAME", help="A rule plugin to keep to; see `orsched plugins`. Repeatable."),
]

MethodOption = Annotated[
    str, Option("--method", metavar="cg|compact", help="Column generation, or one compact MILP.")
]
MasterOption = Annotated[
    str, Option("--master", metavar="NAME", help="The LP and MIP solver; see `orsched plugins`.")
]
PricerOption = Annotated[str, Option("--pricer", metavar="NAME", help="The plugin that finds new lists.")]
InitialOption = Annotated[
    str, Option("--initial", metavar="NAME", help="The plugin that makes the first lists.")
]
ImproverOption = Annotated[
    str, Option("--improver", metavar="NAME", help="The plugin that improves schedules, or none.")
]

TimeLimitOption = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="Stop after this long.  [default: 30, unless --effort]"),
]
GapOption = Annotated[
    str, Option("--gap", metavar="1%", help="Stop once the schedule is proven this close to the best.")
]
EffortOption = Annotated[
    int | None,
    Option("--effort", metavar="N", help="Limit work, not time: the same schedule on every machine."),
]
SeedOption = Annotated[int, Option("--seed", metavar="N", help="The seed of all random choices.")]
ThreadsOption = Annotated[int | None, Option("--threads", metavar="N", help="The most threads to use.")]
JsonOption = Annotated[
    bool, Option("--json", help="Print the result as JSON, and nothing else, on standard output.")
]
VerboseOption = Annotated[
    bool, Option("--verbose", help="Show the solver's log on standard error. It names no patient.")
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
