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
MAX_TOUCHED = 16  # blocks in one move


def _record(floats: str, ints: str, *more: tuple[str, type]) -> np.dtype[Any]:
    fields = [*more, *((n, np.float64) for n in floats.split()), *((n, np.int32) for n in ints.split())]
    return np.dtype(fields, align=True)


# A patient's `value` steers the search, and their `worth`, on their best day, makes the objective.
# `*_row` and `*_rows` are positions in `limits`, -1 where there is no such limit.
# A name and its count, such as `uses` and `use_count`, mark a stretch of the table with that name.
PATIENT = _record(
    "worth value variance",
    "block frozen duration surgeon rank needs_bed mandatory_row uses use_count holds hold_count "
    "options peers peer_count colleagues colleague_count",
)
BLOCK = _record("cost", "day minutes size layout overlaps overlap_count caps cap_count time_row pool_row")
# As in `plugin_api.Stocks`; `row` is the stock's first.
USE = _record("", "row period amount first end")
# Exceeding a limit by x costs price * (x + surcharge).
LIMIT = _record("price warm_price least_price most_price", "slack surcharge adapts")
SCALARS = _record(
    "objective best turnover_price cost_weight half_full",
    "days same other least typical most_overfill longest busy_row held_rows overlap_groups "
    "has_ranks has_margins has_block_costs draw_first draw_count adapting "
    "broken logged changes touched in_order",
    ("random", np.uint64),
)


class State(NamedTuple):
    scalars: Records  # one record
    patients: Records
    blocks: Records
    limits: Records
    uses: Records
    holds: Table  # the lists of what patients hold, as positions in `Problem.held`
    caps: Table  # [k]: limit, row of `cap_amounts`
    cap_amounts: Table  # [k, patient]
    lists: Table  # [block, position]
    present: BigTable  # [held, block]: how many patients there need it
    eligible: Bools
    worth: Floats  # [day, patient]; empty if no patient's day matters
    options: BigTable  # [patient, k]: blocks to try, by day
    first_option: Table  # [patient, day]
    label: Table  # [layout, patient]: a pool that holds the patient; layout -1 needs no check
    in_pool: Bools  # [pool, patient]
    matrix: BigTable  # empty with two-value turnovers
    groups: Table  # the lists of patients that `peers` and `colleagues` point into
    overlaps: Table  # the lists of groups of overlapping blocks that a block's `overlaps` points into
    draw_from: Table  # patients to draw from, the promising ones more than once
    adapting: Table  # the limits whose prices adapt: the first `scalars.adapting` entries
    move: Table  # [change]: patient, new block
    log: Table  # [entry]: limit, amount; for taking a move back
    drafts: Table  # [touched block]: block, size, then the new list
    best: Table  # as `lists`, each row led by its length
    tolerated_loss: Floats  # in temperatures: quantiles of the exponential distribution, to spare a logarithm


def sample_state() -> State:
    """An empty state with the types of a real one, for compiling."""
    table, row = np.zeros((0, 0), np.int32), np.zeros(0, np.int32)
    fields: dict[str, Any] = dict.fromkeys(State._fields, table)
    fields |= dict.fromkeys(("eligible", "in_pool"), table > 0)
    fields |= dict.fromkeys(("groups", "holds", "adapting", "overlaps", "draw_from"), row)
    fields |= dict.fromkeys(("present", "options", "matrix"), table.astype(np.int16))
    fields |= {"scalars": np.zeros(1, SCALARS), "tolerated_loss": np.zeros(0), "worth": np.zeros((0, 0))}
    kinds = {"patients": PATIENT, "blocks": BLOCK, "limits": LIMIT, "uses": USE}
    return State(**fields | {name: np.zeros(0, kind) for name, kind in kinds.items()})
