"""The usual cost of an optional block, in the unit of the waiting list's own scores."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from attrs import evolve

from orsched.model.day_costs import rounded_cost
from orsched.model.instance import Block, Instance
from orsched.model.patient import Patient

FILL = 0.6  # the share of a full list's worth that pays for the block


def with_opening_costs(instance: Instance, optional: Collection[Block]) -> Instance:
    """Each of these blocks costs `FILL` of a full list of the patients who are next in line for it.

    They are what it adds to the plan, whoever it then holds. If nobody is in line, the list's average counts.
    """
    regular = (b for b in instance.blocks if not b.cost and b not in optional and b.day >= instance.book_from)
    line, priced = _left_waiting(instance, regular), {}
    for block in sorted(optional, key=lambda block: block.span):
        cases = _first_list(instance, block, line)
        taken = {patient.id for patient in cases}
        line = [patient for patient in line if patient.id not in taken]
        worth = _when_full(instance, block, cases or _suited(instance, block, instance.patients))
        # With no cost it would be an ordinary block.
        priced[block] = evolve(block, cost=rounded_cost(FILL * worth) or 1)
    return evolve(instance, blocks=tuple(priced.get(block, block) for block in instance.blocks))


def most_worth(instance: Instance, block: Block) -> float:
    """No list in the block is worth more."""
    cases = _suited(instance, block, instance.patients)
    best_rate = max((patient.priority / patient.duration for patient in cases), default=0)
    return min(best_rate * block.minutes, sum(patient.priority for patient in cases))


def _minutes(instance: Instance, patient: Patient) -> int:
    return patient.duration + instance.least_turnover


def suits(instance: Instance, block: Block, patient: Patient) -> bool:
    """On whichever day."""
    return (
        patient.duration <= block.minutes
        and instance.takes(block, patient.specialty)
        and patient.room in (None, block.room)
        and (block.surgeons is None or patient.surgeon in (None, *block.surgeons))
    )


def _suited(instance: Instance, block: Block, patients: Iterable[Patient]) -> list[Patient]:
    return [p for p in patients if p.may_have_day(block.day) and suits(instance, block, p)]


def _left_waiting(instance: Instance, blocks: Iterable[Block]) -> list[Patient]:
    """Who is left, the best for their minutes first, once the blocks are full. Only minutes count."""
    free: Counter[Block] = Counter()
    for block in blocks:
        alike = evolve(block, day=0, start="00:00", max_cases=None)
        free[alike] += block.minutes + instance.least_turnover
    left = []
    for patient in sorted(
        instance.patients, key=lambda p: (not p.required, -p.priority / _minutes(instance, p))
    ):
        minutes = _minutes(instance, patient)
        fitting = (b for b, spare in free.items() if spare >= minutes and suits(instance, b, patient))
        if home := next(fitting, None):
            free[home] -= minutes
        else:
            left.append(patient)
    return left


def _first_list(instance: Instance, block: Block, line: Iterable[Patient]) -> list[Patient]:
    cases: list[Patient] = []
    spare = block.minutes + instance.least_turnover
    for patient in _suited(instance, block, line):
        if _minutes(instance, patient) <= spare and len(cases) != block.max_cases:
            cases.append(patient)
            spare -= _minutes(instance, patient)
    return cases


def _when_full(instance: Instance, block: Block, cases: Sequence[Patient]) -> float:
    """The worth of as many cases like these as fill the block."""
    if not cases:
        return 0
    lists = (block.minutes + instance.least_turnover) / sum(_minutes(instance, p) for p in cases)
    if block.max_cases is not None:
        lists = min(lists, block.max_cases / len(cases))
    return lists * sum(max(0, patient.worth(block.day)) for patient in cases)
