"""What the review of a log found, in sentences."""

import math

from orsched.analysis.history.backtest import BacktestResult
from orsched.analysis.history.bed_backtest import BedBacktestResult
from orsched.analysis.history.review import HistoryReview
from orsched.files.tables.log.cases import WHY
from orsched.model.wording import as_given, counted
from orsched.report.text import percent

# Ranges hold if no more cases than this share are missing from them, beyond what chance explains.
SLACK = 0.03
FEW_CASES, FEW_LISTS, FEW_WEEKENDS = 50, 50, 20


def way(outcome: BacktestResult) -> str:
    if outcome.max_overrun is not None:
        return f"Learned, --max-overrun {as_given(outcome.max_overrun)}"
    return "As booked" if outcome.minutes == "booked" else "Learned, no margin"


def bed_way(outcome: BedBacktestResult) -> str:
    if outcome.max_overflow is not None:
        return f"Chances, --max-overflow {as_given(outcome.max_overflow)}"
    return "Usual stays" if outcome.stays == "usual" else "Chances alone"


def by_minutes(review: HistoryReview) -> list[BacktestResult]:
    """With the advised way in its place."""
    advised = [review.overrun_advice.outcome] if review.overrun_advice else []
    return sorted(dict.fromkeys((*review.backtest, *advised)), key=lambda one: -(one.max_overrun or 1))


def by_stays(review: HistoryReview) -> list[BedBacktestResult]:
    advised = [review.overflow_advice.outcome] if review.overflow_advice else []
    return sorted(dict.fromkeys((*review.bed_backtest, *advised)), key=lambda one: -(one.max_overflow or 1))


def source(review: HistoryReview) -> str:
    aside = ", ".join(f"{count:,} {WHY[why]}" for why, count in review.set_aside.items())
    held = "the latest" if review.split == "latest" else "a random"
    return (
        f"{review.log} has {counted(review.cases, 'usable case')}{aside and f' (set aside: {aside})'}. "
        f"For this test {held} {review.held_out:,} were held out, and the others learned from."
    )


def findings(review: HistoryReview) -> list[str]:
    few = "So few cases are held out that these figures are rough."
    return [
        _error(review),
        _ranges(review),
        *_lists(review),
        *_stays(review),
        *[few] * (review.held_out < FEW_CASES),
    ]


def _error(review: HistoryReview) -> str:
    learned, booked = review.learned_error.size, review.booked_error
    opening = f"The estimates are off by {learned:.1f} minutes a case"
    if booked is None:
        return f"{opening}. The log has no booked minutes to compare that with."
    verdict = "better than" if learned < 0.98 * booked.size else "no better than"
    return f"{opening}, which is {verdict} the booked minutes' {booked.size:.1f}."


def _ranges(review: HistoryReview) -> str:
    share, held = review.ranges[1], review.coverage[0].held[1]
    leeway = SLACK + 2 * math.sqrt(share * (1 - share) / review.held_out)
    fact = f"{percent(held, 0)} of the cases fell in their {percent(share, 0)} range"
    if held < share - leeway:
        return f"The stated ranges are too narrow: {fact}. Ask for a smaller --max-overrun than you want."
    return f"The stated ranges hold{', with room to spare' * (held > share + leeway)}: {fact}."


def _lists(review: HistoryReview) -> list[str]:
    if (advice := review.overrun_advice) is None:
        return []
    first, best = review.backtest[0], advice.outcome
    before = "as booked" if first.minutes == "booked" else "with no margin"
    setting = _setting("--max-overrun", best.max_overrun)
    return [
        f"Planned {before}, {percent(first.overran, 0)} of lists overran and {percent(first.used, 0)} of "
        "block time was used.",
        f"{_advised(advice.wanted, 'lists to overrun', setting, reached=advice.reached)} With learned "
        f"minutes and that setting, {percent(best.overran, 0)} overran and {percent(best.used, 0)} was used."
        + f" That is of only {counted(best.lists, 'list')}."
        * (best.lists < FEW_LISTS),
    ]


def _stays(review: HistoryReview) -> list[str]:
    if (stays := review.stays) is None:
        return []
    found = [
        f"Held-out patients stayed {stays.real_nights:.1f} nights on average. Their learned chances add up "
        f"to {stays.expected_nights:.1f}, and their usual stays to {stays.usual_nights:.1f}."
    ]
    if (advice := review.overflow_advice) and (hospital := review.hospital):
        usual, best = review.bed_backtest[0], advice.outcome
        setting = _setting("--max-overflow", best.max_overflow)
        found += [
            f"Planned by the usual stays, {_nights(usual)}.",
            f"{_advised(advice.wanted, 'nights to have too few beds', setting, reached=advice.reached)} "
            f"With chances and that setting, {_nights(best)}."
            + f" That is of only {counted(hospital.weeks, 'weekend')}."
            * (hospital.weeks < FEW_WEEKENDS),
        ]
    return found


def _nights(outcome: BedBacktestResult) -> str:
    return (
        f"the ward was over on {percent(outcome.weekend_over, 0)} of weekend nights and "
        f"{percent(outcome.nights_over, 0)} of all, and {outcome.patients:,} patients were treated"
    )


def _setting(flag: str, limit: float | None) -> str:
    return f"no {flag}" if limit is None else f"{flag} {as_given(limit)}"


def _advised(wanted: float, what: str, setting: str, *, reached: bool) -> str:
    if reached:
        return f"For at most {as_given(wanted)} of {what}, give {setting}."
    return f"No setting that was tried got at most {as_given(wanted)} of {what}; the tightest was {setting}."
