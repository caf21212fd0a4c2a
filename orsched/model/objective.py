"""What a plan is worth: each patient's worth on their day, less the cost of each block that holds a case."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from attrs import evolve, frozen

from orsched.model.instance import Block, Instance
from orsched.model.patient import Patient
from orsched.model.schedule import ScheduledBlock


@frozen(eq=False)
class DayCost:
    """Each of these patients is worth `amount` less if they are operated on on one of these days."""

    name: str
    amount: float
    patients: Collection[str]
    days: Collection[int]


@frozen(eq=False)
class BlockCost:
    """Each of these blocks costs `amount` more if it holds a case."""

    name: str
    amount: float
    blocks: Collection[Block]


Cost = DayCost | BlockCost


def costs_among(costs: Iterable[Cost], patients: Collection[str]) -> Iterator[Cost]:
    """The costs as they bear on a shorter waiting list."""
    for cost in costs:
        if isinstance(cost, DayCost):
            yield evolve(cost, patients=frozenset(name for name in cost.patients if name in patients))
        else:
            yield cost


@frozen(eq=False)
class Objective:
    """`costs` are those of the rule plugins, which add to the instance's own."""

    instance: Instance
    costs: tuple[Cost, ...] = ()

    @cached_property
    def has_costs(self) -> bool:
        """If not, a plan is worth the sum of its patients' priorities."""
        patients, blocks = self.instance.patients, self.instance.blocks
        own = any(p.delay_cost or p.late_cost for p in patients) or any(block.cost for block in blocks)
        return own or any(cost.amount for cost in self.costs)

    def worth(self, patient: Patient, day: int) -> float:
        if not (own := self._day_costs.get(patient.id)):
            return float(patient.worth(day))
        return patient.worth(day) - math.fsum(cost.amount for cost in own if day in cost.days)

    def block_cost(self, block: Block) -> float:
        more = (cost.amount for cost in self.costs if isinstance(cost, BlockCost) and block in cost.blocks)
        return block.cost + math.fsum(more)

    def value(self, lists: Iterable[ScheduledBlock]) -> float:
        """A patient counts once. Patients and blocks that the instance lacks count for nothing."""
        instance, days, used = self.instance, dict[str, int](), set[int]()
        for entry in lists:
            days |= {s.patient: entry.day for s in entry.surgeries if s.patient in instance.patient_index}
            if entry.surgeries and entry.key in instance.block_index:
                used.add(instance.block_index[entry.key])
        worths = (self.worth(instance.patient(name), day) for name, day in days.items())
        return math.fsum((*worths, *(-self.block_cost(instance.blocks[b]) for b in used)))

    @cached_property
    def _day_costs(self) -> dict[str, list[DayCost]]:
        by_patient = defaultdict(list)
        for cost in (cost for cost in self.costs if isinstance(cost, DayCost)):
            for name in cost.patients:
                by_patient[name].append(cost)
        return by_patient
