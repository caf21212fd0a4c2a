"""What a plan's reports need to know of its costs. None of it names a patient."""

from attrs import evolve, frozen

from orsched.demands import demands_of
from orsched.model.errors import PluginError
from orsched.model.instance import BlockKey, Instance
from orsched.model.objective import Objective
from orsched.model.schedule import Schedule


@frozen
class Costs:
    in_total: bool  # if not, a plan's total is the sum of its priorities
    of_block: dict[BlockKey, float]

    @classmethod
    def of(cls, objective: Objective) -> "Costs":
        return cls(objective.has_costs, {b.key: objective.block_cost(b) for b in objective.instance.blocks})

    @property
    def total(self) -> str:
        """What the objective is called."""
        return "total worth" if self.in_total else "total priority"


NO_COSTS = Costs(False, {})


def costs_of(instance: Instance, schedule: Schedule) -> Costs:
    """The instance's own, and those of the schedule's rule plugins."""
    try:
        plugged = demands_of(instance, {}, schedule).costs if schedule.settings.rules else ()
    except PluginError:
        # A rule that can't be asked again may have had costs, and then no proof is about priorities.
        return evolve(Costs.of(Objective(instance)), in_total=True)
    return Costs.of(Objective(instance, plugged))
