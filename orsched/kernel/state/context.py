"""What every part of one run needs."""

import math

import numpy as np
from attrs import Factory, frozen

from orsched.kernel.state.crew import Crew
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.journal import Journal
from orsched.kernel.state.tariff import IN_FULL, Tariff
from orsched.model.errors import SolverFailureError
from orsched.model.options import Settings
from orsched.model.rules import Demands
from orsched.plugin_api import Budget, Lp, LpSolution, Mip, MipSolution, Problem
from orsched.registry import Chosen

# A solver's own clock may reach the deadline this many seconds before ours.
CLOCK_SLACK = 0.05


@frozen(kw_only=True)
class Plugins:
    policy: Chosen
    master: Chosen
    pricer: Chosen
    initial: Chosen
    improver: Chosen
    adjuster: Chosen
    rules: tuple[Chosen, ...] = ()

    @property
    def shipped_solvers(self) -> bool:
        """Then a wrong answer is numerical trouble. From another solver it may be a bug, for its author."""
        return self.master.shipped and self.pricer.shipped

    @property
    def concurrent_solvers(self) -> bool:
        """Whether both gain from several threads, and are safe on them. A subclass must say so for itself."""
        return all(vars(type(chosen.plugin)).get("concurrent") for chosen in (self.master, self.pricer))


@frozen
class Context:
    problem: Problem
    demands: Demands
    settings: Settings
    plugins: Plugins
    incumbent: Incumbent
    hints: Hints
    journal: Journal
    budget: Budget
    tariff: Tariff = IN_FULL  # already applied to `problem`
    crew: Crew = Factory(Crew)

    @property
    def scale(self) -> float:
        """The unit in which solvers are given worth and costs."""
        return self.incumbent.precision.scale

    def share_of_budget(self, share: float) -> Budget:
        """For a step that must not starve later ones. A run limited by effort must not read the clock."""
        if self.settings.effort is not None:
            return self.budget
        return self.budget.at_most(share * self.budget.seconds_left())

    def solve_mip(self, mip: Mip, budget: Budget | None = None) -> MipSolution:
        master = self.plugins.master
        try:
            with master.blamed():
                solution: MipSolution = master.plugin.solve_mip(mip, budget or self.budget)
                if solution.values is not None and len(solution.values) != len(mip.costs):
                    raise master.fault("returned a solution of the wrong length")
                if math.isnan(solution.bound):
                    raise SolverFailureError(f"The master {master.name!r} gave a bound that is no number")
                return solution
        except SolverFailureError as error:
            self.journal.solver_failed(error)
            return MipSolution("unknown", None, math.inf)

    def solve_lp(self, lp: Lp, budget: Budget, *, has_optimum: bool) -> LpSolution | None:
        """None if there is no answer. If one was due, and there was time, the user is told."""
        master = self.plugins.master
        try:
            with master.blamed():
                if (solution := lp.solve(budget)) is None:
                    sound = not has_optimum or budget.seconds_left() < CLOCK_SLACK
                else:
                    sound = math.isfinite(
                        solution.objective + np.sum(solution.duals) + np.sum(solution.values)
                    )
            if sound:
                return solution
            raise SolverFailureError(f"The master {master.name!r} failed to solve a linear program")
        except SolverFailureError as error:
            self.journal.solver_failed(error)
            return None
