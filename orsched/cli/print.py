"""`orsched print`."""

from typing import Any

import typer
from attrs import evolve

from orsched.analysis.restate import restate
from orsched.cli import options as o
from orsched.cli.console import note
from orsched.cli.inputs import protect_inputs
from orsched.cli.outputs import each_path, show
from orsched.cli.weeks import following, read_plan, reads_week
from orsched.model.instance import Instance
from orsched.model.settings import demanded


@reads_week()
def print(
    instance: Instance,
    schedule_file: o.ScheduleArgument,
    out: o.OutOption = None,
    anonymous: o.AnonymousOption = False,
    after: o.AfterOption = None,
    policy: o.PolicyOption = None,
    extra_weekend_beds: o.ExtraBedsOption = None,
    min_utilization: o.MinUtilizationOption = None,
    max_overrun: o.MaxOverrunOption = None,
    rule: o.RuleOption = None,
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
    protect_inputs([str(path) for path in (schedule_file, *(after or ()))], paths)
    schedule = read_plan(schedule_file, instance)
    instance = following(instance, after, schedule)
    given: dict[str, Any] = {
        "policy": policy,
        "max_overrun": max_overrun,
        "rules": tuple(rule) if rule else None,
    }
    given |= {"extra_weekend_beds": extra_weekend_beds, "min_utilization": min_utilization}
    settings = evolve(schedule.settings, **demanded(instance, given, schedule))
    schedule = restate(instance, evolve(schedule, settings=settings))
    try:
        each_path(paths, lambda path: export(instance, schedule, path, anonymous=anonymous))
    finally:
        show(instance, schedule, None, as_json=as_json, anonymous=anonymous)
    note(*(f"Wrote {path}" for path in paths))
    if "broken_rule" in schedule.warning_kinds:
        raise typer.Exit(o.ExitCode.BROKEN_RULES)
