"""`orsched simulate`."""

from pathlib import Path
from typing import Annotated, Any

from attrs import asdict
from typer import Option

from orsched.cli.console import note, say, say_json
from orsched.cli.flags import Flags
from orsched.cli.inputs import reads_instance
from orsched.cli.options import AfterOption, JsonOption, ScheduleArgument
from orsched.cli.weeks import planned_week
from orsched.model.instance import Instance
from orsched.model.options import SIMULATION_OPTIONS
from orsched.model.wording import counted
from orsched.report.text import Heading, table


@reads_instance()
def simulate(
    instance: Instance,
    schedule_file: ScheduleArgument,
    options: Annotated[dict[str, Any], Flags(SIMULATION_OPTIONS)],
    actual: Annotated[
        Path | None,
        Option(
            "--actual",
            metavar="LOG",
            help="Replay once, with the real minutes and nights in this log, by patient id.",
        ),
    ] = None,
    log_options: Any = None,
    after: AfterOption = None,
    as_json: JsonOption = False,
) -> None:
    """Replay a schedule with random durations and stays, or with the real ones."""
    from orsched.analysis.simulate.replay import simulate as replay
    from orsched.files.json_text import json_text
    from orsched.report.history.replay import what_happened
    from orsched.report.plan.phrases import risks

    instance, schedule = planned_week(instance, schedule_file, after)
    result = replay(instance, schedule, **options, actual=actual, log_options=log_options)
    note(*(f"Warning: {warning}" for warning in result.warnings))
    if as_json:
        say_json(json_text(asdict(result)))
        return
    for listing in (risks if actual is None else what_happened)(instance, result):
        say(Heading(listing.title), *table(listing.header, listing.rows, right=(1, 2)), "")
    if result.late_lists and actual is None:
        lists = sum(bool(block.surgeries) for block in schedule.blocks)
        say(f"Lists that overrun: {result.late_lists.mean:.1f} of {lists}, on average.")
    if result.patients_with_default_sd:
        patients = counted(result.patients_with_default_sd, "scheduled patient")
        say(f"No duration_sd for {patients}: {result.default_sd * 100:g}% of the duration is assumed.")
