"""What a forecast finds. It names no patient."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Final, Literal

from attrs import frozen

Way = Literal["throughput", "in-turn", "due-date"]
Scenario = Literal["as_is", "added"]
BY_DUE_DATE: Final = "due-date"

# A specialty keeps up unless its list grows by this share of its arrivals, and by this many patients.
LEAST_SHORTFALL, LEAST_GROWTH = 0.03, 3


@frozen(kw_only=True)
class ListState:
    """The waiting list after so many weeks, and what the last of them did."""

    week: int
    specialty: str | None  # None for the whole list
    waiting: int
    past_due: int
    longest_wait: int  # in days
    most_overdue: int
    treated: int
    treated_late: int


@frozen(kw_only=True)
class ForecastRun:
    scenario: Scenario
    aim: Way
    seed: int
    states: tuple[ListState, ...]


@frozen(kw_only=True)
class Shortfall:
    """A specialty that can't keep up. Its figures are weekly means over the later half and the seeds."""

    scenario: Scenario
    aim: Way
    specialty: str
    arrivals: float
    treated: float


@frozen(kw_only=True)
class Forecast:
    """Where the waiting list goes. docs/reference/studies.md says what each figure means."""

    name: str
    start_date: datetime.date
    weeks: int  # that every run has planned
    stopped: bool  # before the weeks that were asked for
    has_due_dates: bool
    arrivals: dict[str, float]  # a week, by specialty
    estimated: tuple[str, ...]  # the specialties whose arrivals were not given
    added: tuple[str, ...]  # the second scenario, in words
    notes: tuple[str, ...]
    falling_behind: tuple[Shortfall, ...]
    runs: tuple[ForecastRun, ...]


def by_way(
    runs: Sequence[ForecastRun], specialty: str | None
) -> dict[tuple[Scenario, Way], list[list[ListState]]]:
    """For each scenario and aim, each seed's states by week."""
    found: dict[tuple[Scenario, Way], list[list[ListState]]] = {}
    for run in runs:
        found.setdefault((run.scenario, run.aim), []).append(
            [s for s in run.states if s.specialty == specialty]
        )
    return found


def treated_lately(seeds: Sequence[Sequence[ListState]], weeks: int) -> float:
    """A week's mean, over the later half of the weeks."""
    return fmean(state.treated for own in seeds for state in own[weeks // 2 + 1 :])


def shortfalls(runs: Sequence[ForecastRun], rates: Mapping[str, float], weeks: int) -> Iterator[Shortfall]:
    """By the later half, once a short list has filled up. Chance can grow a list, so the rate counts too."""
    half = weeks // 2
    for name, rate in rates.items() if weeks else ():
        for (scenario, aim), seeds in by_way(runs, name).items():
            treated = treated_lately(seeds, weeks)
            growth = fmean(own[-1].waiting - own[half].waiting for own in seeds)
            least = max(LEAST_GROWTH, LEAST_SHORTFALL * rate * (weeks - half))
            if min(growth, (rate - treated) * (weeks - half)) >= least:
                yield Shortfall(
                    scenario=scenario, aim=aim, specialty=name, arrivals=rate, treated=round(treated, 2)
                )
