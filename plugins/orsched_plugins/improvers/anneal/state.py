"""The annealer's data.

Every rule but eligibility is a limit that the search may exceed, at a price. Each limit is one entry of
`limits`, so that one function prices them all and one loop adapts the prices.
"""

from typing import Any, NamedTuple

import numpy as np

from orsched.plugin_api import NO_LIMIT, Bools, Floats, Ints, Minutes, Plan, Problem

Records = Any  # a numpy array of one of the record types below

OUT = -1
MAX_OPTIONS = 512
MAX_TOUCHED = 8  # blocks in one move

_INT, _FLOAT = np.int32, np.float64


def _record(floats: str, ints: str) -> np.dtype[Any]:
    return np.dtype([(n, _FLOAT) for n in floats.split()] + [(n, _INT) for n in ints.split()], align=True)


# `*_row` and `*_rows` are positions in `limits`; -1 where there is no such limit.
PATIENT = _record(
    "value priority",
    "block duration surgeon los bed_rows minute_rows place_rows mandatory_row "
    "options peers peer_count colleagues colleague_count",
)
BLOCK = _record("", "day minutes size layout overlaps overlap_count time_row pool_row")
LIMIT = _record("price floor", "slack fee")  # exceeding it by x costs price * (x + fee)
SCALARS = np.dtype(
    [("random", np.uint64)]
    + _record("objective best", "days same other least busy_row broken logged changes touched longest").descr[
        :12
    ],
    align=True,
)


class State(NamedTuple):
    scalars: Records  # one record
    patients: Records
    blocks: Records
    limits: Records
    lists: Minutes  # [block, position]
    present: Minutes  # [surgeon, block]: how many of their patients are there
    eligible: Bools
    options: Minutes  # [patient, k]: blocks to try
    label: Minutes  # [layout, patient]: a pool that holds the patient; layout -1 needs no check
    in_pool: Bools  # [pool, patient]
    matrix: Minutes
    index: Minutes  # the lists that `peers`, `colleagues` and `overlaps` point into
    tickets: Minutes  # patients to draw from, the promising ones more than once
    move: Minutes  # [change]: patient, new block
    log: Minutes  # [entry]: limit, amount; for taking a move back
    drafts: Minutes  # [touched block]: block, size, then the new list
    best: Minutes  # as `lists`, each row led by its length
    luck: Floats  # quantiles of the exponential distribution, which spare a logarithm a move
    mix: Minutes


class _Limits:
    def __init__(self) -> None:
        self.parts: list[Records] = []
        self.count = 0

    def add(self, slack: Ints, price: float, fee: int = 0) -> int:
        part = np.zeros(slack.size, LIMIT)
        part["slack"], part["price"], part["floor"], part["fee"] = (
            slack.ravel(),
            price,
            price * P["floor"],
            fee,
        )
        self.parts.append(part)
        self.count += slack.size
        return self.count - slack.size


def _groups(keys: Ints, usable: Bools, index: list[int]) -> tuple[Ints, Ints]:
    """Append the usable patients to `index`, sorted by key. Returns where each one's group starts, and its size."""
    members = np.flatnonzero(usable)
    members = members[np.argsort(keys[members], kind="stable")]
    first, last = (np.searchsorted(keys[members], keys, side) for side in ("left", "right"))
    start = len(index)
    index.extend(members.tolist())
    return start + first, last - first


def _labels(problem: Problem, blocks: Records, rng: np.random.Generator) -> tuple[Minutes, Bools]:
    size = len(problem.priority)
    layouts = {
        pools: k for k, pools in enumerate(dict.fromkeys(p for p in problem.block_pools if len(p) > 1))
    }
    blocks["layout"] = [layouts.get(pools, -1) for pools in problem.block_pools]
    label = np.zeros((len(layouts), size), _INT)
    for pools, layout in layouts.items():
        for pool in rng.permutation(pools):  # where pools overlap, each run favours other ones
            label[layout, problem.pools[pool]] = pool
    in_pool = np.zeros((len(problem.pools), size), np.bool_)
    for pool, members in enumerate(problem.pools):
        in_pool[pool, members] = True
    return label, in_pool


def _options(problem: Problem, patients: Records, rng: np.random.Generator) -> Minutes:
    options = np.zeros((len(patients), min(MAX_OPTIONS, len(problem.day))), _INT)
    counts = np.zeros(len(patients), _INT)
    for block in rng.permutation(len(problem.day)):
        takers = np.flatnonzero(problem.eligible[block] & (counts < MAX_OPTIONS))
        options[takers, counts[takers]] = block
        counts[takers] += 1
    patients["options"] = counts
    return options


