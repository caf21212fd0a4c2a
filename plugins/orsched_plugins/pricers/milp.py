"""The paper's subproblem as a mixed-integer program, solved on the run's master."""

import math

import numpy as np

from orsched.plugin_api import Budget, Floats, MipBuilder, Priced, SolverLimitError, Subproblem
from orsched_plugins.pricers.margins import with_margins
from orsched_plugins.pricers.shortcuts import best_lists, worth_trying

QUICK_CANDIDATES = 12
QUICK_NODES = 20
MOST_CANDIDATES = 1_000  # the model has a variable and a row for each pair


class MilpPricer:
    heeds_hospital_rules = True

    def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        return with_margins(self._price, subproblem, budget)

    def _price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        patients = worth_trying(subproblem)
        if not len(patients):
            return Priced([], 0.0)
        whole = subproblem.exact or len(patients) <= QUICK_CANDIDATES
        if not whole:
            per_minute = subproblem.profit[patients] / subproblem.cases.duration[patients]
            patients = patients[np.argsort(-per_minute, kind="stable")[:QUICK_CANDIDATES]]
        if len(patients) > MOST_CANDIDATES:
            size = f"{MOST_CANDIDATES:,} candidates for a block, not {len(patients):,}"
            raise SolverLimitError(f"The pricer 'milp' takes at most {size}. Use --pricer fast.")
        model = _Model(subproblem, patients.tolist())
        if not model.add_order(budget):
            return Priced([])
        mip = model.builder.build(node_limit=None if subproblem.exact else QUICK_NODES)
        solution = subproblem.master.solve_mip(mip, budget)
        lists = [] if solution.values is None else [model.read(solution.values)]
        proven = whole and math.isfinite(solution.bound)
        return Priced(
            best_lists(subproblem, lists), max(0.0, solution.bound * model.unit) if proven else None
        )


class _Model:
    def __init__(self, subproblem: Subproblem, patients: list[int]) -> None:
        self.subproblem, self.builder = subproblem, MipBuilder()
        # A solver's tolerances are absolute, so profits are given in units of the largest.
        self.unit = float(subproblem.profit[patients].max())
        self.chosen = {p: self.builder.variable(subproblem.profit[p] / self.unit) for p in patients}
        self.starts_at = {p: self.builder.variable(upper=self._latest(p), integer=False) for p in patients}
        self._add_fees()
        for cap in subproblem.caps:
            self.builder.row(
                ((x, cap.amount[p]) for p, x in self.chosen.items() if cap.amount[p]), upper=cap.capacity
            )

    def _latest(self, patient: int) -> int:
        return self.subproblem.minutes - int(self.subproblem.cases.duration[patient])

    def _add_fees(self) -> None:
        present: dict[int, int] = {}
        for patient, chosen in self.chosen.items():
            for held in sorted(self.subproblem.cases.held([patient])):
                if (fee := self.subproblem.held_cost[held]) > 0:
                    if held not in present:
                        present[held] = self.builder.variable(-fee / self.unit)
                    self.builder.row([(chosen, 1), (present[held], -1)], upper=0)

    def add_order(self, budget: Budget) -> bool:
        """Chain the chosen patients from a first to a last. False if the budget ran out."""
        builder, cases, minutes = self.builder, self.subproblem.cases, self.subproblem.minutes
        first = {p: builder.variable() for p in self.chosen}
        builder.row(((variable, 1) for variable in first.values()), upper=1)
        entering = {p: [first[p]] for p in self.chosen}
        length = [(chosen, int(cases.duration[p])) for p, chosen in self.chosen.items()]
        for a in self.chosen:
            if budget.expired():
                return False
            leaving = []
            for b in self.chosen:
                turnover = cases.turnover(a, b)
                wait = int(cases.duration[a]) + turnover
                if a != b and wait <= self._latest(b) and cases.may_follow(a, b):
                    follows = builder.variable()
                    leaving.append((follows, 1))
                    entering[b].append(follows)
                    length.append((follows, turnover))
                    latest = self._latest(a)
                    later = [(self.starts_at[b], 1), (self.starts_at[a], -1), (follows, -wait - latest)]
                    builder.row(later, lower=-latest)
            builder.row([*leaving, (self.chosen[a], -1)], upper=0)  # the slack is the paper's "last"
        for p, chosen in self.chosen.items():
            builder.row([*((variable, 1) for variable in entering[p]), (chosen, -1)], 0, 0)
        # The start times imply this row, but without it the relaxation takes every patient.
        builder.row(length, upper=minutes)
        return True

    def read(self, values: Floats) -> list[int]:
        chosen = (p for p, variable in self.chosen.items() if values[variable] > 0.5)
        return sorted(chosen, key=lambda p: values[self.starts_at[p]])
