"""The geometry of a sweep's plots. The page's template draws it as SVG."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from attrs import frozen

from orsched.analysis.sweep.summary import Point, Summary
from orsched.model.options import Settings
from orsched.model.wording import as_given, capital
from orsched.report.plots import BOTTOM, LEFT, RIGHT, TOP, Mark, Plot, Scale
from orsched.report.sweep.words import (
    beds_phrase,
    floor_phrase,
    missing,
    risk_label,
    risk_phrase,
    with_risks,
)
from orsched.report.text import percent, score


@frozen
class Tradeoff:
    label: str
    value: Callable[[Point], float]
    tick: Callable[[float], str]
    least_span: float
    varied: Callable[[Settings], str]
    fixed: Callable[[Settings], str]
    y_label: str = ""  # empty for the objective
    y_value: Callable[[Point], float] = lambda point: point.objective
    mark_label: Callable[[Settings], str] = lambda _: ""

    def is_swept(self, summary: Summary) -> bool:
        return len(grouped(summary.points, self.varied)) > 1


BEDS = Tradeoff(
    "Extra weekend beds",
    lambda p: p.extra_beds,
    "{:g}".format,
    4,
    beds_phrase,
    lambda s: with_risks(floor_phrase(s), s),
)
UTILIZATION = Tradeoff(
    "Utilization reached",
    lambda p: p.utilization,
    as_given,
    0.02,
    floor_phrase,
    lambda s: with_risks(beds_phrase(s), s),
)


def _of_risk(risk: str, label: str) -> Tradeoff:
    return Tradeoff(
        label,
        lambda p: p.expected(risk),
        "{:g}".format,
        0.5,
        partial(risk_phrase, risk),
        lambda s: with_risks(f"{beds_phrase(s)}, {floor_phrase(s)}", s, but=risk),
        y_label="Patients treated",
        y_value=lambda p: p.scheduled,
        mark_label=partial(risk_label, risk),
    )


# With each one's heading.
OF_RISKS = {
    "max_overrun": (
        "Patients treated against overruns",
        _of_risk("max_overrun", "Lists expected to overrun"),
    ),
    "max_overflow": (
        "Patients treated against nights with too few beds",
        _of_risk("max_overflow", "Nights expected to lack a bed"),
    ),
}


def policies(summary: Summary) -> list[str]:
    return list(dict.fromkeys(point.settings.policy for point in summary.points))


def grouped(points: Iterable[Point], label: Callable[[Settings], str]) -> dict[str, list[Point]]:
    groups: dict[str, list[Point]] = {}
    for point in points:
        groups.setdefault(label(point.settings), []).append(point)
    return groups


def plots(summary: Summary, tradeoff: Tradeoff) -> list[Plot]:
    """One plot, on the same scales, for each value of the other settings."""
    found = [point for point in summary.points if point.found]
    if not found:
        return []
    heights = [tradeoff.y_value(point) for point in found]
    x = Scale.around([tradeoff.value(point) for point in found], LEFT, RIGHT, tradeoff.least_span)
    y = Scale.around(heights, BOTTOM, TOP, least_span=max(map(abs, heights)) * 0.02 or 1)
    swept, series = tradeoff.is_swept(summary), policies(summary)

    def mark(point: Point) -> Mark:
        settings = point.settings
        tip = (
            f"{settings.policy}, {beds_phrase(settings)}, {with_risks(floor_phrase(settings), settings)}: "
            f"{point.unit} {score(point.objective)}, utilization {percent(point.utilization)}, "
            f"{round(point.scheduled, 1):g} patients, "
            f"{point.expected('max_overrun'):.1f} lists expected to overrun"
        )
        place = x.place(tradeoff.value(point)), y.place(tradeoff.y_value(point))
        label = tradeoff.mark_label(settings)
        return Mark(*place, series.index(settings.policy), tip, label, point in summary.front)

    def absent(points: Sequence[Point]) -> list[str]:
        def setting(settings: Settings) -> str:
            return tradeoff.varied(settings) if swept else tradeoff.fixed(settings)

        lacking = grouped((point for point in points if not point.found), setting)
        return [
            f"With {label}: " + "; ".join(f"{p.settings.policy} {missing(p.runs)}" for p in group) + "."
            for label, group in lacking.items()
        ]

    panels = grouped(summary.points, tradeoff.fixed if swept else lambda _: "every setting")
    return [
        Plot(
            title=capital(title),
            x_label=tradeoff.label,
            y_label=tradeoff.y_label or capital(found[0].unit),
            x_ticks=x.ticks(tradeoff.tick),
            y_ticks=_ticks_below_zero(y) * (min(heights) < 0) + y.ticks(score),
            marks=sorted((mark(point) for point in points if point.found), key=lambda m: (m.x, -m.y)),
            joined=range(len(series)) if swept else (),
            absent=absent(points),
        )
        for title, points in panels.items()
    ]


def _ticks_below_zero(scale: Scale) -> list[tuple[float, str]]:
    """A scale's own start at 0, so these are those of its mirror image."""
    mirrored = Scale(-scale.high, -scale.low, scale.end, scale.start)
    return [(place, f"-{label}") for place, label in reversed(mirrored.ticks(score)) if label != "0"]
