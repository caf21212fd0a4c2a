"""Runs one case and checks what comes back."""

import csv
import json
import math
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import release
from attrs import frozen
from peer import Trace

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
            f"{self.instance:19} {self.solver:8}{settings:24}{self.status:11}{self.objective or 0:9.3f}"
            f" ≤{self.bound or 0:9.3f} {gap:>7} {self.seconds:6.1f} s {self.megabytes:5.0f} MB{known}"
        )


def _reference(file: Path, options: dict[str, Any]) -> dict[str, str]:
    table = file.with_name("reference.csv")
    if not table.exists() or options.keys() & {"min_utilization", "extra_weekend_beds", "max_overrun"}:
        return {}
    rows = csv.DictReader(table.read_text().splitlines())
    policy = options["policy"]
    row = next((r for r in rows if (r["instance"], r.get("policy", policy)) == (file.stem, policy)), {})
    return {"best_known": row["published"], **row} if "published" in row else row


def warm_up() -> None:
    """So that no case pays for compiling."""
    orsched.solve(orsched.example(), effort=1)


def run_case(
    file: Path, solver: str, options: dict[str, Any], folder: Path, ref: str = release.LATEST
) -> Result:
    """`ref` is the commit that the solver `release` runs."""
    variables = release.environment(ref, folder) if solver == "release" else None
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
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, env=variables)
    seconds = time.monotonic() - began
    if done.returncode:
        if solver in ("orsched", "stopped"):
            raise SystemExit(done.stderr or f"{file}: the run ended with code {done.returncode}")
        print(done.stderr.strip().rpartition("\n")[2], file=sys.stderr)
        return Result(file.stem, solver, options, "failed", None, None, None, seconds, math.nan, [], {})
    schedule, reference = orsched.load_schedule(out), _reference(file, options)
    if schedule.found and (broken := orsched.check(orsched.load(file), schedule)):
        raise SystemExit(f"{out}: {broken[0]}")
    if reference and (schedule.bound or 0) < float(reference["best_known"]) - 1e-6:
        raise SystemExit(f"{out}: the bound is below the best known schedule")
    measured = json.loads(out.with_suffix(".trace").read_text())
    found = schedule.status, schedule.objective, schedule.bound, schedule.gap
    return Result(
        file.stem, solver, options, *found, seconds, measured["megabytes"], measured["trace"], reference
    )
