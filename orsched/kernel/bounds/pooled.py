"""The pooled relaxation: each day's blocks as one store of minutes, which patients may split.

It is close to the truth when blocks are long and turnovers plain, which is when column generation is slow.
Its duals give column generation a centre to start from, and its integer version is a bound of its own.
"""

import math
from collections import defaultdict

import numpy as np

from orsched.kernel.colgen.rows import Rows
from orsched.kernel.positions import ints
from orsched.kernel.state.context import Context
from orsched.kernel.state.precision import raised
from orsched.kernel.state.steps import Steps
from orsched.kernel.worth import best_worth
from orsched.plugin_api import Bools, Budget, Floats, LpSolution, MipBuilder, Sparse

# A longer waiting list is sifted: the program holds about this many choices of a patient and a day at first,
# and takes in as many again of those that would pay, for a few rounds.
FIRST_CHOICES = 4_000
SIFTING_ROUNDS = 6
NEAR_ENOUGH = 1e-3  # of the bound: what the patients left out may add
MAX_CHOICES = 60_000
MAX_INTEGER_CHOICES = 3_000
NODE_LIMIT = 300


class Pooled:
    def __init__(self, context: Context, rows: Rows) -> None:
        problem = context.problem
        self._context, self._rows = context, rows
        self._worth, self._best_worth = problem.worth / context.scale, best_worth(problem) / context.scale
        # A block of n cases has n - 1 turnovers, so it holds the least turnover more than its minutes.
        self._needs = (problem.cases.duration + problem.least_turnover) * rows.minute
        self._holds = (problem.minutes + problem.least_turnover) * rows.minute
        self._specialty = np.unique([p.specialty for p in problem.instance.patients], return_inverse=True)[1]
        self._choices = problem.possible_days.sum(axis=0)
        # [day, specialty]: the minutes of the free blocks that take any of its patients. The last is for all.
        self._minutes = np.zeros((problem.instance.days, self._specialty.max() + 2))
        self._costly: dict[int, list[int]] = {}  # the other blocks, each with the same positions
        for block, day in enumerate(problem.day):
            if len(taken := np.unique(self._specialty[problem.eligible[block]])):
                if problem.block_cost[block]:
                    self._costly[block] = [*taken.tolist(), -1]
                else:
                    self._minutes[day, [*taken, -1]] += self._holds[block]

    def duals(self) -> Steps[Floats | None]:
        """The linear relaxation's duals, as duals of the master. None if it was not solved."""
        context, problem, rows, found = self._context, self._context.problem, self._rows, None
        budget, merit = context.share_of_budget(1 / 3), self._best_worth.clip(0) / self._needs
        # Whoever helps to fill a floor goes in with the mandatory, or the program might have no solution.
        included = problem.mandatory | np.isin(
            rows.patients, problem.stocks.patient[problem.stocks.amount < 0]
        )
        for _ in range(SIFTING_ROUNDS):
            included = included | self._best(np.where(included, -1.0, merit))
            if not 0 < self._choices[included].sum() <= MAX_CHOICES:
                break
            program = self._program(included)
            solution = program.solve_linear(context, budget)
            yield program.effort
            if solution is None:
                if included[self._choices > 0].all() or budget.expired():
                    break
                continue  # these few may not fill the minimum utilization
            duals, gain = self._as_master_duals(program, solution.duals)
            left_out = gain[~included].clip(0).sum()
            context.incumbent.prove(raised((solution.objective + left_out) * context.scale, 1e-6))
            found, merit = duals, np.where(gain > 0, gain / self._needs, -1.0)
            if left_out <= NEAR_ENOUGH * abs(solution.objective):
                break
        return found

    def prove_integer_bound(self) -> Steps[None]:
        context = self._context
        if 0 < (choices := int(self._choices.sum())) <= MAX_INTEGER_CHOICES:
            mip = self._program(self._choices > 0).builder.build(node_limit=NODE_LIMIT)
            solution = context.solve_mip(mip, context.share_of_budget(1 / 8))
            context.incumbent.prove(solution.bound * context.scale)
            yield choices / 200

    def _best(self, merit: Floats) -> Bools:
        """Those of the highest merit, if it is not below zero: enough of them to fill the blocks twice."""
        order = np.argsort(-merit, kind="stable")
        order = order[(merit[order] >= 0) & (self._choices[order] > 0)]
        few = np.cumsum(self._choices[order]) <= FIRST_CHOICES
        return np.isin(
            self._rows.patients, order[few | (np.cumsum(self._needs[order]) <= 2 * self._holds.sum())]
        )

    def _program(self, included: Bools) -> "_Program":
        """A binary for each patient who is in and each costly block in use, and a patient's share by day."""
        problem, rows, needs, program = self._context.problem, self._rows, self._needs.tolist(), _Program()
        shares, shared, minutes = defaultdict(list), defaultdict(list), defaultdict(list)
        loss = self._worth - self._best_worth
        for p, day in np.argwhere((problem.possible_days & included).T).tolist():
            x = program.builder.variable(loss[day, p], upper=math.inf, integer=False)
            shares[p].append((x, 1.0))
            for row, amount in rows.stock_entries(p, day):
                shared[row].append((x, amount))
            for group in int(self._specialty[p]), -1:
                minutes[day, group].append((x, needs[p]))
        for p, terms in shares.items():
            chosen = program.chosen[p] = program.builder.variable(self._best_worth[p])
            program.row([*terms, (chosen, -1.0)], 0.0, 0.0)
            if problem.mandatory[p]:
                program.row([(chosen, 1.0)], 1.0, math.inf)
        for block, groups in self._costly.items():
            program.opened.append(program.builder.variable(-problem.block_cost[block] / self._context.scale))
            for group in groups:
                minutes[int(problem.day[block]), group].append((program.opened[-1], -self._holds[block]))
        for row, terms in shared.items():
            program.master_rows[row] = program.row(terms, rows.lower[row], rows.upper[row])
        for key, terms in minutes.items():
            program.minute_rows[key] = program.row(terms, -math.inf, self._minutes[key])
        week = [(y, needs[p]) for p, y in program.chosen.items()]
        program.week_row = program.row(week, problem.min_busy * rows.minute, self._holds.sum())
        return program

    def _as_master_duals(self, program: "_Program", own: Floats) -> tuple[Floats, Floats]:
        """And by patient, what they gain on their best day once their beds and minutes are paid."""
        rows, duals, price = self._rows, np.zeros(len(self._rows.lower)), np.zeros(self._minutes.shape)
        duals[list(program.master_rows)] = own[list(program.master_rows.values())]
        for key, row in program.minute_rows.items():
            price[key] = own[row]
        duals[rows.busy] = own[program.week_row]
        minute_price = price[:, self._specialty] + price[:, -1:] + own[program.week_row]
        gains = self._worth - rows.day_cost(duals) - minute_price * self._needs
        never = self._worth.min(axis=0, initial=0.0) - 1.0
        gain = np.where(self._context.problem.possible_days, gains, never).max(axis=0)
        duals[rows.patients] = gain
        return rows.feasible_duals(duals), gain


