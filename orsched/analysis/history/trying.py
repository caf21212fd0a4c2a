"""Runs each way of planning through a back-test, with progress and a way to stop."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from attrs import define

from orsched.analysis.history import backtest
from orsched.analysis.history.advice import NO_LIMIT, Advice, advice
from orsched.analysis.history.backtest import BacktestResult, HeldOutWeek, Theatre
from orsched.analysis.history.bed_backtest import BedBacktestResult, HeldOutStays, Hospital, rolled
from orsched.files.tables.log.cases import Floats, Log
from orsched.run_options import Cancel

T = TypeVar("T")


class Way(NamedTuple):
    minutes: str  # booked or learned
    mean: Floats
    deviation: Floats | None
    max_overrun: float | None


@define
class Backtests:
    theatre: Theatre
    plans: int  # to make in all. It grows if an advice needs more
    progress: Callable[[int, int], object] | None
    cancel: Cancel | None
    _made: int = 0

    def of_lists(
        self, held: Log, weeks: list[HeldOutWeek], ways: Sequence[Way], wanted: float
    ) -> tuple[tuple[BacktestResult, ...], Advice[BacktestResult] | None]:
        def tried(way: Way) -> BacktestResult | None:
            replays = (backtest.replayed(held, week, *way[1:], self.theatre, self.cancel) for week in weeks)
            if not (totals := self._all_of(replays)):
                return None
            return backtest.outcome(way.minutes, way.max_overrun, weeks, np.sum(totals, axis=0), self.theatre)

        def attempt(limit: float) -> BacktestResult | None:
            self.plans += len(weeks)
            return tried(ways[-1]._replace(max_overrun=limit))

        outcomes = tuple(filter(None, map(tried, ways)))
        if not ways or len(outcomes) < len(ways):
            return outcomes, None
        learned = {one.max_overrun or NO_LIMIT: one for one in outcomes if one.minutes == "learned"}
        return outcomes, advice(wanted, learned, lambda one: one.overran, attempt)

    def of_beds(
        self, held: HeldOutStays, hospital: Hospital, limits: Sequence[float], wanted: float
    ) -> tuple[tuple[BedBacktestResult, ...], Advice[BedBacktestResult] | None]:
        def tried(stays: str, limit: float | None) -> BedBacktestResult | None:
            so_far = self._all_of(rolled(held, hospital, self.theatre, stays, limit, self.cancel))
            return so_far[-1] if so_far else None

        def attempt(limit: float) -> BedBacktestResult | None:
            self.plans += hospital.weeks
            return tried("chances", limit)

        ways = ("usual", None), *(("chances", limit) for limit in (None, *limits))
        outcomes = tuple(filter(None, (tried(*way) for way in ways)))
        if len(outcomes) < len(ways):
            return outcomes, None
        by_limit = {one.max_overflow or NO_LIMIT: one for one in outcomes[1:]}
        return outcomes, advice(wanted, by_limit, lambda one: max(one.weekend_over, one.nights_over), attempt)

    def _all_of(self, plans: Iterable[T]) -> list[T]:
        """Nothing, once cancelled."""
        done = []
        for result in () if self._cancelled() else plans:
            if self._cancelled():
                return []
            done.append(result)
            self._made += 1
            if self.progress:
                self.progress(self._made, self.plans)
        return [] if self._cancelled() else done

    def _cancelled(self) -> bool:
        return bool(self.cancel and self.cancel.is_set())
