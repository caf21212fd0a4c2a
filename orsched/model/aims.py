"""The aims: each is a rule by which classes, waits and due dates become scores."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from attrs import Factory, field, frozen

from orsched.model.patient import Patient

Aim = Literal["throughput", "in-turn"]


class AimWords(NamedTuple):
    name: str
    gives_up: str


AIMS: dict[Aim, AimWords] = {
    "throughput": AimWords(
        "Most patients", "It treats the most patients, but can put long operations off for months."
    ),
    "in-turn": AimWords(
        "In turn", "It leaves nobody far behind, but treats a few percent fewer, and more are a little late."
    ),
}
CLASS_WEIGHTS: dict[str, float] = {"1": 8, "2": 4, "3": 2, "4": 1}
WAITING_SCALE, DUE_WINDOW = 90, 28

# In turn, a night in a bed counts as this many hours of theatre time. With a power below 1, a short case
# still gains a little on a long one, which is where the patients treated beyond a clerk's come from.
HOURS_PER_NIGHT, SIZE_POWER = 0.5, 0.4
# Lateness is counted in paces: a fortnight, or such a part of a long backlog. That and the end of the steep
# rise keep the scores of one list within what a search can weigh against each other.
FORTNIGHT, PACES_BEHIND, STEEP_FOR = 14, 6, 12
LAST_URGENT_CLASS, KEEPING_UP = 2, 0.2


@frozen(kw_only=True)
class Scoring:
    """How an instance's scores were made, so that they can be made again as the waits grow."""

    aim: Aim | None = None  # None: they are the list's own
    by_default: bool = False  # nobody chose the aim
    class_weights: Mapping[str, float] = field(default=Factory(CLASS_WEIGHTS.copy), hash=False)  # by number
    waiting_scale: float = WAITING_SCALE
    due_window: int = DUE_WINDOW
    day_costs: bool = True

    def weight(self, urgency: int | None) -> float:
        """A class that has no weight counts as the lightest."""
        return self.class_weights.get(str(urgency), min(self.class_weights.values(), default=1))

    def usual_wait(self, urgency: int | None) -> float:
        """In turn, it stands for a missing due date. Twice the weight halves it."""
        lightest = min(filter(None, self.class_weights.values()), default=1)
        return 2 * self.waiting_scale * lightest / max(lightest, self.weight(urgency))

    def days_left(self, patient: Patient) -> float:
        """Until their turn."""
        if patient.due_day is None:
            return self.usual_wait(patient.urgency) - (patient.waited or 0)
        return patient.due_day


def duration_multiplier(minutes: int) -> float:
    """From Cambiaghi et al.: without it, a plan that maximises the sum would keep putting off long cases."""
    return 1.7 if minutes > 180 else 1.35 if minutes > 120 else 1.15 if minutes >= 60 else 1.0


def due_multiplier(due_day: int | None, window: int) -> float:
    """1 until the window opens, 3 on the due date, and at most 4: enough to pass the next class up."""
    return 1 if due_day is None or not window else min(4, max(1, 3 - 2 * due_day / window))


def for_throughput(weight: float, waited: float, nearness: float, minutes: int, scale: float) -> float:
    return round(weight * ((1 + waited / scale) * nearness) * duration_multiplier(minutes), 4)


def size(patient: Patient, turnover: int) -> float:
    """What they take of theatre time and beds."""
    stay = patient.los if patient.stay_chances is None else sum(patient.stay_chances)
    hours = (patient.duration + turnover) / 60 + HOURS_PER_NIGHT * (stay + patient.nights_before)
    return float(hours**SIZE_POWER)


def in_turn(patient: Patient, weight: float, left: float, backlog: float, turnover: int) -> float:
    """`left` is as `Scoring.days_left`, and `backlog` the days that the list is behind."""
    nearness, pace = 2 * FORTNIGHT / (max(0, left) + FORTNIGHT), max(FORTNIGHT, backlog / PACES_BEHIND)
    # Or, in a long queue, the urgent would have to be as late as the others before their turn came.
    if patient.urgency is not None and patient.urgency <= LAST_URGENT_CLASS:
        weight *= 1 + KEEPING_UP * _pressure(backlog / pace)
    return float(f"{size(patient, turnover) * (weight * nearness + _pressure(-left / pace)):.4g}")


def _pressure(paces_late: float) -> float:
    """It is steep, and alike in every class, so that everybody's turn comes."""
    late = max(0, paces_late)
    return late + min(late, STEEP_FOR) ** 3 / 4
