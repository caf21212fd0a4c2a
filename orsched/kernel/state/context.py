"""What every part of one run needs."""

from collections.abc import Generator
from typing import TypeVar

from attrs import frozen

from orsched.kernel.state.record import Record
from orsched.model.schedule import Settings
from orsched.plugin_api import Budget, Mip, MipSolution, Problem
from orsched.registry import Chosen

T = TypeVar("T")

# A long task is a generator that yields the effort of each step, so that tasks can share a thread and
# be stopped by work done. A unit of effort is about a tenth of a second, but is never read off a clock.
Steps = Generator[float, None, T]
EFFORT_PER_SECOND = 10.0


@frozen(kw_only=True)
class Plugins:
    policy: Chosen
    master: Chosen
    pricer: Chosen
    initial: Chosen
    improver: Chosen


@frozen
class Context:
    problem: Problem
    settings: Settings
    plugins: Plugins
    record: Record
    budget: Budget

    def share_of_budget(self, share: float) -> Budget:
        """For a step that must not starve later ones. A run limited by effort must not read the clock."""
        if self.settings.effort is not None:
            return self.budget
        return self.budget.at_most(share * self.budget.seconds_left())

    def solve_mip(self, mip: Mip, budget: Budget | None = None) -> MipSolution:
        with self.plugins.master.blamed():
            solution: MipSolution = self.plugins.master.plugin.solve_mip(mip, budget or self.budget)
            if solution.values is not None and len(solution.values) != len(mip.costs):
                raise self.plugins.master.fault("returned a solution of the wrong length")
            return solution
