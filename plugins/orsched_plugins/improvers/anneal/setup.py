"""Builds the annealer's state for a problem, with nobody scheduled."""

import numpy as np

from orsched.plugin_api import NO_LIMIT, Bools, Ints, Problem
from orsched_plugins.improvers.anneal.state import (
    BLOCK,
    LIMIT,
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

# Money is counted in typical priorities, and time in typical cases. These were fitted on generated weeks;
# halving or doubling any one of them changes the result little.
START_PRICE, FLOOR, CEILING = 0.35, 0.1, 1e9
# A dear utilization floor would be met by breaking other limits, and all prices would spiral up.
# The chain reaches a hard one by valuing minutes instead.
BUSY_CEILING = 0.5
CLASH_PRICE, CLASH_FLOOR = 0.12, 0.03
FEE = 0.3  # running over by a minute is nearly as useless as by an hour
LEEWAY = 0.45  # a move that overfills a block by more is not worth pricing
THRIFT = 0.1  # a short turnover earns a little even where the time is not needed yet


def new_state(problem: Problem, unit: float, rng: np.random.Generator) -> State:
    """`unit` is a typical priority. The groups of peers and colleagues are left to `focus`."""
    cases, least = problem.cases, problem.least_turnover
    patients, blocks = np.zeros(len(problem.priority), PATIENT), np.zeros(len(problem.day), BLOCK)
    patients["priority"], patients["block"], patients["los"] = problem.priority, OUT, problem.los
    patients["duration"], patients["surgeon"] = cases.duration, cases.surgeon
    blocks["day"], blocks["minutes"] = problem.day, problem.minutes
    options, first_option = _options(problem, rng)
    patients["options"] = first_option[:, -1]
    patients["value"], usable = problem.priority, patients["options"] > 0
    case = float(cases.duration[usable].mean()) + least
    limits = _limits(problem, patients, blocks, unit, case)
    label, in_pool = _labels(problem, blocks, rng)
    typical = cases.other_surgeon if cases.matrix is None else int(np.median(cases.matrix[:50]))
    shortest_first = np.cumsum(np.sort(cases.duration[usable]) + least)
    longest = int(np.searchsorted(shortest_first, problem.minutes.max() + least, "right")) + 2
    scalars = np.zeros(1, SCALARS)
    for name, value in {
        "random": rng.integers(1, 2**63),
        "thrift": THRIFT * unit / (case + typical - least),
        "days": problem.instance.days,
        "same": cases.same_surgeon,
        "other": cases.other_surgeon,
        "least": least,
        "typical": typical,
        "leeway": LEEWAY * case + abs(typical - least),
        "longest": longest,
        "busy_row": len(limits) - 1 if problem.min_busy else -1,
    }.items():
        scalars[name] = value
    most_changes = 2 * longest + MAX_TOUCHED
    overlaps = _overlaps(problem, blocks)
    per_change = 2 * (int(problem.los.max()) + int(blocks["overlap_count"].max()) + 2)
    return State(
        scalars=scalars,
        patients=patients,
        blocks=blocks,
        limits=limits,
        lists=np.zeros((len(blocks), longest), np.int32),
        present=np.zeros((len(problem.surgeon_minutes), len(blocks)), np.int16),
        eligible=problem.eligible,
        options=options,
        first_option=first_option,
        label=label,
        in_pool=in_pool,
        matrix=np.minimum(np.zeros((0, 0)) if cases.matrix is None else cases.matrix, NEVER).astype(np.int16),
        groups=np.zeros(0, np.int32),
        overlaps=overlaps,
        tickets=np.flatnonzero(usable).astype(np.int32),
        move=np.zeros((most_changes, 2), np.int32),
        log=np.zeros((most_changes * per_change + 4 * MAX_TOUCHED, 2), np.int32),
        drafts=np.zeros((MAX_TOUCHED, longest + 2), np.int32),
        best=np.zeros((len(blocks), longest + 1), np.int32),
        luck=-np.log((np.arange(2048) + 0.5) / 2048),
    )


def _limits(problem: Problem, patients: Records, blocks: Records, unit: float, case: float) -> Records:
    """The limits, with each patient's and block's rows filled in. Beds come first and utilization last."""
    parts: list[Records] = []

    def add(
        slack: Ints, per: float = 1.0, price: float = START_PRICE, floor: float = FLOOR, fee: float = 0
    ) -> int:
        part = np.zeros(slack.size, LIMIT)
        part["slack"], part["fee"] = slack.ravel(), int(fee * per)
        part["price"], part["floor"] = price * unit / per, floor * unit / per
        part["ceiling"] = CEILING * unit / per
        parts.append(part)
        return sum(map(len, parts[:-1]))

    days, surgeon, mandatory = problem.instance.days, problem.cases.surgeon, problem.mandatory
    patients["bed_rows"] = add(problem.free_beds) + days * problem.ward
    limited = np.append((problem.surgeon_minutes < NO_LIMIT).any(axis=1), False)  # the last: no surgeon
    first = add(problem.surgeon_minutes[limited[:-1]], case, fee=FEE)
    patients["minute_rows"] = np.where(limited, first + days * (np.cumsum(limited) - 1), -1)[surgeon]
    places = np.ones((len(problem.surgeon_minutes), len(problem.overlaps)), np.int64)
    patients["place_rows"] = add(places, 1, CLASH_PRICE, CLASH_FLOOR) + len(problem.overlaps) * surgeon
    first = add(np.full(mandatory.sum(), -1), price=1.0)
    patients["mandatory_row"] = np.where(mandatory, first + np.cumsum(mandatory) - 1, -1)
    blocks["time_row"] = add(problem.minutes, case, fee=FEE) + np.arange(len(blocks))
    blocks["pool_row"] = add(np.zeros(len(blocks), np.int64)) + np.arange(len(blocks))
    add(np.array([-problem.min_busy]), case, FLOOR, FLOOR / 10)
    parts[-1]["ceiling"] = BUSY_CEILING * unit / case
    return np.concatenate(parts)


def _overlaps(problem: Problem, blocks: Records) -> Table:
    own: list[list[int]] = [[] for _ in blocks]
    for k, group in enumerate(problem.overlaps):
        for block in group:
            own[block].append(k)
    blocks["overlap_count"] = [len(groups) for groups in own]
    blocks["overlaps"] = np.cumsum(blocks["overlap_count"]) - blocks["overlap_count"]
    return np.array([k for groups in own for k in groups], np.int32)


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
