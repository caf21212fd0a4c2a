"""Turns an instance and its demands into the arrays that the kernel and plugins work on."""

import math
from collections.abc import Iterable

import numpy as np

from orsched.model.beds import ward_days
from orsched.model.instance import Instance
from orsched.model.rules import Demands
from orsched.plugin_api import NO_LIMIT, Bools, Cases, Ints, Minutes, Problem


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def surgeon_ids(instance: Instance) -> list[str]:
    """The surgeons who have patients, in the order of their numbers in a `Problem`."""
    return list(dict.fromkeys(patient.surgeon for patient in instance.patients if patient.surgeon))


def build_problem(instance: Instance, demands: Demands) -> Problem:
    patients, blocks = instance.patients, instance.blocks
    surgeons = {name: k for k, name in enumerate(surgeon_ids(instance))}
    wards = {ward.id: k for k, ward in enumerate(instance.wards)}
    limits = np.full((len(surgeons), instance.days), NO_LIMIT, dtype=np.int64)
    for surgeon in instance.surgeons:
        if surgeon.id in surgeons and surgeon.max_minutes is not None:
            limits[surgeons[surgeon.id]] = surgeon.max_minutes
    distinct = {pool: k for k, pool in enumerate(dict.fromkeys(p for pools in demands.pools for p in pools))}
    places = ints(w.places for w in ward_days(instance, demands.extra_weekend_beds))
    problem = Problem(
        instance=instance,
        cases=Cases(
            duration=ints(p.duration for p in patients),
            surgeon=ints(surgeons.get(p.surgeon or "", -1) for p in patients),
            same_surgeon=instance.turnover.same_surgeon or 0,
            other_surgeon=instance.turnover.other_surgeon or 0,
            matrix=_matrix(instance),
        ),
        priority=np.array([p.priority for p in patients], dtype=np.float64),
        mandatory=np.array([p.mandatory for p in patients], dtype=np.bool_),
        ward=ints(wards[p.ward_id] if p.los else -1 for p in patients),
        los=ints(min(p.los, instance.days) for p in patients),
        day=ints(block.day for block in blocks),
        minutes=ints(block.minutes for block in blocks),
        eligible=np.zeros((len(blocks), len(patients)), dtype=np.bool_),
        block_pools=tuple(tuple(distinct[pool] for pool in pools if pool) for pools in demands.pools),
        pools=tuple(np.sort(ints(instance.patient_index[name] for name in pool)) for pool in distinct),
        overlaps=_overlaps(instance),
        surgeon_minutes=limits,
        free_beds=places.reshape(len(wards), instance.days),
        least_turnover=instance.least_turnover,
        min_busy=max(0, math.ceil(demands.min_utilization * instance.block_minutes - 1e-6)),
    )
    _mark_eligible(problem, surgeons)
    return problem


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


def _day_is_possible(problem: Problem) -> Bools:
    """[day, patient]: within their days and their surgeon's minutes, with a bed open on each night."""
    instance, cases = problem.instance, problem.cases
    days = np.arange(instance.days)[:, None]
    earliest = ints(p.earliest_day or 0 for p in instance.patients)
    latest = ints(instance.days if p.latest_day is None else p.latest_day for p in instance.patients)
    # The extra last row serves index -1: no surgeon, no ward.
    limits = np.vstack([problem.surgeon_minutes, np.full(instance.days, NO_LIMIT)])
    nights_open = np.full((len(problem.free_beds) + 1, instance.days + 1), NO_LIMIT)
    for day in reversed(range(instance.days)):
        nights_open[:-1, day] = np.where(problem.free_beds[:, day] > 0, nights_open[:-1, day + 1] + 1, 0)
    possible: Bools = (earliest <= days) & (days <= latest) & (cases.duration <= limits.T[:, cases.surgeon])
    return possible & (problem.los <= nights_open.T[:-1, problem.ward])


def _mark_eligible(problem: Problem, surgeons: dict[str, int]) -> None:
    instance, cases = problem.instance, problem.cases
    by_day = _day_is_possible(problem)
    specialties = {name: k for k, name in enumerate(dict.fromkeys(p.specialty for p in instance.patients))}
    specialty = ints(specialties[p.specialty] for p in instance.patients)
    rooms = {room.id: k for k, room in enumerate(instance.rooms)}
    room = ints(rooms.get(p.room or "", -1) for p in instance.patients)
    away = [(surgeons[s.id], *a.span) for s in instance.surgeons if s.id in surgeons for a in s.away]
    absent, leaves, returns = np.array(away, dtype=np.int64).reshape(-1, 3).T
    by_setup: dict[object, Bools] = {}
    for b, block in enumerate(instance.blocks):
        setup = (
            block.room,
            block.specialties and tuple(block.specialties),
            block.minutes,
            problem.block_pools[b],
        )
        if setup not in by_setup:
            taken = np.array([instance.takes(block, name) for name in specialties], dtype=np.bool_)
            pooled = np.zeros(len(specialty), dtype=np.bool_)
            for pool in problem.block_pools[b]:
                pooled[problem.pools[pool]] = True
            in_room = (room < 0) | (room == rooms[block.room])
            by_setup[setup] = taken[specialty] & pooled & in_room & (cases.duration <= block.minutes)
        problem.eligible[b] = by_setup[setup] & by_day[block.day]
        opens, closes = block.span
        if len(gone := absent[(leaves < closes) & (opens < returns)]):
            present = np.ones(len(surgeons) + 1, dtype=np.bool_)
            present[gone] = False
            problem.eligible[b] &= present[cases.surgeon]
