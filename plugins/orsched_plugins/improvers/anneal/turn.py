"""One turn of the annealer: how it spends its moves."""

import math
import time

import numpy as np

from orsched.plugin_api import Budget, Floats, Problem, Search
from orsched_plugins.improvers.anneal.chain import Chain
from orsched_plugins.improvers.anneal.params import AnnealParams

DONE = 0.999  # of a cooling: what is left after that is not worth a stage


class Turn:
    """Cools the whole week once. With work to spare, it then reheats a few specialties at a time."""

    def __init__(self, problem: Problem, search: Search, budget: Budget, params: AnnealParams) -> None:
        self._problem, self._search, self._budget = problem, search, budget
        self._params, self._spending = params, params.spending
        self._rng = np.random.default_rng(search.seed)
        self._chain = Chain(problem, params, self._rng)
        self._reported = -math.inf if search.objective is None else search.objective
        self._allowance = self._spending.moves_per_effort * (search.effort or math.inf)
        self._usable = problem.eligible.any(axis=0)
        self._specialties = np.unique(self._chain.specialty[self._usable])
        placed = sum(map(len, search.start))
        self._size = min(int(self._usable.sum()), 2 * (len(problem.day) + placed))

    def _moves_left(self) -> float:
        if self._budget.expired():
            return 0.0
        return (
            self._allowance
            if self._search.effort
            else self._spending.moves_per_second * self._budget.seconds_left()
        )

    def run(self) -> None:
        self._try_ward_plan(min(self._moves_left() / 3, self._spending.ward_plan_moves * self._size))
        if self._problem.min_busy:
            self._find_mix()
        while (moves := self._moves_left()) >= self._spending.fewest_moves:
            share = max(self._spending.least_week_share, self._spending.week_moves * self._size / moves)
            warm_prices = self._cool_week(
                min(share, 1.0 if self._search.best()[0] else self._spending.first_schedule_share)
            )
            if (
                len(self._specialties) > self._spending.specialties_in_part
                and self._search.best()[0] is not None
            ):
                self._reheat_parts(warm_prices)

    def _find_mix(self) -> None:
        """Bisect for the least weight on minutes at which a cooling ends above the utilization floor."""
        low, high, mix = 0.0, 1.0, 0.0
        for part in self._spending.utilization_probes:
            self._chain.value_minutes(mix)
            self._cool_week(part, afresh=True)
            if self._chain.best > -math.inf:
                if mix == 0:
                    return
                high = mix
            else:
                low = mix
            low = min(0.9 * low, high - 0.15)  # the next cooling is longer, and so fills more
            mix = max(0.0, (low + high) / 2) if self._search.best()[0] else 1.0
        self._chain.value_minutes((mix + high) / 2)

    def _stage(self, share: float, total: float, price_growth: float = 1.0) -> int:
        end = min(1.0, share + min(0.2, self._spending.stage_moves / total))
        moves = self._chain.advance(share, end, total, price_growth)
        self._allowance -= moves
        if self._chain.best > self._reported + 1e-10 * abs(self._chain.best):
            self._reported = self._chain.best
            self._search.report(self._chain.best_plan())
        return moves

    def _try_ward_plan(self, moves: float) -> None:
        """Where beds are all that is short, finding rooms for the wards' own best plans ends the search."""
        problem, days = self._problem, self._search.ward_plan
        if days is None or not (days >= 0).any() or moves < self._spending.fewest_moves:
            return
        wanted = self._usable & ((days >= 0) | (problem.ward < 0))
        if problem.priority[wanted].sum() > self._search.bound * (1 + 1e-6):
            return
        lists: list[list[int]] = [[] for _ in problem.day]
        for patient in np.flatnonzero(days >= 0).tolist():
            blocks = np.flatnonzero(problem.eligible[:, patient] & (problem.day == days[patient]))
            lists[self._rng.choice(blocks)].append(patient)
        prices = self._chain.prices.copy()
        self._chain.load(tuple(map(tuple, lists)), wanted)
        self._chain.raise_bed_prices(self._spending.ward_plan_bed_price)
        self._cool_part(moves)
        self._chain.prices[:] = prices

    def _cool_week(self, part: float, *, afresh: bool = False) -> Floats:
        """Spend this part of what is left. Returns the prices to reheat with."""
        self._chain.load(() if afresh else self._search.best()[0] or self._search.start)
        began, seconds = time.monotonic(), min(part, 0.97) * self._budget.seconds_left()
        total, done, share = max(self._spending.fewest_moves, part * self._moves_left()), 0, 0.0
        warm_prices, next_focus = self._chain.prices.copy(), 0.0
        while share < DONE and not self._budget.expired():
            moves = self._stage(share, total)
            done, share = done + moves, share + moves / total
            if share <= self._params.cooling.warm_share:
                warm_prices = self._chain.prices.copy()
            if next_focus < share < self._params.focus.renew_until:
                self._chain.focus()
                next_focus = share + self._params.focus.renew_every
            if not self._search.effort and share < DONE:
                spent = time.monotonic() - began
                total = max(
                    self._spending.fewest_moves, done / max(spent, 1e-3) * (seconds - spent) / (1 - share)
                )
        self._chain.prices[:] = warm_prices
        return warm_prices

    def _reheat_parts(self, warm_prices: Floats) -> None:
        plan, value = self._search.best()
        while plan is not None and (moves := self._moves_left()) >= self._spending.fewest_moves:
            chosen = self._rng.choice(self._specialties, self._spending.specialties_in_part, replace=False)
            movable = self._usable & np.isin(self._chain.specialty, chosen)
            self._chain.load(plan, movable)
            self._chain.prices[:] = warm_prices
            wanted = self._spending.part_moves * self._size * movable.sum() / self._usable.sum()
            self._cool_part(max(self._spending.fewest_moves, min(moves, wanted)))
            if self._chain.best >= value * (1 - 1e-9):
                plan, value = self._chain.best_plan(), self._chain.best
            if (shared := self._search.best())[1] > value * (1 + 1e-9):
                plan, value = shared

    def _cool_part(self, total: float) -> None:
        done = 0
        while done < DONE * total and not self._budget.expired():
            if done < total / 3:  # so that the chain can end on another schedule of the same worth
                self._chain.forget_best()
            done += self._stage(done / total, total, self._params.cooling.reheating_price_growth)
