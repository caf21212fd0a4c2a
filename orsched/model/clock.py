"""Clock times as the files write them, and as minutes."""

from functools import lru_cache

DAY = 1440


@lru_cache(2 * DAY)
def to_minutes(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


@lru_cache(2 * DAY)
def to_clock(minutes: int) -> str:
    """The time of day, which wraps for a block that runs past midnight."""
    return f"{minutes // 60 % 24:02d}:{minutes % 60:02d}"


def overlap(first: tuple[int, int], second: tuple[int, int]) -> bool:
    return first[0] < second[1] and second[0] < first[1]
