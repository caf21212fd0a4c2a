"""Reruns the paper's computational study on generated instances, and prints Markdown tables.

    python benchmarks/study.py --instances 5 --time-limit 12 > study.md

It makes 34 runs for each of --instances, one on each core, and resumes if interrupted. Finished runs are
reused until orsched's version changes: after editing the solver, delete the --store folder.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from attrs import frozen

from orsched import Instance, OrschedError
from orsched.analysis.generate.recipe import generate
from orsched.analysis.sweep.result import SweepRun
from orsched.analysis.sweep.run import sweep
from orsched.analysis.sweep.summary import Point
from orsched.model.schedule import tolerance
from orsched.report.sweep.words import missing

SETTINGS = "long", "week"
POLICIES = "block", "modified", "open"
BEDS = "0%", "50%", "100%"
FLOOR = {"long": 65, "week": 90}

# Figures from Cambiaghi, Basso, Duma and Salani, "Integrated Surgical Scheduling with Weekend Bed Occupancy
# Management": means over their own 10 draws, on a 96-core Xeon with limits of 3 to 6 hours.
# A row is: setting, patients, method, policy, Θ1, Θ2 | instances with a schedule | objective, gap %,
# seconds, utilization %, bed use % | waiting, idle, overtime, excess beds.
PAPER_ROWS = """
long 150 compact block    0%  0 | 10 |  49.25 0.00   156 58.46 99.46 |
long 150 compact modified 0%  0 | 10 |  49.25 0.00   186 58.52 99.46 |
long 150 compact open     0%  0 | 10 |  49.25 0.00   122 58.62 99.52 |
long 150 cg modified      0%  0 | 10 |  48.88 0.00    28 56.60 99.85 |
long 150 cg open          0%  0 | 10 |  48.97 0.04   121 56.68 99.18 |
long 150 cg block         0%  0 | 10 |  48.56 0.13    16 55.71 99.46 | 0.33  8.46 2.19  3.82
long 150 cg block         0% 65 |  5 |  50.46 0.45   713 65.53 99.32 | 0.54  7.30 3.55  3.47
long 150 cg block        50%  0 | 10 |  53.64 0.42   140 60.33 98.87 | 0.41  6.17 1.94  3.13
long 150 cg block        50% 65 |  9 |  54.63 0.30   250 66.41 99.51 | 0.58  7.10 3.32  2.95
long 150 cg block       100%  0 | 10 |  56.71 0.24    26 63.94 98.23 | 0.39  9.28 2.68  2.50
long 150 cg block       100% 65 | 10 |  56.91 0.25   300 66.49 98.76 | 0.48  9.11 2.50  2.49
long 300 cg block         0%  0 | 10 |  96.51 0.72    84 55.94 99.15 | 0.26  4.71 1.72  8.13
long 300 cg modified      0%  0 | 10 |  96.70 0.52   162 56.34 99.32 | 0.23  4.52 1.68  8.00
long 300 cg open          0%  0 | 10 |  96.12 1.23  1335 54.83 98.78 | 0.12  4.08 1.72  7.77
long 300 cg block        50% 65 |  9 | 106.04 1.18  5282 65.50 98.85 | 0.49  6.55 3.39  5.66
long 300 cg modified     50% 65 |  9 | 106.24 1.11  2627 65.67 98.96 | 0.52  6.75 4.03  5.43
long 300 cg open         50% 65 |  9 | 106.00 1.33  7987 65.20 98.61 | 0.59  7.34 4.88  5.62
week 150 compact block    0%  0 | 10 |  71.93 3.48 10803 81.49 95.84 |
week 150 compact modified 0%  0 | 10 |  71.58 3.98 16203 80.19 94.56 |
week 150 compact open     0%  0 | 10 |  72.12 3.21 21603 81.71 95.28 |
week 150 cg modified      0%  0 | 10 |  73.00 1.06  2208 83.99 97.68 |
week 150 cg open          0%  0 | 10 |  73.11 1.39  2812 84.60 97.04 |
week 150 cg block         0%  0 | 10 |  72.56 1.34  1015 83.22 96.32 | 0.69  7.62 7.49  7.62
week 150 cg block         0% 90 |  2 |  75.34 2.79  1035 90.06 92.00 | 1.03  7.16 7.84  6.28
week 150 cg block        50%  0 | 10 |  77.43 2.28  1494 85.72 94.08 | 0.92  8.25 6.86  5.01
week 150 cg block        50% 90 |  9 |  75.97 3.39  1131 90.25 92.38 | 1.02  7.01 7.59  4.02
week 150 cg block       100%  0 | 10 |  80.59 1.35  1460 87.24 92.00 | 0.77 10.09 6.88  3.41
week 150 cg block       100% 90 | 10 |  79.18 2.14  1327 90.24 89.43 | 1.04  8.20 7.73  3.17
week 300 cg block         0%  0 | 10 | 140.59 2.46  3448 81.55 95.64 | 0.72  6.47 5.42 13.84
week 300 cg modified      0%  0 | 10 | 141.07 2.53  5670 82.36 95.72 | 0.64  6.21 6.10 13.66
week 300 cg open          0%  0 | 10 | 140.06 3.63  8320 82.05 94.72 | 0.74  6.36 6.50 13.45
week 300 cg block        50% 90 |  8 | 150.07 4.93  4954 90.03 92.23 | 0.87  6.67 7.40  8.84
week 300 cg modified     50% 90 |  8 | 150.75 6.10  9856 90.03 90.47 | 0.88  7.04 7.44  8.59
week 300 cg open         50% 90 |  5 | 147.94 9.26 15109 90.09 88.51 | 0.97  7.51 8.16  8.42
"""


@frozen
class Case:
    """One row of the study."""

    setting: str
    patients: int
    method: str = "cg"
    policy: str = "block"
    beds: str = "0%"
    floor: int = 0


@frozen
class Column:
    heading: str
    read: Callable[[Any], float | None]  # from a run that has a schedule
    digits: int


PLANNED = (
    Column("Objective", lambda run: run.objective, 2),
    Column("Gap %", lambda run: None if run.schedule.gap is None else 100 * run.schedule.gap, 2),
    Column("Seconds", lambda run: run.seconds, 1),
    Column("Utilization %", lambda run: 100 * run.schedule.metrics.utilization, 1),
    Column("Bed use %", lambda run: 100 * (run.schedule.metrics.bed_use or 0), 1),
)
REPLAYED = (
    Column("Waiting, min", lambda run: run.simulation.waiting_minutes.mean, 2),
    Column("Idle, min", lambda run: run.simulation.idle_minutes.mean, 2),
    Column("Overtime, min", lambda run: run.simulation.overtime_minutes.mean, 2),
    Column("Excess beds", lambda run: run.simulation.excess_beds.mean, 2),
)
HEADINGS = {
    "setting": "Setting",
    "patients": "Patients",
    "method": "Method",
    "policy": "Policy",
    "beds": "Θ1",
    "floor": "Θ2 %",
}

NOTES = """\
Θ1 is the share of the closed weekend beds that reopen, and Θ2 the utilization floor. A mean covers the
instances that have a schedule; with Θ2 at 300 week-surgery patients, the paper's cover the 5 that it solved
under all policies. "Proven better" counts the instances where the looser run's schedule beats the tighter
run's bound. The paper doesn't say what it divides its simulated figures by, so they may be defined otherwise.
"""

Results = dict[Case, list[SweepRun]]


def paper_figures() -> dict[Case, dict[str, str]]:
    names = ["solved", *(column.heading for column in PLANNED + REPLAYED)]
    figures = {}
    for line in PAPER_ROWS.strip().splitlines():
        setting, patients, method, policy, beds, floor, *numbers = line.replace("|", " ").split()
        case = Case(setting, int(patients), method, policy, beds, int(floor))
        figures[case] = dict(zip(names, numbers, strict=False))
    return figures


def run_study(options: argparse.Namespace) -> Results:
    """The results under the paper's sizes, 150 and 300, whatever --patients is."""
    weeks = {
        (setting, size): [
            generate(setting, patients=options.patients * size // 150, seed=seed)
            for seed in range(1, options.instances + 1)
        ]
        for setting in SETTINGS
        for size in (150, 300)
    }
    results: Results = {}

    def run(title: str, settings: Sequence[str], size: int, **grid: Any) -> None:
        instances: list[Instance] = [week for setting in settings for week in weeks[setting, size]]
        found: Results = {}
        for one in sweep(
            instances,
            **grid,
            simulate=True,
            time_limit=options.time_limit,
            workers=options.workers,
            store=options.store,
            progress=lambda ended, total: print(f"{title}: {ended} of {total}", file=sys.stderr),
        ).runs:
            if one.error:
                raise OrschedError(f"{title}, {one.instance}: {one.error}")
            s, setting = one.settings, one.instance.partition("-")[0]
            beds, floor = str(s.extra_weekend_beds), round(100 * s.min_utilization)
            found.setdefault(Case(setting, size, s.method, s.policy, beds, floor), []).append(one)
        # The first result of a case stands, so that the policies are compared within one sweep.
        results.update(found | results)

    free = {"policy": POLICIES, "extra_weekend_beds": "0%"}
    run("column generation", SETTINGS, 150, **free)
    run("compact MILP", SETTINGS, 150, **free, method="compact")
    run("large", SETTINGS, 300, **free)
    for setting in SETTINGS:
        floor = FLOOR[setting] / 100
        run(f"trade-offs, {setting}", [setting], 150, extra_weekend_beds=BEDS, min_utilization=(0, floor))
        tight = {"policy": POLICIES, "extra_weekend_beds": "50%", "min_utilization": floor}
        run(f"large with a floor, {setting}", [setting], 300, **tight)
    return results


def markdown(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))
    return f"## {title}\n\n" + "\n".join(lines) + "\n"


