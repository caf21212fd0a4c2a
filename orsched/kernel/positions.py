"""From ids to arrays of positions."""

from collections.abc import Callable, Collection, Iterable

import numpy as np

from orsched.model.instance import Block, Instance
from orsched.plugin_api import Ints


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def positions(instance: Instance, patients: Iterable[str]) -> Ints:
    return ints(map(instance.patient_index.__getitem__, patients))


def block_positions(instance: Instance) -> Callable[[Collection[Block]], list[int]]:
    """Limits may name millions of blocks. The instance's own objects are found the quickest."""
    position = {id(block): k for k, block in enumerate(instance.blocks)}

    def numbered(blocks: Collection[Block]) -> list[int]:
        try:
            return list(map(position.__getitem__, map(id, blocks)))
        except KeyError:
            return [instance.block_index[block.key] for block in blocks]

    return numbered
