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
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Floats, MipBuilder, Sparse

MAX_CHOICES = 60_000
MAX_INTEGER_CHOICES = 3_000
NODE_LIMIT = 300


class Pooled:
    """A binary for each patient who is in, and a share of them on each day."""

    def __init__(self, context: Context, rows: Rows) -> None:
        problem = context.problem
        self._context, self._rows, self._builder = context, rows, MipBuilder()
        self._worth = problem.priority / context.scale
        self._needs = (problem.cases.duration + problem.least_turnover) * rows.minute
        self._choices = np.argwhere(problem.possible_days.T)
        self._master_rows: list[int] = []  # for each row here, the master's that it stands for, or -1
        self._chosen: dict[int, int] = {}  # each patient's binary
        if len(self._choices) <= MAX_CHOICES:
            self._build()

    def _row(self, terms: list[tuple[int, float]], lower: float, upper: float, master_row: int = -1) -> None:
        self._builder.row(terms, lower, upper)
        self._master_rows.append(master_row)

    def _build(self) -> None:
        problem, rows = self._context.problem, self._rows
        least = problem.least_turnover
        shares, shared, minutes = defaultdict(list), defaultdict(list), defaultdict(list)
        # A block of n cases has n - 1 turnovers, so it holds `least` more than its minutes.
        needs, holds = self._needs, (problem.minutes.clip(0) + least) * rows.minute
        for p, day in self._choices.tolist():
            x = self._builder.variable(upper=math.inf, integer=False)
            shares[p].append((x, 1.0))
            for row, amount in rows.stock_entries(p, day):
                shared[row].append((x, amount))
            for group in problem.instance.patients[p].specialty, None:
                minutes[day, group].append((p, x))
        for p, terms in shares.items():
            self._chosen[p] = self._builder.variable(self._worth[p])
            self._row([*terms, (self._chosen[p], -1.0)], 0.0, 0.0, rows.patients[p])
            if problem.mandatory[p]:
                self._row([(self._chosen[p], 1.0)], 1.0, math.inf)
        for row, terms in shared.items():
            self._row(terms, rows.lower[row], rows.upper[row], row)
        for (day, _), members in minutes.items():
            blocks = np.flatnonzero(problem.day == day)
            useful = problem.eligible[np.ix_(blocks, ints(p for p, _ in members))].any(axis=1)
            self._row([(x, needs[p]) for p, x in members], -math.inf, holds[blocks[useful]].sum())
        week = [(y, needs[p]) for p, y in self._chosen.items()]
        self._row(week, problem.min_busy * rows.minute, holds.sum(), rows.busy[0])

    def duals(self) -> Steps[Floats | None]:
        """The linear relaxation's duals, as duals of the master. None if it was not solved."""
        context, master = self._context, self._context.plugins.master
        if not self._chosen:
            return None
        mip = self._builder.build()
        with master.blamed():
            lp = master.plugin.new_lp()
            lp.add_columns(mip.costs, Sparse(np.zeros(len(mip.costs) + 1, np.int64), ints([]), np.zeros(0)))
            lp.add_rows(mip.row_lower, mip.row_upper, mip.rows)
            lp.set_upper_bounds(ints(self._chosen.values()), np.ones(len(self._chosen)))
        solution = context.solve_lp(lp, context.share_of_budget(1 / 3), has_optimum=False)
        yield len(mip.costs) * len(mip.rows) / 4e6
        if solution is None:
            return None
        context.record.prove(solution.objective * context.scale * (1 + 1e-6))
        duals, known = np.zeros(len(self._rows.lower)), ints(self._master_rows)
        duals[known[known >= 0]] = solution.duals[known >= 0]
        # Here a patient's row prices their place; in the master it holds what is left of their priority.
        patients = ints(self._chosen)
        duals[patients] += (self._worth - duals[self._rows.busy[0]] * self._needs)[patients]
        return self._rows.feasible_duals(duals)

    def prove_integer_bound(self) -> Steps[None]:
        context = self._context
        if self._chosen and len(self._choices) <= MAX_INTEGER_CHOICES:
            mip = self._builder.build(node_limit=NODE_LIMIT)
            context.record.prove(context.solve_mip(mip, context.share_of_budget(1 / 8)).bound * context.scale)
            yield len(self._choices) / 200
