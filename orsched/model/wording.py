"""Phrases that reasons, warnings and explanations share."""

import re
from collections.abc import Callable, Sequence


def listed(words: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def some_of(names: Sequence[str], most: int = 12) -> str:
    return listed(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])


def with_dates(message: str, day_name: Callable[[int], str]) -> str:
    """The checker counts days as the files do; a planner knows them by date."""
    return re.sub(r"(?<=\bon )day (-?\d{1,4})\b", lambda found: day_name(int(found[1])), message)
