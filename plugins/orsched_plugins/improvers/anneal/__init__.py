"""Simulated annealing that may break limits at a price, and learns each limit's price as it goes."""

from collections.abc import Callable
from functools import cache

import numpy as np

from orsched.plugin_api import Budget, Problem, Search
from orsched_plugins import sidecar
from orsched_plugins.compiled import warm_up
from orsched_plugins.improvers.anneal.chain import NOBODY
from orsched_plugins.improvers.anneal.loop import anneal
from orsched_plugins.improvers.anneal.params import AnnealParams
from orsched_plugins.improvers.anneal.parts import no_parts
from orsched_plugins.improvers.anneal.state import sample_state
from orsched_plugins.improvers.anneal.turn import Turn


class Annealer:
    params = AnnealParams()  # a subclass may tune them

    def prepare(self, announce: Callable[[str], None]) -> None:
        compiling = cache(lambda: announce("compiling the annealer; later runs reuse it"))  # said once
        if sidecar.is_compiling(sidecar.ANNEALER):
            compiling()
            sidecar.wait_for(sidecar.ANNEALER)
        warm_up([anneal], lambda: anneal(sample_state(), NOBODY, np.zeros((0, 4)), 0, no_parts()), compiling)

    def improve(self, problem: Problem, search: Search, budget: Budget) -> None:
        if problem.eligible.any():
            Turn(problem, search, budget, self.params).run()
