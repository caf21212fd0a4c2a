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
    **{
        f"{kind}-{rooms}x{weeks}-1": {
            "setting": "hospital",
            "rooms": rooms,
            "weeks": weeks,
            "seed": 1,
            **more,
        }
        for kind, more, sizes in (
            ("hospital", {}, ((10, 1), (10, 4), (10, 6), (20, 6))),
            ("varied", {"spread": "20%"}, ((10, 4),)),
            ("timed", {"costs": True}, ((10, 4), (10, 6))),
        )
        for rooms, weeks in sizes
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
    with_chances: bool = False  # in place of the instances' whole stays


WEEKS, BACKLOGS = "week-(150|300)-.*", "backlog(-15000)?"
OPEN = [{"policy": "open"}]
TARGETS = {
    "hospital-week": Target("hospital-10x1-.*", 3, BLOCK, "every gap ≤ 0.7%", gaps_within(0.007, max)),
    "hospital-weeks": Target("hospital-10x[46]-.*", 10, BLOCK, "every gap ≤ 1%", gaps_within(0.01, max)),
    "hospital-large": Target("hospital-20x6-.*", 30, BLOCK, "gap ≤ 1%; under 600 MB", scales(0.01, 600)),
    "chances": Target(
        "hospital-10x4-.*",
        30,
        [*BLOCK, {"policy": "block", "max_overflow": "10%"}],
        "every gap ≤ 1.5%",
        gaps_within(0.015, max),
        with_chances=True,
    ),
    "varied": Target("varied-.*", 30, BLOCK, "every gap ≤ 2%", gaps_within(0.02, max)),
    "timed": Target("timed-.*", 30, BLOCK, "every gap ≤ 1.5%", gaps_within(0.015, max)),
    "costs": Target(
        "costs-.*", 30, OPEN, "never dearer than published; mean gap ≤ 2.5% of cost", judges.cheap
    ),
    "rota-150": Target("rota-150-.*", 30, POLICIES, "proven optimal within 3 s", proven_within(3)),
    "rota-300": Target("rota-300-.*", 30, POLICIES, "proven optimal within 4 s", proven_within(4)),
    "rota-1500": Target("rota-1500-.*", 60, BLOCK, "proven optimal within 8 s", proven_within(8)),
    "week-short": Target(WEEKS, 10, POLICIES, "mean within 0.1% of the best known", judges.nears_reference),
    "week-150": Target("week-150-.*", 60, POLICIES, "mean gap ≤ 0.3%", gaps_within(0.003, mean)),
    "week-300": Target("week-300-.*", 60, POLICIES, "mean gap ≤ 0.5%", gaps_within(0.005, mean)),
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
        f"(?!(long|week|rota)-(150|300)-|(rota-1500|rules|hospital|varied|timed|costs)-|large$|{BACKLOGS}$).*",
        30,
        OPEN,
        "≥ best known; proven where that is",
        judges.matches_reference,
    ),
    "large": Target("large", 20, BLOCK, "a schedule in 10 s; gap ≤ 1%; under 2 GB", scales(0.01, 2000)),
    "backlog": Target(BACKLOGS, 30, POLICIES, "gap ≤ 1.5%; under 1 GB", scales(0.015, 1000)),
    "backlog-short": Target(BACKLOGS, 5, POLICIES, "every gap ≤ 2%", gaps_within(0.02, max)),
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
