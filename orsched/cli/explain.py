"""`orsched explain`."""

from typing import Annotated

from attrs import asdict, evolve
from typer import Argument, Exit

import orsched
from orsched.cli import options as o
from orsched.cli.console import note, say, say_json
from orsched.cli.flags import Flags
from orsched.cli.inputs import reads_instance
from orsched.cli.weeks import planned_week
from orsched.files.json_text import json_text
from orsched.model.instance import Instance
from orsched.model.options import DEMANDS, OPTIONS
from orsched.model.schedule import Schedule
from orsched.report.text import Heading
from orsched.run_options import SolveKeywords

PatientArgument = Annotated[
    str | None, Argument(metavar="[PATIENT]", help="A patient's id. Without one: the week's bottlenecks.")
]
_TIME = evolve(OPTIONS["time_limit"], help="Seconds for all solves together: 15, unless an effort is given.")
_FLAGS = Flags(OPTIONS, (*DEMANDS, "time_limit", "effort", "seed", "threads"), time_limit=_TIME)


@reads_instance()
def explain(
    instance: Instance,
    schedule_file: o.ScheduleArgument,
    patient: PatientArgument = None,
    *,
    options: Annotated[SolveKeywords, _FLAGS],
    after: o.AfterOption = None,
    as_json: o.JsonOption = False,
    verbose: o.VerboseOption = False,
) -> None:
    """Say why a patient waits, or what holds the week back.

    With a PATIENT: why they are left out, who would make way for them, and at what cost.
    Without: what one more bed in each ward, one more of a resource or one more block would gain. The demands
    are the schedule's own unless given.
    """
    from orsched.cli.progress import watching
    from orsched.report.explanation import bottleneck_lines, patient_lines

    instance, schedule = planned_week(instance, schedule_file, after)
    answer: orsched.Explanation | orsched.Bottlenecks
    with o.log_if(verbose), o.cancel_on_interrupt() as cancel, watching() as watch:
        options |= {"cancel": cancel, "progress": watch}
        if not schedule.found:
            _diagnose(instance, schedule, options, as_json)
        elif patient is None:
            answer = orsched.bottlenecks(instance, schedule, **options)
            lines = list(bottleneck_lines(answer))
        else:
            answer = orsched.explain(instance, schedule, patient, **options)
            lines = list(patient_lines(instance, answer))
    note(*(f"Warning: {line}" for line in answer.warnings))
    if cancel.is_set():
        note("Stopped by Ctrl-C: this is what was found so far.")
    if as_json:
        say_json(json_text(asdict(answer)))
    else:
        say(*lines)


def _diagnose(instance: Instance, schedule: Schedule, options: SolveKeywords, as_json: bool) -> None:
    # The file's word is not taken for it: the input may have changed since.
    unknown = Schedule(status="unknown", settings=schedule.settings, blocks=(), past=schedule.past)
    result = orsched.diagnose(instance, unknown, **options)
    note(*(f"Warning: {line}" for line in result.warnings))
    if as_json:
        say_json(
            json_text({name: getattr(result, name) for name in ("status", "diagnosis", "diagnosis_kinds")})
        )
    else:
        say(Heading("The file holds no schedule."), *result.diagnosis)
    raise Exit(o.ExitCode.NO_SCHEDULE)