def beside_paper(title: str, results: Results, cases: Sequence[Case], columns: Sequence[Column]) -> str:
    """Each case's means over its instances that have a schedule, as the paper takes them."""
    paper = paper_figures()
    varied = [name for name in HEADINGS if len({getattr(case, name) for case in cases}) > 1]

    def row(case: Case) -> Iterator[object]:
        runs = results[case]
        solved = Point(tuple(run for run in runs if run.schedule.found))
        yield from (getattr(case, name) for name in varied)
        lacking = f"; {missing(runs)}" if len(solved.runs) < len(runs) else ""
        yield f"{len(solved.runs)}/{len(runs)}{lacking} ({paper[case]['solved']}/10)"
        yield sum(run.status == "optimal" for run in runs)
        for column in columns:
            mean = solved.mean(column.read) if solved.runs else None
            yield f"{'-' if mean is None else f'{mean:.{column.digits}f}'} ({paper[case][column.heading]})"

    header = [*map(HEADINGS.get, varied), "With a schedule", "Optimal", *(c.heading for c in columns)]
    return markdown(title, [str(name) for name in header], (list(row(case)) for case in cases))


def paired(title: str, results: Results, pairs: Iterable[tuple[Case, Case]]) -> str:
    """What loosening gains, instance by instance. A proven gain beats the tighter run's bound."""
    paper = paper_figures()

    def row(tight: Case, loose: Case) -> Iterator[object]:
        both = [
            (a, b)
            for a, b in zip(results[tight], results[loose], strict=True)
            if a.schedule.found and b.schedule.found
        ]
        for name in ("setting", "patients", "policy", "beds", "floor"):
            yield " → ".join(dict.fromkeys(str(getattr(case, name)) for case in (tight, loose)))
        yield len(both)
        before, after = (sum(pair[side].objective or 0 for pair in both) for side in (0, 1))
        theirs = float(paper[loose]["Objective"]) / float(paper[tight]["Objective"]) - 1
        # The paper's rows with and without a floor are means over different instances.
        credit = f" ({100 * theirs:+.2f})" if tight.floor == loose.floor else ""
        yield (f"{100 * (after / before - 1):+.2f}" if before else "-") + credit
        yield sum(exceeds(b.objective, a.objective) for a, b in both)
        yield sum(exceeds(b.objective, a.bound) for a, b in both)

    header = "Setting", "Patients", "Policy", "Θ1", "Θ2 %", "Instances", "Gain %", "Better", "Proven better"
    return markdown(title, header, (list(row(*pair)) for pair in pairs))


