"""How high utilization can go, when the minimum is what rules a schedule out."""

import math
from collections.abc import Iterator
from itertools import accumulate

from attrs import evolve

from orsched.analysis.costless import without_own_costs
from orsched.analysis.trials import Trials
from orsched.model.instance import Instance
from orsched.model.notice import Notice, notices
from orsched.model.wording import as_given


def utilization_trouble(trials: Trials, infeasible: bool) -> tuple[list[Notice], bool]:
    """What to say, if a schedule without the minimum is found, and whether infeasibility is proven."""
    instance, limits = without_own_costs(trials.instance, trials.demands.limits)
    minimum = trials.settings.min_utilization
    past = round((minimum - trials.min_utilization) * instance.block_minutes)  # the minutes that it was busy
    patients = tuple(evolve(p, priority=p.duration + instance.least_turnover) for p in instance.patients)
    by_minutes = evolve(instance, patients=patients)
    best = trials.solve(
        by_minutes,
        1.0,
        "maximising utilization",
        limits=limits,
        costs=(),
        min_utilization=0,
        urgent_first=0,
        gap=0,
    )
    # An empty plan that is not the best one only means that time ran out.
    if best.metrics is None or not (best.blocks or best.status == "optimal"):
        return [], infeasible
    reached = round(best.metrics.utilization * instance.block_minutes)
    if reached >= trials.problem.min_busy:
        return notices(
            "schedule_exists",
            f"A schedule with {as_given(minimum)} utilization exists, but the search missed it. "
            "Try a longer time limit.",
        ), False
    worth = sum(patient.priority for patient in patients) if best.bound is None else best.bound
    most = max(reached, _most_busy(instance, worth))
    proven = infeasible or most < trials.problem.min_busy
    # Rounded down, so that a run with the figure as its minimum has a schedule.
    found = as_given(math.floor(1000 * (past + reached) / instance.block_minutes) / 1000)
    ceiling = as_given(math.ceil(1000 * (past + most) / instance.block_minutes) / 1000)
    limit = f", and no schedule exceeds {ceiling}"
    margin = "allow a higher chance of overrunning, " * (trials.problem.cases.variance is not None)
    outcome = "can't be reached" if proven else "was not reached, though it is not ruled out"
    return notices(
        "utilization_too_high" if proven else "utilization_not_reached",
        f"The minimum utilization of {as_given(minimum)} {outcome}. Without it the week has a schedule.",
        f"The highest utilization found is {found}{limit if most < trials.problem.min_busy else ''}.",
        f"Lower the minimum, {margin}open more beds, or take out blocks that stay empty.",
        *_closed_blocks(instance),
    ), proven


def _closed_blocks(instance: Instance) -> Iterator[str]:
    if closed := sum(block.minutes for block in instance.blocks if block.day < instance.book_from):
        yield (
            f"The {closed:,} minutes of the blocks before {instance.day_name(instance.book_from)} count "
            "too, though they take no new bookings."
        )


def _most_busy(instance: Instance, worth: float) -> int:
    """A bound on busy minutes. `worth` counts a turnover for each case: one too many in each used block."""
    longest = accumulate(sorted(instance.usable_minutes, reverse=True))
    total = math.floor(worth * (1 + 1e-6) + 1e-6)
    return max(min(room, total - used * instance.least_turnover) for used, room in enumerate(longest, 1))
