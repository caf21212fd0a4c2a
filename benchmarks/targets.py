"""The speed targets: what is run, and what it must reach on two cores."""

from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

import judges
from attrs import frozen
from judges import Judge, gaps_within, proven_within, scales
from micro import Timing, first_run, learning, pricing, simulation, start_up

BLOCK = [{"policy": "block"}]
POLICIES = [{"policy": policy} for policy in ("block", "modified", "open")]
MORE_BEDS = {"extra_weekend_beds": "50%"}
FLOORS = [{"policy": "block", "min_utilization": "90%", **beds} for beds in ({}, MORE_BEDS)]

# Options of `orsched.generate`, and how many are drawn of each size.
_KINDS: dict[str, tuple[dict[str, Any], int]] = {
    "long": ({"setting": "long"}, 5),
    "week": ({}, 3),
    "rota": ({"master_schedule": True}, 3),
    "rules": ({"rules": True}, 2),
}
GENERATED: dict[str, dict[str, Any]] = {
    **{
        f"{kind}-{size}-{seed}": {**recipe, "patients": size, "seed": seed}
        for kind, (recipe, draws) in _KINDS.items()
        for size in (150, 300)
        for seed in range(1, draws + 1)
    },
    "rota-1500-1": {"master_schedule": True, "patients": 1500, "seed": 1},
    "large": {"patients": 1500, "seed": 1},
    "backlog": {"patients": 5000, "rooms": 15, "turnover": "two-value", "seed": 1},
    "backlog-15000": {"patients": 15000, "rooms": 10, "turnover": "two-value", "seed": 1},
}


@frozen
class Target:
    instances: str  # a pattern for whole names
    seconds: float
    variants: list[dict[str, Any]]
    wording: str
    judge: Judge
    solvers: tuple[str, ...] = ("orsched",)  # whose results are judged
    release_factor: float = 1  # the release gets so many times the limit


WEEKS, BACKLOGS = "week-(150|300)-.*", "backlog(-15000)?"
WITH_RELEASE = "orsched", "release"
TARGETS = {
    "rota-150": Target("rota-150-.*", 30, POLICIES, "proven optimal within 3 s", proven_within(3)),
    "rota-300": Target("rota-300-.*", 30, POLICIES, "proven optimal within 4 s", proven_within(4)),
    "rota-1500": Target("rota-1500-.*", 60, BLOCK, "proven optimal within 15 s", proven_within(15)),
    "week-short": Target(
        WEEKS,
        10,
        POLICIES,
        "the release's mean in a sixth of its time",
        judges.matches_release,
        WITH_RELEASE,
        6,
    ),
    "week": Target(
        WEEKS, 60, POLICIES, "a third less gap than the release", judges.narrows_release_gap, WITH_RELEASE
    ),
    "long": Target(
        "long-(150|300)-.*",
        10,
        [*POLICIES, *({**policy, **MORE_BEDS} for policy in POLICIES)],
        "proven optimal within 6 s",
        proven_within(6),
    ),
    "floor": Target(WEEKS, 60, FLOORS, "mean gap ≤ 1.5%", gaps_within(0.015, mean)),
    "rules": Target("rules-.*", 30, POLICIES, "every gap ≤ 2%", gaps_within(0.02, max)),
    "margin": Target(
        WEEKS,
        30,
        [{**policy, "max_overrun": "20%"} for policy in POLICIES],
        "every gap ≤ 2%",
        gaps_within(0.02, max),
    ),
    "other": Target(
        f"(?!(long|week|rota)-(150|300)-|rota-1500-|rules-|large$|{BACKLOGS}$).*",
        30,
        [{"policy": "open"}],
        "≥ best known; proven where that is",
        judges.matches_reference,
    ),
    "large": Target("large", 60, BLOCK, "a schedule in 10 s; gap ≤ 1%; under 2 GB", scales(0.01, 2000)),
    "backlog": Target(BACKLOGS, 30, POLICIES, "gap ≤ 1.5%; under 1 GB", scales(0.015, 1000)),
    "backlog-short": Target(BACKLOGS, 5, POLICIES, "every gap ≤ 5%", gaps_within(0.05, max)),
    "stopped": Target(
        WEEKS,
        3,
        BLOCK,
        "within 0.3% when stopped at the limit",
        judges.survives_stopping,
        ("orsched", "stopped"),
    ),
    "peers": Target(
        "(long-150|week-150|week-300)-1",
        30,
        BLOCK,
        "the best schedule",
        judges.leads_peers,
        ("orsched", "paper", "compact", "cpsat"),
    ),
}

# The target in words, what is timed, and whether its number meets the target.
MICRO: dict[str, tuple[str, Callable[[Path], Timing], Callable[[float], bool]]] = {
    "pricing": ("fast 100 times faster than PathWyse", pricing, lambda ratio: ratio >= 100),
    "first-run": ("12 s, compiling included", first_run, lambda seconds: seconds <= 12),
    "start-up": ("under 0.4 s, with 300 patients", start_up, lambda seconds: seconds < 0.4),
    "simulation": ("1,000 scenarios of 300 patients in 0.5 s", simulation, lambda seconds: seconds < 0.5),
    "history": (
        "a log of 200,000 cases read and learned in 10 s, under 1 GB",
        learning,
        lambda share: share < 1,
    ),
}
