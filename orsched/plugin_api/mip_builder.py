"""Assembles a `Mip` one variable and one row at a time."""

import math
from collections.abc import Iterable
from typing import Any

from orsched.plugin_api.master import Mip, Sparse


class MipBuilder:
    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._bounds: list[tuple[float, float]] = []
        self._starts = [0]
        self._indices: list[int] = []
        self._values: list[float] = []

    def variable(self, cost: float = 0.0, upper: float = 1.0, integer: bool = True) -> int:
        """Add a variable, binary by default, and return its index."""
        self._variables.append((cost, upper, integer))
        return len(self._variables) - 1

    def row(
        self, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        """Add a constraint on (variable, coefficient) pairs that name no variable twice."""
        for index, value in terms:
            self._indices.append(index)
            self._values.append(value)
        self._starts.append(len(self._indices))
        self._bounds.append((lower, upper))

    def build(self, **options: Any) -> Mip:
        """`options` are the optional fields of `Mip`."""
        import numpy as np

        variables = np.array(self._variables, dtype=float).reshape(-1, 3)
        bounds = np.array(self._bounds, dtype=float).reshape(-1, 2)
        starts, indices = np.array(self._starts, dtype=np.int64), np.array(self._indices, dtype=np.int64)
        return Mip(
            costs=variables[:, 0].copy(),
            upper=variables[:, 1].copy(),
            integer=variables[:, 2] > 0,
            rows=Sparse(starts, indices, np.array(self._values, dtype=float)),
            row_lower=bounds[:, 0].copy(),
            row_upper=bounds[:, 1].copy(),
            **options,
        )
