"""Plugins as the answers they gave about one instance.

Asked about a changed instance a plugin might answer differently, and a worker may lack its package.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache

from attrs import frozen

from orsched.demands import choose_rules, limits_of
from orsched.model.instance import Instance
from orsched.model.limits import Limit, among
from orsched.model.objective import Cost, costs_among
from orsched.model.rules import Pools
from orsched.run_options import RunOptions


@frozen
class KnownPools:
    """A policy, for the same blocks and any of the patients."""

    name: str
    answer: Pools

    def pools(self, instance: Instance) -> Pools:
        cut = cache(frozenset(instance.patient_index).intersection)
        return [[cut(pool) for pool in pools] for pools in self.answer]


@frozen
class KnownLimits:
    """A rule plugin, for any of the patients."""

    name: str
    answer: tuple[Limit | Cost, ...]

    def limits(self, instance: Instance) -> Iterator[Limit | Cost]:
        yield from among((one for one in self.answer if isinstance(one, Limit)), instance.patient_index)
        yield from costs_among((one for one in self.answer if isinstance(one, Cost)), instance.patient_index)


def known_limits(options: RunOptions, instance: Instance) -> tuple[KnownLimits, ...]:
    with ExitStack() as stack:
        chosen = choose_rules(options, stack)
        for rule in chosen:
            rule.prepare(lambda _: None)
        return tuple(KnownLimits(rule.name, limits_of([rule], instance)) for rule in chosen)
