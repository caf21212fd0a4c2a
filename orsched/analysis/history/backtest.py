"""Plans weeks of held-out cases, and replays them back to back with the minutes that they really took."""

import datetime
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from attrs import frozen

from orsched import api
from orsched.files.tables.log.cases import Floats, Ints, Log
from orsched.model.instance import Block, Instance, Room, Turnover
from orsched.model.patient import Patient
from orsched.model.schedule import Schedule
from orsched.run_options import Cancel

WEEK_CASES = 100
# The blocks hold this share of a week's cases, so that the planner has a choice.
HELD_SHARE = 0.7
# Priorities are in proportion to length, give or take this share, so that full lists are what pays.
PRIORITY_NOISE = 0.2
_MONDAY, WORKING_DAYS = datetime.date(2027, 1, 4), 5


@frozen(kw_only=True)
class Theatre:
    block_minutes: int
    turnover: int
    policy: str
    effort: int
    seed: int

    def plan(self, week: Instance, cancel: Cancel | None, **demands: Any) -> Schedule:
        effort: dict[str, Any] = {"effort": self.effort, "gap": "1%", "seed": self.seed, "threads": 1}
        return api.solve(week, policy=self.policy, cancel=cancel, **effort | demands)


@frozen(kw_only=True)
class BacktestResult:
    """One way of planning, over all the weeks. Shares run from 0 to 1."""

    minutes: str  # booked or learned
    max_overrun: float | None
    lists: int
    overran: float  # the share of lists
    expected: float  # the share that the plans expected to
    overtime: float  # minutes, for each list
    used: float  # the share of block time, overtime aside
    patients: float  # a week


@frozen
class HeldOutWeek:
    cases: Ints  # positions in the held-out log
    blocks: int
    weights: Floats


def weeks_of(minutes: Floats, most: int, theatre: Theatre) -> Iterator[HeldOutWeek]:
    """Cases are dealt at random: a waiting list is not sorted by day. `minutes` are the estimated ones."""
    random = np.random.default_rng(theatre.seed)
    order = random.permutation(len(minutes))
    for k in range(min(most, max(1, len(order) // WEEK_CASES))):
        cases = order[k * WEEK_CASES : (k + 1) * WEEK_CASES]
        need = HELD_SHARE * (minutes[cases] + theatre.turnover).sum()
        weights = random.uniform(1 - PRIORITY_NOISE, 1 + PRIORITY_NOISE, len(cases))
        yield HeldOutWeek(cases, max(1, round(need / (theatre.block_minutes + theatre.turnover))), weights)


def replayed(
    log: Log,
    week: HeldOutWeek,
    mean: Floats,
    deviation: Floats | None,
    chance: float | None,
    theatre: Theatre,
    cancel: Cancel | None,
) -> Floats:
    """The week's lists, those that overran, those expected to, overtime, minutes used and patients."""
    instance = _instance(log, week, mean, deviation, theatre)
    plan = theatre.plan(instance, cancel, max_overrun=chance)
    lists = [
        [int(surgery.patient) for surgery in block.surgeries] for block in plan.blocks if block.surgeries
    ]
    ends = np.array([log.minutes[cases].sum() + theatre.turnover * (len(cases) - 1) for cases in lists])
    overtime = np.maximum(0, ends - theatre.block_minutes)
    expected = sum(block.overrun_chance or 0 for block in plan.blocks)
    figures = (overtime > 0).sum(), expected, overtime.sum(), (ends - overtime).sum()
    return np.array([len(lists), *figures, sum(map(len, lists))], float)


def outcome(
    minutes: str, chance: float | None, weeks: list[HeldOutWeek], totals: Floats, theatre: Theatre
) -> BacktestResult:
    lists, overran, expected, overtime, used, patients = totals.tolist()
    return BacktestResult(
        minutes=minutes,
        max_overrun=chance,
        lists=int(lists),
        overran=overran / (lists or 1),
        expected=expected / (lists or 1),
        overtime=overtime / (lists or 1),
        used=used / (theatre.block_minutes * sum(week.blocks for week in weeks)),
        patients=patients / len(weeks),
    )


def _instance(
    log: Log, week: HeldOutWeek, mean: Floats, deviation: Floats | None, theatre: Theatre
) -> Instance:
    patients = tuple(
        Patient(
            id=str(case),
            specialty=str(log.names["specialty"].codes[case]),
            priority=round(float(weight * mean[case]), 1),
            duration=max(1, round(float(mean[case]))),
            duration_sd=None if deviation is None else round(float(deviation[case]), 1),
        )
        for case, weight in zip(week.cases.tolist(), week.weights, strict=True)
    )
    return theatre_week(patients, week.blocks, theatre)


def theatre_week(patients: Iterable[Patient], count: int, theatre: Theatre) -> Instance:
    """With so many blocks, over the working days."""
    blocks = tuple(
        Block(room=str(k // WORKING_DAYS), day=k % WORKING_DAYS, start="08:00", minutes=theatre.block_minutes)
        for k in range(count)
    )
    return Instance(
        start_date=_MONDAY,
        rooms=tuple(Room(id=room) for room in dict.fromkeys(block.room for block in blocks)),
        blocks=blocks,
        patients=tuple(patients),
        turnover=Turnover(same_surgeon=theatre.turnover, other_surgeon=theatre.turnover),
    )
