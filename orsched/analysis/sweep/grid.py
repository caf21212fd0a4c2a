"""The cells of a sweep, and which of them are tighter than which."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import cache
from itertools import product
from operator import le
from typing import Any

from attrs import Factory, asdict, define, evolve, frozen

from orsched.analysis.answers import KnownLimits, KnownPools, known_limits
from orsched.analysis.ranking import Ranking
from orsched.analysis.sweep.relay import Line, collecting, wanted_level
from orsched.api import solve
from orsched.demands import pools_of
from orsched.model.beds import parse_extra_beds, ward_days
from orsched.model.book_from import closed_before
from orsched.model.instance import ExtraBeds, Instance
from orsched.model.objective import Cost
from orsched.model.options import Settings
from orsched.model.overrun import NO_MARGIN
from orsched.model.rules import Demands, Pools, broken_rules
from orsched.model.schedule import Progress, Schedule
from orsched.plugin_api import Policy
from orsched.registry import choose
from orsched.run_options import RunOptions

RISKS = "max_overrun", "max_overflow"


@frozen
class Task:
    """All that a worker needs for one run."""

    instance: Instance
    policy: KnownPools
    rules: tuple[KnownLimits, ...]
    settings: Settings
    start: Schedule | None
    log_level: int = Factory(wanted_level)

    def __call__(self) -> "FinishedRun":
        # The solver's own clock leaves out importing and compiling, which only a worker's first run pays for.
        reports: list[Progress] = []
        options = {**asdict(self.settings), "policy": self.policy, "rules": self.rules}
        began = time.monotonic()
        with collecting(self.log_level) as lines:
            schedule = solve(self.instance, **options, start=self.start, progress=reports.append)
        seconds = reports[-1].seconds if reports else time.monotonic() - began
        return FinishedRun(schedule, round(seconds, 3), log=tuple(lines))


@frozen
class FinishedRun:
    schedule: Schedule
    seconds: float
    resumed: bool = False
    log: tuple[Line, ...] = ()


@define(eq=False, repr=False)
class Cell:
    """One instance under one setting."""

    name: str
    instance: Instance
    settings: Settings
    demands: Demands
    rules: tuple[KnownLimits, ...]
    ranking: Ranking
    tighter: list["Cell"] = Factory(list)  # the others whose every schedule is one of this cell's too
    outcome: FinishedRun | None = None
    error: str | None = None

    def allows(self, schedule: Schedule) -> bool:
        return schedule.found and not broken_rules(self.instance, schedule.blocks, self.demands)

    def best_of(self, cells: Sequence["Cell"]) -> Schedule | None:
        """The best schedule of those cells that keeps this cell's rules; the earliest if they tie."""
        schedules = [cell.outcome.schedule for cell in cells if cell.outcome]
        schedules.sort(key=lambda one: (self.ranking.counts(one), one.objective or 0), reverse=True)
        return next(filter(self.allows, schedules), None)

    def task(self) -> Task:
        policy = KnownPools(self.settings.policy, self.demands.pools)
        return Task(self.instance, policy, self.rules, self.settings, start=self.best_of(self.tighter))

    def extra_beds(self) -> int:
        most: Counter[str] = Counter()
        for bed in ward_days(self.instance, self.settings.extra_weekend_beds):
            most[bed.ward] = max(most[bed.ward], bed.open - bed.target)
        return most.total()


def distinct_names(names: Sequence[str]) -> Iterator[str]:
    taken: set[str] = set()
    for name in names:
        free, copies = name, 1
        while free in taken:
            copies += 1
            free = f"{name} ({copies})"
        taken.add(free)
        yield free


def build_grid(
    name: str,
    instance: Instance,
    policies: Sequence[str | Policy],
    extras: Sequence[ExtraBeds],
    floors: Sequence[float],
    risks: Sequence[Mapping[str, Any]],
    shared: RunOptions,
) -> list[Cell]:
    """One instance's cells. Their order of tightness is read from the data, so it holds for any policy."""
    shared = shared.but(instance, book_from=shared.settings.book_from)
    instance = closed_before(instance, shared.settings.book_from)
    known = known_limits(shared, instance)
    limits = tuple(limit for rule in known for limit in rule.answer)
    costs = tuple(one for one in limits if isinstance(one, Cost))
    ranking = Ranking(instance, shared.settings.urgent_first, costs)
    labels, pools = [], []
    for policy in policies:
        with closing(choose("policy", policy)) as chosen:
            labels.append(chosen.name)
            pools.append(pools_of(chosen, instance))
    labels = list(distinct_names(labels))
    extras = [parse_extra_beds(extra, instance) for extra in extras]
    places = [[bed.places for bed in ward_days(instance, extra)] for extra in extras]
    narrower = [[_within(one, other) for other in pools] for one in pools]
    fewer = [[all(map(int.__le__, one, other)) for other in places] for one in places]
    cells = {}
    for p, e, floor, r in product(range(len(pools)), range(len(extras)), floors, range(len(risks))):
        settings = evolve(shared.settings, policy=labels[p], extra_weekend_beds=extras[e])
        settings = evolve(settings, min_utilization=floor, **risks[r])
        demands = Demands.of(settings, pools[p], limits)
        cells[p, e, floor, r] = Cell(name, instance, settings, demands, known, ranking)
    chances = [[own.get(risk) or NO_MARGIN for risk in RISKS] for own in risks]
    for ((p, e, floor, r), cell), ((q, f, other_floor, s), other) in product(cells.items(), repeat=2):
        stricter = other_floor >= floor and all(map(le, chances[s], chances[r]))
        if other is not cell and narrower[q][p] and fewer[f][e] and stricter:
            cell.tighter.append(other)
    return list(cells.values())


def _within(narrow: Pools, wide: Pools) -> bool:
    """Whether every list that the first policy allows in a block, the second allows too."""

    @cache  # most blocks have the same pools
    def covered(pools: tuple[frozenset[str], ...], others: tuple[frozenset[str], ...]) -> bool:
        return all(any(pool <= other for other in others) for pool in pools if pool)

    return all(covered(tuple(pools), tuple(others)) for pools, others in zip(narrow, wide, strict=True))
