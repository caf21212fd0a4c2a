"""A sweep as tables: for the terminal, CSV, XLSX and JSON."""

from collections.abc import Callable, Iterator
from typing import Any

from attrs import asdict, evolve, frozen

from orsched.analysis.sums import unit_name
from orsched.analysis.sweep.grid import RISKS
from orsched.analysis.sweep.result import Sweep, SweepRun
from orsched.analysis.sweep.summary import Point, Summary, summaries, summary_of
from orsched.files.json_text import VERSION, json_text
from orsched.files.schedule_json import schedule_to_dict
from orsched.model.options import Settings
from orsched.model.overrun import NO_MARGIN
from orsched.model.wording import capital
from orsched.report.cells import Cell, Share, Sheet, csv_bytes, xlsx_bytes
from orsched.report.listing import Listing
from orsched.report.sweep.words import beds_label, findings, floor_label, missing, risk_label
from orsched.report.text import gap_percent, is_useful, percent, score


@frozen
class Indicator:
    """A number that a run may have."""

    key: str  # its column in files
    heading: str  # for people; empty if only files have it
    read: Callable[[SweepRun], float | None]
    show: Callable[[float], str] = lambda value: f"{round(value, 1):g}"

    def text(self, value: float | None) -> str:
        return "-" if value is None else self.show(value)

    def cell(self, value: float | None) -> Cell:
        if value is None or (self.show is gap_percent and not is_useful(value)):
            return None
        return Share(value) if self.show in (percent, gap_percent) else round(value, 6)


def _metric(name: str) -> Callable[[SweepRun], float | None]:
    return lambda run: getattr(run.schedule.metrics, name, None)


def _simulated(name: str) -> Callable[[SweepRun], float | None]:
    return lambda run: getattr(getattr(run.simulation, name, None), "mean", None)


def _fixed(value: float) -> str:
    return f"{value:.1f}"


def aligned_score(value: float) -> str:
    """With its trailing zeros, so that a column of like values lines up."""
    return f"{value:,.3f}" if abs(value) >= 1 else score(value)


PLANNED = (
    Indicator("extra_beds", "Beds", lambda run: run.extra_beds),
    Indicator("objective", "Priority", lambda run: run.objective, aligned_score),
    Indicator("bound", "", lambda run: run.bound),
    Indicator("gap", "Gap", lambda run: run.schedule.gap, gap_percent),
    Indicator("scheduled", "Patients", _metric("scheduled")),
    Indicator("utilization", "Utilization", _metric("utilization"), percent),
    Indicator("real_utilization", "", _metric("real_utilization"), percent),
    Indicator("bed_use", "", _metric("bed_use"), percent),
    Indicator("weekend_excess", "", _metric("weekend_excess")),
    Indicator("seconds", "", lambda run: run.seconds),
)
SIMULATED = (
    Indicator("waiting_minutes", "Waiting", _simulated("waiting_minutes"), _fixed),
    Indicator("idle_minutes", "", _simulated("idle_minutes")),
    Indicator("overtime_minutes", "Overtime", _simulated("overtime_minutes"), _fixed),
    Indicator("simulated_utilization", "", _simulated("real_utilization"), percent),
    Indicator("excess_beds", "Excess beds", _simulated("excess_beds"), _fixed),
    Indicator("simulated_bed_use", "", _simulated("bed_use"), percent),
)
LATE = Indicator("late_lists", "Late lists", lambda run: run.late_lists, _fixed)
OVER = Indicator("nights_over", "Nights over", lambda run: run.nights_over, _fixed)
PAST_DUE = Indicator("days_past_due", "Days past due", _metric("days_past_due"))
# With their headings. A study has each of the last two only if it sets one.
_SETTINGS = {
    "policy": "Policy",
    "extra_weekend_beds": "Weekend",
    "min_utilization": "Floor",
    "max_overrun": "Max overrun",
    "max_overflow": "Max overflow",
}


def listing(sweep: Sweep, summary: Summary) -> Listing:
    """A row for each setting."""
    indicators = [one for one in _indicators(sweep) if one.heading]
    settings = headings(sweep)
    header = [*settings, "Status", *(one.heading for one in indicators), "Pareto"]
    rows = [
        [
            *labels(sweep, point.settings),
            _status(point),
            *(one.text(point.mean(one.read)) for one in indicators),
            "*" if point in summary.front else "",
        ]
        for point in summary.points
    ]
    names = ", ".join(summary.instances)
    title = f"Mean of {len(summary.instances)} instances: {names}" if len(summary.instances) > 1 else names
    return Listing(title, header, rows, range(len(settings) + 1, len(header) - 1))


def each_instance(sweep: Sweep) -> list[Summary]:
    return [summary_of(sweep, [name]) for name in sweep.by_instance()]


def troubles(sweep: Sweep) -> list[str]:
    """The runs that failed, and the runs' warnings, once each."""
    failed = (
        f"{run.instance} ({', '.join(labels(sweep, run.settings))}) was not solved: {run.error}"
        for run in sweep.runs
        if run.error and not sweep.cancelled
    )
    warned = (f"{run.instance}: {warning}" for run in sweep.runs for warning in run.schedule.warnings)
    return list(dict.fromkeys((*failed, *warned)))


def sweep_lines(sweep: Sweep) -> Iterator[str]:
    for summary in each_instance(sweep) + _averages(sweep):
        yield from (*listing(sweep, summary).lines(), "")
    yield from () if sweep.cancelled else findings(sweep)


def sweep_csv(sweep: Sweep) -> bytes:
    sheet = _runs_sheet(sweep)
    return csv_bytes(sheet.header, sheet.rows)


