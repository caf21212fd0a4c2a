"""The restricted master: the lists found so far, as the columns of a linear program."""

import math
from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np
from attrs import define, frozen

from orsched.kernel.colgen.assignments import Assignments
from orsched.kernel.colgen.rows import Cut, Prices, Rows
from orsched.kernel.colgen.shift_pricer import ShiftPricer
from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.positions import ints
from orsched.kernel.state.context import Context
from orsched.kernel.state.incumbent import ObjectiveCutoff
from orsched.kernel.worth import usable_block_costs, worst_loss
from orsched.plugin_api import Budget, Floats, Ints, Lp, Plan, Sparse

Entries = dict[int, float]
ShiftList = tuple[int, tuple[int, ...]]  # a shift, and its patients in order

START_PENALTY, MOST_PENALTY = 5.0, 1e5


@define(eq=False)
class Variable:
    """A list (it has patients), a block given to a shift (it has a block), or the shortfall of a row."""

    entries: Entries
    shift: int = -1
    patients: tuple[int, ...] = ()
    block: int = -1
    worth: float = 0.0


@frozen(eq=False)
class MasterSolution:
    objective: float
    used: list[tuple[Variable, float]]
    duals: Floats  # for every row of `Rows`
    shortfall: float


def sparse(vectors: list[Entries]) -> Sparse:
    starts = np.concatenate([[0], np.cumsum(ints(map(len, vectors)))])
    values = np.fromiter(chain.from_iterable(v.values() for v in vectors), dtype=np.float64)
    return Sparse(starts, ints(chain.from_iterable(vectors)), values)


