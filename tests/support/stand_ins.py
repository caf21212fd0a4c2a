"""The plugins that whole solves are tried with."""

from itertools import product

POLICIES = ["block", "modified", "open"]
MASTERS = ["highs", "scip", "gurobi"]
PRICERS = ["fast", "python", "pathwyse", "milp"]
# Every pricer on the default master. The others get the default pricer, and the one that calls on them.
SOLVERS = [*product(MASTERS[:1], PRICERS), *product(MASTERS[1:], ["fast", "milp"])]


class Idle:
    """Finds no schedule and no column, so that an over-tight bound can't hide behind a good incumbent."""

    def improve(self, problem, search, budget):
        pass

    def columns(self, problem, budget):
        return []
