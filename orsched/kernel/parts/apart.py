"""Proves each independent part on its own, and adds up the bounds and the best plans."""

import math

import numpy as np

from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.context import Prover, context_of, cuts_of
from orsched.kernel.parts.part import Part, part_of
from orsched.kernel.state.context import Context
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Column, Ints

# The parts' plans are joined after this much effort. Checking a whole schedule is not free.
JOIN_EVERY = 3.0


def prove_apart(
    whole: Context, groups: list[Ints], columns: list[Column], cuts: list[Cut], prover: Prover
) -> Steps[None]:
    parts: dict[Part, Incumbent] = {}
    tasks = []
    for patients in groups:
        if whole.budget.expired():
            return
        part = part_of(whole.problem, patients)
        context = context_of(part, whole, len(groups))
        own = cuts_of(part, cuts, whole.scale / context.scale)
        parts[part] = context.incumbent
        tasks.append(_in_step(part, context, whole, prover(context, part.columns(columns), own)))
    spent = 0.0
    for effort in whole.crew.lead(tasks):
        if (bound := math.fsum([incumbent.bound for incumbent in parts.values()])) < whole.incumbent.bound:
            whole.incumbent.prove(bound)
        if (spent := spent + effort) > JOIN_EVERY:
            spent = 0.0
            _join(whole, parts)
        yield effort
    whole.incumbent.prove(math.fsum(incumbent.bound for incumbent in parts.values()))
    _join(whole, parts)


def _in_step(part: Part, context: Context, whole: Context, task: Steps[None]) -> Steps[None]:
    """The task, told before each step what the search of the whole has found for its part."""
    seen = promise = None
    while not whole.budget.expired():
        if (plan := whole.incumbent.plan) is not seen and plan is not None:
            context.incumbent.offer(part.plan(seen := plan))
        if context.hints.promise is not promise:
            if whole.hints.promise is None:
                whole.hints.promise = np.zeros(len(whole.problem.priority))
            whole.hints.promise[part.patients] = promise = context.hints.promise
        if context.incumbent.finished.is_set():
            if whole.hints.settled is not None:
                whole.hints.settled[part.patients] = True
            return
        if (effort := next(task, None)) is None and not context.incumbent.finished.is_set():
            return
        yield effort or 0.0


def _join(whole: Context, parts: dict[Part, Incumbent]) -> None:
    best = whole.incumbent.plan
    lists: list[tuple[int, ...]] = [()] * len(whole.problem.day)
    for part, incumbent in parts.items():
        if best is not None:
            incumbent.offer(part.plan(best))
        if incumbent.plan is None:
            return
        part.write(incumbent.plan, lists)
    whole.incumbent.offer(tuple(lists))
