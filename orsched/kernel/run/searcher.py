"""The task that gives the improver its turns."""

import itertools
import math
import time

from orsched.kernel.filling import topped_up
from orsched.kernel.plans import as_patients
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import EFFORT_PER_SECOND, Steps
from orsched.model.log import logger
from orsched.plugin_api import Plan, Search

log = logger(__name__)

MIN_TURN_SECONDS = 0.01  # an improver that returns at once must not spin
GROWTH = 4.0
PROOF_SHARE = 0.35
PATIENCE = 0.25  # the share of the work that may go into short turns while waiting
LAST_TURN = 12  # once no more than this many turns would fit, the next takes all that is left


def search(context: Context, stream: int, effort: float | None, *, may_help: bool = False) -> Steps[None]:
    """Short turns give a schedule early and settle easy weeks; long ones give the best schedules.

    `effort` is this task's share of the work, if the run is limited by work. With `may_help`, the thread
    also proves parts while several are open.
    """
    incumbent, budget, improver = context.incumbent, context.budget, context.plugins.improver
    hints = context.hints
    length = max(0.5, len(context.problem.day) / 50)
    left, pace, spent, informed = effort or math.inf, EFFORT_PER_SECOND, 0.0, False
    for turn in itertools.count():
        if effort is None:
            left = budget.seconds_left() * pace
        if left <= 0:
            return
        # The wards' plans often end the search, and prices focus it, so turns stay short until either.
        waiting = hints.ward_plan is None and hints.promise is None and spent + length < PATIENCE * left
        helping = may_help and context.crew.is_wanted
        if informed and not helping:
            length *= GROWTH
        informed = informed or not waiting
        last = not waiting and not helping and left < LAST_TURN * length
        if last and turn:
            yield PROOF_SHARE * left  # on a shared thread, this is the bound's last chance
            left = left if effort else budget.seconds_left() * pace
        length, began = left if last else length, time.monotonic()
        plan, objective = incumbent.best()
        request = Search(
            start=hints.partial_plan if plan is None else plan,
            objective=None if plan is None else objective,
            bound=incumbent.bound,
            bed_duals=hints.bed_duals,
            effort=None if last and effort is None else length,
            seed=hash((context.settings.seed, stream, turn)) % 2**32,
            ward_plan=hints.ward_plan,
            best=incumbent.best,
            settled=lambda: hints.settled if incumbent.trusts_solvers else None,
            promise=lambda: hints.promise,
            report=lambda plan: _hand_in(context, plan),
        )
        with improver.blamed():
            improver.plugin.improve(context.problem, request, budget)
        seconds = time.monotonic() - began
        if effort is None:
            pace = min(EFFORT_PER_SECOND, length / max(seconds, 1e-3))
            time.sleep(max(0.0, MIN_TURN_SECONDS - seconds))
        left, spent = left - length, spent + length
        yield length
        if helping:
            yield from context.crew.help(seconds)


def _hand_in(context: Context, given: Plan) -> None:
    problem, improver = context.problem, context.plugins.improver
    try:
        plan = tuple(as_patients(problem, patients) for patients in given)
        if len(plan) != len(problem.day):
            raise ValueError(f"it has {len(plan)} lists for {len(problem.day)} blocks")
    except (ValueError, TypeError) as error:
        raise improver.fault(f"returned an illegal schedule: {error}") from None
    if broken := context.incumbent.offer(plan):
        if problem.basic:
            raise improver.fault(f"returned an illegal schedule: {broken[0]}")
        # It may know only the basic rules, so what holds of its plan is taken.
        log.debug("the improver %r broke %s, and its plan is mended", improver.name, broken[0].rule)
        context.incumbent.offer(topped_up(problem, plan))