def new_state(problem: Problem, unit: float, seed: int) -> State:
    """An empty plan. `unit` is a typical priority, from which the prices start."""
    rng, cases = np.random.default_rng(seed), problem.cases
    size, days, surgeons = len(problem.priority), problem.instance.days, len(problem.surgeon_minutes)
    patients, blocks = np.zeros(size, PATIENT), np.zeros(len(problem.day), BLOCK)
    patients["value"] = patients["priority"] = problem.priority
    patients["block"], patients["los"] = OUT, problem.los
    patients["duration"], patients["surgeon"] = cases.duration, cases.surgeon
    blocks["day"], blocks["minutes"] = problem.day, problem.minutes
    options = _options(problem, patients, rng)
    usable = patients["options"] > 0

    limits, case = _Limits(), float(cases.duration[usable].mean()) + problem.least_turnover
    patients["bed_rows"] = limits.add(problem.free_beds, unit) + days * problem.ward
    limited = np.append((problem.surgeon_minutes < NO_LIMIT).any(axis=1), False)
    first = limits.add(problem.surgeon_minutes[limited[:-1]], unit / case, int(P["fee"] * case))
    rows = np.where(limited, first + days * (np.cumsum(limited) - 1), -1)
    patients["minute_rows"] = rows[cases.surgeon]
    first = limits.add(np.ones((surgeons, len(problem.overlaps)), np.int64), unit)
    patients["place_rows"] = first + len(problem.overlaps) * cases.surgeon
    first = limits.add(np.full(problem.mandatory.sum(), -1), unit)
    patients["mandatory_row"] = np.where(problem.mandatory, first + np.cumsum(problem.mandatory) - 1, -1)
    blocks["time_row"] = limits.add(problem.minutes, unit / case, int(P["fee"] * case)) + np.arange(
        len(blocks)
    )
    blocks["pool_row"] = limits.add(np.zeros(len(blocks), np.int64), unit) + np.arange(len(blocks))
    busy_row = limits.add(np.array([-problem.min_busy]), 0.1 * unit / case)

    index: list[int] = []
    specialty = np.unique([p.specialty for p in problem.instance.patients], return_inverse=True)[1]
    patients["peers"], patients["peer_count"] = _groups(specialty, usable, index)
    keys = np.where(cases.surgeon >= 0, cases.surgeon, surgeons + specialty)
    patients["colleagues"], patients["colleague_count"] = _groups(keys, usable, index)
    own: list[list[int]] = [[] for _ in blocks]
    for k, group in enumerate(problem.overlaps):
        for block in group:
            own[block].append(k)
    blocks["overlap_count"] = [len(groups) for groups in own]
    blocks["overlaps"] = len(index) + np.cumsum(blocks["overlap_count"]) - blocks["overlap_count"]
    index.extend(k for groups in own for k in groups)

    shortest = np.cumsum(np.sort(cases.duration[usable]) + problem.least_turnover)
    longest = int(np.searchsorted(shortest, problem.minutes.max() + problem.least_turnover, "right")) + 2
    scalars = np.zeros(1, SCALARS)
    all_limits = np.concatenate(limits.parts)
    scalars[0] = (
        *(rng.integers(1, 2**63), 0.0, -np.inf, days, cases.same_surgeon, cases.other_surgeon),
        *(problem.least_turnover, busy_row if problem.min_busy else -1, (all_limits["slack"] < 0).sum()),
        *(0, 0, 0, longest),
    )
    most_changes = 2 * longest + MAX_TOUCHED
    per_change = 2 * (int(problem.los.max()) + int(blocks["overlap_count"].max()) + 2)
    label, in_pool = _labels(problem, blocks, rng)
    return State(
        scalars=scalars,
        patients=patients,
        blocks=blocks,
        limits=all_limits,
        lists=np.zeros((len(blocks), longest), _INT),
        present=np.zeros((surgeons, len(blocks)), _INT),
        eligible=problem.eligible,
        options=options,
        label=label,
        in_pool=in_pool,
        matrix=np.zeros((0, 0), _INT) if cases.matrix is None else cases.matrix,
        index=np.array(index, _INT),
        tickets=np.flatnonzero(usable).astype(_INT),
        move=np.zeros((most_changes, 2), _INT),
        log=np.zeros((most_changes * per_change + 4 * MAX_TOUCHED, 2), _INT),
        drafts=np.zeros((MAX_TOUCHED, longest + 2), _INT),
        best=np.zeros((len(blocks), longest + 1), _INT),
        luck=-np.log((np.arange(2048) + 0.5) / 2048),
        mix=np.array([P[f"m{k}"] for k in range(10)], _INT),
    )


def best_plan(state: State) -> Plan:
    return tuple(tuple(row[1 : row[0] + 1]) for row in state.best.tolist())


P = dict(floor=0.02, fee=0.2, t0=0.1, t1=0.01, up=0.05, rho0=0.2, rho1=0.02, period=1000, finish=0.03)
P.update(m0=35, m1=55, m2=3, m3=25, m4=12, m5=15, m6=70, m7=55, m8=65, m9=25)


def sample_state() -> State:
    """An empty state with the types of a real one, for compiling."""
    row, table, flags = np.zeros(0, _INT), np.zeros((0, 0), _INT), np.zeros((0, 0), np.bool_)
    records = np.zeros(1, SCALARS), np.zeros(0, PATIENT), np.zeros(0, BLOCK), np.zeros(0, LIMIT)
    return State(
        *records,
        table,
        table,
        flags,
        table,
        table,
        flags,
        table,
        row,
        row,
        table,
        table,
        table,
        table,
        np.zeros(0),
        row,
    )
