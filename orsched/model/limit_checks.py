"""Checks a limit from a rule plugin, and puts it in the form that the rest relies on."""

import operator
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise
from numbers import Real
from typing import Any

from orsched.model import values
from orsched.model.instance import Block, Instance
from orsched.model.limits import Barred, Held, Limit, ListCap, Stock, Use
from orsched.model.objective import BlockCost, Cost, DayCost


def checked(limit: object, instance: Instance) -> Limit | Cost:
    """A copy with plain numbers and sets. Raises ValueError or TypeError with what is wrong."""
    if not isinstance(limit, Limit | Cost):
        raise TypeError("it is not a Stock, Held, Barred or ListCap, nor a DayCost or BlockCost")
    if cause := values.text(limit.name):
        raise ValueError(f"its name {cause}")
    if isinstance(limit, DayCost):
        days = frozenset(_whole(day, "a day") for day in limit.days)
        return DayCost(limit.name, _amount(limit.amount), _patients(limit.patients, instance), days)
    if isinstance(limit, BlockCost):
        return BlockCost(limit.name, _amount(limit.amount), _blocks(limit.blocks, instance))
    if isinstance(limit, Stock):
        return _stock(limit, instance)
    if isinstance(limit, Held):
        return Held(limit.name, _whole(limit.count, "count"), _patients(limit.patients, instance))
    if isinstance(limit, Barred):
        return Barred(limit.name, _patients(limit.patients, instance), _blocks(limit.blocks, instance))
    amounts = (
        None if limit.amounts is None else {p: _whole(n, "an amount") for p, n in dict(limit.amounts).items()}
    )
    _patients(amounts or (), instance)
    blocks = None if limit.blocks is None else _blocks(limit.blocks, instance)
    return ListCap(limit.name, _whole(limit.capacity, "capacity"), amounts, blocks)


def _whole(value: Any, what: str, least: int = 0) -> int:
    number = operator.index(value) if hasattr(value, "__index__") else value
    if cause := values.whole(least)(number):
        raise ValueError(f"{what} {cause}")
    return int(number)


def _amount(value: Any) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else value
    if cause := values.number(number):
        raise ValueError(f"its amount {cause}")
    return float(number)


def _patients(names: Iterable[str], instance: Instance) -> frozenset[str]:
    found = frozenset(names)
    if isinstance(names, str):
        raise TypeError("its patients must be a collection of ids, not one text")
    for name in found - instance.patient_index.keys():
        raise ValueError(f"{values.shown(name)} is not the id of a patient")
    return found


def _blocks(blocks: Collection[Block], instance: Instance) -> frozenset[Block]:
    found = []
    for block in blocks:
        if not isinstance(block, Block) or block.key not in instance.block_index:
            raise ValueError(f"{values.shown(block)} is not one of the instance's blocks")
        found.append(instance.blocks[instance.block_index[block.key]])
    return frozenset(found)


def _stock(stock: Stock, instance: Instance) -> Stock:
    period = _whole(stock.period, "period", 1)
    periods, given = -(-instance.days // period), stock.capacity
    capacities = [
        _whole(n, "capacity") for n in (given if isinstance(given, Iterable) else [given] * periods)
    ]
    if len(capacities) != periods:
        raise ValueError(f"capacity needs one number, or one for each of the {periods} periods")
    by_patient = defaultdict(list)
    for use in stock.uses:
        if not isinstance(use, Use):
            raise TypeError(f"its uses must be Use objects or amounts by patient id, not {values.shown(use)}")
        first = _whole(use.first, "a use's first day", -values.MAX_WHOLE)
        by_patient[use.patient].append(
            Use(use.patient, _whole(use.amount, "an amount"), first, _whole(use.days, "days"))
        )
    _patients(by_patient, instance)
    for name, uses in by_patient.items():
        # Every algorithm counts on a patient drawing on each period once.
        uses.sort(key=lambda use: use.first)
        if any(a.first + a.days > b.first for a, b in pairwise(uses)):
            raise ValueError(f"two uses of {name!r} fall on the same day; add their amounts")
        if period > 1 and sum(use.days for use in uses) > 1:
            raise ValueError(f"with periods of several days, {name!r} may have one use, of one day")
    return Stock(stock.name, capacities, [use for uses in by_patient.values() for use in uses], period)
