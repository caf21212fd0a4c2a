"""What a day costs a patient and what a block costs, read from the instance and the rule plugins."""

import numpy as np
from attrs import evolve

from orsched.kernel.state.tariff import Tariff
from orsched.model.objective import Objective
from orsched.plugin_api import Floats


def day_costs(objective: Objective, tariff: Tariff) -> Floats:
    """[day, patient]"""
    instance = objective.instance
    costs = np.zeros((instance.days, len(instance.patients)))
    for p, patient in enumerate(instance.patients if objective.has_costs else ()):
        unranked = evolve(patient, priority=0.0)  # beside a huge priority, a small cost would be rounded
        costs[:, p] = [-objective.worth(unranked, day) for day in range(instance.days)]
    return tariff.charged(costs)


def block_costs(objective: Objective, tariff: Tariff) -> Floats:
    return tariff.charged(np.array([objective.block_cost(block) for block in objective.instance.blocks]))
