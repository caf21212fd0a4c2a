"""Lower bounds on the turnovers of a set of patients, whatever its order.

In any order, each surgeon's patients include one who follows another surgeon's patient or opens the block.
That one costs at least `change`, and every other at least their `setup`. The block's first case has no
turnover, so the search adds `change` to the block's minutes. With two-value turnovers where the same
surgeon's is not the longer, this is exact, unless early or late cases part a surgeon's patients.
"""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Bools, Cases, Ints, Minutes
from orsched_plugins.compiled import inner


class Timing(NamedTuple):
    duration: Ints
    surgeon: Ints  # -1: none
    setup: Ints  # at most `change`
    rank: Ints  # never falls along a list
    bridge: Bools  # taking this patient out may lengthen a list, so they may be worth a loss
    matrix: Minutes  # empty with two-value turnovers
    same: int
    other: int
    change: int
    grain: int  # divides every duration, setup and change
    grouping_is_best: bool


def timing_of(cases: Cases) -> Timing:
    size, surgeon, matrix = len(cases.duration), cases.surgeon, cases.matrix
    same, other = int(cases.same_surgeon), int(cases.other_surgeon)
    if matrix is None:
        change, setup = other, np.full(size, min(same, other))
        bridge = cases.duration + 2 * other < same
    else:
        longest = int(matrix.max(initial=0))
        others = ~np.eye(size, dtype=np.bool_)
        strangers = others & ((surgeon[:, None] != surgeon) | (surgeon < 0))
        change = int(matrix.min(where=strangers, initial=longest))
        arriving = matrix.min(axis=0, where=others, initial=longest).astype(np.int64)
        setup = np.minimum(arriving, change)
        bridge = arriving + cases.duration + matrix.min(axis=1, where=others, initial=longest) < longest
    return Timing(
        duration=np.array(cases.duration, dtype=np.int64),
        surgeon=np.array(surgeon, dtype=np.int64),
        setup=setup,
        rank=np.zeros(size, np.int64) if cases.rank is None else np.array(cases.rank, dtype=np.int64),
        bridge=bridge,
        matrix=np.zeros((0, 0), np.int32) if matrix is None else np.ascontiguousarray(matrix, np.int32),
        same=same,
        other=other,
        change=change,
        grain=int(np.gcd.reduce(np.concatenate([cases.duration, setup, [change]]))) or 1,
        grouping_is_best=matrix is None and same <= other,
    )


@inner
def same_surgeon(timing: Timing, first: int, second: int) -> bool:
    return bool(timing.surgeon[first] >= 0 and timing.surgeon[first] == timing.surgeon[second])


@inner
def turnover(timing: Timing, first: int, second: int) -> int:
    if len(timing.matrix):
        return int(timing.matrix[first, second])
    return timing.same if same_surgeon(timing, first, second) else timing.other
