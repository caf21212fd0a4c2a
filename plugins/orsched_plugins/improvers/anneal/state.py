"""The annealer's data.

Every rule but eligibility is a limit that the search may exceed, at a price. Each limit is one entry of
`limits`, so that one function prices them all and one loop adapts the prices.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.plugin_api import Bools, Floats

Records = Any  # a numpy array of one of the record types below
Table = NDArray[np.int32]
BigTable = NDArray[np.int16]  # narrow, so that more of it stays in the processor's cache

OUT = -1  # the block of a patient who is not scheduled
MAX_TOUCHED = 8  # blocks in one move


def _record(floats: str, ints: str, *more: tuple[str, type]) -> np.dtype[Any]:
    fields = [*more, *((n, np.float64) for n in floats.split()), *((n, np.int32) for n in ints.split())]
    return np.dtype(fields, align=True)


# A patient's `value` steers the search, and their `priority` makes the objective.
# `*_row` and `*_rows` are positions in `limits`, -1 where there is no such limit.
PATIENT = _record(
    "priority value",
    "block frozen duration surgeon los bed_rows minute_rows place_rows mandatory_row "
    "options peers peer_count colleagues colleague_count",
)
BLOCK = _record("", "day minutes size layout overlaps overlap_count time_row pool_row")
# Exceeding a limit by x costs price * (x + fee).
LIMIT = _record("price floor ceiling", "slack fee")
SCALARS = _record(
    "objective best thrift",
    "days same other least typical leeway longest busy_row broken logged changes touched in_order",
    ("random", np.uint64),
)


class State(NamedTuple):
    scalars: Records  # one record
    patients: Records
    blocks: Records
    limits: Records
    lists: Table  # [block, position]
    present: BigTable  # [surgeon, block]: how many of their patients are there
    eligible: Bools
    options: BigTable  # [patient, k]: blocks to try, by day
    first_option: Table  # [patient, day]
    label: Table  # [layout, patient]: a pool that holds the patient; layout -1 needs no check
    in_pool: Bools  # [pool, patient]
    matrix: BigTable  # empty with two-value turnovers
    groups: Table  # the lists of patients that `peers` and `colleagues` point into
    overlaps: Table  # the lists of groups of overlapping blocks that a block's `overlaps` points into
    tickets: Table  # patients to draw from, the promising ones more than once
    move: Table  # [change]: patient, new block
    log: Table  # [entry]: limit, amount; for taking a move back
    drafts: Table  # [touched block]: block, size, then the new list
    best: Table  # as `lists`, each row led by its length
    luck: Floats  # quantiles of the exponential distribution, which spare a logarithm a move


def sample_state() -> State:
    """An empty state with the types of a real one, for compiling."""
    table, row = np.zeros((0, 0), np.int32), np.zeros(0, np.int32)
    fields: dict[str, Any] = dict.fromkeys(State._fields, table)
    fields |= {
        "eligible": table > 0,
        "in_pool": table > 0,
        "groups": row,
        "overlaps": row,
        "tickets": row,
        "luck": np.zeros(0),
    }
    fields |= dict.fromkeys(("present", "options", "matrix"), table.astype(np.int16))
    kinds = {"scalars": SCALARS, "patients": PATIENT, "blocks": BLOCK, "limits": LIMIT}
    return State(**fields | {name: np.zeros(1, kind) for name, kind in kinds.items()})
