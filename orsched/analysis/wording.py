"""Phrases that the explanations share."""

from collections.abc import Sequence

from orsched.kernel.reasons.survey import listed


def some_of(names: Sequence[str], most: int = 12) -> str:
    return listed(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"])
