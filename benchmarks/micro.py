"""Timings that are not whole solves: pricing, start-up and simulation."""

import subprocess
import sys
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
