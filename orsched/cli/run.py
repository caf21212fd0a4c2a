"""`orsched run`."""

import datetime
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

import orsched
from orsched import api
from orsched.analysis.planning import solve_or_diagnose
from orsched.cli import options as o
from orsched.cli.console import note
from orsched.cli.flags import Flags
from orsched.cli.inputs import protect_inputs, reads_instance
from orsched.cli.outputs import each_path, show
from orsched.cli.progress import watching
from orsched.cli.weeks import following, read_plan, to_change, warn_of_days_gone
from orsched.model.instance import Instance
from orsched.model.options import OPTIONS, UNSTATED, demand_phrases
from orsched.model.schedule import Schedule
from orsched.run_options import Cancel, SolveKeywords

FromOption = Annotated[
    Path | None,
    typer.Option(
        "--from",
        metavar="SCHEDULE",
        help="Start from a plan of the same week (.json or .xlsx), keep its days, and list the changes.",
    ),
]


@reads_instance(optional=True, notes=False)
def run(
    instance: Instance,
    *,
    out: o.OutOption = None,
    earlier: FromOption = None,
    after: o.AfterOption = None,
    options: Annotated[SolveKeywords, Flags(OPTIONS)],
    anonymous: o.AnonymousOption = False,
    simulate: o.SimulateOption = False,
    as_json: o.JsonOption = False,
    verbose: o.VerboseOption = False,
) -> None:
    """Plan the week. With no INSTANCE, plan a bundled example.

    The policy is block, with no extra weekend beds and no minimum utilization, unless given, kept from
    --from or set in the instance's defaults. Ctrl-C stops the search and keeps the best schedule.
    Exits 3 if there is no schedule.
    """
    from orsched.report.plan.export import ensure_exportable, export

    paths = out or []
    each_path(paths, ensure_exportable)
    protect_inputs([*(after or ()), earlier if anonymous else None], paths)
    old = read_plan(earlier, instance) if earlier else None
    instance = following(instance, after, old)
    warnings: list[str] = []
    if earlier and old:
        old, warnings = to_change(instance, old, workbook=earlier.suffix.lower() in api.WORKBOOKS)
    if old and old.settings is not UNSTATED:
        kept = (words for name, words in demand_phrases(old.settings).items() if name not in options)
        if said := ", ".join(kept):
            note(f"Kept from the earlier schedule: {said}.")
    if old and options.get("book_from") is None:
        warn_of_days_gone(instance, old, datetime.date.today())
    # Ctrl-C stays a mere request until the files are written, so that it can't cost the schedule.
    with o.log_if(verbose), o.cancel_on_interrupt() as cancel:
        schedule = _plan(instance, old, options, cancel)
        schedule = evolve(schedule, warnings=(*warnings, *schedule.warnings))
        seed = schedule.settings.seed
        simulation = orsched.simulate(instance, schedule, seed=seed) if simulate and schedule.found else None
        if not schedule.found:
            paths = _expendable(paths, earlier, interrupted=cancel.is_set())
        try:
            each_path(paths, partial(export, instance, schedule, simulation=simulation, anonymous=anonymous))
        finally:
            show(instance, schedule, simulation, as_json=as_json, anonymous=anonymous)
    note(*(f"Wrote {path}" for path in paths))
    if not schedule.found:
        raise typer.Exit(o.ExitCode.NO_SCHEDULE)


def _plan(instance: Instance, old: Schedule | None, options: SolveKeywords, cancel: Cancel) -> Schedule:
    with watching() as watch:
        schedule = solve_or_diagnose(instance, old, **options | {"progress": watch, "cancel": cancel})
    note(f"{'Stopped by Ctrl-C' if cancel.is_set() else 'Finished'} after {watch.seconds:.1f} s.")
    return schedule


def _expendable(paths: list[Path], earlier: Path | None, *, interrupted: bool) -> list[Path]:
    """The paths that a result without a schedule may be written to."""
    spared = [p for p in paths if p.exists() and (interrupted or (earlier and p.samefile(earlier)))]
    note(*(f"Left {path} as it was: there is no schedule to replace it." for path in spared))
    return [path for path in paths if path not in spared]
