"""Simulated annealing that may break limits at a price, and learns each limit's price as it goes."""

import time
from collections.abc import Callable

import numpy as np

from orsched.plugin_api import Budget, Problem, Search
from orsched_plugins.compiled import warm_up
from orsched_plugins.improvers.anneal.loop import anneal
from orsched_plugins.improvers.anneal.state import P, best_plan, new_state, sample_state

MOVES_PER_EFFORT = 1_000_000
STAGES = 50
MAX_STAGE_MOVES = 1_000_000


class Annealer:
    def prepare(self, announce: Callable[[str], None]) -> None:
        warm_up(
            [anneal],
            lambda: anneal(sample_state(), np.zeros((0, 2), np.int64), 0, 0, 1.0, 1.0, 1.0),
            lambda: announce("compiling the annealer; later runs reuse it"),
        )

    def improve(self, problem: Problem, search: Search, budget: Budget) -> None:
        usable = problem.eligible.any(axis=0)
        if not usable.any():
            return
        scores = problem.priority[usable & (problem.priority > 0)]
        unit = float(np.median(scores)) if len(scores) else 1.0
        state = new_state(problem, unit, search.seed)
        placed = np.array([(p, b) for b, own in enumerate(search.start) for p in own], np.int64).reshape(
            -1, 2
        )
        period = int(P["period"] * max(1, len(state.limits) / 500))
        began, seconds = time.monotonic(), budget.seconds_left()
        total = MOVES_PER_EFFORT * (search.effort or 10 * seconds)
        periods = max(1, int(min(MAX_STAGE_MOVES, total / STAGES) / period))
        done, share, reported = 0, 0.0, -np.inf if search.objective is None else search.objective
        state.scalars["best"] = reported
        while share < 1 and not budget.expired():
            temperature = unit * P["t0"] * (P["t1"] / P["t0"]) ** share
            broken = P["rho0"] * (P["rho1"] / P["rho0"]) ** share
            if share > 1 - P["finish"]:
                broken, temperature = 0, temperature / 2
            rise = 1 + P["up"]
            anneal(state, placed, periods, period, temperature, rise, rise ** (-broken / (1 - broken)))
            placed, done = placed[:0], done + periods * period
            if state.scalars["best"][0] > reported:
                reported = state.scalars["best"][0]
                search.report(best_plan(state))
            share = done / total if search.effort else (time.monotonic() - began) / seconds
