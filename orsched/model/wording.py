"""Phrases that reasons, warnings and explanations share."""

import re
from collections.abc import Callable, Sequence


def listed(words: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def some_of(names: Sequence[str], most: int = 12) -> str:
    return listed(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def as_given(share: float) -> str:
    """A chosen or rounded share, with just the digits that it has: 20% or 2.5%."""
    return f"{100 * share:g}%"


def with_dates(message: str, day_name: Callable[[int], str]) -> str:
    """The checker counts days as the files do; a planner knows them by date."""
    return re.sub(r"(?<=\bon )day (-?\d{1,4})\b", lambda found: day_name(int(found[1])), message)
