"""Whether to trust a history: learn from some of its cases, and try that on the rest."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from attrs import frozen

from orsched.analysis.history import accuracy, backtest
from orsched.analysis.history.accuracy import Coverage, Error, StayCheck, Underbooked
from orsched.analysis.history.advice import NO_LIMIT, Advice
from orsched.analysis.history.backtest import BacktestResult, Theatre
from orsched.analysis.history.bed_backtest import BedBacktestResult, HeldOutStays, Hospital, hospital_for
from orsched.analysis.history.durations import RANGES
from orsched.analysis.history.estimator import FACTORS, Estimates, Estimator
from orsched.analysis.history.learning import History
from orsched.analysis.history.stays import GROUPS, StayModel
from orsched.analysis.history.trying import Backtests, Way
from orsched.files.tables.log.cases import Ints, Log
from orsched.files.tables.readers.estimates import require_history
from orsched.model import values
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError
from orsched.model.shares import parse_risk
from orsched.model.validation import MAX_ROWS
from orsched.run_options import Cancel

LEARNED_SHARE = 0.6
MIN_CASES = 10
# A log counts as dated, or as booked, if this share of its cases is.
MOSTLY = 0.9
_SIZES = {
    "bed weeks": (0, 1000),
    "theatres": (1, 100),
    "beds": (1, 10_000),
    "weekend beds": (0, 10_000),
    "waiting": (1, MAX_ROWS["patients"]),
}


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
    overrun_advice: Advice[BacktestResult] | None = None
    stays: StayCheck | None = None  # None if the log has too few
    hospital: Hospital | None = None  # of the back-test of beds
    bed_backtest: tuple[BedBacktestResult, ...] = ()
    overflow_advice: Advice[BedBacktestResult] | None = None


def review_history(
    history: History,
    *,
    max_overrun: float | str | Iterable[float | str] = ("30%", "20%", "10%"),
    max_overflow: float | str | Iterable[float | str] = ("20%", "10%"),
    wanted_overruns: float | str = "20%",
    wanted_overflows: float | str = "10%",
    weeks: int = 6,
    bed_weeks: int | None = None,
    theatres: int = 5,
    beds: int | None = None,
    weekend_beds: int | None = None,
    waiting: int | None = None,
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
    `max_overrun`. If the log has stays, a second plans `bed_weeks` weeks in a row (twice `weeks`) by the
    usual stays, by the chances, and with each `max_overflow`: from a list of `waiting` patients, into
    `theatres` and one ward. Each then finds the limit that gives the share wanted, of lists that overrun or
    of nights over. `progress` gets the plans made and the total. Once `cancel` is set, the ways of planning
    that are not yet done are left out.
    """
    require_history(history)
    log = history.log
    overruns, overflows = _limits(max_overrun, "maximum overrun"), _limits(max_overflow, "maximum overflow")
    late, over = (
        parse_risk(wanted_overruns, "wanted overruns"),
        parse_risk(wanted_overflows, "wanted overflows"),
    )
    theatre = Theatre(block_minutes=block_minutes, turnover=turnover, policy=policy, effort=effort, seed=seed)
    sizes = {"bed weeks": bed_weeks, "theatres": theatres, "beds": beds, "weekend beds": weekend_beds}
    _validate(log, weeks, theatre, sizes | {"waiting": waiting})
    split, order = _order(log, seed, random_split=random_split)
    known, held = map(log.only, np.split(order, [round(LEARNED_SHARE * len(log))]))
    found = Estimator(known).estimate({f: held.names[f].codes for f in FACTORS}, held.booked)
    booked = ~np.isnan(held.booked)
    compared = booked if booked.any() else ~booked
    planned = list(backtest.weeks_of(found.mean, weeks, theatre))
    stays, bed_weeks = _held_out_stays(known, held, found), 2 * weeks if bed_weeks is None else bed_weeks
    hospital = None
    if stays and bed_weeks and stays.log.nights.any():
        hospital = hospital_for(stays, theatre, bed_weeks, theatres, beds, weekend_beds, waiting)
    ways = _ways(held, found, overruns) if planned else []
    plans = len(ways) * len(planned) + (2 + len(overflows)) * bed_weeks * bool(hospital)
    tests = Backtests(theatre, plans, progress, cancel)
    by_minutes, overrun_advice = tests.of_lists(held, planned, ways, late or NO_LIMIT)
    by_stays, overflow_advice = (
        tests.of_beds(stays, hospital, overflows, over or NO_LIMIT) if stays and hospital else ((), None)
    )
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
        backtest=by_minutes,
        overrun_advice=overrun_advice,
        stays=accuracy.stay_check(stays.log.nights, stays.chances) if stays else None,
        hospital=hospital,
        bed_backtest=by_stays,
        overflow_advice=overflow_advice,
    )


def _limits(given: float | str | Iterable[float | str], place: str) -> list[float]:
    """The loosest first."""
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return sorted({parse_risk(one, place) or NO_LIMIT for one in several} - {NO_LIMIT}, reverse=True)


def _held_out_stays(known: Log, held: Log, found: Estimates) -> HeldOutStays | None:
    cases = np.flatnonzero(~np.isnan(held.nights))
    if not len(cases) or np.isnan(known.nights).all():
        return None
    model = StayModel(known, known.nights)
    chances = [tuple(model.chances({g: held.names[g].codes[case] for g in GROUPS})) for case in cases]
    return HeldOutStays(held.only(cases), found.mean[cases], chances)


def _validate(log: Log, weeks: int, theatre: Theatre, sizes: Mapping[str, int | None]) -> None:
    causes = {
        "weeks": values.whole(0, 10_000)(weeks),
        "block minutes": values.whole(25, DAY)(theatre.block_minutes),
        "turnover": values.whole(0, DAY)(theatre.turnover),
        "effort": values.whole(1, 10**9)(theatre.effort),
        "seed": values.whole(0, 2**63 - 1)(theatre.seed),
    }
    causes |= {name: values.optional(values.whole(*_SIZES[name]))(size) for name, size in sizes.items()}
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


def _ways(held: Log, found: Estimates, chances: list[float]) -> list[Way]:
    ways = [Way("learned", found.mean, found.deviation, chance) for chance in (None, *chances)]
    if np.isnan(held.booked).mean() > 1 - MOSTLY:
        return ways
    return [Way("booked", np.where(np.isnan(held.booked), found.mean, held.booked), None, None), *ways]
