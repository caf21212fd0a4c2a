"""Exact pricing that searches sets of patients, and asks for an order only of the sets worth having."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from weakref import WeakKeyDictionary

import numpy as np

from orsched.plugin_api import Batch, Budget, Cap, Cases, Ints, Priced, PricedBatch, Subproblem
from orsched_plugins import sidecar
from orsched_plugins.compiled import is_kept, warm_up
from orsched_plugins.pricers.fast.batch import Arrays, price_some
from orsched_plugins.pricers.fast.extras import Extras, extras_of
from orsched_plugins.pricers.fast.search import KEPT_LISTS
from orsched_plugins.pricers.fast.timing import Timing, timing_of

# Search steps for a quick try and for a proof; a step takes some tens of nanoseconds. A search that is
# cut short still returns a valid, weaker bound. Counting steps keeps results the same on every machine.
QUICK_STEPS = 20_000
EXACT_STEPS = 10_000_000
STEPS_PER_EFFORT, STEPS_PER_BATCH = 3_000_000, 20_000  # the second stands for the Python around it


class _Tables:
    """What is worked out once for a waiting list."""

    def __init__(self, cases: Cases) -> None:
        self.timing: Timing = timing_of(cases)
        self.filled = np.cumsum(np.sort(self.timing.duration + self.timing.setup))
        self.extras: dict[object, tuple[Extras, tuple[Cap, ...]]] = {}

    def longest_list(self, minutes: int) -> int:
        return int(self.filled.searchsorted(minutes + self.timing.change, "right"))


class FastPricer:
    heeds_hospital_rules = True
    concurrent = True

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Cases, _Tables] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def prepare(self, announce: Callable[[str], None]) -> None:
        def exercise() -> None:
            one, real = np.ones(1, dtype=np.int64), np.ones((1, 1))
            batch = Batch(
                cases=Cases(one, -one, 0, 0, None),
                wanted=one - 1,
                minutes=one,
                caps=[()],
                starts=np.arange(2, dtype=np.int64),
                patients=one - 1,
                day=one - 1,
                profit=real,
                moment=one - 1,
                held_cost=real,
                threshold=real[0],
                exact=False,
            )
            self._price(batch, Budget())

        def compiling() -> None:
            announce("compiling the pricer; later runs reuse it")
            if is_kept(price_some):  # nearly every run needs the annealer next
                sidecar.start(sidecar.ANNEALER)

        warm_up([price_some], exercise, compiling)

    def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        priced = self._price(Batch.of(subproblem), Budget())
        return Priced([[p for p in row if p >= 0] for row in priced.lists.tolist()], float(priced.bounds[0]))

    def price_batch(self, batch: Batch, budget: Budget) -> PricedBatch:
        return self._price(batch, budget)

    def _price(self, batch: Batch, budget: Budget) -> PricedBatch:
        with self._lock:
            tables = self._known.get(batch.cases) or self._known.setdefault(batch.cases, _Tables(batch.cases))
        size, longest = len(batch.minutes), tables.longest_list(int(batch.minutes.max(initial=0)))
        arrays = Arrays(
            batch.minutes,
            batch.starts,
            batch.patients,
            batch.day,
            batch.profit.copy() if batch.crowding else batch.profit,
            batch.moment,
            batch.held_cost,
            batch.threshold,
            float(batch.crowding),
            np.full((size, KEPT_LISTS, longest + 1), -1, dtype=np.int64),
            np.empty((size, KEPT_LISTS)),
            np.full(size, np.inf),
        )
        steps, work = EXACT_STEPS if batch.exact else QUICK_STEPS, STEPS_PER_BATCH
        for caps, chosen in _by_caps(batch):
            with self._lock:
                if (key := _content(caps)) not in tables.extras:  # the caps are kept, and so are their ids
                    tables.extras[key] = extras_of(batch.cases, tables.timing, caps), caps
            while len(chosen) and not budget.expired():
                done, spent = price_some(tables.timing, tables.extras[key][0], arrays, chosen, steps)
                chosen, work = chosen[done:], work + spent
        found = arrays.lists[:, :, 0] >= 0
        effort = work / STEPS_PER_EFFORT
        return PricedBatch(
            found.nonzero()[0], arrays.lists[found], arrays.values[found], arrays.bounds, effort
        )


def _content(caps: tuple[Cap, ...]) -> object:
    """Most caps count cases, and share one array."""
    return tuple((id(cap.amount), cap.capacity) for cap in caps)


def _by_caps(batch: Batch) -> Iterator[tuple[tuple[Cap, ...], Ints]]:
    if not any(batch.caps):
        yield (), batch.wanted
        return
    groups = defaultdict(list)
    for s in batch.wanted.tolist():
        groups[_content(batch.caps[s])].append(s)
    yield from ((batch.caps[group[0]], np.array(group, dtype=np.int64)) for group in groups.values())
