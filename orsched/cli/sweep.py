"""`orsched sweep`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import orsched
from orsched.cli import options as o
from orsched.cli.console import note, say, say_json
from orsched.cli.flags import Flags, several
from orsched.cli.inputs import learned_from, load_input, protect_inputs
from orsched.cli.outputs import each_path
from orsched.cli.progress import counting
from orsched.files.table_options import LOG_OPTIONS
from orsched.model.options import OPTIONS, OUTPUT_OPTIONS, SIMULATION_OPTIONS
from orsched.model.wording import counted
from orsched.run_options import SweepKeywords

_AXES = "policy", "extra_weekend_beds", "min_utilization", "max_overrun", "max_overflow"


def sweep(
    sources: Annotated[
        list[str] | None,
        Argument(metavar="[INSTANCE]...", help="JSON files, workbooks or folders of CSV files."),
    ] = None,
    *,
    axes: Annotated[dict[str, list[str]], Flags({name: several(OPTIONS[name]) for name in _AXES})],
    options: Annotated[SweepKeywords, Flags(OPTIONS, SweepKeywords.__annotations__)],
    log: Annotated[dict[str, Any], Flags(LOG_OPTIONS)],
    replay: Annotated[dict[str, Any], Flags(OUTPUT_OPTIONS | SIMULATION_OPTIONS, ("simulate", "scenarios"))],
    out: Annotated[
        list[Path] | None,
        Option("--out", metavar="FILE", help="Write the study as .html, .xlsx, .csv or .json. Repeatable."),
    ] = None,
    as_json: o.JsonOption = False,
    verbose: o.VerboseOption = False,
    workers: o.WorkersOption = None,
    scheduler: o.SchedulerOption = None,
    store: Annotated[
        Path, Option("--store", metavar="FOLDER", help="Where finished runs are kept, to resume from.")
    ] = Path(".orsched-sweep"),
    no_store: Annotated[bool, Option("--no-store", help="Neither keep nor reuse finished runs.")] = False,
) -> None:
    """Compare policies, weekend beds, utilization floors and margins.

    Plans each INSTANCE, or else the bundled example, under every combination. Limits apply to each run.
    An axis that is not given has the instance's own default.
    After Ctrl-C the same command carries on where it stopped. Exits 3 if a run failed or none has a schedule.
    """
    from orsched.report.plan.export import ensure_exportable
    from orsched.report.sweep.tables import sweep_json, sweep_lines, troubles

    paths = list(dict.fromkeys(out or []))
    inputs: list[str | None] = [*sources] if sources else [None]
    protect_inputs([*inputs, log.get("history")], paths)
    each_path(paths, ensure_exportable)
    learned = learned_from(log.pop("history", None), log)
    instances = [load_input(source, learned, optional=True) for source in inputs]
    grid: dict[str, Any] = {name: _split(texts) for name, texts in axes.items()}

    def opening(ended: int, total: int) -> None:
        note(f"{counted(total, 'run')}{f', {ended} of them already finished in {store}' if ended else ''}.")

    with o.log_if(verbose), o.cancel_on_interrupt() as cancel, counting("runs", opening) as progress:
        result = orsched.sweep(
            instances,
            **grid,
            **options,
            **replay,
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
    each_path(paths, lambda path: orsched.export_sweep(result, path))
    note(*(f"Wrote {path}" for path in paths))
    if any(run.error for run in result.runs) or not any(run.schedule.found for run in result.runs):
        raise Exit(o.ExitCode.NO_SCHEDULE)


def _split(given: list[str]) -> list[str]:
    return [word.strip() for text in given for word in text.split(",")]
