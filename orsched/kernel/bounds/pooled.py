"""The pooled integer program: patients get days, and each day's blocks are one store of minutes.

It is close to the truth when blocks are long and turnovers plain. Then a solver's cuts and its search over
so few variables get further than a tree over lists.
"""

import math
from collections import defaultdict

import numpy as np

from orsched.kernel.colgen.rows import Rows
from orsched.kernel.packing import packed
from orsched.kernel.positions import specialty_numbers
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.kernel.worth import best_worth
from orsched.plugin_api import Floats, MipBuilder, Plan

# Pairs of a patient and a day: for a short try, and for one that gets most of the time.
MOST_CHOICES, MOST_WHOLE_CHOICES = 3_000, 20_000
NODE_LIMIT = 300
SHORT_SHARE, LONG_SHARE = 1 / 8, 0.95
ALL = -1  # in place of a specialty

Terms = list[tuple[int, float]]


def pooled_bound(context: Context, *, whole_days: bool) -> Steps[None]:
    """Patients are in or out. With `whole_days` they have one day too, and its solutions become schedules."""
    choices, long = int(context.problem.possible_days.sum()), whole_days and context.settings.effort is None
    if not 0 < choices <= (MOST_WHOLE_CHOICES if long else MOST_CHOICES):
        return
    program, incumbent = _Program(context, whole_days), context.incumbent
    last: Floats | None = None

    def offer(values: Floats, bound: float) -> None:
        nonlocal last
        incumbent.prove(bound * context.scale)
        if values is not last:
            incumbent.offer(program.plan(last := values))

    mip = program.builder.build(
        node_limit=None if long else NODE_LIMIT,
        start=program.start(incumbent.plan) if whole_days and incumbent.plan else None,
        report=offer if whole_days else None,
    )
    solution = context.solve_mip(mip, context.share_of_budget(LONG_SHARE if long else SHORT_SHARE))
    incumbent.prove(solution.bound * context.scale)
    yield choices / 200


class _Program:
    def __init__(self, context: Context, whole_days: bool) -> None:
        problem, self.builder = context.problem, MipBuilder()
        self._problem, self._scale, self._rows = problem, context.scale, Rows(problem, [])
        self._specialty = specialty_numbers(problem.instance)
        self._shares: dict[tuple[int, int], int] = {}  # by patient and day
        self._opened: dict[int, list[int]] = {}  # by variable: the like blocks that it counts
        self._minutes: dict[tuple[int, int], Terms] = defaultdict(list)  # by day and specialty
        self._add_patients(whole_days)
        self._add_blocks()

    def _add_patients(self, whole_days: bool) -> None:
        problem, rows, builder = self._problem, self._rows, self.builder
        needs = ((problem.cases.duration + problem.least_turnover) * rows.minute).tolist()
        best = best_worth(problem) * (not whole_days) / self._scale
        worth, own, shared = problem.worth / self._scale - best, defaultdict(list), defaultdict(list)
        for p, day in np.argwhere(problem.possible_days.T).tolist():
            x = self._shares[p, day] = builder.variable(worth[day, p], integer=whole_days)
            own[p].append((x, 1.0))
            for row, amount in rows.stock_entries(p, day):
                shared[row].append((x, amount))
            for group in int(self._specialty[p]), ALL:
                self._minutes[day, group].append((x, needs[p]))
        for p, terms in own.items():
            builder.row(terms, rows.lower[p], 1.0)
            if not whole_days:
                builder.row([*terms, (builder.variable(best[p]), -1.0)], 0.0, 0.0)
        for row, terms in shared.items():
            builder.row(terms, rows.lower[row], rows.upper[row])
        if problem.min_busy:
            builder.row([(x, needs[p]) for (p, _), x in self._shares.items()], rows.lower[rows.busy.start])

    def _add_blocks(self) -> None:
        problem, alike, free = self._problem, defaultdict(list), defaultdict[tuple[int, int], float](float)
        for block, day in enumerate(problem.day.tolist()):
            if taken := tuple(np.unique(self._specialty[problem.eligible[block]]).tolist()):
                alike[day, problem.minutes[block], problem.block_cost[block], taken].append(block)
        for (day, minutes, cost, taken), blocks in alike.items():
            # A block of n cases has n - 1 turnovers, so it holds the least turnover more than its minutes.
            holds = (minutes + problem.least_turnover) * self._rows.minute
            if cost:
                self._opened[opened := self.builder.variable(-cost / self._scale, len(blocks))] = blocks
            for group in *taken, ALL:
                if cost:
                    self._minutes[day, group].append((opened, -holds))
                else:
                    free[day, group] += holds * len(blocks)
        for (day, group), terms in self._minutes.items():
            if group == ALL or len(terms) < len(self._minutes[day, ALL]):
                self.builder.row(terms, -math.inf, free[day, group])

    def start(self, plan: Plan) -> Floats:
        """With whole days."""
        values = np.zeros(len(self._shares) + len(self._opened))
        for day, patients in zip(self._problem.day.tolist(), plan, strict=True):
            values[[self._shares[p, day] for p in patients if (p, day) in self._shares]] = 1.0
        for opened, blocks in self._opened.items():
            values[opened] = sum(bool(plan[block]) for block in blocks)
        return values

    def plan(self, values: Floats) -> Plan:
        days = np.full(len(self._specialty), -1)
        for (p, day), x in self._shares.items():
            if values[x] > 0.5:
                days[p] = day
        return packed(self._problem, days)
