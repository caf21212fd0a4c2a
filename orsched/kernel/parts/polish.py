"""Improves the best schedule by solving one group of patients exactly, in its own and the empty blocks."""

from contextlib import suppress
from itertools import pairwise

import numpy as np
from attrs import evolve

from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.context import Prover, context_of, cuts_of
from orsched.kernel.parts.part import part_of
from orsched.kernel.plans import plan_columns, plan_value
from orsched.kernel.state.context import Context
from orsched.kernel.state.incumbent import FalseBoundError
from orsched.kernel.state.steps import Steps, limited
from orsched.plugin_api import Bools, Ints, Plan, Problem

EFFORT_PER_GROUP = 4.0


class Polisher:
    """It solves a group again only when it has other blocks, or other minutes to fill."""

    def __init__(self, whole: Context, groups: list[Ints], cuts: list[Cut], prover: Prover) -> None:
        self._whole, self._groups, self._cuts, self._prover = whole, groups, cuts, prover
        self._group_of = np.full(len(whole.problem.priority), -1)
        for k, patients in enumerate(groups):
            self._group_of[patients] = k
        self._solved: set[tuple[int, bytes, int]] = set()

    def sweep(self) -> Steps[None]:
        for k in range(len(self._groups)):
            if (plan := self._whole.incumbent.plan) is None or self._whole.budget.expired():
                return
            allowed = np.array([not own or self._group_of[own[0]] == k for own in plan])
            if (key := (k, allowed.tobytes(), self._busy_lacking(k, plan))) not in self._solved:
                self._solved.add(key)
                yield from self._solve(k, plan, allowed)

    def _solve(self, k: int, plan: Plan, allowed: Bools) -> Steps[None]:
        whole = self._whole
        part = part_of(self._left_by_others(k, plan), self._groups[k], allowed)
        part = evolve(part, problem=evolve(part.problem, min_busy=self._busy_lacking(k, plan)))
        context, start = context_of(part, whole, 1), part.plan(plan)
        context.incumbent.offer(start)
        cuts = cuts_of(part, self._cuts, whole.scale / context.scale)
        if not context.incumbent.finished.is_set():
            # The checker doesn't know what the other groups use. So it may pass a rounded plan that takes
            # more than they leave and beats a true bound. No bound of this part is ever claimed.
            with suppress(FalseBoundError):
                yield from limited(self._prover(context, plan_columns(start), cuts), EFFORT_PER_GROUP)
        found, lists = context.incumbent.plan, list(whole.incumbent.plan or plan)
        if found is not None and context.incumbent.objective > plan_value(part.problem, start):
            part.write(found, lists)
            whole.incumbent.offer(tuple(lists))  # it is turned down if a held limit is now exceeded

    def _busy_lacking(self, k: int, plan: Plan) -> int:
        """The minutes that the other groups leave this one to fill, for the minimum utilization."""
        problem = self._whole.problem
        others = [list(own) for own in plan if own and self._group_of[own[0]] != k]
        busy = sum(
            problem.cases.duration[own].sum() + problem.least_turnover * (len(own) - 1) for own in others
        )
        return max(0, problem.min_busy - int(busy))

    def _left_by_others(self, k: int, plan: Plan) -> Problem:
        problem = self._whole.problem
        others = (
            (p, int(problem.day[b])) for b, own in enumerate(plan) for p in own if self._group_of[p] != k
        )
        left, rows = problem.stocks.left(others).clip(0).tolist(), pairwise(problem.stocks.first_row.tolist())
        limits = (
            stock if stock.kind == "floor" else evolve(stock, capacity=left[first:end])
            for stock, (first, end) in zip(problem.stocks.limits, rows, strict=True)
        )
        return evolve(problem, stocks=evolve(problem.stocks, limits=tuple(limits)))
