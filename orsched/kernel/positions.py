"""From ids to arrays of positions."""

from collections.abc import Iterable

import numpy as np

from orsched.model.instance import Block, Instance
from orsched.plugin_api import Ints


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def positions(instance: Instance, patients: Iterable[str]) -> Ints:
    return ints(map(instance.patient_index.__getitem__, patients))


def block_positions(instance: Instance, blocks: Iterable[Block]) -> list[int]:
    index = instance.block_index
    return [index[block.key] for block in blocks]
