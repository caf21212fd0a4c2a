"""The column generation loop."""

import math
from collections.abc import Callable

from attrs import define

from orsched.kernel.colgen.master import Relaxed, RestrictedMaster
from orsched.kernel.colgen.pricing import IMPROVING, Round, price_shifts
from orsched.kernel.state.context import Steps
from orsched.plugin_api import Budget, Floats

NO_SHORTFALL = 1e-7
PROVEN_SHORTFALL = 1e-6
MAX_PENALTY = 1e5
# The centre's weight in the duals that are priced.
FIRST_SMOOTHING, MIN_SMOOTHING, MAX_SMOOTHING = 0.6, 0.1, 0.998
NEW_LISTS_PER_BLOCK = 2


@define
class Outcome:
    """How far column generation got. `bound` is in the instance's own units and holds at any moment."""

    bound: float = math.inf
    relaxed: Relaxed | None = None
    centre: Floats | None = None  # the duals that proved the lowest bound


@define
class ColumnGeneration:
    """Solves the master over all lists, or until its bound shows that nothing better lies here."""

    master: RestrictedMaster
    outcome: Outcome
    budget: Budget
    tolerance: float = 0.0  # stop once the bound is this near the restricted master's value
    watch: Callable[[], None] = lambda: None  # called after each round of pricing
    _lowest: float = math.inf  # the centre's bound, in the master's units
    _smoothing: float = 0.0

    def run(self) -> Steps[None]:
        master, outcome = self.master, self.outcome
        while True:
            yield from self._until_no_list_improves()
            if outcome.relaxed is None or outcome.relaxed.shortfall < NO_SHORTFALL or self._may_stop():
                return
            # The master falls short of a demand. Either no choice of lists meets it, or that is too cheap.
            if master.penalty >= MAX_PENALTY or not (yield from self._feasibility_phase()):
                return

    def _may_stop(self) -> bool:
        return self.master.context.record.beaten(self.outcome.bound) or self.budget.expired()

    def _feasibility_phase(self) -> Steps[bool]:
        master, trial = self.master, Outcome()
        master.set_phase(seeking_feasibility=True, penalty=master.penalty)
        yield from ColumnGeneration(master, trial, self.budget)._until_no_list_improves()
        feasible = trial.relaxed is not None and trial.relaxed.shortfall < NO_SHORTFALL
        master.set_phase(seeking_feasibility=False, penalty=master.penalty * (10 if feasible else 1))
        self.outcome.bound = min(self.outcome.bound, trial.bound)
        self.watch()
        return feasible

    def _until_no_list_improves(self) -> Steps[None]:
        master, outcome = self.master, self.outcome
        self._lowest, self._smoothing = math.inf, FIRST_SMOOTHING
        if outcome.centre is not None:
            priced = yield from self._price(master.rows.feasible_duals(outcome.centre), exact=False)
            master.add_lists(entry for _, entry in priced.lists)
        while not self._may_stop() and (relaxed := master.solve(self.budget)) is not None:
            outcome.relaxed = relaxed
            yield master.solve_effort
            if master.seeking_feasibility and relaxed.shortfall < NO_SHORTFALL:
                return
            if not (yield from self._add_improving_lists(relaxed)):
                return

    def _add_improving_lists(self, relaxed: Relaxed) -> Steps[bool]:
        """Price between the centre and the master's duals, which swing widely; then quickly; then exactly."""
        master, smoothing = self.master, self._smoothing if self.outcome.centre is not None else 0.0
        exact = False
        while not self._converged(relaxed):
            duals, before = relaxed.duals, self._lowest
            if smoothing and self.outcome.centre is not None:
                duals = smoothing * master.rows.feasible_duals(self.outcome.centre) + (1 - smoothing) * duals
            priced = yield from self._price(duals, exact=exact)
            if smoothing:
                self._adapt_smoothing(priced.bound - before, before - relaxed.objective)
            if not self._converged(relaxed) and _add_best(master, priced, relaxed):
                return True
            if exact:
                break
            exact, smoothing = not smoothing, smoothing**4 if smoothing > 0.8 else 0.0
        return False

    def _price(self, duals: Floats, *, exact: bool) -> Steps[Round]:
        master, outcome = self.master, self.outcome
        priced = price_shifts(master, duals, self.budget, exact=exact)
        if priced.bound < self._lowest:
            self._lowest, outcome.centre = priced.bound, duals
            if not master.seeking_feasibility:
                outcome.bound = min(outcome.bound, priced.bound * master.context.record.scale)
            elif priced.bound < -PROVEN_SHORTFALL:
                outcome.bound = -math.inf
        self.watch()
        yield priced.effort
        return priced

    def _adapt_smoothing(self, overshoot: float, gap: float) -> None:
        """Stay nearer the centre after a step that raised the bound by far; venture out after a good one."""
        if overshoot < 0:
            self._smoothing = max(MIN_SMOOTHING, 1 - 1.3 * (1 - self._smoothing))
        elif overshoot > gap:
            self._smoothing = min(MAX_SMOOTHING, 1 - 0.7 * (1 - self._smoothing))

    def _converged(self, relaxed: Relaxed) -> bool:
        near = self.tolerance / self.master.context.record.scale if relaxed.shortfall < NO_SHORTFALL else 0.0
        return self._lowest - relaxed.objective <= near + IMPROVING or self._may_stop()


def _add_best(master: RestrictedMaster, priced: Round, relaxed: Relaxed) -> bool:
    """The LP is the costly part, so it gets few new lists and sheds idle ones."""
    blocks = len(master.rows.blocks)
    keep = 2 * (blocks + sum(max(1, len(v.patients) - 1) for v, _ in relaxed.used)) + 200
    # The paper's method needs every list for its integer step.
    if (
        master.context.plugins.improver.plugin is not None
        and len(master.variables) - len(master.seats) > 2 * keep
    ):
        master.drop_idle_lists(keep)
    lists = (entry for _, entry in priced.lists)
    return master.add_lists(lists, improving=relaxed.duals, most=NEW_LISTS_PER_BLOCK * blocks + 20) > 0
