"""A plot with its frame and scales. `templates/plots.html` draws it."""

import math
from collections.abc import Callable, Container, Sequence

from attrs import frozen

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

    def ticks(self, label: Callable[[float], str], most: float = math.inf) -> list[tuple[float, str]]:
        """At most six round values, from 0 to `most`."""
        rough = (self.high - self.low) / 6
        step = next(s for m in (1, 2, 5, 10) if (s := m * 10 ** math.floor(math.log10(rough))) >= rough)
        steps = range(max(0, math.ceil(self.low / step)), math.floor(min(self.high, most) / step + 1e-9) + 1)
        return [(self.place(k * step), label(k * step)) for k in steps]


@frozen
class Mark:
    x: float
    y: float
    series: int  # picks its colour
    tip: str
    label: str
    on_front: bool = False


@frozen(kw_only=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    marks: list[Mark]
    joined: Container[int]  # the series whose marks a line joins
    absent: Sequence[str] = ()  # what has no mark, and why
