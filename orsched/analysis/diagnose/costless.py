"""Takes the costs out of a diagnosis. They rule no plan out, and would only lead its searches astray."""

from attrs import evolve

from orsched.analysis.trials import Trials
from orsched.model.instance import Instance
from orsched.model.limits import Barred, Limit, ListCap


def without_rule_costs(trials: Trials) -> Trials:
    free = trials.about(trials.instance)
    free.demands = evolve(trials.demands, costs=())
    return free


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
