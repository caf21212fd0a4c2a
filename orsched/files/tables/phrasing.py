"""Counts and lists in the reader's notes and faults."""

import re
from collections.abc import Iterable


def some(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def typed(flag: str, value: str) -> str:
    """An option as it can be pasted into any shell."""
    return f"{flag} {value}" if re.fullmatch(r"[\w=.:+-]+", value) else f'{flag} "{value}"'
