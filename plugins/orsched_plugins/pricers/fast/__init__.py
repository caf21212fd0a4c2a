"""Exact pricing that searches sets of patients, and asks for an order only of the sets worth having."""

import threading
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from orsched.plugin_api import Budget, Cap, Cases, Priced, Subproblem
from orsched_plugins import sidecar
from orsched_plugins.compiled import is_kept, warm_up
from orsched_plugins.pricers.fast.extras import Extras, extras_of
from orsched_plugins.pricers.fast.search import best_lists
from orsched_plugins.pricers.fast.timing import Timing, timing_of

# Search steps for a quick try and for a proof; a step takes some tens of nanoseconds. A search that is
# cut short still returns a valid, weaker bound. Counting steps keeps results the same on every machine.
QUICK_STEPS = 20_000
EXACT_STEPS = 10_000_000


class FastPricer:
    heeds_hospital_rules = True

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Cases, tuple[Timing, dict[tuple[Cap, ...], Extras]]] = (
            WeakKeyDictionary()
        )
        self._lock = threading.Lock()

    def prepare(self, announce: Callable[[str], None]) -> None:
        def exercise() -> None:
            one = np.ones(1, dtype=np.int64)
            cases = Cases(one, -one, 0, 0, None)
            best_lists(timing_of(cases), extras_of(cases, ()), one - 1, np.ones(1), np.ones(1), 1, 0.0, 1)

        def compiling() -> None:
            announce("compiling the pricer; later runs reuse it")
            if is_kept(best_lists):  # nearly every run needs the annealer next
                sidecar.start(sidecar.ANNEALER)

        warm_up([best_lists], exercise, compiling)

    def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        cases, caps = subproblem.cases, subproblem.caps
        with self._lock:
            timing, extras = self._known.get(cases) or self._known.setdefault(cases, (timing_of(cases), {}))
            if caps not in extras:
                extras[caps] = extras_of(cases, caps)
        lists, bound = best_lists(
            timing,
            extras[caps],
            subproblem.patients,
            subproblem.profit,
            subproblem.held_cost,
            int(subproblem.minutes),
            float(subproblem.threshold),
            EXACT_STEPS if subproblem.exact else QUICK_STEPS,
        )
        return Priced([row[1 : row[0] + 1] for row in lists.tolist()], bound)
