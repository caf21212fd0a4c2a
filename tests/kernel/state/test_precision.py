"""How far a bound may be rounded."""

import numpy as np
import pytest

from orsched.kernel.state.precision import common_step


@pytest.mark.parametrize(
    ("priorities", "step"),
    [([8, 4, 2], 2), ([0.92, 0.644], 0.092), ([1 / 3, 1], 0), ([1.0000001], 0), ([], 0)],
)
def test_bounds_are_rounded_only_to_a_true_step(priorities, step):
    amounts = np.array(priorities, dtype=float)
    assert common_step(amounts, amounts) == pytest.approx(step)
