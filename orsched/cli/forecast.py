"""`orsched forecast`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from attrs import evolve

import orsched
from orsched.cli import options as o
from orsched.cli.console import note, say, say_json
from orsched.cli.flags import Flags
from orsched.cli.inputs import protect_inputs, reads_instance
from orsched.cli.outputs import each_path
from orsched.cli.progress import counting
from orsched.cli.weeks import following
from orsched.model.errors import InputError
from orsched.model.instance import Instance
from orsched.model.options import FORECAST_OPTIONS, OPTIONS
from orsched.model.wording import counted
from orsched.run_options import FORECAST_SETTINGS, ForecastKeywords


@reads_instance()
def forecast(
    instance: Instance,
    *,
    own: Annotated[dict[str, Any], Flags(FORECAST_OPTIONS)],
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Write the forecast as .html, with its plots, or .json. Repeatable."
        ),
    ] = None,
    as_json: o.JsonOption = False,
    after: o.AfterOption = None,
    options: Annotated[
        ForecastKeywords,
        Flags(
            OPTIONS,
            [name for name in FORECAST_SETTINGS if name != "min_utilization"],
            time_limit=evolve(
                OPTIONS["time_limit"], help="Seconds for each week's plan, in place of an effort."
            ),
            effort=evolve(OPTIONS["effort"], help="The work on each week's plan: 3, unless given."),
        ),
    ],
    workers: o.WorkersOption = None,
    scheduler: o.SchedulerOption = None,
    table_options: dict[str, Any],
) -> None:
    """Say whether the backlog will clear, and what more sessions or beds would do.

    Repeats the rota, adds arrivals and plans week after week: for each aim, or just for --aim, and beside
    booking by due date. Ctrl-C keeps the weeks that are done.
    """
    from orsched.files.tables.option_values import parse_keywords
    from orsched.report.forecast.export import WRITERS, forecast_json
    from orsched.report.forecast.words import forecast_lines
    from orsched.report.formats import writer_for

    paths = out or []
    protect_inputs(after or (), paths)
    each_path(paths, lambda path: writer_for(path, WRITERS))
    week, aim = following(instance, after, None), parse_keywords({"aim": table_options.get("aim")}).get("aim")
    # Ctrl-C stays a mere request until the files are written.
    with o.cancel_on_interrupt() as cancel:
        with counting("weeks' plans") as progress, _naming_files(table_options):
            result = orsched.forecast(
                week,
                aim=aim,
                **own,
                **options,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                cancel=cancel,
            )
        if not result.weeks:
            note("Stopped by Ctrl-C before the first week was planned.")
            raise typer.Exit(o.ExitCode.INTERRUPTED)
        try:
            each_path(paths, lambda path: orsched.export_forecast(result, path))
        finally:
            if as_json:
                say_json(forecast_json(result))
            else:
                say(*forecast_lines(result))
    if cancel.is_set() and result.stopped:
        note(f"Stopped by Ctrl-C after {counted(result.weeks, 'week')}.")
    note(*(f"Wrote {path}" for path in paths))


@contextmanager
def _naming_files(given: dict[str, Any]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if (fault := error.faults[0]).kind != "cannot_forecast":
            raise
        table = "blocks" if fault.option == "rota_weeks" else "patients"
        raise error.in_file(given.get(table) or given["source"]) from None
