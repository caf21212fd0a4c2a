"""Decides which patients get the usual day costs."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from attrs import evolve

from orsched.files.tables.structure.account import prefix
from orsched.model.day_costs import DELAY_SHARE, LATE_SHARE, with_day_costs, within_own_score
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.patient import Patient
from orsched.model.values import MAX_NUMBER
from orsched.model.wording import counted

FIELDS = "delay_cost", "late_cost"


def add_day_costs(
    instance: Instance, rows: Sequence[Mapping[str, Any]], scored: Collection[int], wanted: bool | None
) -> tuple[Instance, list[str]]:
    """The instance and its notes. `rows` are the patients as given, and the reader made those `scored`.

    A score that comes with a cost is complete, so a converted instance is never raised again.
    """
    stated = [{field: row[field] for field in FIELDS if row.get(field) is not None} for row in rows]
    bare = {k for k, p in enumerate(instance.patients) if k not in scored and not stated[k] and p.priority}
    # To raise only some of the scores would put those patients ahead of the others.
    if wanted is None and bare and scored:
        return instance, [
            f"{prefix('patients')}No day costs are set, as some have their own score (--day-costs)."
        ]
    chosen = {*scored, *(bare if wanted else ())}
    if wanted is False or not chosen:
        return instance, []
    keep_scores = bool(wanted and bare)

    def costed(k: int, patient: Patient) -> Patient:
        if keep_scores and not stated[k]:
            return within_own_score(patient, instance.days)
        return with_day_costs(patient, instance.days, **stated[k])

    patients = tuple(costed(k, p) if k in chosen else p for k, p in enumerate(instance.patients))
    if max(patient.priority for patient in patients) > MAX_NUMBER:
        cause = f"with the cost of {instance.days} days' waiting, a score would be over {MAX_NUMBER:,.0f}"
        fix = "give smaller scores and costs, or --day-costs no"
        raise InputError([Fault(f"{cause}; {fix}", "--day-costs", kind="too_large")])
    basis, end = "a patient's score", "What waiting to the plan's end would cost is added to the score"
    if keep_scores:
        basis, end = (
            "what a patient is worth at the plan's end",
            "Their score is kept, as their worth on their first day",
        )
    text = (
        f"Sooner is better: each day of waiting costs {DELAY_SHARE:.0%} of {basis}, and each day past the due"
        f" date {LATE_SHARE:.0%} more. {end}, so a late day beats none (--day-costs)."
    )
    if own := sum(map(bool, stated)):
        text += f" The costs given for {counted(own, 'patient')} are kept."
    return evolve(instance, patients=patients), [prefix("patients") + text]
