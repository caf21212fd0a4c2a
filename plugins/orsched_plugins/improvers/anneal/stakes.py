"""What is at stake in a problem: each patient's worth, and the scale of the search's prices."""

from weakref import WeakKeyDictionary

import numpy as np
from attrs import frozen

from orsched.plugin_api import Floats, Problem


@frozen(eq=False)
class Stakes:
    best: Floats  # by patient: their worth on their best day
    by_day: Floats  # as `Problem.worth`; empty if no patient's day matters
    unit: float  # what a typical choice wins or loses


_known: WeakKeyDictionary[Problem, Stakes] = WeakKeyDictionary()  # every turn and thread asks


def stakes_of(problem: Problem) -> Stakes:
    if problem not in _known:
        _known[problem] = _stakes(problem)
    return _known[problem]


def _stakes(problem: Problem) -> Stakes:
    worth, usable = problem.worth, problem.eligible.any(axis=0)
    best = worst = worth[0]
    by_day = np.zeros((0, 0))
    if worth.strides[0] and (worth != best).any():
        possible = problem.possible_days
        best = np.where(usable, worth.max(axis=0, where=possible, initial=-np.inf), 0.0)
        worst = np.where(usable, worth.min(axis=0, where=possible, initial=np.inf), 0.0)
        by_day = np.require(worth, np.float64, ["C", "W"])  # as a rule no copy: it may be large
    swing = (best - worst)[usable]
    costs = np.concatenate([swing, problem.block_cost])
    # A mandatory patient's worth is the same in every plan, and could drown the costs.
    choices = best[usable & ~problem.mandatory] if costs.any() else best[usable]
    unit = _typical(choices) or _typical(costs) or 1.0
    if (typical_swing := float(np.median(swing))) > 0:
        # Most moves change only a day. A finer unit tells days apart, and too fine a one freezes who is in.
        unit = float(np.clip(2 * typical_swing, unit / 3, unit))
    return Stakes(best, by_day, unit)


def _typical(amounts: Floats) -> float:
    positive = amounts[amounts > 0]
    return float(np.median(positive)) if len(positive) else 0.0
