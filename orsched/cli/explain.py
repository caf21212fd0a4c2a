"""`orsched explain`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from attrs import asdict
from typer import Argument, Exit, Option

from orsched import api
from orsched.cli import options as o
from orsched.cli.console import note, say, say_json
from orsched.cli.inputs import reads_instance
from orsched.files.json_text import json_text
from orsched.model.instance import Instance
from orsched.model.schedule import Schedule, Slot
from orsched.report.text import Heading, counted, score, table

if TYPE_CHECKING:
    from orsched.analysis.explain.bottlenecks import Bottlenecks
    from orsched.analysis.explain.patient import Explanation

PatientArgument = Annotated[
    str | None, Argument(metavar="[PATIENT]", help="A patient's id. Without one: the week's bottlenecks.")
]
TimeLimitOption = Annotated[
    float | None,
    Option(
        "--time-limit", metavar="SECONDS", help="For all solves together.  [default: 15, unless --effort]"
    ),
]


@reads_instance
def explain(
    instance: Instance,
    schedule_file: o.ScheduleArgument,
    patient: PatientArgument = None,
    policy: o.PolicyOption = None,
    extra_weekend_beds: o.ExtraBedsOption = None,
    min_utilization: o.MinUtilizationOption = None,
    as_json: o.JsonOption = False,
    time_limit: TimeLimitOption = None,
    effort: o.EffortOption = None,
    seed: o.SeedOption = 0,
    threads: o.ThreadsOption = None,
) -> None:
    """Say why a patient waits, or what holds the week back.

    With a PATIENT: why they are left out, who would make way for them, and at what cost in priority.
    Without: what one more bed in each ward, or one more block, would gain. The policy, weekend beds and
    utilization are the schedule's own unless given.
    """
    from orsched.analysis.explain.bottlenecks import bottlenecks
    from orsched.analysis.explain.patient import explain as explain_patient
    from orsched.cli.progress import watching

    schedule = api.load_schedule(schedule_file)
    demands = {"policy": policy, "extra_weekend_beds": extra_weekend_beds, "min_utilization": min_utilization}
    limits = {"time_limit": time_limit, "effort": effort, "seed": seed, "threads": threads}
    answer: Explanation | Bottlenecks
    with o.cancel_on_interrupt() as cancel, watching() as watch:
        options: dict[str, Any] = {**demands, **limits, "cancel": cancel, "progress": watch}
        if not schedule.found:
            _diagnose(instance, schedule, options, as_json)
        elif patient is None:
            answer = bottlenecks(instance, schedule, **options)
            lines = list(_bottleneck_lines(answer))
        else:
            answer = explain_patient(instance, schedule, patient, **options)
            lines = list(_patient_lines(instance, answer))
    if cancel.is_set():
        note("Stopped by Ctrl-C: this is what was found so far.")
    if as_json:
        say_json(json_text(asdict(answer)))
    else:
        say(*lines)


def _diagnose(instance: Instance, schedule: Schedule, options: dict[str, Any], as_json: bool) -> None:
    from orsched.analysis.diagnose.causes import diagnose

    # The file's word is not taken for it: the input may have changed since.
    result = diagnose(instance, Schedule(status="unknown", settings=schedule.settings, blocks=()), **options)
    if as_json:
        say_json(
            json_text({name: getattr(result, name) for name in ("status", "diagnosis", "diagnosis_kinds")})
        )
    else:
        say(Heading("The file holds no schedule."), *result.diagnosis)
    raise Exit(o.ExitCode.NO_SCHEDULE)


def _patient_lines(instance: Instance, answer: "Explanation") -> Iterator[str]:
    def where(slot: Slot | None) -> str:
        return f"{instance.day_name(slot.day)} {slot.start}, room {slot.room}" if slot else "waiting"

    who = f"Patient {answer.patient} (priority {score(instance.patient(answer.patient).priority)})"
    if answer.outcome == "scheduled":
        yield f"{who} is scheduled: {where(answer.slot)}."
        return
    yield from (Heading(f"{who} is not scheduled."), answer.reason, "")
    if answer.cost is None:
        proven = answer.outcome == "impossible"
        yield Heading("No plan of this week can hold them." if proven else "No plan with them was found.")
        yield from answer.conflict
        return
    yield Heading(f"They could have {where(answer.slot)}.")
    yield (
        f"Would make way: {', '.join(answer.makes_way)}."
        if answer.makes_way
        else "Nobody would lose their surgery."
    )
    yield f"Cost in priority, net of their own: {_cost(answer.cost)}."
    shifted = {c.patient for c in answer.changes if c.kind == "retimed" and _room(c.before) == _room(c.after)}
    if rows := [
        (
            change.patient,
            score(instance.patient(change.patient).priority),
            where(change.before),
            where(change.after),
        )
        for change in answer.changes
        if change.patient not in shifted
    ]:
        yield from ("", *table(("Patient", "Priority", "Now", "Then"), rows, right=(1,)))
    if shifted:
        yield f"Same day and room, but another time: {counted(len(shifted), 'patient')}."
    yield ""
    if answer.replanned_cost is not None and answer.replanned_cost_range:
        least, most = answer.replanned_cost_range
        proof = (
            "proven"
            if least == most
            else f"the best found; proven to lie from {score(least)} to {score(most)}"
        )
        cost = _cost(answer.replanned_cost)
        yield f"If the whole week may be planned anew, having them costs {cost} ({proof})."
    yield "To have them in, mark them mandatory and use `orsched run --from` with this schedule."


def _room(slot: Slot | None) -> str | None:
    return slot.room if slot else None


def _cost(cost: float) -> str:
    return score(cost) if cost > 0 else f"nothing; the plan gains {score(-cost)}" if cost else "nothing"


def _bottleneck_lines(answer: "Bottlenecks") -> Iterator[str]:
    proof = (
        "proven best"
        if answer.baseline_bound == answer.baseline
        else f"at most {score(answer.baseline_bound)}"
    )
    yield Heading("What one more bed or block would gain")
    yield f"With nothing added, the total priority is {score(answer.baseline)} ({proof})."
    if answer.baseline > answer.objective:
        yield f"This schedule has {score(answer.objective)}: planning anew gains the difference."
    rows = []
    for one in answer.gains:
        least, most = one.gain_range or (None, None)
        proven = (
            "not tried in time"
            if one.gain is None
            else "exactly"
            if least == most
            else f"{score(least)} to {score(most)}"
        )
        patients = "-" if one.patients is None else f"{one.patients:+d}" if one.patients else "0"
        rows.append((one.addition[0].upper() + one.addition[1:], score(one.gain), patients, proven))
    yield ""
    yield from table(("Addition", "Gain found", "Patients", "Proven"), rows, right=(1, 2))
    if any(one.gain_range is None or one.gain_range[0] < one.gain_range[1] for one in answer.gains):
        yield from (
            "",
            "Where a range is given, the true gain lies within it. A longer --time-limit narrows it.",
        )
