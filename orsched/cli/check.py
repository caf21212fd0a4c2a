"""`orsched check`."""

import typer

from orsched import api
from orsched.cli.console import say, say_json
from orsched.cli.inputs import reads_instance
from orsched.cli.options import (
    AfterOption,
    CheckFlags,
    ExitCode,
    JsonOption,
    ScheduleArgument,
)
from orsched.cli.weeks import planned_week
from orsched.demands import demands_of
from orsched.files.json_text import json_text
from orsched.model.instance import Instance
from orsched.model.objective import Objective
from orsched.model.schedule import booked_ids
from orsched.model.wording import counted, with_dates
from orsched.report.text import Heading, score


@reads_instance()
def check(
    instance: Instance,
    schedule_file: ScheduleArgument,
    options: CheckFlags,
    after: AfterOption = None,
    as_json: JsonOption = False,
) -> None:
    """List every rule that a schedule breaks.

    The demands are the schedule's own unless given. Exits 1 if a rule is broken.
    """
    instance, schedule = planned_week(instance, schedule_file, after)
    broken = api.check(instance, schedule, **options)
    if as_json:
        found = [{"rule": violation.rule, "message": violation.message} for violation in broken]
        say_json(json_text({"valid": not broken, "violations": found}))
    elif broken:
        lines = [f"  {violation}" for violation in broken]
        if schedule_file.suffix.lower() in api.WORKBOOKS:  # which has dates where JSON has day numbers
            lines = [with_dates(line, instance.day_name) for line in lines]
        say(Heading(f"{counted(len(broken), 'broken rule')}:"), *lines)
    else:
        objective = Objective(instance, demands_of(instance, options, schedule).costs)
        total = "worth" if objective.has_costs else "total priority"
        booked = counted(len(booked_ids(schedule.blocks)), "patient")
        say(f"The schedule keeps every rule: {booked}, {total} {score(objective.value(schedule.blocks))}.")
        if schedule.past:
            say("Of its lists in the past, it is only checked that they are unchanged.")
    if broken:
        raise typer.Exit(ExitCode.BROKEN_RULES)
