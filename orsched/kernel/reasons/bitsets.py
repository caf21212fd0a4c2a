"""Sets of waiting patients, each one Python integer with a bit for every patient.

Reasons are worked out after the time limit, for up to 20,000 patients and 5,000 blocks. This way a block
costs a few dozen operations.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from operator import or_

import numpy as np

from orsched.plugin_api import Bools


def bits(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def members(group: int) -> list[int]:
    raw = np.frombuffer(group.to_bytes(group.bit_length() // 8 + 1, "little"), dtype=np.uint8)
    return [int(k) for k in np.flatnonzero(np.unpackbits(raw, bitorder="little"))]


def grouped(keys: Iterable[Hashable]) -> defaultdict[Hashable, int]:
    groups: defaultdict[Hashable, int] = defaultdict(int)
    for k, key in enumerate(keys):
        groups[key] |= 1 << k
    return groups


def transposed(by_day: Sequence[int], size: int) -> list[int]:
    """From each day's set of patients to each patient's set of days."""
    raw = b"".join(group.to_bytes(size // 8 + 1, "little") for group in by_day)
    table = np.frombuffer(raw, dtype=np.uint8).reshape(len(by_day), -1)
    flags = np.unpackbits(table, axis=1, count=size, bitorder="little")
    return [int.from_bytes(row, "little") for row in map(bytes, np.packbits(flags.T, 1, bitorder="little"))]
