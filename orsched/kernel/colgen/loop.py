"""The column generation loop."""

import math
from collections.abc import Callable

from attrs import Factory, define

from orsched.kernel.colgen.master import MasterSolution, RestrictedMaster
from orsched.kernel.colgen.pricing import IMPROVING, Round, price_shifts
from orsched.kernel.colgen.smoothing import Smoothing
from orsched.kernel.state.steps import Steps
from orsched.model.log import logger
from orsched.plugin_api import Budget, Floats

log = logger(__name__)

NO_SHORTFALL = 1e-7
PROVEN_SHORTFALL = 1e-6
NEW_LISTS_PER_BLOCK = 2


@define
class Relaxation:
    """A node's LP, as far as it is solved. `bound` is in the instance's own units and holds at any moment."""

    bound: float = math.inf
    solution: MasterSolution | None = None
    smoothing: Smoothing = Factory(Smoothing)


@define
class ColumnGeneration:
    """Solves the master over all lists, or until its bound shows that nothing better lies here."""

    master: RestrictedMaster
    relaxation: Relaxation
    budget: Budget
    tolerance: float = 0.0  # stop once the bound is this near the restricted master's value
    watch: Callable[[], None] = lambda: None  # called after each round of pricing

    def run(self) -> Steps[None]:
        while True:
            yield from self._until_no_list_improves()
            solution = self.relaxation.solution
            if solution is None or solution.shortfall < NO_SHORTFALL or self._may_stop():
                return
            # The master falls short of a demand. Either no choice of lists meets it, or that is too cheap.
            if self.master.penalty >= self.master.most_penalty or not (yield from self._feasibility_phase()):
                return

    def _may_stop(self) -> bool:
        return self.master.cutoff.beaten(self.relaxation.bound) or self.budget.expired()

    def _feasibility_phase(self) -> Steps[bool]:
        master, trial = self.master, Relaxation()
        master.set_phase(seeking_feasibility=True, penalty=master.penalty)
        yield from ColumnGeneration(master, trial, self.budget)._until_no_list_improves()
        feasible = trial.solution is not None and trial.solution.shortfall < NO_SHORTFALL
        master.set_phase(seeking_feasibility=False, penalty=master.penalty * (10 if feasible else 1))
        self.relaxation.bound = min(self.relaxation.bound, trial.bound)
        self.watch()
        return feasible

    def _until_no_list_improves(self) -> Steps[None]:
        master, relaxation = self.master, self.relaxation
        relaxation.smoothing.restart()
        if (centre := relaxation.smoothing.centre) is not None:
            priced = yield from self._price(master.rows.feasible_duals(centre), exact=False)
            master.add_lists(priced.lists())
        while not self._may_stop() and (solution := master.solve(self.budget)) is not None:
            relaxation.solution = solution
            yield master.solve_effort
            met = master.seeking_feasibility and solution.shortfall < NO_SHORTFALL
            added = 0 if met else (yield from self._add_improving_lists(solution))
            self._log_round(solution, added)
            if not added:
                return

    def _add_improving_lists(self, solution: MasterSolution) -> Steps[int]:
        """Price at smoothed duals; then quickly at the master's own; then exactly. Returns how many."""
        master, smoothing = self.master, self.relaxation.smoothing
        weight, exact = smoothing.weight if smoothing.centre is not None else 0.0, False
        while not self._converged(solution):
            duals, before = solution.duals, smoothing.lowest
            if weight and smoothing.centre is not None:
                duals = weight * master.rows.feasible_duals(smoothing.centre) + (1 - weight) * duals
            priced = yield from self._price(duals, exact=exact)
            if weight:
                smoothing.adapt(priced.bound - before, before - solution.objective)
            if not self._converged(solution) and (added := _add_best(master, priced, solution)):
                return added
            if exact:
                break
            exact, weight = not weight, smoothing.retreat(weight)
        return 0

    def _price(self, duals: Floats, *, exact: bool) -> Steps[Round]:
        master, relaxation = self.master, self.relaxation
        priced = price_shifts(master, duals, self.budget, exact=exact)
        if relaxation.smoothing.recentre(duals, priced.bound):
            if not master.seeking_feasibility:
                relaxation.bound = min(relaxation.bound, priced.bound * master.context.scale)
            elif priced.bound < -PROVEN_SHORTFALL:
                relaxation.bound = -math.inf
        self.watch()
        yield priced.effort
        return priced

    def _log_round(self, solution: MasterSolution, added: int) -> None:
        master = self.master
        log.debug(
            "column generation round %d%s: master %.8g, bound %.8g, %d new of %d columns, smoothing %.3f",
            master.solves,
            " (seeking feasibility)" * master.seeking_feasibility,
            solution.objective * master.context.scale,
            self.relaxation.bound,
            added,
            len(master.variables),
            self.relaxation.smoothing.weight,
        )

    def _converged(self, solution: MasterSolution) -> bool:
        near = self.tolerance / self.master.context.scale if solution.shortfall < NO_SHORTFALL else 0.0
        return self.relaxation.smoothing.lowest - solution.objective <= near + IMPROVING or self._may_stop()


def _add_best(master: RestrictedMaster, priced: Round, solution: MasterSolution) -> int:
    """The LP is the costly part, so it gets few new lists and sheds idle ones."""
    blocks = len(master.rows.blocks)
    keep = 2 * (blocks + sum(max(1, len(v.patients) - 1) for v, _ in solution.used)) + 200
    # The paper's method needs every list for its integer step.
    size = len(master.variables) - len(master.assignments.block)
    if master.context.plugins.improver.plugin is not None and size > 2 * keep:
        master.drop_idle_lists(keep)
    return master.add_lists(priced.lists(), improving=solution.duals, most=NEW_LISTS_PER_BLOCK * blocks + 20)
