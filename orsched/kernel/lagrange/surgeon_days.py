"""The problem turned round, for when surgeons' minutes are scarcer than the blocks'.

Each surgeon's day is a block, and each day's blocks are one stock of minutes. Every schedule is a plan of it
that is worth as much or more. Its lists are whole patients within a surgeon's minutes, which no price gives.
"""

import numpy as np
from attrs import evolve

from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.positions import ints
from orsched.plugin_api import NO_LIMIT, Cases, Ints, Problem, Stock, Stocks, Use


def _holds(problem: Problem) -> Ints:
    """By block. A list of n cases has n - 1 turnovers, so it holds one more than its minutes."""
    holds: Ints = (problem.minutes + problem.least_turnover) * problem.eligible.any(axis=1)
    return holds


def _by_day(problem: Problem) -> Ints:
    return np.bincount(problem.day, _holds(problem), problem.instance.days).astype(np.int64)


def _minutes(problem: Problem) -> Ints:
    """[surgeon, day]. The last row is for the patients who have none."""
    limits = np.vstack([problem.surgeon_minutes, np.full(problem.instance.days, NO_LIMIT)])
    possible = np.zeros(limits.shape, dtype=np.bool_)
    np.logical_or.at(possible, problem.cases.surgeon, problem.possible_days.T)
    return np.where(possible, np.minimum(limits, _by_day(problem)), 0)


def surgeons_are_scarce(problem: Problem) -> bool:
    if not (problem.surgeon_minutes < NO_LIMIT).any():
        return False
    return bool(_minutes(problem).sum() < _by_day(problem).sum())


def by_surgeon_days(problem: Problem) -> tuple[Problem, list[Shift]]:
    """Its blocks are not the instance's, so it can't be checked or laid out."""
    instance, cases, minutes = problem.instance, problem.cases, _minutes(problem)
    surgeon, day = np.nonzero(minutes)
    eligible = (cases.surgeon % len(minutes) == surgeon[:, None]) & problem.possible_days[day]
    needs, holds = cases.duration + problem.least_turnover, _holds(problem)
    uses = [
        Use(patient.id, amount) for patient, amount in zip(instance.patients, needs.tolist(), strict=True)
    ]
    theatres = Stock("theatres", _by_day(problem).tolist(), uses)
    # A case pays for its minutes at the rate of the day's cheapest block.
    rate = np.where(_by_day(problem) > 0, np.inf, 0.0)
    np.minimum.at(rate, problem.day[holds > 0], problem.block_cost[holds > 0] / holds[holds > 0])
    turned = evolve(
        problem,
        cases=Cases(cases.duration, np.full(len(needs), -1), 0, 0, None),
        day=day,
        minutes=minutes[surgeon, day],
        eligible=eligible,
        block_pools=((0,),) * len(day),
        pools=(np.arange(len(needs)),),
        overlaps=(),
        surgeon_minutes=problem.surgeon_minutes[:0],
        least_turnover=0,
        min_busy=0,
        stocks=Stocks.of(instance, (*problem.stocks.limits, theatres)),
        held=(),
        caps=((),) * len(day),
        worth=problem.worth - rate[:, None] * needs,
        block_cost=np.zeros(len(day)),
    )
    shifts = [
        Shift((b,), 0, np.flatnonzero(own), own, int(day[b]), int(turned.minutes[b]), (), ints(()))
        for b, own in enumerate(eligible)
    ]
    return turned, shifts