class _Program:
    def __init__(self) -> None:
        self.builder, self._size = MipBuilder(), 0
        self.chosen: dict[int, int] = {}  # each patient's binary
        self.opened: list[int] = []  # those of the costly blocks
        # Its rows, by what they stand for.
        self.master_rows: dict[int, int] = {}
        self.minute_rows: dict[tuple[int, int], int] = {}
        self.week_row = -1
        self.effort = 0.0

    def row(self, terms: list[tuple[int, float]], lower: float, upper: float) -> int:
        self.builder.row(terms, lower, upper)
        self._size += 1
        return self._size - 1

    def solve_linear(self, context: Context, budget: Budget) -> LpSolution | None:
        mip, master = self.builder.build(), context.plugins.master
        self.effort = len(mip.costs) * len(mip.rows) / 4e6
        with master.blamed():
            lp = master.plugin.new_lp()
            lp.add_columns(mip.costs, Sparse(np.zeros(len(mip.costs) + 1, np.int64), ints([]), np.zeros(0)))
            lp.add_rows(mip.row_lower, mip.row_upper, mip.rows)
            binaries = ints([*self.chosen.values(), *self.opened])
            lp.set_upper_bounds(binaries, np.ones(len(binaries)))
        return context.solve_lp(lp, budget, has_optimum=False)
