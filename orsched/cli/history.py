"""`orsched history`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from attrs import evolve

import orsched
from orsched.cli import options as o
from orsched.cli.console import is_terminal, note, say, say_json
from orsched.cli.flags import Flags
from orsched.cli.inputs import protect_inputs
from orsched.cli.outputs import each_path
from orsched.files.table_options import LOG_OPTIONS, SHARED_WITH_LOG, TABLE_OPTIONS
from orsched.model.declaration import Option, by_name
from orsched.model.options import OPTIONS

_BACKTEST = by_name(
    max_overrun=Option("The chances of overrun to back-test.", "10%,20%,...", default="30%,20%,10%"),
    max_overflow=Option("The chances of too few beds to back-test.", "10%,20%,...", default="20%,10%"),
    wanted_overruns=Option(
        "The share of lists that may overrun, to find a setting for.", "20%", default="20%"
    ),
    wanted_overflows=Option("The same, of nights with too few beds.", "10%", default="10%"),
    weeks=Option("The most weeks to plan. 0 skips the back-tests.", "N", "integer", default=6),
    bed_weeks=Option("The weeks in a row of the back-test of beds: else twice --weeks.", "N", "integer"),
    theatres=Option("The theatres in the back-test of beds.", "N", "integer", default=5),
    beds=Option("Its ward's beds: else a few less than its theatres would fill.", "N", "integer"),
    weekend_beds=Option("Its ward's beds at the weekend: else five in six.", "N", "integer"),
    waiting=Option("The size of its waiting list: else over two weeks' work.", "N", "integer"),
    block_minutes=Option("The length of a block.", "MIN", "integer", default=480),
    turnover=Option("Minutes between cases.", "MIN", "integer", default=20),
    policy=Option("A block takes any mix, or one specialty.", "open|block", default="open"),
    random_split=Option("Hold out random cases, even if the log has dates.", takes="boolean"),
    effort=Option("The work on each week's plan.", "N", "integer", default=2),
    seed=OPTIONS["seed"],
)
# With no list beside it, a log takes these under the flags of a list too.
_ALIKE = "columns", "statuses", "skip", "ignore", "skip_bad_rows"
_LOG_FLAGS = Flags(
    TABLE_OPTIONS | LOG_OPTIONS,
    (*list(LOG_OPTIONS)[1:], *SHARED_WITH_LOG),
    **{
        name: evolve(LOG_OPTIONS[name], flag=f"{LOG_OPTIONS[name].flag} {TABLE_OPTIONS[name].flag}")
        for name in _ALIKE
    },
)


def history(
    log: Annotated[
        str, typer.Argument(metavar="LOG", help="A table of past cases: CSV, TSV, XLSX, XLS or ODS.")
    ],
    *,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write the review as .html, with its plots, or .json. Repeatable."),
    ] = None,
    backtest: Annotated[dict[str, Any], Flags(_BACKTEST)],
    as_json: o.JsonOption = False,
    reading: Annotated[dict[str, Any], _LOG_FLAGS],
) -> None:
    """Say whether to trust what --history learns from a log.

    Learns from 60% of the cases, the earliest if they have dates. On the rest it compares the estimates with
    the booked minutes, tests their ranges, and plans weeks that it replays with the real minutes and nights.
    It names the --max-overrun and --max-overflow that give about the risks that you want.
    """
    from orsched.report.history.export import ensure_exportable, export_review, review_json
    from orsched.report.history.tables import review_lines

    paths = out or []
    protect_inputs([log], paths)
    each_path(paths, ensure_exportable)
    learned = orsched.load_history(log, on_note=note, **reading)
    backtest |= {
        name: backtest[name].split(",") for name in backtest.keys() & {"max_overrun", "max_overflow"}
    }
    progress = _show_progress if is_terminal(sys.stderr) else None
    with o.cancel_on_interrupt() as cancel:
        review = orsched.review_history(learned, **backtest, progress=progress, cancel=cancel)
    if as_json:
        say_json(review_json(review))
    else:
        say(*review_lines(review))
    if cancel.is_set():
        note(f"Stopped by Ctrl-C{', so no --out file was written' if paths else ''}.")
        raise typer.Exit(o.ExitCode.INTERRUPTED)
    each_path(paths, lambda path: export_review(review, path))
    note(*(f"Wrote {path}" for path in paths))


def _show_progress(made: int, total: int) -> None:
    print(f"\rBack-test: plan {made} of {total}", end="\n" * (made == total), file=sys.stderr, flush=True)
