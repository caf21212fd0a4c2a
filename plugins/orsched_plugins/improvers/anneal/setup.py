"""Builds the annealer's state for a problem, with nobody scheduled."""

from collections.abc import Sequence

import numpy as np

from orsched.plugin_api import Bools, Problem
from orsched_plugins.improvers.anneal.params import Penalties
from orsched_plugins.improvers.anneal.rows import LimitRows
from orsched_plugins.improvers.anneal.stakes import Stakes
from orsched_plugins.improvers.anneal.state import (
    BLOCK,
    MAX_TOUCHED,
    OUT,
    PATIENT,
    SCALARS,
    BigTable,
    Records,
    State,
    Table,
)

MAX_OPTIONS = 512
NEVER = 30_000  # a turnover that no block is long enough for
TOLERATED_LOSSES = 2048


def new_state(problem: Problem, stakes: Stakes, params: Penalties, rng: np.random.Generator) -> State:
    """The patients' values are left to the chain, and their peers and colleagues to `focus`."""
    cases, least, unit = problem.cases, problem.least_turnover, stakes.unit
    patients, blocks = np.zeros(len(problem.priority), PATIENT), np.zeros(len(problem.day), BLOCK)
    patients["worth"], patients["block"], patients["needs_bed"] = stakes.best, OUT, problem.ward >= 0
    patients["duration"], patients["surgeon"] = cases.duration, cases.surgeon
    patients["rank"] = 0 if cases.rank is None else cases.rank
    patients["variance"] = 0 if cases.variance is None else cases.variance
    blocks["day"], blocks["minutes"], blocks["cost"] = (
        problem.day,
        problem.minutes.clip(0),
        problem.block_cost,
    )
    options, first_option = _options(problem, rng)
    patients["options"] = first_option[:, -1]
    usable = patients["options"] > 0
    case = float(cases.duration[usable].mean()) + least
    rows = LimitRows(problem, patients, blocks, unit, case, params)
    holds = _stretches(patients, "hold", [sorted(cases.held([p])) for p in range(len(patients))])
    overlaps = _stretches(blocks, "overlap", problem.overlaps_of)
    label, in_pool = _labels(problem, blocks, rng)
    typical = cases.other_surgeon if cases.matrix is None else int(np.median(cases.matrix[:50]))
    shortest_first = np.cumsum(np.sort(cases.duration[usable]) + least)
    longest = int(np.searchsorted(shortest_first, problem.minutes.max() + least, "right")) + 2
    scalars = np.zeros(1, SCALARS)
    for name, value in {
        "random": rng.integers(1, 2**63),
        "turnover_price": params.turnover_price * unit / (case + typical - least),
        "half_full": params.half_full,
        "has_block_costs": problem.block_cost.any(),
        "days": problem.instance.days,
        "same": cases.same_surgeon,
        "other": cases.other_surgeon,
        "least": least,
        "typical": typical,
        "most_overfill": params.most_overfill * case + abs(typical - least),
        "longest": longest,
        "busy_row": rows.busy if problem.min_busy else -1,
        "held_rows": rows.held,
        "overlap_groups": len(problem.overlaps),
        "has_margins": cases.variance is not None,
        "has_ranks": cases.rank is not None,
    }.items():
        scalars[name] = value
    most_changes = 2 * longest + MAX_TOUCHED
    return State(
        scalars=scalars,
        patients=patients,
        blocks=blocks,
        limits=rows.limits,
        uses=rows.uses,
        holds=holds,
        caps=rows.caps,
        cap_amounts=rows.cap_amounts,
        lists=np.zeros((len(blocks), longest), np.int32),
        present=np.zeros((len(problem.held), len(blocks)), np.int16),
        eligible=problem.eligible,
        worth=stakes.by_day,
        options=options,
        first_option=first_option,
        label=label,
        in_pool=in_pool,
        matrix=np.minimum(np.zeros((0, 0)) if cases.matrix is None else cases.matrix, NEVER).astype(np.int16),
        groups=np.zeros(0, np.int32),
        overlaps=overlaps,
        draw_from=np.flatnonzero(usable).astype(np.int32),
        adapting=np.zeros(len(rows.limits), np.int32),
        move=np.zeros((most_changes, 2), np.int32),
        log=np.zeros((_most_uses(problem, patients, blocks, most_changes), 2), np.int32),
        drafts=np.zeros((MAX_TOUCHED, longest + 2), np.int32),
        best=np.zeros((len(blocks), longest + 1), np.int32),
        tolerated_loss=-np.log((np.arange(TOLERATED_LOSSES) + 0.5) / TOLERATED_LOSSES),
    )


def _most_uses(problem: Problem, patients: Records, blocks: Records, changes: int) -> int:
    """Of limits, in one move. Each patient gives up one place and takes another."""
    stocks = problem.stocks
    rows = np.bincount(stocks.patient, stocks.end - stocks.first, len(patients)).max()
    held = int(patients["hold_count"].max()) * int(blocks["overlap_count"].max())
    return int(2 * changes * (rows + held + 1) + MAX_TOUCHED * (2 + blocks["cap_count"].max()) + 1)


def _stretches(records: Records, name: str, own: Sequence[Sequence[int]]) -> Table:
    """The records' lists in one table, with each record's stretch of it filled in."""
    records[f"{name}_count"] = counts = np.array([len(items) for items in own])
    records[f"{name}s"] = np.cumsum(counts) - counts
    return np.array([item for items in own for item in items], np.int32)


def _labels(problem: Problem, blocks: Records, rng: np.random.Generator) -> tuple[Table, Bools]:
    """A layout is a set of several pools. Eligibility already covers a block with one."""
    size = len(problem.priority)
    layouts = {
        pools: k for k, pools in enumerate(dict.fromkeys(p for p in problem.block_pools if len(p) > 1))
    }
    blocks["layout"] = [layouts.get(pools, -1) for pools in problem.block_pools]
    label = np.zeros((len(layouts), size), np.int32)
    for pools, layout in layouts.items():
        for pool in rng.permutation(pools):  # where pools overlap, each run favours other ones
            label[layout, problem.pools[pool]] = pool
    in_pool = np.zeros((len(problem.pools), size), np.bool_)
    for pool, members in enumerate(problem.pools):
        in_pool[pool, members] = True
    return label, in_pool


def _options(problem: Problem, rng: np.random.Generator) -> tuple[BigTable, Table]:
    """Each patient's blocks by day, and where each day's begin. Of very many blocks, a sample."""
    size, blocks = len(problem.priority), len(problem.day)
    options = np.zeros((size, min(MAX_OPTIONS, blocks)), np.int16)
    first = np.zeros((size, problem.instance.days + 1), np.int32)
    stride = np.maximum(1, 1 + (problem.eligible.sum(axis=0, dtype=np.int16) - 1) // MAX_OPTIONS)
    counts, skip = np.zeros(size, np.int32), rng.integers(0, stride, dtype=np.int16)
    for day in range(problem.instance.days):
        for block in np.flatnonzero(problem.day == day):
            skip -= problem.eligible[block]
            takers = np.flatnonzero(skip < 0)
            skip[takers] += stride[takers]
            options[takers, counts[takers]] = block
            counts[takers] += 1
        first[:, day + 1] = counts
    return options, first
