"""Pricing subproblems made by hand."""

import numpy as np

from orsched.plugin_api import Cases, Subproblem
from orsched_plugins.masters.scip import ScipMaster


def subproblem(duration, profit, minutes, *, surgeon=None, fees=(0.0,), matrix=None, threshold=0.0):
    surgeon = [-1] * len(duration) if surgeon is None else surgeon
    matrix = None if matrix is None else np.array(matrix, dtype=np.int32)
    return Subproblem(
        cases=Cases(np.array(duration), np.array(surgeon), 10, 20, matrix),
        minutes=minutes,
        patients=np.arange(len(duration)),
        profit=np.array(profit, dtype=float),
        surgeon_cost=np.array(fees, dtype=float),
        threshold=threshold,
        exact=True,
        master=ScipMaster(),
    )


def endless(size=100):
    """Long lists of cases that are nearly alike: no exact search over paths ends in hours."""
    random = np.random.default_rng(0)
    duration, matrix = random.integers(20, 40, size), random.integers(10, 30, (size, size))
    np.fill_diagonal(matrix, 0)
    return subproblem(duration, (duration + 20) * random.uniform(1, 1.02, size), 900, matrix=matrix)
