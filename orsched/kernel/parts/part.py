"""Some of a problem's patients and their blocks, as a problem of its own."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from attrs import evolve, frozen

from orsched.kernel.positions import ints
from orsched.model.instance import Instance
from orsched.model.limits import Held, Limit, Stock, among
from orsched.model.objective import costs_among
from orsched.model.rules import Demands
from orsched.plugin_api import Bools, Cases, Column, Ints, Plan, Problem, Stocks


@frozen(eq=False)
class Part:
    """Everything is numbered anew, but for wards and groups of overlapping blocks."""

    problem: Problem
    patients: Ints  # their positions in the whole, as for the next two
    blocks: Ints
    held: Ints
    own_patient: Ints  # the other way round; -1 for those outside
    own_block: Ints

    def columns(self, whole: Iterable[Column]) -> list[Column]:
        """Those of the whole problem's columns that are this part's."""
        own = (c for c in whole if c.patients and self.own_patient[c.patients[0]] >= 0)
        columns = (
            Column(int(self.own_block[c.block]), tuple(self.own_patient[list(c.patients)].tolist()))
            for c in own
        )
        return [column for column in columns if min(column.block, *column.patients) >= 0]

    def plan(self, whole: Plan) -> Plan:
        lists = (self.own_patient[list(whole[block])].tolist() for block in self.blocks.tolist())
        return tuple(tuple(own) if min(own, default=0) >= 0 else () for own in lists)

    def write(self, plan: Plan, whole: list[tuple[int, ...]]) -> None:
        """Put a plan of the part in place of its lists in the whole."""
        for block, patients in zip(self.blocks.tolist(), plan, strict=True):
            if patients or (whole[block] and self.own_patient[whole[block][0]] >= 0):
                whole[block] = tuple(self.patients[list(patients)].tolist())

    def demands(self, whole: Demands) -> Demands:
        ids = frozenset(self.problem.instance.patient_index)
        cut = cache(ids.intersection)
        pools = [[cut(pool) for pool in whole.pools[block]] for block in self.blocks]
        limits, costs = tuple(among(whole.limits, ids)), tuple(costs_among(whole.costs, ids))
        floor = self.problem.min_busy / max(1, self.problem.instance.block_minutes)
        return evolve(whole, pools=pools, min_utilization=floor, limits=limits, costs=costs)


def part_of(whole: Problem, patients: Ints, allowed: Bools | bool = True) -> Part:
    """It has every limit in full, but no minimum utilization, nor any floor that others help to fill.

    Its blocks are those of the `allowed` ones that any of the patients could have.
    """
    blocks = np.flatnonzero(whole.eligible[:, patients].any(axis=1) & allowed)
    own_patient, own_block = _inverse(patients, len(whole.priority)), _inverse(blocks, len(whole.day))
    instance = _instance(whole, patients, blocks)
    held = ints(sorted(whole.cases.held(patients.tolist())))
    stocks = whole.stocks
    used = set(stocks.stock[own_patient[stocks.patient] >= 0].tolist())
    kept = (stock for s, stock in enumerate(stocks.limits) if s in used or stock.kind == "bed")
    # Eligibility and caps stand for the other kinds.
    limits = [_cut(limit, whole, instance) for limit in (*kept, *(whole.held[h] for h in held))]
    pools = [own[own >= 0] for own in (own_patient[pool] for pool in whole.pools)]
    cap = cache(lambda one: evolve(one, amount=one.amount[patients]))
    problem = evolve(
        whole,
        instance=instance,
        cases=_cases(whole.cases, patients, _inverse(held, len(whole.held) + 1)),
        **{name: getattr(whole, name)[patients] for name in ("priority", "mandatory", "ward", "los")},
        worth=whole.worth[:, patients],
        block_cost=whole.block_cost[blocks],
        day=whole.day[blocks],
        minutes=whole.minutes[blocks],
        eligible=whole.eligible[np.ix_(blocks, patients)],
        block_pools=tuple(tuple(k for k in whole.block_pools[block] if len(pools[k])) for block in blocks),
        pools=tuple(pools),
        overlaps=tuple(
            tuple(b for b in own_block[list(group)].tolist() if b >= 0) for group in whole.overlaps
        ),
        surgeon_minutes=whole.surgeon_minutes[held[held < len(whole.surgeon_minutes)]],
        min_busy=0,
        limits=tuple(limits),
        stocks=Stocks.of(instance, (limit for limit in limits if isinstance(limit, Stock))),
        held=tuple(limit for limit in limits if isinstance(limit, Held)),
        caps=tuple(tuple(map(cap, whole.caps[block])) for block in blocks),
    )
    return Part(problem, patients, blocks, held, own_patient, own_block)


def _inverse(chosen: Ints, size: int) -> Ints:
    position = np.full(size, -1)
    position[chosen] = np.arange(len(chosen))
    return position


def _instance(whole: Problem, patients: Ints, blocks: Ints) -> Instance:
    instance, turnover = whole.instance, whole.instance.turnover
    if (matrix := whole.cases.matrix) is not None:
        turnover = evolve(turnover, matrix=tuple(map(tuple, matrix[np.ix_(patients, patients)].tolist())))
    listed = tuple(instance.patients[p] for p in patients)
    return evolve(
        instance, patients=listed, blocks=tuple(instance.blocks[b] for b in blocks), turnover=turnover
    )


def _cut(limit: Limit, whole: Problem, part: Instance) -> Limit:
    if isinstance(limit, Stock) and limit.kind == "floor":
        others = [
            whole.instance.patient_index[u.patient] for u in limit.uses if u.patient not in part.patient_index
        ]
        if whole.possible_days[:, others].any():
            return evolve(limit, capacity=0, uses=[])
    return next(among([limit], part.patient_index))


def _cases(whole: Cases, patients: Ints, own_held: Ints) -> Cases:
    """The last of `own_held` serves -1, no surgeon."""
    return evolve(
        whole,
        duration=whole.duration[patients],
        surgeon=own_held[whole.surgeon[patients]],
        matrix=None if whole.matrix is None else whole.matrix[np.ix_(patients, patients)],
        rank=None if whole.rank is None else whole.rank[patients],
        variance=None if whole.variance is None else whole.variance[patients],
        needs=whole.needs and tuple(tuple(own_held[list(whole.needs[p])].tolist()) for p in patients),
    )
