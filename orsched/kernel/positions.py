"""From ids to arrays of positions."""

from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from orsched.model.instance import Block, Instance
from orsched.plugin_api import Ints


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def padded(rows: Sequence[Sequence[int]]) -> Ints:
    """A table of these rows, filled up with -1."""
    width = max([1, *map(len, rows)])
    return np.array([(*row, *[-1] * (width - len(row))) for row in rows], dtype=np.int64).reshape(-1, width)


def stretches(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every number from each `first` up to its `end`: which stretch it is of, and the number."""
    sizes = end - first
    of = np.repeat(np.arange(len(sizes)), sizes)
    return of, np.arange(len(of)) + (end - np.cumsum(sizes))[of]


def positions(instance: Instance, patients: Iterable[str]) -> Ints:
    return ints(map(instance.patient_index.__getitem__, patients))


def specialty_numbers(instance: Instance) -> Ints:
    """By patient, from 0."""
    return np.unique([p.specialty for p in instance.patients], return_inverse=True)[1]


def block_positions(instance: Instance) -> Callable[[Collection[Block]], list[int]]:
    """Limits may name millions of blocks. The instance's own objects are found the quickest."""
    position = {id(block): k for k, block in enumerate(instance.blocks)}

    def numbered(blocks: Collection[Block]) -> list[int]:
        try:
            return list(map(position.__getitem__, map(id, blocks)))
        except KeyError:
            return [instance.block_index[block.key] for block in blocks]

    return numbered
