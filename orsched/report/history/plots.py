"""The geometry of the back-test's plot. The page's template draws it as SVG."""

from collections.abc import Sequence

from orsched.analysis.history.backtest import BacktestResult
from orsched.model.wording import as_given
from orsched.report.history.words import way
from orsched.report.plots import BOTTOM, LEFT, RIGHT, TOP, Mark, Plot, Scale
from orsched.report.text import percent

_LEARNED, _BOOKED = range(2)  # the series


def backtest_plot(outcomes: Sequence[BacktestResult]) -> Plot:
    x = Scale.around([0, *(o.overran for o in outcomes)], LEFT, RIGHT - 20, 0.1)
    y = Scale.around([o.used for o in outcomes], BOTTOM, TOP + 14, 0.1)

    def mark(o: BacktestResult) -> Mark:
        learned = o.minutes == "learned"
        label = as_given(o.max_overrun) if o.max_overrun else "no margin" if learned else "as booked"
        tip = f"{way(o)}: {percent(o.overran, 0)} overran, {percent(o.used, 0)} used"
        return Mark(x.place(o.overran), y.place(o.used), _LEARNED if learned else _BOOKED, tip, label)

    return Plot(
        title="Each way of planning, by its --max-overrun. Up and to the left is better.",
        x_label="Lists that overran",
        y_label="Block time used",
        x_ticks=x.ticks(as_given, most=1),
        y_ticks=y.ticks(as_given, most=1),
        marks=list(map(mark, outcomes)),
        joined=[_LEARNED],
    )
