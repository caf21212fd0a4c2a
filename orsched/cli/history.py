"""`orsched history`."""

import sys
from pathlib import Path
from typing import Annotated, Any

from attrs import evolve
from typer import Argument, Exit, Option

from orsched.cli import options as o
from orsched.cli.console import is_terminal, note, say, say_json
from orsched.cli.flags import Flags
from orsched.cli.inputs import protect_inputs
from orsched.cli.outputs import each_path
from orsched.files.table_options import LOG_OPTIONS, SHARED_WITH_LOG, TABLE_OPTIONS

_LOG_FLAGS = Flags(
    TABLE_OPTIONS | LOG_OPTIONS,
    ("columns", "duration_unit", "sheet", *SHARED_WITH_LOG),
    columns=evolve(LOG_OPTIONS["columns"], flag="--log-column --column"),
)


def history(
    log: Annotated[str, Argument(metavar="LOG", help="A table of past cases: CSV, TSV, XLSX, XLS or ODS.")],
    out: Annotated[
        list[Path] | None,
        Option(
            "--out", metavar="FILE", help="Write the review as .html, with its plots, or .json. Repeatable."
        ),
    ] = None,
    max_overrun: Annotated[
        str, Option("--max-overrun", metavar="10%,20%,...", help="The chances of overrun to back-test.")
    ] = "30%,20%,10%",
    weeks: Annotated[
        int, Option("--weeks", metavar="N", help="The most weeks to plan. 0 skips the back-test.")
    ] = 6,
    block_minutes: Annotated[
        int, Option("--block-minutes", metavar="MIN", help="The length of a block.")
    ] = 480,
    turnover: Annotated[int, Option("--turnover", metavar="MIN", help="Minutes between cases.")] = 20,
    policy: Annotated[
        str, Option("--policy", metavar="open|block", help="A block takes any mix, or one specialty.")
    ] = "open",
    random_split: Annotated[
        bool, Option("--random-split", help="Hold out random cases, even if the log has dates.")
    ] = False,
    effort: Annotated[int, Option("--effort", metavar="N", help="The work on each week's plan.")] = 2,
    seed: o.SeedOption = 0,
    as_json: o.JsonOption = False,
    *,
    reading: Annotated[dict[str, Any], _LOG_FLAGS],
) -> None:
    """Say whether to trust what --history learns from a log.

    Learns from 60% of the cases, the earliest if they have dates. On the rest it compares the estimates with
    the booked minutes, tests their ranges, and plans weeks that it replays with the real minutes.
    """
    from orsched.analysis.history.learning import load_history
    from orsched.analysis.history.review import review_history
    from orsched.report.history.export import ensure_exportable, export_review, review_json
    from orsched.report.history.tables import review_lines

    paths = out or []
    protect_inputs([log], paths)
    each_path(paths, ensure_exportable)
    learned = load_history(log, on_note=note, **reading)
    with o.cancel_on_interrupt() as cancel:
        review = review_history(
            learned,
            max_overrun=max_overrun.split(","),
            weeks=weeks,
            block_minutes=block_minutes,
            turnover=turnover,
            policy=policy,
            random_split=random_split,
            effort=effort,
            seed=seed,
            progress=_show_progress if is_terminal(sys.stderr) else None,
            cancel=cancel,
        )
    if as_json:
        say_json(review_json(review))
    else:
        say(*review_lines(review))
    if cancel.is_set():
        note(f"Stopped by Ctrl-C{', so no --out file was written' if paths else ''}.")
        raise Exit(o.ExitCode.INTERRUPTED)
    each_path(paths, lambda path: export_review(review, path))
    note(*(f"Wrote {path}" for path in paths))


def _show_progress(made: int, total: int) -> None:
    print(f"\rBack-test: plan {made} of {total}", end="\n" * (made == total), file=sys.stderr, flush=True)
