"""Means over the instances of a sweep, and the Pareto front among them."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from statistics import fmean

from attrs import frozen

from orsched.analysis.sums import difference, unit_name
from orsched.analysis.sweep.grid import RISKS
from orsched.analysis.sweep.result import Sweep, SweepRun
from orsched.model.options import Settings


@frozen(eq=False)
class Point:
    """One setting's runs, one for each instance covered."""

    runs: tuple[SweepRun, ...]

    @property
    def settings(self) -> Settings:
        return self.runs[0].settings

    @property
    def unit(self) -> str:
        return unit_name(any(run.has_costs for run in self.runs))

    @cached_property
    def found(self) -> bool:
        return all(run.schedule.found for run in self.runs)

    def mean(self, figure: Callable[[SweepRun], float | None]) -> float | None:
        """None unless every run has the figure: a mean over fewer instances could not be compared."""
        figures = [value for run in self.runs if (value := figure(run)) is not None]
        return fmean(figures) if len(figures) == len(self.runs) else None

    # All but the first count only if `found`.
    @cached_property
    def extra_beds(self) -> float:
        return fmean(run.extra_beds for run in self.runs)

    @cached_property
    def objective(self) -> float:
        return fmean(run.objective or 0 for run in self.runs)

    @cached_property
    def scheduled(self) -> float:
        return fmean(m.scheduled if (m := run.schedule.metrics) else 0 for run in self.runs)

    @cached_property
    def utilization(self) -> float:
        return fmean(m.utilization if (m := run.schedule.metrics) else 0 for run in self.runs)

    def expected(self, risk: str) -> float:
        """Of what one of `RISKS` limits: lists that overrun, or nights with too few beds."""
        return fmean((run.late_lists if risk == "max_overrun" else run.nights_over) or 0 for run in self.runs)

    @cached_property
    def urgent(self) -> dict[int, float]:
        """Under urgent-first: the mean number scheduled, by class."""
        classes = sorted({urgency for run in self.runs for urgency in run.urgent})
        return {urgency: fmean(run.urgent.get(urgency, 0) for run in self.runs) for urgency in classes}

    def more_urgent(self, other: "Point") -> dict[int, float]:
        """For the classes in which they differ, the most urgent first."""
        return {c: more for c, mean in self.urgent.items() if (more := mean - other.urgent.get(c, 0))}

    @cached_property
    def least_priority(self) -> float:
        """The least that one patient adds to the mean objective."""
        return min(run.least_priority for run in self.runs) / len(self.runs)

    def lead_over(self, value: float) -> float:
        """The mean objective minus that value; 0 if a solve can't tell them apart."""
        return difference(self.objective, value, self.least_priority)

    def dominates(self, other: "Point", varied: Collection[str] = ()) -> bool:
        """No worse in objective, utilization, weekend beds and the `varied` risks, and better in one.

        Under urgent-first, the objective decides only between equal counts.
        """
        leads = (
            (next(iter(self.more_urgent(other).values()), self.lead_over(other.objective)), 0.0),
            (self.utilization - other.utilization, 1e-9),
            (other.extra_beds - self.extra_beds, 1e-9),
            *((other.expected(risk) - self.expected(risk), 1e-9) for risk in varied),
        )
        return all(lead >= -noise for lead, noise in leads) and any(lead > noise for lead, noise in leads)


@frozen
class Summary:
    """Every setting over one set of instances. On one set, a looser setting's mean is never worse."""

    instances: tuple[str, ...]
    points: tuple[Point, ...]

    @cached_property
    def varied_risks(self) -> list[str]:
        return [risk for risk in RISKS if len({getattr(point.settings, risk) for point in self.points}) > 1]

    @cached_property
    def front(self) -> frozenset[Point]:
        found = [point for point in self.points if point.found]
        return frozenset(
            point for point in found if not any(other.dominates(point, self.varied_risks) for other in found)
        )


def summary_of(sweep: Sweep, instances: Sequence[str]) -> Summary:
    runs = sweep.by_instance()
    return Summary(tuple(instances), tuple(map(Point, zip(*(runs[name] for name in instances), strict=True))))


def summaries(sweep: Sweep) -> list[Summary]:
    """Over all instances that have a schedule, then over those that have one wherever any other does."""
    solved = {
        name: {k for k, run in enumerate(runs) if run.schedule.found}
        for name, runs in sweep.by_instance().items()
    }
    anywhere = set[int]().union(*solved.values())
    some = [name for name, settings in solved.items() if settings]
    common = [name for name in some if solved[name] == anywhere]
    return [summary_of(sweep, names) for names in ([some] if common == some else [some, common]) if names]
