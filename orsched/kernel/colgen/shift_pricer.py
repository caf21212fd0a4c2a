"""Asks the pricer about every shift: in one batch if it takes them, or else one at a time."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from orsched.kernel.colgen.rows import Prices
from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.plans import as_patients
from orsched.kernel.positions import ints, padded
from orsched.kernel.state.context import Context
from orsched.plugin_api import Batch, Bools, Budget, Floats, Ints, Priced, PricedBatch, Subproblem

Found = list[tuple[float, tuple[int, ...]]]  # lists with their values

# How often a pricer that stops at any improving list is asked for a better one, to get a bound.
MOST_ASKS = 12


def takes_batches(pricer: object) -> bool:
    """A subclass that changes `price` alone expects it to be called."""
    for ancestor in type(pricer).__mro__:
        if {"price", "price_batch"} & vars(ancestor).keys():
            return "price_batch" in vars(ancestor) and "price" not in getattr(pricer, "__dict__", ())
    return False


class ShiftPricer:
    def __init__(self, context: Context, shifts: list[Shift]) -> None:
        self._context, self._pricer = context, context.plugins.pricer
        self._batched = takes_batches(self._pricer.plugin)
        self.day, self.minutes = ints(s.day for s in shifts), ints(s.minutes for s in shifts)
        self._caps = [shift.caps for shift in shifts]
        # Each candidate of each shift, and the same for those who are admitted now.
        self.patients = np.concatenate([shift.patients for shift in shifts])
        self.shift = np.repeat(np.arange(len(shifts)), [len(shift.patients) for shift in shifts])
        self._admit(self.shift, self.patients)
        self._all_starts = self._starts
        moments: dict[tuple[int, ...], int] = {}
        self._moment = ints(moments.setdefault(tuple(s.overlaps.tolist()), len(moments)) for s in shifts)
        self._overlaps = padded(list(moments))

    def admit(self, admitted: Bools) -> None:
        """[shift, patient]: who may be in lists from now on."""
        kept = admitted[self.shift, self.patients]
        self._admit(self.shift[kept], self.patients[kept])

    def _admit(self, shift: Ints, patients: Ints) -> None:
        self._starts, self._candidates = shift.searchsorted(np.arange(len(self.day) + 1)), patients

    def price(self, prices: Prices, thresholds: Floats, budget: Budget, *, exact: bool) -> PricedBatch:
        return self._ask(self._batch(prices, thresholds, exact=exact), budget)

    def bound(self, prices: Prices, thresholds: Floats, budget: Budget) -> PricedBatch:
        """Over all candidates, admitted or not, and even where a list improves."""
        batch = self._batch(prices, thresholds, exact=not self._batched)
        return self._ask(evolve(batch, starts=self._all_starts, patients=self.patients), budget, MOST_ASKS)

    def explore(
        self, prices: Prices, thresholds: Floats, budget: Budget, crowding: float, order: Ints
    ) -> PricedBatch:
        """As `Batch.crowding`, for the shifts in this order. The answer's bounds mean nothing."""
        return self._ask(
            evolve(self._batch(prices, thresholds, exact=False), crowding=crowding, wanted=order), budget
        )

    def _batch(self, prices: Prices, thresholds: Floats, *, exact: bool) -> Batch:
        fees = np.concatenate([prices.held_cost, np.zeros((1, prices.held_cost.shape[1]))])  # for the padding
        return Batch(
            cases=self._context.problem.cases,
            wanted=np.arange(len(self.day)),
            minutes=self.minutes,
            caps=self._caps,
            starts=self._starts,
            patients=self._candidates,
            day=self.day,
            profit=np.ascontiguousarray(prices.profit),
            moment=self._moment,
            held_cost=fees[self._overlaps].sum(axis=1),
            threshold=thresholds,
            exact=exact,
        )

    def _ask(self, batch: Batch, budget: Budget, asks: int = 1) -> PricedBatch:
        with self._pricer.blamed():
            if not self._batched:
                return self._one_by_one(batch, budget, asks)
            priced = self._pricer.plugin.price_batch(batch, budget)
            if not isinstance(priced, PricedBatch):
                raise self._pricer.fault(f"returned {type(priced).__name__}, not PricedBatch")
            return priced if self._pricer.shipped else self._checked_batch(batch, priced)

    def _subproblem(self, batch: Batch, s: int) -> Subproblem:
        problem, fees = self._context.problem, batch.held_cost[batch.moment[s]]
        surgeons = len(problem.surgeon_minutes)
        return Subproblem(
            cases=problem.cases,
            minutes=int(batch.minutes[s]),
            patients=batch.patients[batch.starts[s] : batch.starts[s + 1]],
            profit=batch.profit[batch.day[s]],
            surgeon_cost=fees[:surgeons],
            further_cost=fees[surgeons:] if surgeons < len(problem.held) else None,
            caps=batch.caps[s],
            threshold=float(batch.threshold[s]),
            exact=batch.exact,
            master=self._context.plugins.master.plugin,
        )

    def _one_by_one(self, batch: Batch, budget: Budget, asks: int) -> PricedBatch:
        answers: list[tuple[Found, float]] = [([], math.inf)] * len(batch.minutes)
        work = 0
        for s in batch.wanted.tolist():
            if budget.expired():
                break
            subproblem, found = self._subproblem(batch, s), Found()
            bound = float(np.maximum(subproblem.profit[subproblem.patients], 0.0).sum())
            for _ in range(asks if bound > subproblem.threshold else 0):
                more, proven = self._checked(subproblem, self._pricer.plugin.price(subproblem, budget))
                found, bound = [*more, *found], min(bound, proven)
                work += 40 + len(subproblem.patients) * (2 if batch.exact else 1)
                best = max((value for value, _ in more), default=0.0)
                if proven < math.inf or best <= subproblem.threshold:
                    break
                subproblem = evolve(subproblem, threshold=best)
            answers[s] = found, bound
            if found and batch.crowding:  # in a copy, as the pricer may keep the subproblem
                batch = evolve(batch, profit=batch.profit.copy())
                batch.profit[:, list(max(found)[1])] -= batch.crowding
        return _as_batch(answers, work / 60_000)

    def _checked_batch(self, batch: Batch, priced: PricedBatch) -> PricedBatch:
        lists: list[list[list[int]]] = [[] for _ in batch.minutes]
        for s, row in zip(priced.owner.tolist(), priced.lists.tolist(), strict=True):
            lists[s].append([patient for patient in row if patient != -1])
        answers = enumerate(zip(lists, (priced.bounds + (batch.crowding and math.inf)).tolist(), strict=True))
        return _as_batch(
            [self._checked(self._subproblem(batch, s), Priced(*one)) for s, one in answers], priced.effort
        )

    def _checked(self, subproblem: Subproblem, priced: object) -> tuple[Found, float]:
        """The pricer's lists with their true values, and its bound. What can be checked, is."""
        if not isinstance(priced, Priced):
            raise self._pricer.fault(f"returned {type(priced).__name__}, not Priced")
        found = []
        for given in priced.lists:
            try:
                own = self._legal(subproblem, given)
            except (ValueError, TypeError) as error:
                raise self._pricer.fault(f"returned an illegal column {given}: {error}") from None
            own = own if self._context.problem.basic else _mended(subproblem, own)
            found += [(subproblem.net_value(own), own)] * bool(own)
        bound = math.inf if priced.bound is None else float(priced.bound)
        best = max([0.0, *(value for value, _ in found)])
        if not bound >= best - 1e-6 * (1 + best):
            raise self._pricer.fault(f"claimed the bound {bound:.9g}, but a list is worth {best:.9g}")
        return found, max(bound, best)

    def _legal(self, subproblem: Subproblem, given: Sequence[int]) -> tuple[int, ...]:
        patients = as_patients(self._context.problem, given)
        candidates = subproblem.patients
        if tuple(candidates.take(candidates.searchsorted(patients), mode="clip").tolist()) != patients:
            raise ValueError("it names a patient who is not a candidate")
        if (minutes := subproblem.cases.minutes(patients)) > subproblem.minutes:
            raise ValueError(f"it takes {minutes} minutes and the block has {subproblem.minutes}")
        return patients


def _mended(subproblem: Subproblem, patients: tuple[int, ...]) -> tuple[int, ...]:
    """What fits of a list from a pricer that knows nothing of caps, order and margins."""
    patients = subproblem.cases.in_order(patients)
    while not subproblem.fits(patients):
        least = min(patients, key=subproblem.profit.__getitem__)
        patients = tuple(patient for patient in patients if patient != least)
    return patients


def _as_batch(answers: list[tuple[Found, float]], effort: float) -> PricedBatch:
    return PricedBatch(
        ints(s for s, (found, _) in enumerate(answers) for _ in found),
        padded([own for found, _ in answers for _, own in found]),
        np.array([value for found, _ in answers for value, _ in found], dtype=np.float64),
        np.array([bound for _, bound in answers]),
        effort,
    )
