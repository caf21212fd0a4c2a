"""An explanation, or a week's bottlenecks, as lines for a terminal."""

from collections.abc import Iterator

from orsched.analysis.explain.bottlenecks import Bottlenecks
from orsched.analysis.explain.patient import Explanation
from orsched.model.instance import Instance
from orsched.model.schedule import Slot
from orsched.report.text import Heading, counted, score, table


def patient_lines(instance: Instance, answer: Explanation) -> Iterator[str]:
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


def bottleneck_lines(answer: Bottlenecks) -> Iterator[str]:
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
