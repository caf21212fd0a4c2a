"""Turns a target's results into a verdict."""

import math
from collections.abc import Callable
from statistics import mean

from cases import Result

Verdict = tuple[str, bool | None]  # the measurement in words, and whether it meets the target
Judge = Callable[[list[Result]], Verdict]


def _gaps(results: list[Result]) -> list[float]:
    """A run with no schedule has an endless gap, unless it proved that there is none."""
    return [math.inf if r.gap is None else r.gap for r in results if r.status != "infeasible"] or [0.0]


def _proven(results: list[Result]) -> int:
    return sum(r.status == "optimal" for r in results)


def _apart(results: list[Result], solver: str) -> tuple[list[Result], list[Result]]:
    """Today's plain runs, and that solver's of the same cases in the same order."""
    return [r for r in results if r.solver == "orsched"], [r for r in results if r.solver == solver]


def proven_within(seconds: float) -> Judge:
    def judge(results: list[Result]) -> Verdict:
        proven, slowest = _proven(results), max(r.seconds for r in results)
        words = f"{proven} of {len(results)} proven, slowest {slowest:.1f} s"
        return words, proven == len(results) and slowest <= seconds

    return judge


def gaps_within(most: float, figure: Callable[[list[float]], float]) -> Judge:
    """`figure` is `mean` or `max`."""

    def judge(results: list[Result]) -> Verdict:
        gaps = _gaps(results)
        return f"mean gap {mean(gaps):.2%}, widest {max(gaps):.2%}", figure(gaps) <= most

    return judge


def matches_reference(results: list[Result]) -> Verdict:
    known = [r for r in results if r.reference]
    reached = sum((r.of_best_known or 0) >= 1 - 1e-9 for r in known)
    unproven = [r for r in known if r.reference.get("proven") == "yes" and r.status != "optimal"]
    words = f"{reached} of {len(known)} reached; {_proven(results)} of {len(results)} proven"
    return words, reached == len(known) and not unproven if known else None


def nears_reference(results: list[Result]) -> Verdict:
    if not (shares := [r.of_best_known or 0 for r in results if r.reference]):
        return "no best known objectives", None
    return f"mean {mean(shares):.2%} of the best known, lowest {min(shares):.2%}", mean(shares) >= 0.999


def cheap(results: list[Result]) -> Verdict:
    """A schedule's cost is its reference's `total` less its objective."""
    if not all(r.reference and r.objective is not None for r in results):
        return "a schedule or a reference is missing", None
    gaps = [(r.bound - r.objective) / (float(r.reference["total"]) - r.objective) for r in results]
    dearer = sum(r.objective < float(r.reference["best_known"]) for r in results)
    return f"{dearer} dearer; mean gap {mean(gaps):.2%} of cost", not dearer and mean(gaps) <= 0.025


def scales(gap: float, megabytes: float) -> Judge:
    def judge(results: list[Result]) -> Verdict:
        first, memory = max(r.first_schedule for r in results), max(r.megabytes for r in results)
        gaps = _gaps(results)
        words = f"first schedule {first:.1f} s; gap {', '.join(f'{g:.2%}' for g in gaps)}; {memory:.0f} MB"
        return words, first <= 10 and memory < megabytes and max(gaps) <= gap

    return judge


def leads_peers(results: list[Result]) -> Verdict:
    best = {r.instance: max(o.objective or 0 for o in results if o.instance == r.instance) for r in results}
    leads = sum((r.objective or 0) >= best[r.instance] for r in results if r.solver == "orsched")
    return f"best on {leads} of {len(best)}", leads == len(best)


def _shares(ours: list[Result], theirs: list[Result]) -> list[float]:
    pairs = zip(ours, theirs, strict=True)
    return [(one.objective or 0) / other.objective for one, other in pairs if other.objective]


def survives_stopping(results: list[Result]) -> Verdict:
    limited, stopped = _apart(results, "stopped")
    if not (shares := _shares(stopped, limited)):
        return "no schedule within the limit", None
    return f"mean {mean(shares):.2%} of a run with that limit, lowest {min(shares):.2%}", min(shares) >= 0.997
