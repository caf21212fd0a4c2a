"""Objective and bound over time, one panel for each instance."""

from pathlib import Path

import matplotlib
from cases import Result
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

# Okabe and Ito's colours, which the colour-blind can tell apart.
STYLES = {
    "orsched": ("orsched", "#0072B2"),
    "release": ("the release", "#E69F00"),
    "paper": ("the paper's method", "#D55E00"),
    "compact": ("compact MILP on HiGHS", "#009E73"),
    "cpsat": ("CP-SAT", "#CC79A7"),
}
FIRST_SECOND = 0.05


def plot(results: list[Result], path: Path) -> None:
    matplotlib.rcParams.update({"font.size": 10, "axes.spines.top": False, "axes.spines.right": False})
    names = list(dict.fromkeys(result.instance for result in results))
    figure = Figure(figsize=(4 * len(names), 4), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names, strict=True):
        own = [result for result in results if result.instance == name and result.trace]
        for result in reversed(own):
            limit = result.options["time_limit"]
            points = [*result.trace, (limit, result.objective, result.bound)]
            seconds = [min(limit, max(FIRST_SECOND, point[0])) for point in points]
            for k, dashes in (1, "-"), (2, "--"):
                values = [point[k] or float("nan") for point in points]
                axes.step(seconds, values, dashes, where="post", color=STYLES[result.solver][1])
        best = max(result.objective or 0 for result in own)
        axes.set(
            xscale="log", ylim=(0.75 * best, 1.45 * best), title=name, xlabel="seconds", ylabel="priority"
        )
        axes.grid(alpha=0.25)
    keys = [
        Line2D([], [], color=colour, label=label)
        for solver, (label, colour) in STYLES.items()
        if any(result.solver == solver for result in results)
    ]
    keys += [
        Line2D([], [], color="grey", linestyle=s, label=t)
        for s, t in (("-", "best schedule"), ("--", "bound"))
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.savefig(path, dpi=110)
