"""The geometry of a sweep's plots. The page's template draws it as SVG."""

import math
from collections.abc import Callable, Iterable, Sequence

from attrs import frozen

from orsched.analysis.sweep.summary import Point, View
from orsched.model.schedule import Settings
from orsched.report.sweep.words import beds_phrase, floor_phrase, missing
from orsched.report.text import percent, score

WIDTH, HEIGHT = 420, 270
LEFT, RIGHT, TOP, BOTTOM = 64, WIDTH - 10, 10, HEIGHT - 44


@frozen
class Scale:
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Sequence[float], start: float, end: float, least_span: float) -> "Scale":
        low, high = min(values), max(values)
        margin = max((high - low) * 0.08, (least_span - (high - low)) / 2)
        return cls(low - margin, high + margin, start, end)

    def place(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)

    def ticks(self, label: Callable[[float], str]) -> list[tuple[float, str]]:
        """At most six round values, none negative."""
        rough = (self.high - self.low) / 6
        step = next(s for m in (1, 2, 5, 10) if (s := m * 10 ** math.floor(math.log10(rough))) >= rough)
        steps = range(max(0, math.ceil(self.low / step)), math.floor(self.high / step) + 1)
        return [(self.place(k * step), label(k * step)) for k in steps]


@frozen
class Mark:
    x: float
    y: float
    series: int  # the policy's position in the sweep
    on_front: bool
    tip: str


@frozen
class Plot:
    title: str
    x_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    marks: list[Mark]
    joined: bool  # whether a line joins each policy's marks
    absent: list[str]  # the settings that have no mark, and why


@frozen
class Axis:
    label: str
    value: Callable[[Point], float]
    tick: Callable[[float], str]
    least_span: float
    varied: Callable[[Settings], str]
    fixed: Callable[[Settings], str]


BEDS = Axis("Extra weekend beds", lambda p: p.extra_beds, "{:g}".format, 4, beds_phrase, floor_phrase)
UTILIZATION = Axis(
    "Utilization reached", lambda p: p.utilization, lambda v: f"{v * 100:g}%", 0.02, floor_phrase, beds_phrase
)


def policies(view: View) -> list[str]:
    return list(dict.fromkeys(point.settings.policy for point in view.points))


def grouped(points: Iterable[Point], label: Callable[[Settings], str]) -> dict[str, list[Point]]:
    groups: dict[str, list[Point]] = {}
    for point in points:
        groups.setdefault(label(point.settings), []).append(point)
    return groups


def plots(view: View, axis: Axis) -> list[Plot]:
    """Priority along the axis: one plot, on the same scales, for each value of the other setting."""
    found = [point for point in view.points if point.found]
    if not found:
        return []
    objectives = [point.objective for point in found]
    x = Scale.around([axis.value(point) for point in found], LEFT, RIGHT, axis.least_span)
    y = Scale.around(objectives, BOTTOM, TOP, least_span=max(objectives) * 0.02 or 1)
    swept, series = len(grouped(view.points, axis.varied)) > 1, policies(view)

    def mark(point: Point) -> Mark:
        settings = point.settings
        tip = (
            f"{settings.policy}, {beds_phrase(settings)}, {floor_phrase(settings)}: "
            f"priority {score(point.objective)}, utilization {percent(point.utilization)}"
        )
        place = x.place(axis.value(point)), y.place(point.objective)
        return Mark(*place, series.index(settings.policy), point in view.front, tip)

    def absent(points: Sequence[Point]) -> list[str]:
        def setting(settings: Settings) -> str:
            return axis.varied(settings) if swept else axis.fixed(settings)

        lacking = grouped((point for point in points if not point.found), setting)
        return [
            f"With {label}: " + "; ".join(f"{p.settings.policy} {missing(p.runs)}" for p in group) + "."
            for label, group in lacking.items()
        ]

    panels = grouped(view.points, axis.fixed if swept else lambda _: "every setting")
    return [
        Plot(
            title=title[0].upper() + title[1:],
            x_label=axis.label,
            x_ticks=x.ticks(axis.tick),
            y_ticks=y.ticks(score),
            marks=sorted((mark(point) for point in points if point.found), key=lambda m: (m.x, -m.y)),
            joined=swept,
            absent=absent(points),
        )
        for title, points in panels.items()
    ]
