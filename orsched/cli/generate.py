"""`orsched generate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from orsched.cli.console import note, say_json
from orsched.cli.options import SeedOption
from orsched.model.errors import Fault, InputError
from orsched.model.wording import counted


def generate(
    setting: Annotated[
        str,
        Option(
            "--setting",
            metavar="week|long",
            help="Stays of 0 to 4 nights with wards shut at the weekend, or long and variable stays.",
        ),
    ] = "week",
    patients: Annotated[int, Option("--patients", metavar="N", help="The length of the waiting list.")] = 150,
    rooms: Annotated[
        int | None,
        Option(
            "--rooms",
            metavar="N",
            help="Specialties, surgeons and beds follow the rooms.  [default: one for 30 patients]",
        ),
    ] = None,
    turnover: Annotated[
        str,
        Option(
            "--turnover",
            metavar="matrix|two-value",
            help="A time for each pair of patients, or one for the same surgeon and one for another.",
        ),
    ] = "matrix",
    rules: Annotated[
        bool,
        Option("--rules", help="Add a hospital's own rules: ICU, equipment, owned blocks, pins and more."),
    ] = False,
    urgency: Annotated[
        bool, Option("--urgency", help="Add urgency classes, days waited and due days.")
    ] = False,
    master_schedule: Annotated[
        bool,
        Option("--master-schedule", help="Give each block to one specialty, by its share of the minutes."),
    ] = False,
    seed: SeedOption = 0,
    out: Annotated[
        Path | None, Option("--out", metavar="FILE", help="The JSON file to write.  [default: print it]")
    ] = None,
) -> None:
    """Draw a random instance by the paper's recipe."""
    from orsched.analysis.generate.recipe import generate as draw
    from orsched.files.atomic import ensure_writable
    from orsched.files.instance_json import instance_to_dict, write_instance
    from orsched.files.json_text import json_text

    if out is not None:
        if out.suffix.lower() != ".json":
            cause = "must end in .json; `orsched convert` then makes a workbook or CSV files of it"
            raise InputError([Fault(cause, file=str(out), kind="unknown_extension")])
        ensure_writable(out)
    instance = draw(
        setting,
        patients=patients,
        seed=seed,
        rooms=rooms,
        turnover=turnover,
        rules=rules,
        urgency=urgency,
        master_schedule=master_schedule,
    )
    if out is None:
        say_json(json_text(instance_to_dict(instance)))
    else:
        write_instance(instance, out)
        note(f"Wrote {out}: {counted(patients, 'patient')}, {counted(len(instance.rooms), 'room')}.")
