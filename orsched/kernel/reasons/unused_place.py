"""Says why a patient waits though there is a free place for them."""

from collections.abc import Sequence

from orsched.kernel.reasons.places import NOISE, Place
from orsched.model.instance import Block
from orsched.model.notice import Notice
from orsched.model.objective import Cost, DayCost
from orsched.model.patient import Patient
from orsched.model.wording import listed
from orsched.plugin_api import Problem


def unused_place(problem: Problem, position: int, place: Place, costs: Sequence[Cost]) -> Notice:
    """`place` is their best. `costs` are the rule plugins', and only lend their names."""
    instance = problem.instance
    patient, block = instance.patients[position], instance.blocks[place.block]
    where = f"room {block.room} on {instance.day_name(block.day)}, in the block at {block.start}"
    if place.gain >= 0:
        why = "its costs leave nothing to gain" if patient.priority else "their priority is 0"
        why = "the search ended before filling it" if place.gain else why
        return Notice(f"There is a free place in {where}: {why}.", "free_place")
    own = patient.worth(block.day)
    by_rules = own - problem.worth[block.day, position]
    by_rules += (problem.block_cost[place.block] - block.cost) * place.opens
    names = dict.fromkeys(f"“{c.name}”" for c in costs if _falls_on(c, patient, block, opens=place.opens))
    rules = f"the rule{'s' * (len(names) > 1)} {listed(list(names))}" if names else "the hospital's rules"
    parts = [
        (patient.priority - own, "Too late a day", "for so late a day"),
        (block.cost * place.opens, "Not worth opening a session for them alone", "to open that session"),
        (float(by_rules), "Against a preference of the hospital", f"under {rules}"),
    ]
    noise = NOISE * (patient.priority - place.gain) / len(parts)
    parts = sorted((part for part in parts if part[0] > noise), reverse=True)
    price = listed([f"{_figure(amount)} {cause}" for amount, _, cause in parts])
    text = f"their best free place is {where}, which costs {price}"
    return Notice(
        f"{parts[0][1]}: {text}, more than their priority of {_figure(patient.priority)}.", "costs_too_much"
    )


def _falls_on(cost: Cost, patient: Patient, block: Block, *, opens: bool) -> bool:
    if isinstance(cost, DayCost):
        return cost.amount > 0 and block.day in cost.days and patient.id in cost.patients
    return cost.amount > 0 and opens and block in cost.blocks


def _figure(amount: float) -> str:
    """Six digits, and no exponent on a large number."""
    return f"{float(f'{amount:.6g}'):,.15g}"
