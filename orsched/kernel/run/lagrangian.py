"""The stages that find the Lagrangian bound's prices, and put them to use."""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from orsched.kernel.colgen.shifts import find_shifts
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.lagrange.dive import Dive
from orsched.kernel.lagrange.mixture import Mixture
from orsched.kernel.lagrange.surgeon_days import by_surgeon_days
from orsched.kernel.packing import packed
from orsched.kernel.run import shapes
from orsched.kernel.run.stages import ProofState
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Plan

# Shares of the bound: enough for a start, for the multipliers of parts, and for the last word.
ROUGH, NEAR, FINE = 1e-3, 4e-4, 5e-5
# In a row, after which there is no further try. The search does poorly where surgeons are scarce.
FAILED_DIVES, FAILED_DIVES_BY_SURGEONS = 2, 8
LISTS_PER_BOOKED = 3  # that column generation starts with


def descend(state: ProofState) -> Steps[None]:
    context = state.context
    if context.plugins.adjuster.plugin is None:
        return
    if shifts := find_shifts(context.problem, context.budget):
        descent = Descent(Mixture(context, shifts, state.cuts))
        yield from descent.run(ROUGH)
        if descent.has_bound:
            state.descent, context.hints.promise = descent, descent.regret().promise()


def refine(state: ProofState) -> Steps[None]:
    return state.prices.run(NEAR if shapes.has_small_groups(state) else FINE)


def dive(state: ProofState) -> Steps[None]:
    return _dive_while_it_pays(state.prices, lambda plan: plan, FAILED_DIVES)


def by_surgeons(state: ProofState) -> Steps[None]:
    """The bound and the dives again, with surgeons' days in place of the blocks."""
    context = state.context
    turned, shifts = by_surgeon_days(context.problem)

    def in_blocks(plan: Plan) -> Plan:
        days = np.full(len(turned.priority), -1)
        for day, patients in zip(turned.day.tolist(), plan, strict=True):
            days[list(patients)] = day
        return packed(context.problem, days)

    descent = Descent(Mixture(evolve(context, problem=turned), shifts, []))
    yield from descent.run(FINE)
    yield from _dive_while_it_pays(descent, in_blocks, FAILED_DIVES_BY_SURGEONS)


def _dive_while_it_pays(descent: Descent, as_plan: Callable[[Plan], Plan], failures: int) -> Steps[None]:
    """Each try takes other turns."""
    context, failed = descent.mixture.context, 0
    while failed < failures and not context.budget.expired():
        plan = as_plan((yield from Dive(descent).run()))
        context.incumbent.offer(plan)
        failed = 0 if context.incumbent.plan is plan else failed + 1


def hand_on(state: ProofState) -> Steps[None]:
    """Later stages get the lists in use, and lose the days that can't pay."""
    descent = state.prices
    most = round(LISTS_PER_BOOKED * shapes.booked(state))
    state.columns = [*state.columns, *descent.mixture.lists_in_use(most)]
    state.context = evolve(state.context, problem=descent.regret().without_hopeless_days(descent.bound))
    if not state.context.problem.eligible.any():  # the best plan is the empty one, and no master is needed
        state.context.incumbent.prove(0.0)
    yield 0.0
