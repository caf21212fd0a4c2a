"""What a run knows so far: its best schedule and its proven bound. Shared by the threads."""

import math
import threading

import numpy as np

from orsched.kernel.plans import plan_blocks, plan_value
from orsched.model.errors import PluginError
from orsched.model.rules import Demands, Violation, broken_rules
from orsched.model.schedule import tolerance
from orsched.plugin_api import Floats, Ints, Plan, Problem


def priority_step(priorities: Floats) -> float:
    """A number that every priority, and so every objective, is a multiple of; 0 if none is found."""
    for digits in range(7):
        scaled = priorities * 10**digits
        whole = np.round(scaled)
        if np.all(np.abs(scaled - whole) <= 1e-13 * scaled):
            return int(np.gcd.reduce(whole.astype(np.int64))) / 10.0**digits
    return 0.0


class Record:
    def __init__(self, problem: Problem, demands: Demands, gap: float) -> None:
        self.problem, self._demands, self._gap = problem, demands, gap
        possible = problem.eligible.any(axis=0)
        self.scale = float(problem.priority[possible].max(initial=0.0)) or 1.0
        self._step = priority_step(problem.priority[possible])
        self._lock = threading.RLock()
        self.finished = threading.Event()  # the gap is closed, or the run is told to stop
        self.phase = "starting"
        self.plan: Plan | None = None
        self.objective = -math.inf
        self.bound = math.inf  # -inf: no schedule exists
        self.warnings: list[str] = []
        # Hints for the improver.
        self.partial_plan: Plan = ((),) * len(problem.day)
        self.bed_duals: Floats | None = None
        self.ward_plan: Ints | None = None
        hopeless = (problem.mandatory & ~possible).any()
        self.prove(-math.inf if hopeless else math.fsum(problem.priority[possible]))

    def offer(self, plan: Plan) -> list[Violation]:
        """Keep the plan if it is better than the best and legal. Returns the rules that stood in the way."""
        value = plan_value(self.problem, plan)
        if value <= self.objective + 1e-12 * value:
            return []
        broken = broken_rules(self.problem.instance, plan_blocks(self.problem, plan), self._demands)
        with self._lock:
            if not broken and value > self.objective:
                self.plan, self.objective = plan, value
                self._review()
        return broken

    def rounded(self, bound: float) -> float:
        """The bound, lowered to the nearest objective that a schedule can have."""
        if not math.isfinite(bound):
            return bound
        noise = 1e-6 * max(self.scale, abs(bound))  # of the solvers' arithmetic
        if bound < -noise:
            return -math.inf
        if self._step <= 2 * noise:
            return max(0.0, float(f"{bound:.13g}"))
        return round(math.floor((bound + noise) / self._step) * self._step, 7)

    def beaten(self, bound: float) -> bool:
        """Whether a part of the search with this bound can hold nothing better than the best schedule."""
        slack = 0.9 * tolerance(self.objective) if self.plan is not None else 0.0
        return self.rounded(bound) <= self.objective + slack

    def prove(self, bound: float) -> None:
        """Take note that no schedule is better than `bound`."""
        with self._lock:
            self.bound = min(self.bound, self.rounded(bound))
            self._review()

    def _review(self) -> None:
        if self.objective > self.bound + 1e-5 * max(self.scale, self.objective):
            raise PluginError(
                f"A schedule worth {self.objective:.10g} beats the bound {self.bound:.10g}: "
                "the pricer or the master claimed a false bound. orsched.testing can check them."
            )
        self.bound = max(self.bound, self.objective)
        near = self.plan is not None and self.bound <= self.objective * (1 + self._gap)
        if near or self.beaten(self.bound):
            self.finished.set()

    def best(self) -> tuple[Plan | None, float]:
        with self._lock:
            return self.plan, self.objective

    def standing(self) -> tuple[Plan | None, float | None, float | None]:
        """The plan, its objective and the bound at one moment, with None for what there isn't."""
        with self._lock:
            bound = self.bound if math.isfinite(self.bound) else None
            return self.plan, None if self.plan is None else self.objective, bound
