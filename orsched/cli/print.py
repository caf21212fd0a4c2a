"""`orsched print`."""

import typer
from attrs import evolve

from orsched.analysis.restate import restate, stated
from orsched.cli import options as o
from orsched.cli.console import note
from orsched.cli.inputs import protect_inputs, reads_instance
from orsched.cli.outputs import each_path, show
from orsched.cli.weeks import following, read_plan
from orsched.model.instance import Instance


@reads_instance(notes=False)
def print(
    instance: Instance,
    schedule_file: o.ScheduleArgument,
    options: o.CheckFlags,
    out: o.OutOption = None,
    anonymous: o.AnonymousOption = False,
    after: o.AfterOption = None,
    as_json: o.JsonOption = False,
) -> None:
    """Show or write a plan again, as it is or as edited by hand.

    Nobody is moved: times, totals and reasons are worked out again. A plan that breaks a rule is written
    too, says so on every list, and exits 1.
    """
    from orsched.report.plan.export import ensure_exportable, export

    paths = out or []
    each_path(paths, ensure_exportable)
    # The workbook may hold notes of the planner's own, and the JSON file holds the proof.
    protect_inputs([schedule_file, *(after or ())], paths)
    schedule = read_plan(schedule_file, instance)
    instance = following(instance, after, schedule)
    schedule = restate(instance, evolve(schedule, settings=stated(instance, schedule, options)))
    try:
        each_path(paths, lambda path: export(instance, schedule, path, anonymous=anonymous))
    finally:
        show(instance, schedule, None, as_json=as_json, anonymous=anonymous)
    note(*(f"Wrote {path}" for path in paths))
    if "broken_rule" in schedule.warning_kinds:
        raise typer.Exit(o.ExitCode.BROKEN_RULES)