class RestrictedMaster:
    """Worth and costs are divided by `context.scale`, so that one tolerance suits every instance.

    An `objective` in those units takes their place.
    """

    def __init__(self, context: Context, shifts: list[Shift], objective: Prices | None = None) -> None:
        self.context, self.shifts = context, shifts
        self.cutoff: ObjectiveCutoff = context.incumbent
        self.rows = Rows(context.problem, shifts)
        problem = context.problem
        self._objective = objective or Prices.of(problem, context.scale)
        self._charges_holding = bool(self._objective.held_cost.any())
        self.variables: list[Variable] = []
        # For each unit of shortfall. To meet a demand may take a case at a loss, in a block that costs.
        loss = worst_loss(problem).max(initial=0.0) + usable_block_costs(problem).max(initial=0.0)
        self.penalty = START_PENALTY * max(1.0, float(loss) / context.scale)
        self.most_penalty = max(MOST_PENALTY, 100 * self.penalty)
        self.seeking_feasibility = False  # then worth and costs count for nothing
        self._banned: dict[int, frozenset[int]] = {}
        self.pricer = ShiftPricer(context, shifts)
        # By variable: its shift and then its patients, padded with -1; and whether no ban shuts it out.
        self._members, self._allowed = np.zeros((0, 1), dtype=np.int64), np.zeros(0, dtype=np.bool_)
        self._blamed = context.plugins.master.blamed
        with self._blamed():
            self._lp: Lp = context.plugins.master.plugin.new_lp()
        self._lp_row: dict[int, int] = {}
        self._lp_rows = ints(())
        self._known: set[tuple[int, frozenset[int]]] = set()
        self._last_used = np.zeros(0, dtype=np.int64)
        self.solves = 0
        self._with_shortfall: set[int] = set()
        self._shifts_of_block: list[list[int]] = [[] for _ in context.problem.day]
        self.assignments, rows, assigning = Assignments(shifts, self.rows), self.rows, []
        for s, block in zip(self.assignments.shift.tolist(), self.assignments.block.tolist(), strict=True):
            entries = {rows.blocks[block]: 1.0, rows.shifts[s]: -1.0}
            assigning.append(Variable(entries, s, block=block, worth=-self._objective.block_cost[block]))
            self._shifts_of_block[block].append(s)
        self._add(assigning)
        self._allow_shortfall(np.flatnonzero(self.rows.lower > 0).tolist())

    @property
    def worth(self) -> Prices:
        return Prices.of(self.context.problem, math.inf) if self.seeking_feasibility else self._objective

    def list_worth(self, shift: int, patients: tuple[int, ...]) -> float:
        own, objective = self.shifts[shift], self._objective
        worth = objective.profit[own.day].take(patients).sum() - objective.list_cost
        if self._charges_holding:
            held = self.context.problem.cases.held(patients)
            worth -= sum(objective.held_cost[group, h] for group in own.overlaps for h in held)
        return float(worth)

    @property
    def solve_effort(self) -> float:
        """A rough guess at one solve of the LP, fitted to SoPlex."""
        return 0.01 + len(self._lp_row) * len(self.variables) / 8e6

    def _cost(self, variable: Variable) -> float:
        if variable.shift < 0:
            return -1.0 if self.seeking_feasibility else -self.penalty
        return 0.0 if self.seeking_feasibility else variable.worth

    def _add_rows(self, rows: list[int], entries: list[Entries]) -> None:
        self._lp_row.update({row: len(self._lp_row) + k for k, row in enumerate(rows)})
        self._lp_rows = ints(self._lp_row)
        with self._blamed():
            self._lp.add_rows(self.rows.lower[rows], self.rows.upper[rows], sparse(entries))

    def _add(self, variables: list[Variable]) -> None:
        if not variables:
            return
        if new := list(dict.fromkeys(r for v in variables for r in v.entries if r not in self._lp_row)):
            self._add_rows(new, [{}] * len(new))
        columns = sparse([{self._lp_row[row]: x for row, x in v.entries.items()} for v in variables])
        with self._blamed():
            self._lp.add_columns(np.array([self._cost(v) for v in variables]), columns)
        self.variables += variables
        old, old_width = self._members.shape
        width = max(old_width, *(len(v.patients) + 1 for v in variables))
        members = np.full((len(self.variables), width), -1)
        members[:old, :old_width] = self._members
        members[old:] = [(v.shift, *v.patients, *[-1] * (width - 1 - len(v.patients))) for v in variables]
        self._members = members
        self._allowed = np.append(self._allowed, np.ones(len(variables), dtype=np.bool_))
        self._last_used = np.append(self._last_used, np.full(len(variables), self.solves))

    def _allow_shortfall(self, rows: list[int]) -> None:
        """A row that asks for something gets a costly way out, so that the LP always has a solution."""
        self._add([Variable({row: 1.0}) for row in rows if row not in self._with_shortfall])
        self._with_shortfall.update(rows)

    def add_lists(
        self, lists: Iterable[ShiftList], improving: Floats | None = None, most: float = math.inf
    ) -> int:
        """Add the lists that are new and, if duals are given, improve on those. Returns how many."""
        new: list[Variable] = []
        duals = None if improving is None else improving.tolist()
        for shift, patients in lists:
            key = shift, frozenset(patients)
            if len(new) < most and key not in self._known and self._allows(shift, patients):
                worth = self.list_worth(shift, patients)
                variable = Variable(self.rows.entries(shift, patients), shift, patients, worth=worth)
                if not duals or self._cost(variable) > sum(duals[r] * x for r, x in variable.entries.items()):
                    self._known.add(key)
                    new.append(variable)
        self._add(new)
        return len(new)

    def shift_for(self, block: int, patients: tuple[int, ...]) -> int | None:
        chosen = list(patients)
        return next((s for s in self._shifts_of_block[block] if self.shifts[s].holds[chosen].all()), None)

    def lists_of(self, plan: Plan) -> list[ShiftList]:
        found = ((self.shift_for(block, own), own) for block, own in enumerate(plan) if own)
        return [(shift, own) for shift, own in found if shift is not None]

    def plan_worth(self, plan: Plan) -> float:
        blocks = self._objective.block_cost[[bool(patients) for patients in plan]].sum()
        return sum(self.list_worth(*one) for one in self.lists_of(plan)) - float(blocks)

    def _add_row(self, row: int, coefficient: Callable[[Variable], float]) -> None:
        entries = {k: x for k, variable in enumerate(self.variables) if (x := coefficient(variable))}
        for k, x in entries.items():
            self.variables[k].entries[row] = x
        self._add_rows([row], [entries])

    def add_cut(self, cut: Cut) -> int:
        weights = [dict(zip(cut.patients.tolist(), day, strict=True)) for day in cut.weight.tolist()]

        def coefficient(variable: Variable) -> float:
            if weights[0].keys().isdisjoint(variable.patients):
                return 0.0
            return sum(weights[self.shifts[variable.shift].day].get(p, 0.0) for p in variable.patients)

        self._add_row(row := self.rows.add_cut(cut), coefficient)
        return row

    def add_tally(self, patients: Ints) -> int:
        """Add a row, as yet slack, that counts how many of these patients are in."""
        each = np.ones((self.context.problem.instance.days, len(patients)))
        return self.add_cut(Cut(patients, each, len(patients) + 1.0))

    def add_count(self, shifts: frozenset[int]) -> int:
        """Add a row, as yet slack, that counts the blocks given to these shifts."""
        # The idle upper bound is for SoPlex, which fails once a row that was tight becomes free.
        row = self.rows.append(np.array([-math.inf]), np.array([len(self.context.problem.day) + 1.0]))[0]
        self.assignments.counted[row] = np.isin(self.assignments.shift, list(shifts))
        self._add_row(row, lambda variable: float(variable.block >= 0 and variable.shift in shifts))
        return row

    def set_row_bounds(self, bounds: dict[int, tuple[float, float]]) -> None:
        rows = [row for row, pair in bounds.items() if pair != (self.rows.lower[row], self.rows.upper[row])]
        if rows:
            self._allow_shortfall([row for row in rows if bounds[row][0] > 0])
            self.rows.lower[rows], self.rows.upper[rows] = np.array([bounds[row] for row in rows]).T
            with self._blamed():
                indices = ints(self._lp_row[row] for row in rows)
                self._lp.set_row_bounds(indices, self.rows.lower[rows], self.rows.upper[rows])

    def ban(self, banned: dict[int, frozenset[int]]) -> None:
        """Keep each of these patients out of the shifts given, and lift every earlier ban."""
        if not banned and not self._banned:
            return
        # The last column serves the padding of lists.
        admitted = np.ones((len(self.shifts), len(self.rows.patients) + 1), dtype=np.bool_)
        for patient, shifts in banned.items():
            admitted[list(shifts), patient] = False
        self._banned = banned
        self.pricer.admit(admitted)
        allowed = np.asarray(admitted[self._members[:, :1], self._members[:, 1:]].all(axis=1))
        if len(flipped := np.flatnonzero(allowed != self._allowed)):
            self._allowed = allowed
            with self._blamed():
                self._lp.set_upper_bounds(flipped, np.where(allowed[flipped], math.inf, 0.0))

    def _allows(self, shift: int, patients: tuple[int, ...]) -> bool:
        return not any(shift in self._banned.get(patient, ()) for patient in patients)

    def set_phase(self, *, seeking_feasibility: bool, penalty: float) -> None:
        self.seeking_feasibility, self.penalty = seeking_feasibility, penalty
        with self._blamed():
            self._lp.set_costs(
                np.arange(len(self.variables)), np.array([self._cost(v) for v in self.variables])
            )

    def drop_idle_lists(self, keep: int) -> None:
        """Remove the lists that have gone unused the longest. Pricing finds them again if they matter."""
        lists = np.flatnonzero(self._members[:, 1:].max(axis=1, initial=-1) >= 0)
        oldest = lists[np.argsort(self._last_used[lists], kind="stable")][: max(0, len(lists) - keep)]
        oldest = np.sort(oldest[self._last_used[oldest] < self.solves - 1])
        with self._blamed():
            self._lp.remove_columns(oldest)
        gone = set(oldest.tolist())
        self._known -= {(self.variables[k].shift, frozenset(self.variables[k].patients)) for k in gone}
        self.variables = [v for k, v in enumerate(self.variables) if k not in gone]
        self._last_used, self._allowed = np.delete(self._last_used, oldest), np.delete(self._allowed, oldest)
        self._members = np.delete(self._members, oldest, axis=0)

    def solve(self, budget: Budget) -> MasterSolution | None:
        # Shortfalls make the LP feasible, unless two branching decisions contradict each other.
        has_optimum = bool((self.rows.lower <= self.rows.upper).all())
        if (solution := self.context.solve_lp(self._lp, budget, has_optimum=has_optimum)) is None:
            return None
        with self._blamed():
            duals = np.zeros(len(self.rows.lower))
            duals[self._lp_rows] = solution.duals
            positive = np.flatnonzero(solution.values > 1e-9)
            used = [(self.variables[k], float(solution.values[k])) for k in positive.tolist()]
        self.solves += 1
        self._last_used[positive] = self.solves
        shortfall = sum(x for variable, x in used if variable.shift < 0)
        duals = self.assignments.lifted(duals, self.worth.block_cost)
        return MasterSolution(solution.objective, used, duals, shortfall)
