"""How many of some independent events happen. Each one's chance is a whole number of hundredths."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate

CERTAIN = 100
# The chance of too few beds that asks for nothing: a count whose mean is within a whole number of places
# is within them at least half of the time.
ANY_OVERFLOW = 0.5
# The share of outcomes that a likely range holds, at least.
LIKELY = 0.8
_ROUNDING, _NEGLIGIBLE = 1e-10, 1e-18

# The chance of each count, from 0.
Counts = Sequence[float]


def hundredths(chances: Iterable[float]) -> tuple[int, ...]:
    return tuple(round(CERTAIN * chance) for chance in chances)


def usual_stay(chances: Iterable[float]) -> int:
    """The median, of the chances of being in by night."""
    return sum(chance >= 0.5 for chance in chances)


def with_one_more(counts: Counts, chance: int) -> Counts:
    yes, no = chance / CERTAIN, (CERTAIN - chance) / CERTAIN
    more = [a * no + b * yes for a, b in zip([*counts, 0.0], [0.0, *counts], strict=True)]
    return more if more[-1] > _NEGLIGIBLE else more[:-1]


def counts_of(chances: Iterable[int]) -> Counts:
    return _counts_of(tuple(sorted(chances)))


@lru_cache(1024)  # an edit to a plan leaves most nights as they were
def _counts_of(chances: tuple[int, ...]) -> Counts:
    counts: Counts = [1.0]
    certain = chances.count(CERTAIN)
    for chance in chances[: len(chances) - certain]:
        counts = with_one_more(counts, chance)
    return (*[0.0] * certain, *counts)


def chance_above(counts: Counts, places: int) -> float:
    return min(1.0, math.fsum(counts[max(0, places + 1) :]))


def room_left(counts: Counts, places: int, most: float) -> float:
    """The greatest chance that one more event may have, so that `chance_above` stays within `most`.

    It is -1 if that is exceeded already, and infinite if even a certain event would do.
    """
    if (slack := most + _ROUNDING - chance_above(counts, places)) < 0:
        return -1
    just_full = counts[places] if places < len(counts) else 0.0
    return math.inf if just_full <= slack else math.floor(CERTAIN * slack / just_full)


def likely_range(counts: Counts) -> tuple[int, int]:
    """Neither side of it has more than half of the unlikely outcomes."""
    reached, tail = list(accumulate(counts)), (1 - LIKELY) / 2
    low = next(k for k, share in enumerate(reached) if share > tail + _ROUNDING)
    return low, next(k for k, share in enumerate(reached) if share >= 1 - tail - _ROUNDING)
