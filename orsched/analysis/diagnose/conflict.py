"""Finds a small set of demands that can't all be met.

A demand leaves the conflict only once a solve without it ends infeasible, so what remains is always proven.
"""

from collections.abc import Callable, Sequence
from typing import Any

from orsched.analysis.diagnose.relaxed import Demand, Relaxer
from orsched.analysis.diagnose.wording import conflict_lines, remedies
from orsched.analysis.trials import Trials
from orsched.model.notice import Notice, notices
from orsched.model.overrun import NO_MARGIN
from orsched.model.patient import Patient
from orsched.model.schedule import Status

# Up to here the compact MILP is quick, and it settles what the relaxations leave open.
MAX_COMPACT_PATIENTS = 12


class Conflict:
    """Starts as all demands on `patients`, or on all who are required, but the minimum utilization."""

    def __init__(self, trials: Trials, patients: Sequence[Patient] = ()) -> None:
        self._trials, self._instance = trials, trials.instance
        self._relaxer = Relaxer(trials.problem)
        # Those who compete for the same things stand together, so that whole groups go at once.
        required = sorted(
            patients or (p for p in self._instance.patients if p.required),
            key=lambda p: (p.specialty, p.surgeon or ""),
        )
        self._patients = [Demand("patient", patient.id) for patient in required]
        self._limits = self._relaxer.demands_on(required)
        self._minimal = True

    def verdict(self, share: float) -> Status:
        return self._solve([*self._patients, *self._limits], share) if self._patients else "feasible"

    def narrowed(self) -> list[Notice]:
        """Shrink the conflict, which must be known to be one, and put it in words."""
        if not self._patients:
            text = (
                "No patient is mandatory and there is no minimum utilization, so this input has a schedule."
            )
            return [Notice(text, "schedule_exists")]
        patients = self._shrunk(
            self._patients, lambda rest: bool(rest) and self._clash([*rest, *self._limits])
        )
        named = [self._instance.patient(demand.patient) for demand in patients]
        limits = self._shrunk(self._relaxer.demands_on(named), lambda rest: self._clash([*patients, *rest]))
        lines = [
            "These demands can't all be met:",
            *(
                f"- {line}"
                for line in conflict_lines(self._instance, named, limits, self._trials.demands.max_overrun)
            ),
            *remedies(limits),
        ]
        if self._minimal:
            lines.append("Waiving any one of these patients ends this conflict; the week may hold others.")
        else:
            lines.append("A longer time limit may narrow this down.")
        return notices("conflicting_demands", *lines)

    def _shrunk(self, demands: list[Demand], clash: Callable[[list[Demand]], bool]) -> list[Demand]:
        """Drop runs of demands while the rest still clash: all at first, then halves, down to single ones."""
        size = len(demands)
        while size:
            k = 0
            while k < len(demands):
                if self._trials.budget.expired():
                    self._minimal = False
                    return demands
                if clash(rest := demands[:k] + demands[k + size :]):
                    demands = rest
                else:
                    k += size
            size = 0 if size == 1 else (min(size, len(demands)) + 1) // 2
        return demands

    def _clash(self, demands: Sequence[Demand]) -> bool:
        status = self._solve(demands, 0.15)
        self._minimal &= status != "unknown"
        return status == "infeasible"

    def _solve(self, demands: Sequence[Demand], share: float) -> Status:
        relaxed, limits = self._relaxer.week(demands)
        options: dict[str, Any] = {"min_utilization": 0, "extra_weekend_beds": 0, "urgent_first": 0}
        options |= {"limits": limits, "costs": ()}
        options |= {} if Demand("policy") in demands else {"policy": "open"}
        options |= {} if Demand("margin") in demands else {"max_overrun": NO_MARGIN}
        for method in ("cg", "compact")[: 1 + (len(relaxed.patients) <= MAX_COMPACT_PATIENTS)]:
            result = self._trials.solve(relaxed, share, "looking for a conflict", method=method, **options)
            if result.status != "unknown":
                break
        return result.status
