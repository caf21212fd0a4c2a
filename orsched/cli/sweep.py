"""`orsched sweep`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from orsched.cli import logs
from orsched.cli import options as o
from orsched.cli.console import is_terminal, note, say, say_json
from orsched.cli.inputs import load_input, protect_inputs
from orsched.cli.outputs import each_path
from orsched.cli.simulate import ScenariosOption
from orsched.model.schedule import Settings
from orsched.report.text import counted

_DEFAULTS = Settings()


def sweep(
    sources: Annotated[
        list[str] | None,
        Argument(metavar="[INSTANCE]...", help="JSON files, workbooks or folders of CSV files."),
    ] = None,
    policy: Annotated[
        list[str] | None, Option("--policy", metavar="block,open,...", help="The policies.  [default: block]")
    ] = None,
    extra_weekend_beds: Annotated[
        list[str] | None,
        Option(
            "--extra-weekend-beds",
            metavar="0%,50%,...",
            help="Shares of the beds that close at the weekend, or counts for each ward.  [default: 0]",
        ),
    ] = None,
    min_utilization: Annotated[
        list[str] | None,
        Option("--min-utilization", metavar="0%,90%,...", help="The utilization floors.  [default: 0%]"),
    ] = None,
    max_overrun: Annotated[
        list[str] | None,
        Option(
            "--max-overrun",
            metavar="10%,20%,50%",
            help="A list's highest chances of overrunning. 50% leaves no margin.",
        ),
    ] = None,
    history: logs.HistoryOption = None,
    log_column: logs.ColumnOption = None,
    log_unit: logs.UnitOption = None,
    log_sheet: logs.SheetOption = None,
    urgent_first: o.UrgentFirstOption = None,
    rule: o.RuleOption = None,
    simulate: Annotated[
        bool, Option("--simulate", help="Replay each schedule with random durations and stays.")
    ] = False,
    scenarios: ScenariosOption = 1000,
    out: Annotated[
        list[Path] | None,
        Option("--out", metavar="FILE", help="Write the study as .html, .xlsx, .csv or .json. Repeatable."),
    ] = None,
    as_json: o.JsonOption = False,
    verbose: o.VerboseOption = False,
    time_limit: o.TimeLimitOption = None,
    gap: o.GapOption = "0%",
    effort: o.EffortOption = None,
    seed: o.SeedOption = _DEFAULTS.seed,
    workers: Annotated[
        int | None, Option("--workers", "--threads", metavar="N", help="Runs at once.  [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None, Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
    store: Annotated[
        Path, Option("--store", metavar="FOLDER", help="Where finished runs are kept, to resume from.")
    ] = Path(".orsched-sweep"),
    no_store: Annotated[bool, Option("--no-store", help="Neither keep nor reuse finished runs.")] = False,
    method: o.MethodOption = _DEFAULTS.method,
    master: o.MasterOption = _DEFAULTS.master,
    pricer: o.PricerOption = _DEFAULTS.pricer,
    initial: o.InitialOption = _DEFAULTS.initial,
    improver: o.ImproverOption = _DEFAULTS.improver,
) -> None:
    """Compare policies, weekend beds, utilization floors and margins.

    Plans each INSTANCE, or else the bundled example, under every combination. Limits apply to each run.
    An instance's own defaults come before those shown here.
    After Ctrl-C the same command carries on where it stopped. Exits 3 if a run failed or none has a schedule.
    """
    from orsched.analysis.sweep.run import sweep as run_grid
    from orsched.report.plan.export import ensure_exportable
    from orsched.report.sweep.export import export_sweep
    from orsched.report.sweep.tables import sweep_json, sweep_lines, troubles

    paths = list(dict.fromkeys(out or []))
    inputs: list[str | None] = [*sources] if sources else [None]
    protect_inputs([*inputs, history], paths)
    each_path(paths, ensure_exportable)
    learned = logs.read_history(
        {"history": history, "log_column": log_column, "log_unit": log_unit, "log_sheet": log_sheet}
    )
    instances = [
        load_input(source, {"history": learned} if learned else {}, optional=True) for source in inputs
    ]
    with o.log_if(verbose), o.cancel_on_interrupt() as cancel, _progress(store) as progress:
        result = run_grid(
            instances,
            policy=_split(policy),
            extra_weekend_beds=_split(extra_weekend_beds),
            min_utilization=_split(min_utilization),
            max_overrun=_split(max_overrun),
            urgent_first=urgent_first,
            rules=rule or (),
            simulate=simulate,
            scenarios=scenarios,
            method=method,
            master=master,
            pricer=pricer,
            initial=initial,
            improver=improver,
            time_limit=time_limit,
            gap=gap,
            effort=effort,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            store=None if no_store else store,
            progress=progress,
            cancel=cancel,
        )
    if as_json:
        say_json(sweep_json(result))
    else:
        say(*sweep_lines(result))
    note(*(f"Warning: {line}" for line in troubles(result)))
    if result.cancelled:
        resume = "" if no_store else f" Finished runs are in {store}: the same command carries on."
        note(f"Stopped by Ctrl-C{', so no --out file was written' if paths else ''}.{resume}")
        raise Exit(o.ExitCode.INTERRUPTED)
    each_path(paths, lambda path: export_sweep(result, path))
    note(*(f"Wrote {path}" for path in paths))
    if any(run.error for run in result.runs) or not any(run.schedule.found for run in result.runs):
        raise Exit(o.ExitCode.NO_SCHEDULE)


def _split(given: list[str] | None) -> list[str] | None:
    return [word.strip() for text in given for word in text.split(",")] if given else None


@contextmanager
def _progress(store: Path) -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, a line for each run in a log."""
    from rich import progress as rich
    from rich.console import Console

    live = is_terminal(sys.stderr)
    columns = rich.BarColumn(), rich.MofNCompleteColumn(), "runs", rich.TimeElapsedColumn(), "(Ctrl-C stops)"
    bar = rich.Progress(*columns, console=Console(file=sys.stderr), transient=True, redirect_stdout=False)

    def show(ended: int, total: int) -> None:
        if not bar.tasks:
            note(
                f"{counted(total, 'run')}{f', {ended} of them already finished in {store}' if ended else ''}."
            )
            bar.add_task("", total=total)
            if live:
                bar.start()
        elif not live:
            note(f"{ended} of {total} runs ended")
        bar.update(bar.task_ids[0], completed=ended)

    try:
        yield show
    finally:
        if live:
            bar.stop()
