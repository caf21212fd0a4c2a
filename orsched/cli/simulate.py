"""`orsched simulate`."""

from typing import Annotated

from attrs import asdict
from typer import Option

from orsched.cli.console import note, say, say_json
from orsched.cli.inputs import reads_instance
from orsched.cli.options import JsonOption, ScheduleArgument, SeedOption
from orsched.model.instance import Instance
from orsched.report.text import Heading, counted, table

ScenariosOption = Annotated[int, Option("--scenarios", metavar="N", help="How many random weeks to replay.")]


@reads_instance
def simulate(
    instance: Instance,
    schedule: ScheduleArgument,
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
    as_json: JsonOption = False,
) -> None:
    """Replay a schedule with random durations and stays."""
    from orsched.analysis.simulate.replay import simulate as replay
    from orsched.api import load_schedule
    from orsched.files.json_text import json_text
    from orsched.report.plan.phrases import risks

    result = replay(instance, load_schedule(schedule), scenarios=scenarios, seed=seed, default_sd=default_sd)
    note(*(f"Warning: {warning}" for warning in result.warnings))
    if as_json:
        say_json(json_text(asdict(result)))
        return
    for listing in risks(instance, result):
        say(Heading(listing.title), *table(listing.header, listing.rows, right=(1, 2)), "")
    if result.patients_with_default_sd:
        patients = counted(result.patients_with_default_sd, "scheduled patient")
        say(f"No duration_sd for {patients}: {result.default_sd * 100:g}% of the duration is assumed.")
