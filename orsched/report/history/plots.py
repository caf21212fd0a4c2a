"""The geometry of the back-tests' plots. The page's template draws them as SVG."""

from collections.abc import Sequence

from orsched.analysis.history.backtest import BacktestResult
from orsched.analysis.history.bed_backtest import BedBacktestResult
from orsched.model.wording import as_given
from orsched.report.history.words import bed_way, way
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


def bed_plot(outcomes: Sequence[BedBacktestResult]) -> Plot:
    patients = [o.patients for o in outcomes]
    x = Scale.around([0, *(o.weekend_over for o in outcomes)], LEFT + 16, RIGHT - 30, 0.1)
    y = Scale.around(patients, BOTTOM, TOP + 14, max(6, 0.1 * max(patients)))

    def mark(o: BedBacktestResult) -> Mark:
        learned = o.stays == "chances"
        label = as_given(o.max_overflow) if o.max_overflow else "chances alone" if learned else "usual stays"
        tip = f"{bed_way(o)}: {percent(o.weekend_over, 0)} over, {o.patients:,} treated"
        return Mark(
            x.place(o.weekend_over), y.place(o.patients), _LEARNED if learned else _BOOKED, tip, label
        )

    return Plot(
        title="Each way of counting stays, by its --max-overflow. Up and to the left is better.",
        x_label="Weekend nights with too few beds",
        y_label="Patients treated",
        x_ticks=x.ticks(as_given, most=1),
        y_ticks=y.ticks("{:,.0f}".format),
        marks=list(map(mark, outcomes)),
        joined=[_LEARNED],
    )