def sweep_xlsx(sweep: Sweep) -> bytes:
    means = _sheet("Means", "instances", sweep, _averages(sweep), _status)
    sentences = [[sentence] for sentence in findings(sweep) + troubles(sweep)]
    sheets = means, Sheet("Findings", ["finding"], sentences, filtered=False)
    return xlsx_bytes([_runs_sheet(sweep), *(sheet for sheet in sheets if sheet.rows)])


def sweep_json(sweep: Sweep) -> str:
    document = {
        "format": "orsched-sweep",
        "version": VERSION,
        "cancelled": sweep.cancelled,
        "findings": [] if sweep.cancelled else findings(sweep),
        "means": [_mean_entry(sweep, summary, point) for summary, point in _points(_averages(sweep))],
        "runs": [_run_entry(sweep, summary, point) for summary, point in _points(each_instance(sweep))],
    }
    return json_text(document) + "\n"


def _indicators(sweep: Sweep) -> tuple[Indicator, ...]:
    classes = sorted({urgency for run in sweep.runs for urgency in run.urgent})
    late = [LATE] * ("max_overrun" in _keys(sweep))
    late += [OVER] * (
        "max_overflow" in _keys(sweep) or any(run.nights_over is not None for run in sweep.runs)
    )
    simulated = SIMULATED if any(run.simulation for run in sweep.runs) else ()
    due = [PAST_DUE] * any(run.has_costs and PAST_DUE.read(run) is not None for run in sweep.runs)
    beds, objective, *others = PLANNED
    objective = evolve(objective, heading=capital(unit_name(sweep.has_costs)))
    return (beds, *map(_urgent, classes), objective, *others, *due, *late, *simulated)


def _urgent(urgency: int) -> Indicator:
    def read(run: SweepRun) -> float | None:
        return run.urgent.get(urgency, 0) if run.schedule.found else None

    return Indicator(f"urgency_{urgency}", f"Class {urgency}", read)


def _averages(sweep: Sweep) -> list[Summary]:
    return [summary for summary in summaries(sweep) if len(summary.instances) > 1]


def _keys(sweep: Sweep) -> list[str]:
    return [key for key in _SETTINGS if key not in RISKS or any(getattr(r.settings, key) for r in sweep.runs)]


def headings(sweep: Sweep) -> list[str]:
    return [_SETTINGS[key] for key in _keys(sweep)]


def labels(sweep: Sweep, settings: Settings) -> list[str]:
    """One under each of `headings`."""
    risks = (risk_label(key, settings) for key in _keys(sweep) if key in RISKS)
    return [settings.policy, beds_label(settings), floor_label(settings), *risks]


def _status(point: Point) -> str:
    proven = all(run.status == "optimal" for run in point.runs)
    status = missing(point.runs) or ("optimal" if proven else "feasible")
    return status + " (unfinished)" * any(run.error for run in point.runs)


def _points(several: list[Summary]) -> Iterator[tuple[Summary, Point]]:
    return ((summary, point) for summary in several for point in summary.points)


def _sheet(name: str, first: str, sweep: Sweep, over: list[Summary], status: Callable[[Point], str]) -> Sheet:
    indicators, keys = _indicators(sweep), _keys(sweep)

    def row(summary: Summary, point: Point) -> list[Cell]:
        return [
            ", ".join(summary.instances),
            *labels(sweep, point.settings)[:2],
            Share(point.settings.min_utilization),
            *(Share(getattr(point.settings, key) or NO_MARGIN) for key in keys if key in RISKS),
            status(point),
            *(one.cell(point.mean(one.read)) for one in indicators),
            "yes" if point in summary.front else "no",
        ]

    header = [first, *keys, "status", *(one.key for one in indicators), "pareto"]
    return Sheet(name, header, [row(summary, point) for summary, point in _points(over)])


def _runs_sheet(sweep: Sweep) -> Sheet:
    sheet = _sheet("Runs", "instance", sweep, each_instance(sweep), lambda point: point.runs[0].status)
    runs = (run for own in sweep.by_instance().values() for run in own)
    rows = [
        [*row, ", ".join(labels(sweep, run.carried_from)) if run.carried_from else "", run.error]
        for row, run in zip(sheet.rows, runs, strict=True)
    ]
    return Sheet(sheet.name, [*sheet.header, "carried_from", "error"], rows)


def _setting_entry(sweep: Sweep, settings: Settings) -> dict[str, Any]:
    return {key: getattr(settings, key) for key in _keys(sweep)}


def _mean_entry(sweep: Sweep, summary: Summary, point: Point) -> dict[str, Any]:
    return {
        "instances": summary.instances,
        "settings": _setting_entry(sweep, point.settings),
        **{one.key: point.mean(one.read) for one in _indicators(sweep)},
        "pareto": point in summary.front,
    }


def _run_entry(sweep: Sweep, summary: Summary, point: Point) -> dict[str, Any]:
    """A schedule file with more fields, so that an entry saved alone serves `check` and `run --from`."""
    (run,) = point.runs
    return {
        "instance": run.instance,
        "extra_beds": run.extra_beds,
        "urgent": {str(urgency): count for urgency, count in run.urgent.items()},
        "seconds": run.seconds,
        "resumed": run.resumed,
        "carried_from": _setting_entry(sweep, run.carried_from) if run.carried_from else None,
        "error": run.error,
        "pareto": point in summary.front,
        "simulation": asdict(run.simulation) if run.simulation else None,
        **schedule_to_dict(run.schedule),
    }
