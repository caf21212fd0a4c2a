"""Finds the limit on a chance that gives about the share of late lists, or of nights over, that is wanted.

A limit holds for the worst list or night, and most are well within it. So the share reached is often lower.
"""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from attrs import frozen

Outcome = TypeVar("Outcome")

NO_LIMIT = 0.5
STEP, ATTEMPTS = 0.05, 2


@frozen
class Advice(Generic[Outcome]):
    wanted: float
    outcome: Outcome  # of the limit that is advised
    reached: bool  # if not, that is the tightest limit tried


def advice(
    wanted: float,
    tried: Mapping[float, Outcome],
    share: Callable[[Outcome], float],
    attempt: Callable[[float], Outcome | None],
) -> Advice[Outcome]:
    """The loosest limit that keeps within `wanted`. More are attempted, where the others point."""
    outcomes = dict(tried)
    for _ in range(ATTEMPTS):
        guess = _guess(wanted, {limit: share(outcome) for limit, outcome in outcomes.items()})
        if guess in outcomes or (outcome := attempt(guess)) is None:
            break
        outcomes[guess] = outcome
    within = [limit for limit, outcome in outcomes.items() if round(share(outcome), 2) <= wanted]
    return Advice(wanted, outcomes[max(within, default=min(outcomes))], bool(within))


def _guess(wanted: float, shares: Mapping[float, float]) -> float:
    """Between the loosest limit that does, or else none at all, and the next looser one."""
    low = max((limit for limit, share in shares.items() if round(share, 2) <= wanted), default=0.0)
    if (high := min((limit for limit in shares if limit > low), default=None)) is None:
        return low
    at_low = shares.get(low, 0.0)
    limit = low + (high - low) * max(0.0, wanted - at_low) / (shares[high] - at_low)
    return round(max(STEP * int(limit / STEP + 0.25), low, STEP), 4)
