"""Runs one case and checks what comes back."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from attrs import frozen
from worker import Trace

import orsched


@frozen
class Result:
    instance: str
    solver: str
    options: dict[str, Any]
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    megabytes: float
    trace: Trace
    reference: dict[str, str]  # its row of the folder's reference.csv, if any

    @property
    def of_best_known(self) -> float | None:
        return (self.objective or 0.0) / float(self.reference["best_known"]) if self.reference else None

    @property
    def first_schedule(self) -> float:
        """Seconds from the start of the process to a schedule with patients in it."""
        found = next((seconds for seconds, objective, _ in self.trace if objective), float("inf"))
        return found + self.seconds - self.trace[-1][0] if self.trace else found

    def __str__(self) -> str:
        settings = " ".join(str(value) for value in self.options.values())
        gap = "-" if self.gap is None else f"{self.gap:.2%}"
        known = f"  {self.of_best_known:.2%} of best known" if self.reference else ""
        return (
            f"{self.instance:19}{self.solver:8}{settings:24}{self.status:11}{self.objective or 0:9.3f}"
            f" ≤{self.bound or 0:9.3f} {gap:>7} {self.seconds:6.1f} s {self.megabytes:5.0f} MB{known}"
        )


def _reference(file: Path, options: dict[str, Any]) -> dict[str, str]:
    table = file.with_name("reference.csv")
    if not table.exists() or options.get("min_utilization") or options.get("extra_weekend_beds"):
        return {}
    rows = csv.DictReader(table.read_text().splitlines())
    return next(
        (row for row in rows if (row["instance"], row["policy"]) == (file.stem, options["policy"])), {}
    )


def run_case(file: Path, solver: str, options: dict[str, Any], folder: Path) -> Result:
    out = folder / ("_".join([file.stem, solver, *map(str, options.values())]).replace(".", "p") + ".json")
    command = [
        sys.executable,
        str(Path(__file__).with_name("worker.py")),
        solver,
        str(file),
        json.dumps(options),
        str(out),
    ]
    began = time.monotonic()
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    errors = process.stderr.read() if process.stderr else ""
    _, status, usage = os.wait4(process.pid, 0)
    cost = time.monotonic() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if status:
        if solver == "orsched":
            raise SystemExit(errors)
        print(errors.strip().rpartition("\n")[2])
        return Result(file.stem, solver, options, "failed", None, None, None, *cost, [], {})
    schedule, reference = orsched.load_schedule(out), _reference(file, options)
    if schedule.found and (broken := orsched.check(orsched.load(file), schedule)):
        raise SystemExit(f"{out}: {broken[0]}")
    if reference and (schedule.bound or 0) < float(reference["best_known"]) - 1e-6:
        raise SystemExit(f"{out}: the bound is below the best known schedule")
    trace = json.loads(out.with_suffix(".trace").read_text())
    found = schedule.status, schedule.objective, schedule.bound, schedule.gap
    return Result(file.stem, solver, options, *found, *cost, trace, reference)
