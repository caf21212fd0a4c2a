"""The usual day costs, which follow from a patient's score."""

from attrs import evolve

from orsched.model.patient import Patient

# Of the score: for each day of waiting, and besides for each day past the due day.
DELAY_SHARE, LATE_SHARE = 0.01, 0.01


def rounded_cost(cost: float) -> float:
    """To three significant digits, as scores come in any unit."""
    return float(f"{cost:.3g}")


def with_day_costs(patient: Patient, days: int, score: float | None = None, **stated: float) -> Patient:
    """With the usual costs where none is stated, and a priority raised by what `days` of waiting cost.

    Whoever is left out waits that long. So surgery on any day is worth the `score`, which is their priority
    unless given, and what it saves.
    """
    score = patient.priority if score is None else score
    delay = stated.get("delay_cost", rounded_cost(DELAY_SHARE * score))
    late = stated.get("late_cost", 0.0 if patient.due_day is None else rounded_cost(LATE_SHARE * score))
    costed = evolve(patient, priority=0, delay_cost=delay, late_cost=late)
    waiting = -costed.worth(max(days, patient.earliest_day or 0))
    return evolve(costed, priority=float(f"{score + waiting:.12g}") if waiting else score)


def within_own_score(patient: Patient, days: int) -> Patient:
    """As `with_day_costs`, scaled down to the priority that they have. A late day still beats none."""
    raised = with_day_costs(patient, days)
    share = patient.priority / (raised.priority or 1)
    delay, late = (rounded_cost(share * cost) for cost in (raised.delay_cost, raised.late_cost))
    return evolve(patient, delay_cost=delay, late_cost=late)
