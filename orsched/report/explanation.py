"""An explanation, or a week's bottlenecks, as lines for a terminal."""

from collections.abc import Iterator, Mapping

from orsched.analysis.explain.bottlenecks import Bottlenecks, Gain
from orsched.analysis.explain.patient import Explanation
from orsched.analysis.sums import unit_name
from orsched.model.instance import Instance
from orsched.model.schedule import Slot
from orsched.model.wording import capital, counted, listed
from orsched.report.text import Heading, score, table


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
    unit = unit_name(answer.has_costs)
    if answer.urgent_cost:
        yield f"That means {_trade(answer.urgent_cost, answer.cost, unit)}."
    else:
        yield f"Cost in {unit}, net of their own: {_cost(answer.cost)}."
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
    if answer.replanned_cost is not None:
        yield _replanned(
            answer.replanned_cost, answer.replanned_cost_range, answer.replanned_urgent_cost, unit
        )
    yield "To have them in, mark them mandatory and use `orsched run --from` with this schedule."


def _replanned(cost: float, limits: tuple[float, float] | None, urgent: Mapping[int, int], unit: str) -> str:
    proof = "the best found; the counts of urgent patients are not proven"
    if limits:
        least, most = limits
        proof = (
            "proven"
            if least == most
            else f"the best found; proven to lie from {score(least)} to {score(most)}"
        )
    price = f"means {_trade(urgent, cost, unit)}" if urgent else f"costs {_cost(cost)}"
    return f"If the whole week may be planned anew, having them {price} ({proof})."


def _trade(urgent: Mapping[int, int], cost: float, unit: str) -> str:
    """Beside urgent patients who are lost, a higher objective must not be called a gain."""
    counts = [f"{abs(n)} {'fewer' if n > 0 else 'more'} of urgency class {c}" for c, n in urgent.items()]
    amount = f"{score(abs(cost))} {'more' if cost < 0 else 'less'}" if cost else "the same"
    return listed([*counts, f"{amount} {unit}"])


def _room(slot: Slot | None) -> str | None:
    return slot.room if slot else None


def _cost(cost: float) -> str:
    return score(cost) if cost > 0 else f"nothing; the plan gains {score(-cost)}" if cost else "nothing"


def bottleneck_lines(answer: Bottlenecks) -> Iterator[str]:
    yield Heading("What one more bed, block or resource would gain")
    yield from _baseline_lines(answer)
    classes = list(answer.baseline_urgent)
    header = "Addition", *(f"Class {c}" for c in classes), "Gain found", "Patients", "Proven"
    rows = [
        (
            capital(one.addition),
            *(_signed(None if one.gain is None else one.urgent.get(c, 0)) for c in classes),
            score(one.gain),
            _signed(one.patients),
            _proven(one),
        )
        for one in answer.gains
    ]
    yield from ("", *table(header, rows, right=range(1, len(header) - 1)))
    if any(one.urgent for one in answer.gains):
        unit = unit_name(answer.has_costs)
        yield from (
            "",
            f"The urgent come first, so an addition that books more of them may lower the {unit}.",
        )
    if any(one.gain_range is None or one.gain_range[0] < one.gain_range[1] for one in answer.gains):
        yield from (
            "",
            "Where a range is given, the true gain lies within it. A longer --time-limit narrows it.",
        )


def _baseline_lines(answer: Bottlenecks) -> Iterator[str]:
    best = answer.baseline_bound == answer.baseline and answer.urgent_proven
    proof = "proven best" if best else f"at most {score(answer.baseline_bound)}"
    total = f"the total {unit_name(answer.has_costs)} is {score(answer.baseline)} ({proof})"
    if not answer.baseline_urgent:
        yield f"With nothing added, {total}."
        if answer.baseline > answer.objective:
            yield f"This schedule has {score(answer.objective)}: planning anew gains the difference."
        return
    held = listed([f"{count} of urgency class {c}" for c, count in answer.baseline_urgent.items()])
    most = "the most possible" if answer.urgent_proven else "more are not ruled out"
    yield f"With nothing added, the plan holds {held} ({most})."
    yield f"With those, {total}."
    if answer.baseline != answer.objective:
        yield f"This schedule has {score(answer.objective)}: planning anew gives a better one."


def _signed(count: int | None) -> str:
    return "-" if count is None else f"{count:+d}" if count else "0"


def _proven(one: Gain) -> str:
    if one.gain_range is None:
        return "not tried in time" if one.gain is None else "not proven"
    least, most = one.gain_range
    return "exactly" if least == most else f"{score(least)} to {score(most)}"
