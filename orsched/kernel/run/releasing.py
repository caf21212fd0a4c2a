"""Empties as many of a plan's blocks as it can, as two more problems on the same patients and blocks.

In both, everyone who is booked stays in, on a day that makes them no later than they are.
"""

import math

from attrs import evolve

from orsched.model.instance import Instance
from orsched.model.limits import Barred
from orsched.model.notice import Notice
from orsched.model.objective import BlockCost
from orsched.model.patient import Patient
from orsched.model.rules import Demands
from orsched.model.wording import counted
from orsched.plugin_api import Plan


def fewest_blocks(instance: Instance, demands: Demands, plan: Plan) -> tuple[Instance, Demands]:
    """Only the blocks count: first how many are used, then what they cost."""
    instance, demands = best_in_its_blocks(instance, demands, plan)
    patients = tuple(evolve(p, priority=0.0, delay_cost=0, late_cost=0) for p in instance.patients)
    waiting = Barred("no new patients", frozenset(p.id for p in patients if not p.required), instance.blocks)
    used = frozenset(block for block, own in zip(instance.blocks, plan, strict=True) if own)
    each = BlockCost("in use", 2 * math.fsum(block.cost for block in used) or 1.0, used)
    return evolve(instance, patients=patients), evolve(
        demands, limits=(*demands.limits, waiting), costs=(each,)
    )


def best_in_its_blocks(instance: Instance, demands: Demands, plan: Plan) -> tuple[Instance, Demands]:
    """The true objective, with the plan's empty blocks left so."""
    lists = list(zip(instance.blocks, plan, strict=True))
    days = {patient: block.day for block, own in lists for patient in own}
    patients = tuple(no_later(p, days[k]) if k in days else p for k, p in enumerate(instance.patients))
    empty = frozenset(block for block, own in lists if not own)
    shut = Barred("released", frozenset(instance.patient_index), empty)
    return evolve(instance, patients=patients), evolve(demands, limits=(*demands.limits, shut))


def no_later(patient: Patient, day: int) -> Patient:
    """A patient who is booked on this day, and must stay in without becoming late, or later."""
    lasts = patient.latest_day, None if patient.due_day is None else max(day, patient.due_day)
    return evolve(patient, mandatory=True, latest_day=min((d for d in lasts if d is not None), default=None))


# What follows the plan itself, each with its share of the whole time or effort.
STEPS = (fewest_blocks, 0.35), (best_in_its_blocks, 0.15)
SHARE = sum(share for _, share in STEPS)


def release_note(before: Plan, after: Plan) -> Notice:
    if emptied := sum(map(bool, before)) - sum(map(bool, after)):
        text = f"{counted(emptied, 'session')} emptied, with no patient lost or made late."
    else:
        text = "No way was found to empty another session without losing a patient or making one late."
    return Notice(text, "sessions_released")
