"""Takes an instance's costs out, for a search that only asks what is possible."""

from attrs import evolve

from orsched.model.instance import Instance
from orsched.model.limits import Barred, Limit, ListCap


def without_own_costs(instance: Instance, limits: tuple[Limit, ...]) -> tuple[Instance, list[Limit]]:
    """A block's cost is part of what it is, so the limits are restated for the free blocks."""
    free = {block: evolve(block, cost=0) for block in instance.blocks}
    patients = tuple(evolve(patient, delay_cost=0, late_cost=0) for patient in instance.patients)
    return evolve(instance, blocks=tuple(free.values()), patients=patients), [
        evolve(limit, blocks=frozenset(free[block] for block in limit.blocks))
        if isinstance(limit, Barred | ListCap) and limit.blocks
        else limit
        for limit in limits
    ]
