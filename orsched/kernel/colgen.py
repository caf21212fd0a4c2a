"""The column generation loop."""

import math
from collections.abc import Callable

from attrs import define

from orsched.kernel.context import Steps
from orsched.kernel.master import Relaxed, RestrictedMaster
from orsched.kernel.pricing import Round, price_slots
from orsched.plugin_api import Budget, Floats

NO_SHORTFALL = 1e-7
PROVEN_SHORTFALL = 1e-6
MAX_PENALTY = 1e5

P = dict(alpha=0.7, per_block=2.0, keep=3.0, quick=1)


@define
class Outcome:
    """How far column generation got. `bound` is in the instance's own units and holds at any moment."""

    bound: float = math.inf
    relaxed: Relaxed | None = None
    centre: Floats | None = None  # the duals that proved the lowest bound


def generate_columns(
    master: RestrictedMaster,
    outcome: Outcome,
    budget: Budget,
    *,
    watch: Callable[[], None] = lambda: None,
    tolerance: float = 0.0,
) -> Steps[None]:
    """Solve the master over all lists, or until the bound shows that nothing better lies here.

    It may stop once the bound is within `tolerance` of the restricted master's value.
    """
    while True:
        yield from _until_no_list_improves(master, outcome, budget, watch, tolerance)
        relaxed = outcome.relaxed
        if relaxed is None or relaxed.shortfall < NO_SHORTFALL or master.context.record.beaten(outcome.bound):
            return
        if budget.expired() or master.penalty >= MAX_PENALTY:
            return
        # The master falls short of a demand. Either no choice of lists meets it, or it is too cheap to.
        feasible = yield from _feasibility_phase(master, outcome, budget)
        watch()
        if not feasible:
            return
        tolerance = 0.0


def _feasibility_phase(master: RestrictedMaster, outcome: Outcome, budget: Budget) -> Steps[bool]:
    master.set_phase(seeking_feasibility=True, penalty=master.penalty)
    trial = Outcome()
    yield from _until_no_list_improves(master, trial, budget, lambda: None, 0.0)
    feasible = trial.relaxed is not None and trial.relaxed.shortfall < NO_SHORTFALL
    master.set_phase(seeking_feasibility=False, penalty=master.penalty * (10 if feasible else 1))
    outcome.bound = min(outcome.bound, trial.bound)
    return feasible


def _until_no_list_improves(
    master: RestrictedMaster, outcome: Outcome, budget: Budget, watch: Callable[[], None], tolerance: float
) -> Steps[None]:
    record, best = master.context.record, math.inf
    while (relaxed := master.solve(budget)) is not None:
        outcome.relaxed, added = relaxed, 0
        if master.seeking_feasibility and relaxed.shortfall < NO_SHORTFALL:
            return
        for smoothing, exact in _attempts(outcome.centre is not None):
            duals = relaxed.duals
            if smoothing and outcome.centre is not None:
                duals = smoothing * master.rows.feasible_duals(outcome.centre) + (1 - smoothing) * duals
            priced = price_slots(master, duals, budget, exact=exact)
            if priced.bound < best:
                best, outcome.centre = priced.bound, duals
                outcome.bound = min(outcome.bound, _proven(master, best))
            watch()
            rows, columns = master.size
            yield priced.effort + rows * columns / 1e7
            near = relaxed.shortfall < NO_SHORTFALL and best - relaxed.objective <= tolerance / record.scale
            if near or record.beaten(outcome.bound) or budget.expired():
                return
            if added := _add_best(master, priced, relaxed):
                break
        if not added:
            return


def _attempts(has_centre: bool) -> list[tuple[float, bool]]:
    """Smoothed duals damp the swings that slow column generation. A quick try comes before a proof."""
    return [(P["alpha"], False)] * has_centre + [(0.0, False), (0.0, True)]


def _proven(master: RestrictedMaster, bound: float) -> float:
    if master.seeking_feasibility:
        return -math.inf if bound < -PROVEN_SHORTFALL else math.inf
    return bound * master.context.record.scale


def _add_best(master: RestrictedMaster, priced: Round, relaxed: Relaxed) -> int:
    """The LP is the costly part, so it gets few new lists and sheds idle ones."""
    problem = master.context.problem
    keep = int(P["keep"] * (len(problem.day) + len(relaxed.used))) + 200
    if (
        master.context.plugins.improver.plugin is not None
        and len(master.variables) - len(master.seats) > 2 * keep
    ):
        master.drop_idle_lists(keep)
    most = int(P["per_block"] * len(problem.day)) + 20
    lists = [entry for _, entry in priced.lists]
    for first in range(0, len(lists), most):
        if added := master.add_lists(lists[first : first + most]):
            return added
    return 0
