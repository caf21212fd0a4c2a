"""A sweep as one self-contained page."""

from orsched.analysis.sweep.result import Sweep
from orsched.analysis.sweep.summary import Point, View, views
from orsched.report.pages import render
from orsched.report.sweep import plots as sweep_plots
from orsched.report.sweep.plots import BEDS, UTILIZATION, grouped, plots, policies
from orsched.report.sweep.tables import Listing, aligned_score, each_instance, listing, troubles
from orsched.report.sweep.words import beds_label, findings, floor_label, missing


def sweep_html(sweep: Sweep) -> str:
    alone = each_instance(sweep)
    sections = [
        {
            "view": view,
            "plots": {"weekend beds": plots(view, BEDS), "utilization": plots(view, UTILIZATION)},
            "policies": _policy_table(view) if len(policies(view)) > 1 else None,
            "means": listing(sweep, view) if len(view.instances) > 1 else None,
        }
        for view in views(sweep)
    ]
    return render(
        "sweep.html",
        instances=[view.instances[0] for view in alone],
        settings=sweep.runs[0].settings,
        setting_count=len(alone[0].points),
        policies=policies(alone[0]),
        simulation=next((run.simulation for run in sweep.runs if run.simulation), None),
        findings=findings(sweep),
        troubles=troubles(sweep),
        sections=sections,
        listings=[listing(sweep, view) for view in alone],
        frame=sweep_plots,
    )


def _policy_table(view: View) -> Listing:
    """Priority under each policy, and its change from the first."""

    def cell(point: Point, first: Point) -> str:
        if not point.found:
            return missing(point.runs)
        compared = point is not first and first.found and first.objective
        change = f" ({point.objective / first.objective - 1:+.1%})" if compared else ""
        return aligned_score(point.objective) + change

    groups = grouped(view.points, lambda settings: f"{beds_label(settings)} {floor_label(settings)}").values()
    rows = [
        [beds_label(row[0].settings), floor_label(row[0].settings), *(cell(point, row[0]) for point in row)]
        for row in groups
    ]
    header = ["Weekend", "Floor", *policies(view)]
    return Listing("Priority by policy", header, rows, range(2, len(header)))
