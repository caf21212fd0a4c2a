"""What the review of a log found, in sentences."""

import math

from orsched.analysis.history.backtest import BacktestResult
from orsched.analysis.history.review import HistoryReview
from orsched.files.tables.log.cases import WHY
from orsched.model.wording import as_given, counted
from orsched.report.text import percent

# Ranges hold if no more cases than this share are missing from them, beyond what chance explains.
SLACK = 0.03
FEW_CASES, FEW_LISTS = 50, 50


def way(outcome: BacktestResult) -> str:
    if outcome.max_overrun is not None:
        return f"Learned, --max-overrun {as_given(outcome.max_overrun)}"
    return "As booked" if outcome.minutes == "booked" else "Learned, no margin"


def source(review: HistoryReview) -> str:
    aside = ", ".join(f"{count:,} {WHY[why]}" for why, count in review.set_aside.items())
    held = "the latest" if review.split == "latest" else "a random"
    return (
        f"{review.log} has {counted(review.cases, 'usable case')}{aside and f' (set aside: {aside})'}. "
        f"For this test {held} {review.held_out:,} were held out, and the others learned from."
    )


def findings(review: HistoryReview) -> list[str]:
    few = "So few cases are held out that these figures are rough."
    return [_error(review), _ranges(review), *_lists(review), *[few] * (review.held_out < FEW_CASES)]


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
    margins = [outcome for outcome in review.backtest if outcome.max_overrun]
    if not margins:
        return []
    first, usual = review.backtest[0], min(margins, key=lambda outcome: abs((outcome.max_overrun or 0) - 0.2))
    chance = as_given(usual.max_overrun or 0)
    before = "as booked" if first.minutes == "booked" else "with no margin"
    return [
        f"Planned {before}, {percent(first.overran, 0)} of lists overran and {percent(first.used, 0)} of "
        f"block time was used. With learned minutes and --max-overrun {chance}, "
        f"{percent(usual.overran, 0)} overran and {percent(usual.used, 0)} was used."
        + f" That is of only {counted(usual.lists, 'list')}."
        * (usual.lists < FEW_LISTS)
    ]
