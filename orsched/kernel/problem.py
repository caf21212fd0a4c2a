"""Turns an instance and its demands into the arrays that the kernel and plugins work on."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from attrs import evolve

from orsched.kernel.eligibility import mark_eligible
from orsched.kernel.positions import block_positions, ints, positions
from orsched.kernel.worth import worth_by_day
from orsched.model.beds import ward_days
from orsched.model.instance import Instance
from orsched.model.limits import Held, Limit, ListCap, Stock, Use
from orsched.model.objective import Objective
from orsched.model.overrun import deviation, deviations_free
from orsched.model.own_limits import own_limits
from orsched.model.rules import Demands
from orsched.plugin_api import NO_LIMIT, Cap, Cases, Floats, Ints, Minutes, Problem, Stocks

# The limits that a plugin knows of without reading `Problem.limits`.
BASIC_KINDS = {"bed", "minutes", "surgeon", "specialty", "room", "days", "away"}


def surgeon_ids(instance: Instance) -> list[str]:
    """The surgeons who have patients, in the order of their numbers in a `Problem`."""
    return list(dict.fromkeys(patient.surgeon for patient in instance.patients if patient.surgeon))


def build_problem(instance: Instance, demands: Demands) -> Problem:
    patients, blocks = instance.patients, instance.blocks
    free_beds = ints(w.places for w in ward_days(instance, demands.extra_weekend_beds))
    free_beds = free_beds.reshape(len(instance.wards), instance.days)
    limits = (*own_limits(instance, free_beds.tolist(), demands.spare), *demands.limits)
    surgeons = {name: k for k, name in enumerate(surgeon_ids(instance))}
    wards = {ward.id: k for k, ward in enumerate(instance.wards)}
    distinct = {pool: k for k, pool in enumerate(dict.fromkeys(p for pools in demands.pools for p in pools))}
    held = tuple(limit for limit in limits if isinstance(limit, Held))
    free = deviations_free(demands.max_overrun)
    problem = Problem(
        instance=instance,
        cases=_cases(instance, surgeons, held, free),
        priority=np.array([p.priority for p in patients], dtype=np.float64),
        mandatory=np.array([p.required for p in patients], dtype=np.bool_),
        ward=ints(wards[stays[-1].ward] if (stays := p.stays) else -1 for p in patients),
        los=ints(min(p.los, instance.days) for p in patients),
        day=ints(block.day for block in blocks),
        minutes=ints(instance.usable_minutes),
        eligible=np.zeros((len(blocks), len(patients)), dtype=np.bool_),
        block_pools=tuple(tuple(distinct[pool] for pool in pools if pool) for pools in demands.pools),
        pools=tuple(np.sort(positions(instance, pool)) for pool in distinct),
        overlaps=_overlaps(instance),
        surgeon_minutes=_surgeon_minutes(instance, surgeons),
        free_beds=free_beds,
        least_turnover=instance.least_turnover,
        min_busy=max(0, math.ceil(demands.min_utilization * instance.block_minutes - 1e-6)),
        limits=limits,
        held=held,
        caps=_caps(instance, limits),
        basic=not free and _is_basic(instance, limits),
        max_overflow=demands.max_overflow if instance.wards_with_chances else None,
    )
    mark_eligible(problem)
    if (objective := Objective(instance, demands.costs)).has_costs:
        block_cost = np.array([objective.block_cost(block) for block in blocks], dtype=np.float64)
        problem = evolve(problem, worth=worth_by_day(objective, problem.priority), block_cost=block_cost)
    return problem


def with_floor(problem: Problem, weight: Floats, least: int) -> Problem:
    """The problem, where the whole weights of the patients in a plan must add up to at least this."""
    instance = problem.instance
    uses = [Use(instance.patients[p].id, -int(weight[p])) for p in np.flatnonzero(weight)]
    floor = Stock("floor", -least, uses, period=instance.days, kind="floor")
    stocks = Stocks.of(instance, (*problem.stocks.limits, floor))
    return evolve(problem, limits=(*problem.limits, floor), stocks=stocks)


def _is_basic(instance: Instance, limits: Iterable[Limit]) -> bool:
    return (
        all(limit.kind in BASIC_KINDS for limit in limits)
        and not any(p.needs or p.order or p.nights_before or p.icu_nights for p in instance.patients)
        and not instance.turnover.between_blocks
        and not instance.wards_with_chances
        and all(p.los == p.longest_stay for p in instance.patients)
    )


def _cases(instance: Instance, surgeons: dict[str, int], held: Sequence[Held], deviations: float) -> Cases:
    surgeon = [surgeons.get(p.surgeon or "", -1) for p in instance.patients]
    needs: list[list[int]] = [[] for _ in surgeon]
    for h, limit in enumerate(held):
        for patient in set(positions(instance, limit.patients).tolist()):
            needs[patient] += [h] * (h != surgeon[patient])
    return Cases(
        duration=ints(p.duration for p in instance.patients),
        surgeon=ints(surgeon),
        same_surgeon=instance.turnover.same_surgeon or 0,
        other_surgeon=instance.turnover.other_surgeon or 0,
        matrix=_matrix(instance),
        rank=rank if (rank := ints(p.rank for p in instance.patients)).any() else None,
        variance=np.array([(deviations * deviation(p)) ** 2 for p in instance.patients])
        if deviations
        else None,
        needs=tuple(map(tuple, needs)) if any(needs) else None,
    )


def _surgeon_minutes(instance: Instance, surgeons: dict[str, int]) -> Ints:
    minutes = np.full((len(surgeons), instance.days), NO_LIMIT, dtype=np.int64)
    for surgeon in instance.surgeons:
        if surgeon.id in surgeons and surgeon.max_minutes is not None:
            minutes[surgeons[surgeon.id]] = surgeon.max_minutes
    return minutes


def _caps(instance: Instance, limits: Iterable[Limit]) -> tuple[tuple[Cap, ...], ...]:
    caps: list[list[Cap]] = [[] for _ in instance.blocks]
    numbered = block_positions(instance)
    one_each = np.ones(len(instance.patients), dtype=np.int64)
    for limit in limits:
        if isinstance(limit, ListCap):
            amount = one_each
            if limit.amounts is not None:
                amount = np.zeros_like(one_each)
                amount[positions(instance, limit.amounts)] = list(limit.amounts.values())
            cap = Cap(amount, limit.capacity, limit.name, limit.kind)
            for block in set(numbered(instance.blocks if limit.blocks is None else limit.blocks)):
                caps[block].append(cap)
    return tuple(map(tuple, caps))


def _matrix(instance: Instance) -> Minutes | None:
    rows = instance.turnover.matrix
    if rows is None:
        return None
    matrix = np.zeros((len(rows), len(rows)), dtype=np.int32)
    for k, row in enumerate(rows):  # the diagonal may hold anything
        matrix[k, :k], matrix[k, k + 1 :] = row[:k], row[k + 1 :]
    return matrix


def _overlaps(instance: Instance) -> tuple[tuple[int, ...], ...]:
    """The maximal cliques of the blocks' interval graph: what is open just before a first closing."""
    spans = [block.span for block in instance.blocks]
    events = sorted((span[opens ^ 1], opens, b) for b, span in enumerate(spans) for opens in (0, 1))
    cliques, running, grown = [], set(), False
    for _, opens, block in events:
        if opens:
            running.add(block)
        else:
            if grown and len(running) > 1:
                cliques.append(tuple(sorted(running)))
            running.remove(block)
        grown = bool(opens)
    return tuple(cliques)
