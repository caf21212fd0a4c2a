"""The ways to split a fractional master solution in two, and the choice between them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from attrs import define, frozen

from orsched.kernel.bounds.tallies import tallies
from orsched.kernel.colgen.master import MasterSolution, RestrictedMaster

FRACTION = 1e-5
# What a split of each kind is expected to gain before any has been tried. Whether a patient is in
# changes the objective, and so do how many of a kind are, how many blocks a pool gets and how many that
# cost are open. Days and shifts mostly only permute.
FIRST_GUESS = {"open": 0.1, "count": 0.2, "in": 0.03, "day count": 0.02, "day": 0.001, "shift": 0.0}
FIRST_GUESS |= dict.fromkeys(("patients", "beds", "minutes", "nights"), 0.05)


@frozen
class Decision:
    """One side of a split: new bounds on a row, a patient kept out of some shifts, or both."""

    row: int
    lower: float = -math.inf
    upper: float = math.inf
    banned: frozenset[int] = frozenset()  # shifts; `row` is then the patient's


class Split(NamedTuple):
    """What is whole in every schedule: the blocks of some shifts, a patient's place there, or a tally."""

    kind: str
    shifts: frozenset[int] = frozenset()
    patient: int = -1  # -1 counts blocks
    tally: int = -1


@define
class _PseudoCost:
    """The bound's fall for each unit of change, summed over the tries, downward and upward."""

    falls: list[float]
    tries: list[float]


class Brancher:
    """Chooses by pseudo-costs: what splitting on the same quantity, or on its kind, gained before."""

    def __init__(self, master: RestrictedMaster) -> None:
        self._master = master
        shifts, problem = master.shifts, master.context.problem
        self._all = frozenset(range(len(shifts)))
        days = {shift.day for shift in shifts}
        self._until = {day: frozenset(s for s in self._all if shifts[s].day <= day) for day in days}
        groups: dict[tuple[str, *tuple[float, ...]], set[int]] = defaultdict(set)
        for s, shift in enumerate(shifts):
            # Blocks are worth counting where pools compete for them, or a part pays a multiplier for them.
            paid = master.worth.block_cost[list(shift.blocks)] * master.context.scale
            competing = any(len(problem.block_pools[block]) > 1 for block in shift.blocks)
            if competing or not np.allclose(paid, problem.block_cost[shift.blocks[0]]):
                for minutes in shift.minutes, -1:
                    groups["count", shift.pool, minutes, -1].add(s)
                    groups["day count", shift.pool, minutes, shift.day].add(s)
            if cost := problem.block_cost[shift.blocks[0]]:
                groups["open", cost, shift.minutes, -1].add(s)
                groups["open", cost, shift.minutes, shift.day].add(s)
        self._counts: dict[int, list[Split]] = defaultdict(list)  # by shift
        for split in dict.fromkeys(Split(key[0], frozenset(group)) for key, group in groups.items()):
            for s in split.shifts:
                self._counts[s].append(split)
        by_kind = tallies(problem)
        self._tallied = np.concatenate(list(by_kind.values()))
        kinds = (kind for kind, own in by_kind.items() for _ in own)
        self._tallies = [Split(kind, tally=k) for k, kind in enumerate(kinds)]
        self._count_rows: dict[Split, int] = {}
        self._by_kind = {kind: _PseudoCost([guess] * 2, [1.0] * 2) for kind, guess in FIRST_GUESS.items()}
        self._by_split: dict[Split, _PseudoCost] = {}

    def best_split(self, solution: MasterSolution) -> tuple[Split, float] | None:
        """The most promising fractional quantity and its value; None if all are whole."""
        counts: dict[Split, float] = defaultdict(float)
        places: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for variable, x in solution.used:
            if variable.block >= 0:
                for split in self._counts[variable.shift]:
                    counts[split] += x
            for patient in variable.patients:
                places[patient][variable.shift] += x
        in_shift = (
            (Split("shift", frozenset([s]), p), x) for p, own in places.items() for s, x in own.items()
        )
        shares = np.array([sum(own.values()) for own in places.values()])
        counts.update(zip(self._tallies, (self._tallied[:, list(places)] @ shares).tolist(), strict=True))
        found = _fractional([*counts.items(), *self._patient_splits(places)]) or _fractional(in_shift)
        return max(found, key=lambda entry: self._promise(*entry), default=None)

    def _patient_splits(self, places: dict[int, dict[int, float]]) -> Iterator[tuple[Split, float]]:
        for patient, own in places.items():
            if len(own) == 1:
                yield Split("in", self._all, patient), sum(own.values())
                continue
            by_day: dict[int, float] = defaultdict(float)
            for s, x in own.items():
                by_day[self._master.shifts[s].day] += x
            so_far = 0.0
            for day in sorted(by_day)[:-1]:
                so_far += by_day[day]
                yield Split("day", self._until[day], patient), so_far
            yield Split("in", self._all, patient), sum(by_day.values())

    def _promise(self, split: Split, value: float) -> float:
        kind, own = self._by_kind[split.kind], self._by_split.get(split)
        promise = value % 1 * (1 - value % 1)
        for up in 0, 1:
            usual = kind.falls[up] / kind.tries[up]
            promise *= 1e-7 + (usual if own is None else (own.falls[up] + usual / 5) / (own.tries[up] + 0.2))
        return promise

    def learn(self, split: Split, value: float, up: bool, fall: float) -> None:
        change = 1 - value % 1 if up else value % 1
        own = self._by_split.setdefault(split, _PseudoCost([0.0] * 2, [0.0] * 2))
        for cost in own, self._by_kind[split.kind]:
            cost.falls[up] += max(0.0, fall) / max(change, 0.1)
            cost.tries[up] += 1

    def decision(self, split: Split, value: float, up: bool) -> Decision:
        if split.patient >= 0:
            if up:
                return Decision(split.patient, lower=1.0, banned=self._all - split.shifts)
            return Decision(split.patient, banned=split.shifts)
        if split not in self._count_rows and split.tally >= 0:
            self._count_rows[split] = self._master.add_tally(np.flatnonzero(self._tallied[split.tally]))
        elif split not in self._count_rows:
            self._count_rows[split] = self._master.add_count(split.shifts)
        row = self._count_rows[split]
        return Decision(row, lower=math.ceil(value)) if up else Decision(row, upper=math.floor(value))


def _fractional(found: Iterable[tuple[Split, float]]) -> list[tuple[Split, float]]:
    return [(split, value) for split, value in found if FRACTION < value % 1 < 1 - FRACTION]
