"""The plugins that whole solves are tried with."""

POLICIES = ["block", "modified", "open"]
MASTERS = ["scip", "gurobi"]
PRICERS = ["fast", "python", "pathwyse", "milp"]


class Idle:
    """Finds no schedule and no column, so that an over-tight bound can't hide behind a good incumbent."""

    def improve(self, problem, search, budget):
        pass

    def columns(self, problem, budget):
        return []
