"""Scores a waiting list by an aim."""

import math
from collections.abc import Callable, Iterable

from attrs import evolve

from orsched.model import aims
from orsched.model.aims import AIMS, Aim, Scoring
from orsched.model.day_costs import DELAY_SHARE, LATE_SHARE, rounded_cost, with_day_costs
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.opening_costs import suits
from orsched.model.patient import Patient
from orsched.model.values import MAX_NUMBER
from orsched.model.wording import counted, some_of

_OF_AIM = "Patients: Scored "
# How the reader's notes on scores begin. Saved instances have them under the kind of any assumption.
_OF_SCORES = tuple(
    f"Patients: {words}"
    for words in (
        *("Score = ", "That rule scores", "A score starts to rise", "Priority is read as a score"),
        *("No priority or urgency", "Sooner is better", "No day costs are set"),
    )
)
# Leaves room for the day costs of the longest plan.
_HIGHEST_SCORE = MAX_NUMBER / 10


def can_be_scored(instance: Instance) -> bool:
    return any(p.urgency is not None or p.due_day is not None for p in instance.patients)


def with_aim(instance: Instance, aim: Aim, *, scale_costs: bool = True) -> Instance:
    """The instance with scores and day costs from its classes, waits and due dates, and a note on them.

    The costs of sessions are in the unit of the old scores, and so are scaled with their sum.
    """
    if instance.patients and not can_be_scored(instance):
        cause = "makes scores from urgency classes or due dates, and this waiting list has neither"
        raise InputError([Fault(cause, "--aim", kind="missing")])
    old = instance.scoring or Scoring()
    new = evolve(instance, scoring=evolve(old, aim=aim, by_default=False))
    patients = tuple(map(scorer(new), instance.patients))
    text = _rule(new, had_own=old.aim is None)
    before, after = (math.fsum(p.priority for p in each) for each in (instance.patients, patients))
    if scale_costs and before and before != after and any(block.cost for block in instance.blocks):
        costs = (min(MAX_NUMBER, rounded_cost(block.cost * after / before)) for block in instance.blocks)
        new = evolve(new, blocks=tuple(evolve(b, cost=c) for b, c in zip(new.blocks, costs, strict=True)))
        text += (
            f" The costs of sessions are multiplied by {after / before:.3g}, as the scores are on average."
        )
    notes = *but_of_scores(instance.notes), Notice(text, "assumption" if old.aim else "scored_anew")
    return evolve(new, patients=patients, notes=notes)


def scorer(instance: Instance) -> Callable[[Patient], Patient]:
    """Scores a patient of this list, or one who joins it, by the instance's own aim."""
    rule, turnover = instance.scoring or Scoring(), instance.least_turnover
    classes = any(patient.urgency for patient in instance.patients)
    # Whoever a long plan leaves out waits until it is over, so they count as in its last week.
    ahead = max(0, instance.days - 7)
    backlog = ahead + _backlog(instance, rule.days_left) if rule.aim == "in-turn" else 0

    def scored(p: Patient) -> Patient:
        weight, nearness = (
            rule.weight(p.urgency) if classes else 1,
            aims.due_multiplier(p.due_day, rule.due_window),
        )
        if rule.aim == "in-turn":
            left = rule.days_left(p) - ahead
            score = aims.in_turn(p, weight, left, backlog, turnover)
        elif classes:
            score = aims.for_throughput(weight, p.waited or 0, nearness, p.duration, rule.waiting_scale)
        else:
            score = round(nearness, 4)
        if rule.day_costs:
            return with_day_costs(p, instance.days, min(score, _HIGHEST_SCORE))
        return evolve(p, priority=min(score, _HIGHEST_SCORE), delay_cost=0, late_cost=0)

    return scored


def _backlog(instance: Instance, left: Callable[[Patient], float]) -> float:
    """How late the first patient is for whom a week's sessions would have no time, going by due date."""
    first, turnover = min((block.day for block in instance.blocks), default=0), instance.least_turnover
    free = {block: block.minutes + turnover for block in instance.blocks if block.day < first + 7}
    for patient in sorted((p for p in instance.patients if left(p) < 0), key=left):
        own = [block for block in free if suits(instance, block, patient)]
        if home := next((block for block in own if free[block] >= patient.duration + turnover), None):
            free[home] -= patient.duration + turnover
        elif own:
            return -left(patient)
    return 0


def told_aim(notes: Iterable[str]) -> Aim | None:
    """The aim that `with_aim` has named among an instance's notes or a plan's warnings."""
    told = "".join(note for note in notes if note.startswith(_OF_AIM))
    return next((aim for aim in AIMS if f"(--aim {aim})" in told), None)


def but_of_scores(notes: Iterable[Notice]) -> list[Notice]:
    return [n for n in notes if not n.startswith((_OF_AIM, *_OF_SCORES))]


def _rule(instance: Instance, *, had_own: bool) -> str:
    rule, patients = instance.scoring or Scoring(), instance.patients
    assert rule.aim
    classless = sum(str(patient.urgency) not in rule.class_weights for patient in patients)
    undated = sum(patient.due_day is None for patient in patients)
    weights = ", ".join(f"{number}: {weight:g}" for number, weight in rule.class_weights.items())
    basis = [f"class weight ({weights})"] if any(patient.urgency for patient in patients) else []
    said = [
        f"{_OF_AIM}{'anew ' * had_own}for the aim “{AIMS[rule.aim].name}” (--aim {rule.aim})"
        f"{', in place of their own scores and day costs' * had_own}.",
        AIMS[rule.aim].gives_up,
    ]
    if rule.aim == "in-turn":
        basis += ["nearness of the due date + a pressure that grows steeply after it"]
        basis = [f"a weight for their theatre time and nights × ({' × '.join(basis)})"]
    else:
        basis += [f"(1 + days waited / {rule.waiting_scale:g}) × duration multiplier"] * bool(basis)
        basis += ["a multiplier that rises towards the due date"] * (undated < len(patients))
    said.append(f"Score = {' × '.join(basis)}.")
    if undated and rule.aim == "in-turn":
        classes = sorted({p.urgency for p in patients if p.due_day is None}, key=rule.weight, reverse=True)
        waits = (f"{rule.usual_wait(k):.0f} days{f' in class {k}' if k else ''}" for k in classes)
        said.append(
            f"For {counted(undated, 'patient')} with no due date, a wait of {some_of(list(waits))} stands"
            " for one (--waiting-scale)."
        )
    if classless and any(patient.urgency for patient in patients):
        said.append(f"The lowest weight goes to {counted(classless, 'patient')} of no such class.")
    if rule.day_costs:
        said.append(
            f"Each day of waiting costs {DELAY_SHARE:.0%} of it, and each day past the due date"
            f" {LATE_SHARE:.0%} more (--day-costs)."
        )
    return " ".join(said)
