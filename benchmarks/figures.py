"""Prints the table of figures in docs/performance.md. Run it with nothing else running."""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any

from attrs import evolve, frozen
from cases import Result, run_case, warm_up
from micro import Timing, pricing, simulation, start_up

import orsched

Variants = dict[str, dict[str, Any]]  # options of `orsched.solve`, by their name in the table

BLOCK: Variants = {"block": {"policy": "block"}}
POLICIES: Variants = {policy: {"policy": policy} for policy in ("block", "modified", "open")}
FLOORS: Variants = {
    f"block with {share} extra weekend beds": {"min_utilization": "90%", "extra_weekend_beds": share}
    for share in ("0%", "50%")
}
BACKLOG = {"patients": 5000, "rooms": 15, "turnover": "two-value"}
MARGIN: Variants = {"block": {"max_overrun": "20%"}}


@frozen
class Solves:
    """A row of whole solves: one for each seed and variant."""

    work: str
    recipe: dict[str, Any]  # options of `orsched.generate`
    seconds: float
    variants: Variants = POLICIES
    seeds: range = range(1, 2)
    solver: str = "orsched"

    def cells(self, folder: Path) -> tuple[str, ...]:
        name = "-".join(key if value is True else str(value) for key, value in self.recipe.items())
        files = [folder / f"{name}-{seed}.json" for seed in self.seeds]
        for file, seed in zip(files, self.seeds, strict=True):
            orsched.save(orsched.generate(**self.recipe, seed=seed), file)
        results = []
        for file, options in product(files, self.variants.values()):
            results.append(run_case(file, self.solver, {**options, "time_limit": self.seconds}, folder))
            print(results[-1], file=sys.stderr)
        first, last = self.seeds[0], self.seeds[-1]
        seeds = f"Seed {first}" if first == last else f"Seeds {first} to {last}"
        words = "; ".join(facts(results))
        runs = f"{seeds}; {', '.join(self.variants)}"
        return self.work, runs, f"{self.seconds:g} s", words[:1].upper() + words[1:]


@frozen
class Timed:
    """A row of anything else. `measure` is given a folder for its files."""

    work: str
    runs: str
    measure: Callable[[Path], Timing]

    def cells(self, folder: Path) -> tuple[str, ...]:
        return self.work, self.runs, "", self.measure(folder)[0]


# A figure that the README repeats takes five instances.
HEADLINE = range(1, 6)
WEEK, SIX_WEEKS = {"setting": "hospital"}, {"setting": "hospital", "weeks": 6}
ROWS = (
    Solves("District hospital, 10 theatres, 1 week", WEEK, 3, BLOCK, HEADLINE),
    Solves("District hospital, 10 theatres, 1 week, by CP-SAT", WEEK, 30, BLOCK, HEADLINE, "cpsat"),
    Solves("District hospital, 10 theatres, 6 weeks", SIX_WEEKS, 10, BLOCK, HEADLINE),
    Solves("District hospital, 10 theatres, 6 weeks, by CP-SAT", SIX_WEEKS, 30, BLOCK, HEADLINE, "cpsat"),
    Solves("District hospital, 20 theatres, 6 weeks", {**SIX_WEEKS, "rooms": 20}, 30, BLOCK),
    Solves("District hospital, 10 theatres, 6 weeks, day costs", {**SIX_WEEKS, "costs": True}, 10, BLOCK),
    Solves(
        "District hospital, 10 theatres, 6 weeks, no two cases alike",
        {**SIX_WEEKS, "spread": "20%"},
        30,
        BLOCK,
    ),
    Solves("Long stays, 150 patients", {"setting": "long", "patients": 150}, 10, seeds=HEADLINE),
    Solves("Long stays, 300 patients", {"setting": "long", "patients": 300}, 10, seeds=HEADLINE),
    Solves("Week surgery, 150 patients", {"setting": "week", "patients": 150}, 10, seeds=HEADLINE),
    Solves("Week surgery, 300 patients", {"setting": "week", "patients": 300}, 10, seeds=HEADLINE),
    Solves("Week surgery, 150 patients, 90% floor", {"setting": "week", "patients": 150}, 10, FLOORS),
    Solves("Master schedule, 300 patients", {"patients": 300, "master_schedule": True}, 10, BLOCK, HEADLINE),
    Solves(
        "Master schedule, 1,500 patients", {"patients": 1500, "master_schedule": True}, 30, BLOCK, HEADLINE
    ),
    Solves("A hospital's own rules, 300 patients", {"patients": 300, "rules": True}, 30, BLOCK),
    Solves("Week surgery, 300 patients, 20% overrun margin", {"patients": 300}, 30, MARGIN),
    Solves("Week surgery, 1,500 patients, 50 rooms", {"setting": "week", "patients": 1500}, 20, BLOCK),
    Solves("Backlog: 5,000 patients, 15 rooms, two-value turnover", BACKLOG, 5),
    Timed("Start-up, 300 patients", "Median of 7", start_up),
    Timed("Simulating 1,000 scenarios, 300 patients", "Median of 5", simulation),
    Timed("Exact pricing, 150 patients", "Mean for a subproblem", pricing),
)


def facts(results: Sequence[Result]) -> Iterator[str]:
    """Every run without a schedule is counted, so that no mean hides one."""
    proven = [r.seconds for r in results if r.status == "optimal"]
    found = [r for r in results if r.objective is not None]
    if proven:
        yield f"{len(proven)} of {len(results)} proven optimal within {max(proven):.1f} s"
    for status, count in Counter(r.status for r in results if r.objective is None).items():
        yield f"{count} of {len(results)} `{status}`"
    if len(found) > len(proven):
        gaps = [math.inf if r.gap is None else r.gap for r in found]
        yield f"mean gap {mean(gaps):.2%}, widest {max(gaps):.2%}" if len(gaps) > 1 else f"gap {gaps[0]:.2%}"
        if math.isfinite(first := max(r.first_schedule for r in found)):
            yield f"first schedule within {first:.1f} s"
    if math.isfinite(memory := max(r.megabytes for r in results)):
        yield f"{memory:.0f} MB"


def table(rows: Sequence[Solves | Timed], folder: Path) -> Iterator[str]:
    yield "| Work | Runs | Limit | Result |"
    yield "|---|---|---|---|"
    for row in rows:
        yield "|" + "".join(f" {cell} |" if cell else " |" for cell in row.cells(folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="WORDS", help="the rows whose name has these words")
    parser.add_argument("--time-limit", type=float, help="instead of each row's own")
    parser.add_argument("--out", type=Path, default=Path(__file__).with_name("results") / "figures")
    options = parser.parse_args()
    rows = [row for row in ROWS if options.only.lower() in row.work.lower()]
    if not rows:
        parser.error(f"no row's name has {options.only!r}")
    if options.time_limit:
        rows = [evolve(row, seconds=options.time_limit) if isinstance(row, Solves) else row for row in rows]
    options.out.mkdir(parents=True, exist_ok=True)
    warm_up()
    lines = []
    try:
        for line in table(rows, options.out):
            lines.append(line)
    finally:  # in one piece, after the runs' own lines, and even if a late row fails
        print(*lines, sep="\n")


if __name__ == "__main__":
    main()
