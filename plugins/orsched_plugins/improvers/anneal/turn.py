"""One turn of the annealer: how it spends its moves."""

import math
import time

import numpy as np

from orsched.plugin_api import Budget, Plan, Problem, Search
from orsched_plugins.improvers.anneal.chain import Chain
from orsched_plugins.improvers.anneal.merge import merged
from orsched_plugins.improvers.anneal.params import AnnealParams
from orsched_plugins.improvers.anneal.specialties import mostly_mixed
from orsched_plugins.improvers.anneal.stakes import stakes_of

DONE = 0.999  # of a cooling: what is left after that is not worth a stage
LONGEST_PART = 2  # in stages: nothing can interrupt a part's cooling


class Turn:
    """Cools the whole week, then reheats a few specialties at a time; again and again, at growing length."""

    def __init__(self, problem: Problem, search: Search, budget: Budget, params: AnnealParams) -> None:
        self._problem, self._search, self._budget = problem, search, budget
        self._params = params
        self._rng = np.random.default_rng(search.seed)
        self._chain = Chain(problem, params, self._rng, search.promise)
        mixed = mostly_mixed(problem, self._chain.specialty)
        self._spending = params.spending_if_mixed if mixed else params.spending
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
        spending, search = self._spending, self._search
        self._try_ward_plan(min(self._moves_left() / 3, spending.ward_plan_moves * self._size))
        if self._problem.min_busy:
            self._find_mix()
        cooling, is_long = float(spending.first_week_moves * self._size), self._usable.sum() > 2 * self._size
        if is_long and search.promise() is not None and (best := search.best()[0]) is not None:
            # On a long list the bound's prices lead to a better plan than a short cooling does.
            self._reheat(best, cooling, follow=True)
        while (moves := self._moves_left()) >= spending.fewest_moves:
            share = min(
                cooling / moves,
                spending.most_week_share if search.best()[0] else spending.first_schedule_share,
            )
            if search.settled() is None or search.best()[0] is None:
                self._cool_week(share)
                if self._chain.best > -math.inf:
                    self._reheat(
                        self._chain.best_plan(), spending.reheating_share * share * moves, follow=False
                    )
            if (best := search.best()[0]) is not None:
                self._reheat(best, spending.reheating_share * cooling, follow=True)
            cooling *= spending.week_growth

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
        self._report()
        return moves

    def _try_ward_plan(self, moves: float) -> None:
        """Where beds are all that is short, finding rooms for the wards' own best plans ends the search."""
        problem, days = self._problem, self._search.ward_plan
        if days is None or not (days >= 0).any() or moves < self._spending.fewest_moves:
            return
        best, bound = stakes_of(problem).best, self._search.bound
        day_cases = (problem.ward < 0) & (problem.mandatory | (best >= 0))
        planned = self._usable & ((days >= 0) | day_cases)
        worth = np.where(days >= 0, problem.worth[days, np.arange(len(days))], best)
        if worth[planned].sum() > bound + 1e-6 * abs(bound):
            return
        lists: list[list[int]] = [[] for _ in problem.day]
        for patient in np.flatnonzero(days >= 0).tolist():
            blocks = np.flatnonzero(problem.eligible[:, patient] & (problem.day == days[patient]))
            lists[self._rng.choice(blocks)].append(patient)
        prices = self._chain.prices.copy()
        self._chain.load(tuple(map(tuple, lists)), planned)
        self._chain.raise_bed_prices(self._spending.ward_plan_bed_price)
        self._cool_part(moves)
        self._chain.prices[:] = prices

    def _cool_week(self, part: float, *, afresh: bool = False) -> None:
        """Spend this part of what is left."""
        self._chain.load(() if afresh else self._search.best()[0] or self._search.start)
        began, seconds = time.monotonic(), part * self._budget.seconds_left()
        total, done, share = max(self._spending.fewest_moves, part * self._moves_left()), 0, 0.0
        focus, next_focus = self._params.focus, 0.0
        while share < DONE and not self._budget.expired():
            moves = self._stage(share, total)
            done, share = done + moves, share + moves / total
            if next_focus < share < focus.renew_until:
                self._chain.focus()
                next_focus = share + focus.renew_every
            if not self._search.effort and share < DONE:
                spent = time.monotonic() - began
                total = max(
                    self._spending.fewest_moves, done / max(spent, 1e-3) * (seconds - spent) / (1 - share)
                )
        self._chain.warm()

    def _reheat(self, plan: Plan, moves: float, *, follow: bool) -> None:
        """Improve it a few specialties at a time. With `follow`, keep up with the run's best."""
        chain = self._chain
        chain.load(plan)
        while (
            stage := min(moves, self._moves_left(), self._spending.stage_moves)
        ) >= self._spending.fewest_moves:
            if follow and (best := self._search.best()[0]) is not None and best is not plan:
                self._catch_up(plan := best)
            if chain.best == -math.inf or not (parts := self._draw_parts(stage)):
                self._allowance -= stage
                break
            chain.reheat(parts)
            spent = sum(own for _, own in parts)
            moves, self._allowance = moves - spent, self._allowance - spent
            self._report()
        chain.warm()

    def _catch_up(self, best: Plan) -> None:
        """Go on from the run's best plan, with whatever the chain has done better."""
        chain, mine = self._chain, self._chain.best_plan()
        if mine != best:
            chain.warm()
            chain.load(merged(self._problem, best, mine, chain.specialty))
            if chain.best == -math.inf:
                chain.load(best)
            self._report()

    def _draw_parts(self, moves: float) -> list[tuple[list[int], float]]:
        settled, specialty = self._search.settled(), self._chain.specialty
        open_ones = self._specialties if settled is None else np.unique(specialty[self._usable & ~settled])
        parts: list[tuple[list[int], float]] = []
        most = min(self._moves_left(), LONGEST_PART * self._spending.stage_moves)
        while moves > 0 and len(open_ones):
            count, each = self._spending.parts[self._rng.integers(len(self._spending.parts))]
            chosen = self._rng.permutation(open_ones)[: count if settled is None else 1].tolist()
            own = min(most, max(self._spending.fewest_moves, each * sum(map(self._chain.size_of, chosen))))
            parts.append((chosen, own))
            moves -= own
        return parts

    def _report(self) -> None:
        if self._chain.best > self._reported + 1e-10 * abs(self._chain.best):
            self._reported = self._chain.best
            self._search.report(self._chain.best_plan())

    def _cool_part(self, total: float) -> None:
        done = 0
        while done < DONE * total and not self._budget.expired():
            if done < total / 3:  # so that the chain can end on another schedule of the same worth
                self._chain.forget_best()
            done += self._stage(done / total, total, self._params.cooling.reheating_price_growth)
