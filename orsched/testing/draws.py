"""Small strategies that the others are made of."""

from collections.abc import Sequence
from typing import Any, TypeVar

from hypothesis import strategies as st

T = TypeVar("T")

SPECIALTIES = ("eye", "hip")
SURGEONS = ("Ada", "Bo", "Cy")


def seldom(strategy: st.SearchStrategy[T], usually: Any = None, one_in: int = 5) -> st.SearchStrategy[Any]:
    """Were every restriction drawn half the time, nobody would ever be scheduled."""
    odds = st.sampled_from([False] * (one_in - 1) + [True])
    return odds.flatmap(lambda rare: strategy if rare else st.just(usually))


def per_day(values: Sequence[int], days: int) -> st.SearchStrategy[int | tuple[int, ...]]:
    return st.sampled_from(values) | st.tuples(*[st.sampled_from(values)] * days)