def exceeds(value: float | None, other: float | None) -> bool:
    return value is not None and other is not None and value > other + tolerance(other)


def tables(results: Results) -> Iterator[str]:
    methods = [Case(s, 150, m, p) for s in SETTINGS for p in POLICIES for m in ("compact", "cg")]
    sizes = [Case(s, size, policy="open") for s in SETTINGS for size in (150, 300)]
    trades = [Case(s, 150, beds=b, floor=f) for s in SETTINGS for b in BEDS for f in (0, FLOOR[s])]
    conditions = [(s, b, f) for s in SETTINGS for b, f in (("0%", 0), ("50%", FLOOR[s]))]
    policies = [Case(s, 300, "cg", p, b, f) for s, b, f in conditions for p in POLICIES]
    small = [case for case in methods if case.method == "cg"]
    yield beside_paper("Algorithms", results, methods, PLANNED)
    yield beside_paper("Sizes, open policy", results, sizes, PLANNED)
    yield beside_paper("Trade-offs, 150 patients, block policy", results, trades, PLANNED)
    more_beds = [
        (a, b) for a, b in zip(trades, trades[2:], strict=False) if a.setting == b.setting and not a.floor
    ]
    no_floor = zip(trades[1::2], trades[::2], strict=True)
    yield paired("What more beds, or no floor, gain", results, [*more_beds, *no_floor])
    yield beside_paper("Policies, 300 patients", results, policies, PLANNED)
    steps = [(a, b) for a, b in pairwise(small + policies) if a.policy != "open"]
    yield paired("What a looser policy gains", results, steps)
    yield beside_paper("Trade-offs under uncertainty, 150 patients", results, trades, REPLAYED)
    yield beside_paper("Policies under uncertainty, 300 patients", results, policies, REPLAYED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--instances", type=int, default=5, help="of each setting and size (5)")
    parser.add_argument("--time-limit", type=float, default=12, help="seconds for each run (12)")
    parser.add_argument("--patients", type=int, default=150, help="in a small instance, half a large (150)")
    parser.add_argument("--workers", type=int, help="runs at once (one a core)")
    parser.add_argument("--store", type=Path, default=Path(__file__).parent / "results" / "study")
    options = parser.parse_args()
    try:
        results = run_study(options)
    except OrschedError as error:
        parser.exit(2, f"Error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Stopped. The same command carries on.\n")
    scaled = "" if options.patients == 150 else f" Here 150 patients stands for {options.patients}."
    print(
        f"Means over {options.instances} generated instances, at most {options.time_limit:g} s and one "
        f"thread a run.{scaled} In brackets: the paper's figures, from other draws and another machine.\n"
    )
    print(NOTES)
    print("\n".join(tables(results)))


if __name__ == "__main__":
    main()
