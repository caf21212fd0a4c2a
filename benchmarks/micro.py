"""Timings that are not whole solves: pricing, start-up, simulation and learning from a log."""

import datetime
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median

from attrs import evolve

import orsched
from orsched.plugin_api import Budget, Priced, Subproblem
from orsched.registry import choose

Timing = tuple[str, float]  # the measurement in words, and the number that a target judges

SAMPLE = 300
PATHWYSE_SECONDS = 2.0


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def pricing(_: Path, patients: int = 150) -> Timing:
    """Both pricers solve exactly the same subproblems, sampled evenly from a whole run's."""
    with closing(choose("pricer", "fast")) as fast, closing(choose("pricer", "pathwyse")) as pathwyse:
        seen: list[Subproblem] = []

        class Recorder:
            def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
                seen.append(evolve(subproblem, exact=True))
                priced: Priced = fast.plugin.price(subproblem, budget)
                return priced

        orsched.solve(
            orsched.generate("week", patients=patients, seed=1), pricer=Recorder(), improver="none", effort=40
        )
        sample, totals = seen[:: max(1, len(seen) // SAMPLE)], {}
        for chosen in fast, pathwyse:
            chosen.plugin.price(sample[0], Budget())  # starts PathWyse's process
            began = time.perf_counter()
            answers = [chosen.plugin.price(one, Budget().at_most(PATHWYSE_SECONDS)) for one in sample]
            totals[chosen.name] = time.perf_counter() - began, answers
    (quick, ours), (slow, theirs) = totals.values()
    for one, our, their in zip(sample, ours, theirs, strict=True):
        if any(one.value(found) > our.bound + 1e-6 for found in their.lists):
            raise SystemExit("PathWyse found a list above the fast pricer's bound")
    each = f"`fast` {1e3 * quick / len(sample):.3f} ms, PathWyse {1e3 * slow / len(sample):.0f} ms"
    ratio = slow / quick
    return f"{each}: {ratio:,.0f} times as long, on {len(sample)} of {len(seen):,} subproblems", ratio


def _week(folder: Path, patients: int) -> tuple[orsched.Instance, orsched.Schedule]:
    instance = orsched.generate("week", patients=patients, seed=1)
    schedule = orsched.solve(instance, effort=4)
    orsched.save(instance, folder / "instance.json")
    orsched.save(schedule, folder / "schedule.json")
    return instance, schedule


def first_run(folder: Path) -> Timing:
    """The bundled example, with no compiled code cached."""
    with tempfile.TemporaryDirectory(dir=folder) as empty:
        command, variables = [sys.executable, "-m", "orsched", "run"], os.environ | {"NUMBA_CACHE_DIR": empty}
        seconds = _seconds(lambda: subprocess.run(command, env=variables, capture_output=True, check=True))
    return f"{seconds:.1f} s", seconds


def start_up(folder: Path, patients: int = 300, repeats: int = 7) -> Timing:
    _week(folder, patients)

    def timed(*words: str) -> float:
        command = [sys.executable, "-m", "orsched", *words]
        return median(
            _seconds(lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True))
            for _ in range(repeats)
        )

    helped, checked = timed("--help"), timed("check", "instance.json", "schedule.json")
    return f"`orsched --help` {helped:.2f} s, `orsched check` {checked:.2f} s", max(helped, checked)


def simulation(folder: Path, patients: int = 300) -> Timing:
    instance, schedule = _week(folder, patients)
    seconds = median(_seconds(lambda: orsched.simulate(instance, schedule)) for _ in range(5))
    return f"{seconds:.2f} s", seconds


# In a process of its own, so that its peak memory is the log's.
_LEARN = """
import resource, sys, orsched
history = orsched.load_history(sys.argv[1])
orsched.with_history(orsched.load(sys.argv[2]), history)
print(len(history), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _write_log(path: Path, cases: int) -> None:
    """An export of 11 columns, with timestamps in place of minutes, 3,000 procedures and 300 surgeons."""
    draw, opening = random.Random(1), datetime.datetime(2015, 1, 1, 8)
    lengths = [draw.lognormvariate(4.5, 0.5) for _ in range(3000)]
    rows = ["Case,Date,Room,Service,Procedure,Surgeon,Case type,Booked (min),Wheels in,Wheels out,Nights"]
    for case in range(cases):
        k = int(len(lengths) * draw.random() ** 3)
        enters = opening + datetime.timedelta(days=case // 60, seconds=draw.randrange(30_000))
        leaves = enters + datetime.timedelta(seconds=round(60 * lengths[k] * draw.lognormvariate(0, 0.3)))
        names = f'service {k % 15},"procedure {k}, open",surgeon {k % 15 + 15 * draw.randrange(20)}'
        kind = "Emergency" if draw.random() < 0.1 else "Elective"
        times = f"{15 * round(lengths[k] / 15 + draw.random())},{enters},{leaves}"
        rows.append(f"C{case},{enters:%d/%m/%Y},{case % 20},{names},{kind},{times},{k % 5}")
    path.write_text("\n".join(rows))


def learning(folder: Path, cases: int = 200_000) -> Timing:
    """The number is the larger share of 10 s and of 1 GB."""
    _write_log(folder / "log.csv", cases)
    week = orsched.generate("week", patients=300, seed=1, turnover="two-value")
    # Some are unknown to the log in procedure or surgeon, so that the fallbacks are learned too.
    patients = tuple(
        evolve(p, procedure=f"procedure {17 * k}, open", surgeon=f"surgeon {k}" if k % 3 else None)
        for k, p in enumerate(week.patients)
    )
    orsched.save(evolve(week, patients=patients), folder / "instance.json")
    began = time.perf_counter()
    command = [sys.executable, "-c", _LEARN, "log.csv", "instance.json"]
    used, peak = map(int, subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout.split())
    seconds, megabytes = time.perf_counter() - began, peak / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{seconds:.1f} s, {megabytes:.0f} MB; {used:,} planned cases", max(seconds / 10, megabytes / 1000)
