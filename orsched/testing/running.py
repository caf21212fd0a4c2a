"""Runs a property on drawn examples, the same ones every time."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.strategies import SearchStrategy

Test = TypeVar("Test", bound=Callable[..., None])


def for_all(
    examples: int, *, shrink: bool = False, **strategies: SearchStrategy[Any]
) -> Callable[[Test], Callable[..., None]]:
    """Like Hypothesis's `given`. ORSCHED_THOROUGH=N draws N times as many examples, new ones on each run.

    `shrink` makes a failing example minimal, which takes minutes if each try is a whole solve.
    """
    factor = int(os.environ.get("ORSCHED_THOROUGH") or 0)
    chosen = settings(
        max_examples=examples * max(1, factor),
        derandomize=not factor,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.explicit, Phase.generate] + [Phase.shrink] * shrink,
        report_multiple_bugs=False,
    )
    return lambda test: chosen(given(**strategies)(test))


def require(condition: object, fault: str) -> None:
    """An `assert` that `python -O` keeps."""
    if not condition:
        raise AssertionError(fault)


def slack(value: float) -> float:
    """How far a solver's arithmetic may stray from a value."""
    return 1e-6 * max(1.0, abs(value))
