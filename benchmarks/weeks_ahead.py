"""How late a plan of several weeks leaves its patients: `python benchmarks/weeks_ahead.py INSTANCE...`.

Each instance is written as a hospital would export it, with classes, waits and due dates but no scores,
so the reader's own scores and day costs decide the plan.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import orsched
from orsched.files.tables.writers.sheets import SheetMaker
from orsched.files.tables.writers.writing import write_sheets

SCORES = "priority", "priority (score)", "delay_cost", "late_cost"


def export(instance: orsched.Instance, folder: Path) -> None:
    sheets = SheetMaker(instance).sheets()
    kept = [k for k, header in enumerate(sheets["patients"][0]) if header not in SCORES]
    sheets["patients"] = [[row[k] for k in kept] for row in sheets["patients"]]
    write_sheets(sheets, folder)


def mean_days(instance: orsched.Instance, schedule: orsched.Schedule) -> str:
    days = defaultdict(list)
    for patient, day in schedule.operated(instance):
        days[patient.urgency or 0].append(day)
    return ", ".join(f"{urgency or 'none'}: {fmean(days[urgency]):.1f}" for urgency in sorted(days))


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", metavar="INSTANCE", type=Path)
    parser.add_argument("--time-limit", type=float, help="30 seconds, unless an effort is given")
    parser.add_argument("--effort", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--day-costs", choices=("yes", "no"), default="yes")
    given = parser.parse_args(words)
    print("| Instance | Patient-days past due | Booked | Mean day by class |\n|---|---|---|---|")
    for path in given.instances:
        with tempfile.TemporaryDirectory() as folder:
            export(orsched.load(path), Path(folder))
            instance = orsched.load_tables(folder, day_costs=given.day_costs)
        schedule = orsched.solve(instance, time_limit=given.time_limit, effort=given.effort, seed=given.seed)
        if violations := orsched.check(instance, schedule):
            raise SystemExit(f"{path}: {violations[0].message}")
        booked, late = (
            len(list(schedule.operated(instance))),
            schedule.metrics and schedule.metrics.days_past_due,
        )
        print(f"| {path.stem} | {late} | {booked} | {mean_days(instance, schedule)} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except orsched.OrschedError as error:
        raise SystemExit(str(error)) from None
