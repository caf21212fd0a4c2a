"""Whether to trust a history: learn from some of its cases, and try that on the rest."""

from collections.abc import Callable, Iterable

import numpy as np
from attrs import frozen

from orsched.analysis.history import accuracy, backtest
from orsched.analysis.history.accuracy import Coverage, Error, Underbooked
from orsched.analysis.history.backtest import BacktestResult, Theatre
from orsched.analysis.history.durations import RANGES
from orsched.analysis.history.estimator import FACTORS, Estimates, Estimator
from orsched.analysis.history.learning import History
from orsched.files.tables.log.cases import Floats, Ints, Log
from orsched.files.tables.readers.estimates import require_history
from orsched.model import values
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError
from orsched.model.shares import parse_max_overrun
from orsched.run_options import Cancel

LEARNED_SHARE = 0.6
MIN_CASES = 10
# A log counts as dated, or as booked, if this share of its cases is.
MOSTLY = 0.9


@frozen(kw_only=True)
class HistoryReview:
    """`attrs.asdict` of it is what `orsched history --json` prints."""

    log: str
    cases: int
    set_aside: dict[str, int]  # rows, by why
    split: str  # which cases were held out: latest or random
    held_out: int
    learned_error: Error
    booked_error: Error | None  # with any, both errors are of the held-out cases that were booked
    ranges: tuple[float, ...]
    coverage: tuple[Coverage, ...]
    underbooked: tuple[Underbooked, ...]
    weeks: int
    block_minutes: int
    turnover: int
    policy: str
    backtest: tuple[BacktestResult, ...]


def review_history(
    history: History,
    *,
    max_overrun: float | str | Iterable[float | str] = ("30%", "20%", "10%"),
    weeks: int = 6,
    block_minutes: int = 480,
    turnover: int = 20,
    policy: str = "open",
    random_split: bool = False,
    effort: int = 2,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
    cancel: Cancel | None = None,
) -> HistoryReview:
    """Learn from 60% of the cases, the earliest if they have dates, and test on the others.

    The back-test plans up to `weeks` weeks of them as booked, with the learned means, and with each
    `max_overrun`. `progress` gets the plans made and the total. Once `cancel` is set, the ways of planning
    that are not yet done are left out.
    """
    require_history(history)
    log = history.log
    several = isinstance(max_overrun, Iterable) and not isinstance(max_overrun, str)
    chances = {parse_max_overrun(one) or 0.5 for one in (max_overrun if several else [max_overrun])}  # type: ignore[union-attr]
    theatre = Theatre(block_minutes=block_minutes, turnover=turnover, policy=policy, effort=effort, seed=seed)
    _validate(log, weeks, theatre)
    split, order = _order(log, seed, random_split=random_split)
    early, late = np.split(order, [round(LEARNED_SHARE * len(log))])
    held = log.only(late)
    found = Estimator(log.only(early)).estimate({f: held.names[f].codes for f in FACTORS}, held.booked)
    booked = ~np.isnan(held.booked)
    compared = booked if booked.any() else ~booked
    planned = list(backtest.weeks_of(found.mean, weeks, theatre))
    ways = _ways(held, found, sorted(chances - {0.5}, reverse=True)) if planned else []
    outcomes: list[BacktestResult] = []
    for minutes, mean, deviation, chance in ways:
        totals = []
        for week in planned:
            if cancel and cancel.is_set():
                break
            totals.append(backtest.replayed(held, week, mean, deviation, chance, theatre, cancel))
            if progress:
                progress(len(outcomes) * len(planned) + len(totals), len(ways) * len(planned))
        if not (cancel and cancel.is_set()):
            outcomes.append(backtest.outcome(minutes, chance, planned, np.sum(totals, axis=0), theatre))
    return HistoryReview(
        log=log.name,
        cases=len(log),
        set_aside={why: len(rows) for why, rows in log.set_aside.items()},
        split=split,
        held_out=len(held),
        learned_error=Error.of(held.minutes[compared], found.mean[compared]),
        booked_error=Error.of(held.minutes[booked], held.booked[booked]) if booked.any() else None,
        ranges=RANGES,
        coverage=accuracy.coverage(held, found),
        underbooked=accuracy.underbooked(log),
        weeks=len(planned),
        block_minutes=block_minutes,
        turnover=turnover,
        policy=policy,
        backtest=tuple(outcomes),
    )


def _validate(log: Log, weeks: int, theatre: Theatre) -> None:
    causes = {
        "weeks": values.whole(0, 10_000)(weeks),
        "block minutes": values.whole(25, DAY)(theatre.block_minutes),
        "turnover": values.whole(0, DAY)(theatre.turnover),
        "effort": values.whole(1, 10**9)(theatre.effort),
        "seed": values.whole(0, 2**63 - 1)(theatre.seed),
    }
    faults = [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]
    if len(log) < MIN_CASES:
        cause = f"has {len(log)} usable cases; to hold some out takes at least {MIN_CASES}"
        faults.append(Fault(cause, file=log.name, kind="missing"))
    if faults:
        raise InputError(faults)


def _order(log: Log, seed: int, *, random_split: bool) -> tuple[str, Ints]:
    """A case with no date counts as early."""
    order = np.random.default_rng([1, seed]).permutation(len(log))
    dated = log.days[~np.isnan(log.days)]
    if random_split or len(dated) < MOSTLY * len(log) or dated.min() == dated.max():
        return "random", order
    return "latest", order[np.argsort(np.nan_to_num(log.days[order]), kind="stable")]


def _ways(
    held: Log, found: Estimates, chances: list[float]
) -> list[tuple[str, Floats, Floats | None, float | None]]:
    ways: list[tuple[str, Floats, Floats | None, float | None]] = []
    if np.isnan(held.booked).mean() <= 1 - MOSTLY:
        ways.append(("booked", np.where(np.isnan(held.booked), found.mean, held.booked), None, None))
    return ways + [("learned", found.mean, found.deviation, chance) for chance in (None, *chances)]
