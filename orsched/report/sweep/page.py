"""A sweep as one self-contained page."""

from orsched.analysis.sums import unit_name
from orsched.analysis.sweep.result import Sweep
from orsched.analysis.sweep.summary import Point, Summary, summaries
from orsched.model.wording import capital
from orsched.report.listing import Listing
from orsched.report.pages import render
from orsched.report.plots import Plot
from orsched.report.sweep.plots import BEDS, OF_RISKS, UTILIZATION, grouped, plots, policies
from orsched.report.sweep.tables import aligned_score, each_instance, headings, labels, listing, troubles
from orsched.report.sweep.words import findings, missing


def sweep_html(sweep: Sweep) -> str:
    alone = each_instance(sweep)
    sections = [
        {
            "summary": summary,
            "plots": _plots(summary),
            "policies": _policy_table(sweep, summary) if len(policies(summary)) > 1 else None,
            "means": listing(sweep, summary) if len(summary.instances) > 1 else None,
        }
        for summary in summaries(sweep)
    ]
    return render(
        "sweep.html",
        instances=[summary.instances[0] for summary in alone],
        settings=sweep.runs[0].settings,
        unit=unit_name(sweep.has_costs),
        has_costs=sweep.has_costs,
        setting_count=len(alone[0].points),
        policies=policies(alone[0]),
        simulation=next((run.simulation for run in sweep.runs if run.simulation), None),
        margins=any(run.settings.max_overrun for run in sweep.runs),
        spare_beds=any(run.settings.max_overflow for run in sweep.runs),
        findings=findings(sweep),
        troubles=troubles(sweep),
        sections=sections,
        listings=[listing(sweep, summary) for summary in alone],
    )


def _plots(summary: Summary) -> dict[str, list[Plot]]:
    unit = capital(summary.points[0].unit)
    tradeoffs = {f"{unit} against weekend beds": BEDS, f"{unit} against utilization": UTILIZATION}
    if summary.varied_risks:
        swept = {title: one for title, one in tradeoffs.items() if one.is_swept(summary)}
        tradeoffs = dict(OF_RISKS[risk] for risk in summary.varied_risks) | swept
    return {title: plots(summary, tradeoff) for title, tradeoff in tradeoffs.items()}


def _policy_table(sweep: Sweep, summary: Summary) -> Listing:
    """The objective under each policy, and its change from the first."""

    def cell(point: Point, first: Point) -> str:
        if not point.found:
            return missing(point.runs)
        compared = point is not first and first.found and first.objective > 0
        change = f" ({point.objective / first.objective - 1:+.1%})" if compared else ""
        return aligned_score(point.objective) + change

    groups = grouped(summary.points, lambda settings: " ".join(labels(sweep, settings)[1:])).values()
    rows = [[*labels(sweep, row[0].settings)[1:], *(cell(point, row[0]) for point in row)] for row in groups]
    header = [*headings(sweep)[1:], *policies(summary)]
    title = f"{capital(summary.points[0].unit)} by policy"
    return Listing(title, header, rows, range(len(headings(sweep)) - 1, len(header)))
