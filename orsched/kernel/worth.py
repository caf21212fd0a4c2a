"""Worth by day as an array, and the range of the objective that follows from it with no solver."""

import math

import numpy as np

from orsched.kernel.positions import ints, positions
from orsched.model.objective import DayCost, Objective
from orsched.plugin_api import Floats, Problem


def worth_by_day(objective: Objective, priority: Floats) -> Floats:
    """[day, patient]: `Objective.worth`, from these priorities. No day before the earliest is worth more."""
    instance = objective.instance
    facts = [
        (p.delay_cost, p.earliest_day or 0, p.late_cost * (p.due_day is not None), p.due_day or 0)
        for p in instance.patients
    ]
    delay, earliest, late, due = np.array(facts, dtype=np.float64).reshape(-1, 4).T
    day = np.arange(instance.days)[:, None]
    worth: Floats = priority - delay * (day - earliest).clip(0) - late * (day - due.clip(0)).clip(0)
    more = np.zeros_like(worth)
    for cost in (cost for cost in objective.costs if isinstance(cost, DayCost)):
        days = ints(d for d in cost.days if d < instance.days)
        more[np.ix_(days, positions(instance, cost.patients))] += cost.amount
    return worth - more


def best_worth(problem: Problem) -> Floats:
    """By patient, on the best day that they could have; 0 if there is none."""
    best = np.where(problem.possible_days, problem.worth, -math.inf).max(axis=0)
    return np.where(best > -math.inf, best, 0.0)


def worst_loss(problem: Problem) -> Floats:
    """By patient: how far below 0 their worth is on the worst day that they could have, if at all."""
    loss: Floats = np.where(problem.possible_days, -problem.worth, 0.0).max(axis=0, initial=0.0)
    return loss


def usable_block_costs(problem: Problem) -> Floats:
    """Those above 0, of the blocks that anyone could have."""
    costly = np.flatnonzero(problem.block_cost)
    return problem.block_cost[costly[problem.eligible[costly].any(axis=1)]]


def highest_objective(problem: Problem) -> float:
    """Everyone on their best day, if they pay or must be in. -inf if one who must be in has no place."""
    if (problem.mandatory & ~problem.possible_days.any(axis=0)).any():
        return -math.inf
    best = best_worth(problem)
    return math.fsum(best[problem.mandatory | (best > 0)])


def lowest_objective(problem: Problem) -> float:
    """No plan is worth less."""
    return 0.0 - math.fsum([*worst_loss(problem).tolist(), *usable_block_costs(problem).tolist()])
