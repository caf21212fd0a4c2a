"""The policy hook's contract."""

from collections.abc import Collection, Sequence
from typing import Protocol

from orsched.model.instance import Instance


class Policy(Protocol):
    def pools(self, instance: Instance) -> Sequence[Sequence[Collection[str]]]:
        """For each block of the instance, in order, its pools: sets of ids of patients who may share it.

        A block's list must lie within one pool. Pools may overlap, and need not heed the other rules.
        Reusing one set object for many blocks saves time on large instances.
        """
        ...
