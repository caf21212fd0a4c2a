"""The speed targets: what is run, and what it must reach on two cores."""

from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

from attrs import frozen
from micro import Timing, learning, pricing, simulation, start_up

from cases import Result

Verdict = tuple[str, bool | None]  # the measurement in words, and whether it meets the target

POLICIES = [{"policy": policy} for policy in ("block", "modified", "open")]
# A gap of 100% stops these runs at their first schedule.
FLOORS = [
    {"policy": "block", "min_utilization": "90%", "extra_weekend_beds": extra, "gap": "100%"}
    for extra in ("0%", "50%")
]

GENERATED: dict[str, dict[str, Any]] = {
    **{
        f"{setting}-{size}-{seed}": {"setting": setting, "patients": size, "seed": seed}
        for setting in ("long", "week")
        for size in (150, 300)
        for seed in (1, 2, 3)
    },
    "large": {"setting": "week", "patients": 1500, "seed": 1},
    "backlog": {"setting": "week", "patients": 5000, "rooms": 15, "turnover": "two-value", "seed": 1},
}


@frozen
class Target:
    instances: str  # a pattern for whole names
    seconds: float
    variants: list[dict[str, Any]]
    wording: str
    judge: Callable[[list[Result]], Verdict]
    solvers: tuple[str, ...] = ("orsched",)


def _gap(result: Result) -> float:
    return float("inf") if result.gap is None else result.gap


def proven_within(seconds: float) -> Callable[[list[Result]], Verdict]:
    def judge(results: list[Result]) -> Verdict:
        proven, slowest = sum(r.status == "optimal" for r in results), max(r.seconds for r in results)
        return f"{proven} of {len(results)} proven, slowest {slowest:.1f} s", proven == len(
            results
        ) and slowest <= seconds

    return judge


def beats_best_known(results: list[Result]) -> Verdict:
    gaps = f"mean gap {mean(map(_gap, results)):.2%}"
    if not (shares := [r.of_best_known for r in results if r.of_best_known is not None]):
        return gaps, None
    return f"mean {mean(shares):.2%}, lowest {min(shares):.2%}; {gaps}", mean(shares) >= 1 and min(
        shares
    ) >= 0.995


def mean_gap(most: float) -> Callable[[list[Result]], Verdict]:
    return lambda results: (f"mean gap {(gap := mean(map(_gap, results))):.2%}", gap <= most)


def decided(results: list[Result]) -> Verdict:
    done = [r.seconds for r in results if r.status != "unknown"]
    return f"{len(done)} of {len(results)}, slowest {max(done, default=0):.0f} s", 12 * len(done) >= 11 * len(
        results
    )


def matches_reference(results: list[Result]) -> Verdict:
    known = [r for r in results if r.reference]
    reached = sum((r.of_best_known or 0) >= 1 - 1e-9 for r in known)
    unproven = [r for r in known if r.reference.get("proven") == "yes" and r.status != "optimal"]
    proven = sum(r.status == "optimal" for r in results)
    words = f"{reached} of {len(known)} reached; {proven} of {len(results)} proven"
    return words, reached == len(known) and not unproven if known else None


def scales(gap: float, megabytes: float) -> Callable[[list[Result]], Verdict]:
    def judge(results: list[Result]) -> Verdict:
        first, memory = max(r.first_schedule for r in results), max(r.megabytes for r in results)
        gaps = ", ".join(f"{r.options['policy']} {_gap(r):.2%}" for r in results)
        met = first <= 10 and memory < megabytes and max(map(_gap, results)) <= gap
        return f"first schedule {first:.1f} s; gap {gaps}; {memory:.0f} MB", met

    return judge


def leads_peers(results: list[Result]) -> Verdict:
    best = {r.instance: max(o.objective or 0 for o in results if o.instance == r.instance) for r in results}
    leads = sum((r.objective or 0) >= best[r.instance] for r in results if r.solver == "orsched")
    return f"best on {leads} of {len(best)}", leads == len(best)


KNOWN = "mean ≥ best known, none under 99.5%"
TARGETS = {
    "long-150": Target("long-150-.*", 10, POLICIES, "proven optimal within 3 s", proven_within(3)),
    "long-300": Target("long-300-.*", 10, POLICIES, "proven optimal within 6 s", proven_within(6)),
    "week-150-short": Target("week-150-.*", 10, POLICIES, KNOWN, beats_best_known),
    "week-150": Target("week-150-.*", 60, POLICIES, "mean gap ≤ 0.5%", mean_gap(0.005)),
    "week-300-short": Target("week-300-.*", 30, POLICIES, KNOWN, beats_best_known),
    "week-300": Target("week-300-.*", 60, POLICIES, "mean gap ≤ 0.7%", mean_gap(0.007)),
    "floor": Target("week-(150|300)-.*", 60, FLOORS, "a schedule or a proof in 11 of 12", decided),
    "other": Target(
        "(?!(long|week)-(150|300)-|large$|backlog$).*",
        30,
        [{"policy": "open"}],
        "≥ best known; proven where that is",
        matches_reference,
    ),
    "large": Target(
        "large", 120, POLICIES, "a schedule in 10 s; gap ≤ 1.5%; under 2 GB", scales(0.015, 2000)
    ),
    "backlog": Target("backlog", 60, POLICIES, "gap ≤ 2%; under 1 GB", scales(0.02, 1000)),
    "peers": Target(
        "(long-150|week-150|week-300)-1",
        30,
        [{"policy": "block"}],
        "the best schedule",
        leads_peers,
        ("orsched", "paper", "compact", "cpsat"),
    ),
}

# The target in words, what is timed, and whether its number meets the target.
MICRO: dict[str, tuple[str, Callable[[Path], Timing], Callable[[float], bool]]] = {
    "pricing": ("fast 100 times faster than PathWyse", pricing, lambda ratio: ratio >= 100),
    "start-up": ("under 0.4 s, with 300 patients", start_up, lambda seconds: seconds < 0.4),
    "simulation": ("1,000 scenarios of 300 patients in 0.5 s", simulation, lambda seconds: seconds < 0.5),
    "history": (
        "a log of 200,000 cases read and learned in 10 s, under 1 GB",
        learning,
        lambda share: share < 1,
    ),
}
