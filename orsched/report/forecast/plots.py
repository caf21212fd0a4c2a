"""The geometry of a forecast's plots. The page's template draws them as SVG."""

from collections.abc import Callable, Iterator
from statistics import fmean
from typing import NamedTuple

from orsched.analysis.forecast.result import Forecast, ListState, by_way
from orsched.model.wording import as_given
from orsched.report.forecast.words import WAYS, share_past_due, way_name
from orsched.report.plots import BOTTOM, LEFT, RIGHT, TOP, Plot, Scale


class Line(NamedTuple):
    """The seeds' mean, and the outline of their range, as SVG points."""

    name: str
    series: int  # picks its colour
    dashed: bool
    mean: str
    band: str


def plots(forecast: Forecast, specialty: str | None) -> Iterator[tuple[Plot, list[Line]]]:
    whole = "{:,.10g}".format
    yield _plot(forecast, specialty, "Size of the list", "Patients", lambda s: s.waiting, whole, 6)
    if forecast.has_due_dates:
        yield _plot(
            forecast, specialty, "Past their due date", "Share of the list", share_past_due, as_given, 0.06
        )
    yield _plot(forecast, specialty, "Longest wait", "Days", lambda s: s.longest_wait, whole, 6)


def _plot(
    forecast: Forecast,
    specialty: str | None,
    title: str,
    unit: str,
    figure: Callable[[ListState], float],
    label: Callable[[float], str],
    least_top: float,
) -> tuple[Plot, list[Line]]:
    ways = by_way(forecast.runs, specialty).items()
    weekly = {key: [list(map(figure, week)) for week in zip(*seeds, strict=True)] for key, seeds in ways}
    top = max(least_top, *(max(week) for own in weekly.values() for week in own))
    x, y = Scale(0, forecast.weeks, LEFT, RIGHT - 6), Scale(0, 1.05 * top, BOTTOM, TOP)

    def points(values: Iterator[float]) -> list[str]:
        return [f"{x.place(week)},{y.place(value)}" for week, value in enumerate(values)]

    lines = [
        Line(
            way_name(scenario, way),
            list(WAYS).index(way),
            scenario == "added",
            " ".join(points(map(fmean, own))),
            " ".join((*points(map(min, own)), *points(map(max, own))[::-1])),
        )
        for (scenario, way), own in weekly.items()
    ]
    weeks = [(place, text) for place, text in x.ticks("{:g}".format) if text.isdecimal()]
    frame = Plot(
        title=title, x_label="Weeks", y_label=unit, x_ticks=weeks, y_ticks=y.ticks(label), marks=[], joined=()
    )
    return frame, lines
