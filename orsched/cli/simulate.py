"""`orsched simulate`."""

from typing import Annotated

from attrs import asdict
from typer import Option

from orsched.cli.console import note, say, say_json
from orsched.cli.options import AfterOption, JsonOption, ScheduleArgument, SeedOption
from orsched.cli.weeks import planned_week, reads_week
from orsched.model.instance import Instance
from orsched.report.text import Heading, counted, table

ScenariosOption = Annotated[int, Option("--scenarios", metavar="N", help="How many random weeks to replay.")]


@reads_week()
def simulate(
    instance: Instance,
    schedule_file: ScheduleArgument,
    scenarios: ScenariosOption = 1000,
    seed: SeedOption = 0,
    default_sd: Annotated[
        str,
        Option(
            "--default-sd",
            metavar="20%",
            help="The standard deviation, as a share of the duration, of patients with no duration_sd.",
        ),
    ] = "20%",
    after: AfterOption = None,
    as_json: JsonOption = False,
) -> None:
    """Replay a schedule with random durations and stays."""
    from orsched.analysis.simulate.replay import simulate as replay
    from orsched.files.json_text import json_text
    from orsched.report.plan.phrases import risks

    instance, schedule = planned_week(instance, schedule_file, after)
    result = replay(instance, schedule, scenarios=scenarios, seed=seed, default_sd=default_sd)
    note(*(f"Warning: {warning}" for warning in result.warnings))
    if as_json:
        say_json(json_text(asdict(result)))
        return
    for listing in risks(instance, result):
        say(Heading(listing.title), *table(listing.header, listing.rows, right=(1, 2)), "")
    if result.patients_with_default_sd:
        patients = counted(result.patients_with_default_sd, "scheduled patient")
        say(f"No duration_sd for {patients}: {result.default_sd * 100:g}% of the duration is assumed.")
