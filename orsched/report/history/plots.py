"""The geometry of the back-test's plot. The page's template draws it as SVG."""

from collections.abc import Sequence

from attrs import frozen

from orsched.analysis.history.backtest import BacktestResult
from orsched.report.history.words import way
from orsched.report.scales import BOTTOM, LEFT, RIGHT, TOP, Scale
from orsched.report.text import percent


@frozen
class Mark:
    x: float
    y: float
    label: str
    tip: str
    learned: bool


@frozen
class Plot:
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    marks: list[Mark]
    x_label: str = "Lists that overran"
    y_label: str = "Block time used"


def backtest_plot(outcomes: Sequence[BacktestResult]) -> Plot:
    x = Scale.around([0, *(o.overran for o in outcomes)], LEFT, RIGHT - 20, 0.1)
    y = Scale.around([o.used for o in outcomes], BOTTOM, TOP + 14, 0.1)

    def mark(o: BacktestResult) -> Mark:
        learned = o.minutes == "learned"
        label = _tick(o.max_overrun) if o.max_overrun else "no margin" if learned else "as booked"
        tip = f"{way(o)}: {percent(o.overran, 0)} overran, {percent(o.used, 0)} used"
        return Mark(x.place(o.overran), y.place(o.used), label, tip, learned)

    return Plot(x.ticks(_tick, most=1), y.ticks(_tick, most=1), list(map(mark, outcomes)))


def _tick(share: float) -> str:
    return f"{share * 100:g}%"
