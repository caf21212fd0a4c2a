"""`orsched generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import orsched
from orsched.cli.console import note, say_json
from orsched.cli.flags import Flags
from orsched.model.declaration import Option, by_name
from orsched.model.errors import Fault, InputError
from orsched.model.options import OPTIONS
from orsched.model.wording import counted

_RECIPE = by_name(
    setting=Option(
        "Stays of 0 to 4 nights with wards shut at the weekend, long and variable stays, or a district "
        "hospital with owned sessions, shared wards and thousands waiting.",
        "week|long|hospital",
        default="week",
    ),
    patients=Option(
        "The length of the waiting list.", "N", "integer", default="150, or 300 for each room of a hospital"
    ),
    rooms=Option(
        "Specialties, surgeons and beds follow the rooms.",
        "N",
        "integer",
        default="one for 30 patients a week, or 10 for a hospital",
    ),
    turnover=Option(
        "A time for each pair of patients, or one for the same surgeon and one for another.",
        "matrix|two-value",
        default="matrix, but 25 minutes for a hospital",
    ),
    rules=Option("Add a hospital's own rules: ICU, equipment, owned blocks, pins and more.", takes="boolean"),
    urgency=Option("Add urgency classes, days waited and due days.", takes="boolean"),
    master_schedule=Option("Give each block to one specialty, by its share of the minutes.", takes="boolean"),
    costs=Option(
        "Add to --urgency day costs, optional Saturday lists and a surgeon with two rooms.", takes="boolean"
    ),
    weeks=Option("The weeks to plan, each with the same blocks.", "N", "integer", default=1),
    book_from=Option("The number of the first day that takes new bookings.", "DAY", "integer", default=0),
    spread=Option(
        "Vary each case of a hospital by up to this share of its minutes.", "20%", "string number", default=0
    ),
    seed=OPTIONS["seed"],
)


def generate(
    recipe: Annotated[dict[str, Any], Flags(_RECIPE)],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The JSON file to write.  [default: print it]")
    ] = None,
) -> None:
    """Draw a random instance: by the paper's recipe, or a district hospital."""
    from orsched.files.atomic import ensure_writable
    from orsched.files.instance_json import instance_to_dict, write_instance
    from orsched.files.json_text import json_text

    if out is not None:
        if out.suffix.lower() != ".json":
            cause = "must end in .json; `orsched convert` then makes a workbook or CSV files of it"
            raise InputError([Fault(cause, file=str(out), kind="unknown_extension")])
        ensure_writable(out)
    instance = orsched.generate(**recipe)
    if out is None:
        say_json(json_text(instance_to_dict(instance)))
    else:
        write_instance(instance, out)
        patients, rooms = counted(len(instance.patients), "patient"), counted(len(instance.rooms), "room")
        note(f"Wrote {out}: {patients}, {rooms}.")
