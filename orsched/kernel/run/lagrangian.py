"""The stages that find the Lagrangian bound's prices, and put them to use."""

from attrs import evolve

from orsched.kernel.colgen.shifts import find_shifts
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.lagrange.dive import Dive
from orsched.kernel.lagrange.mixture import Mixture
from orsched.kernel.lagrange.regret import Regret
from orsched.kernel.run import shapes
from orsched.kernel.run.stages import ProofState
from orsched.kernel.state.steps import Steps

# Shares of the bound. The first is near enough for a start, the second for the bound's own sake.
ROUGH, FINE = 1e-3, 5e-5
FAILED_DIVES = 2  # in a row, after which there is no further try
LISTS_PER_BOOKED = 3  # that column generation starts with


def descend(state: ProofState) -> Steps[None]:
    context = state.context
    if context.plugins.adjuster.plugin is not None and (
        shifts := find_shifts(context.problem, context.budget)
    ):
        descent = Descent(Mixture(context, shifts, state.cuts))
        yield from descent.run(ROUGH)
        if descent.has_bound:
            state.descent, context.hints.promise = descent, Regret(descent).promise()


def refine(state: ProofState) -> Steps[None]:
    return state.prices.run(FINE)


def dive(state: ProofState) -> Steps[None]:
    """Again for as long as that beats the search: each try takes other turns."""
    incumbent, failed = state.context.incumbent, 0
    while failed < FAILED_DIVES and not state.context.budget.expired():
        plan = yield from Dive(state.prices).run()
        incumbent.offer(plan)
        failed = 0 if incumbent.plan is plan else failed + 1


def hand_on(state: ProofState) -> Steps[None]:
    """Later stages get the lists in use, and lose the days that can't pay."""
    most = round(LISTS_PER_BOOKED * shapes.booked(state))
    state.columns = [*state.columns, *state.prices.mixture.lists_in_use(most)]
    state.context = evolve(state.context, problem=Regret(state.prices).without_hopeless_days())
    yield 0.0
