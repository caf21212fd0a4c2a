"""The result of a sweep."""

import math

from attrs import field, frozen

from orsched.analysis.simulate.result import Simulation
from orsched.model.options import Settings
from orsched.model.schedule import Schedule, Status


@frozen(kw_only=True)
class SweepRun:
    """One instance under one setting, with the best schedule and bound that the whole sweep knows for it."""

    instance: str
    schedule: Schedule
    extra_beds: int  # the beds that the setting reopens for the weekend, over all wards
    seconds: float | None = None
    resumed: bool = False  # read from the store, not solved again
    carried_from: Settings | None = None  # the run whose schedule this is, if not its own
    error: str | None = None  # why this run was not solved
    simulation: Simulation | None = None
    least_priority: float = field(default=math.inf, eq=False)  # the instance's smallest above zero
    urgent: dict[int, int] = field(factory=dict, hash=False)  # under urgent-first: those scheduled, by class
    has_costs: bool = False  # if not, the objective is the sum of priorities

    @property
    def settings(self) -> Settings:
        return self.schedule.settings

    @property
    def status(self) -> Status:
        return self.schedule.status

    @property
    def objective(self) -> float | None:
        return self.schedule.objective

    @property
    def bound(self) -> float | None:
        return self.schedule.bound

    @property
    def late_lists(self) -> float | None:
        """How many of its lists are expected to overrun."""
        return self.schedule.metrics.late_lists if self.schedule.metrics else None

    @property
    def nights_over(self) -> float | None:
        """How many nights of its wards are expected to have too few beds. None with whole stays."""
        return self.schedule.metrics.nights_over if self.schedule.metrics else None


@frozen
class Sweep:
    """The runs by instance, then policy, weekend beds, utilization floor and the two chances, as given."""

    runs: tuple[SweepRun, ...]
    cancelled: bool = False

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.runs)} runs{', cancelled' * self.cancelled}>"

    @property
    def has_costs(self) -> bool:
        return any(run.has_costs for run in self.runs)

    def by_instance(self) -> dict[str, list[SweepRun]]:
        """Each instance's runs. All the lists hold the same settings in the same order."""
        runs: dict[str, list[SweepRun]] = {}
        for run in self.runs:
            runs.setdefault(run.instance, []).append(run)
        return runs
