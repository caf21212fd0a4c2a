"""Pricing on the PathWyse library, as in the paper: a list is a path, and its minutes are a resource."""

import math
from collections.abc import Sequence
from importlib.util import find_spec

import numpy as np

from orsched.plugin_api import Budget, Floats, Ints, Priced, SolverLimitError, Subproblem
from orsched_plugins.pricers.margins import with_margins
from orsched_plugins.pricers.pathwyse.network import Network, Paths
from orsched_plugins.pricers.pathwyse.workers import PathwyseWorkers
from orsched_plugins.pricers.shortcuts import best_lists, clearly_improves, grouping_is_safe, worth_trying

QUICK_CANDIDATES = 300
MOST_CANDIDATES = 3_000  # the network has an arc for each pair


class PathwysePricer:
    heeds_hospital_rules = True

    def __init__(self) -> None:
        if find_spec("routepricer") is None:  # only the workers import it
            raise ModuleNotFoundError("No module named 'routepricer'")
        self._workers = PathwyseWorkers()

    def close(self) -> None:
        self._workers.close()

    def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        return with_margins(self._price, subproblem, budget)

    def _price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        cases, patients = subproblem.cases, worth_trying(subproblem)
        if not len(patients):
            return Priced([], 0.0)
        if not subproblem.exact:
            per_minute = subproblem.profit[patients] / cases.duration[patients]
            patients = patients[np.argsort(-per_minute, kind="stable")[:QUICK_CANDIDATES]]
        if len(patients) > MOST_CANDIDATES:
            size = f"{MOST_CANDIDATES:,} candidates for a block, not {len(patients):,}"
            raise SolverLimitError(f"The pricer 'pathwyse' takes at most {size}. Use --pricer fast.")
        fees = np.append(subproblem.surgeon_cost, 0.0)[cases.surgeon[patients]]
        paths = self._solve(subproblem, patients, subproblem.profit[patients], fees, budget)
        lists = best_lists(subproblem, paths.lists)
        if not subproblem.exact or paths.bound is None:
            return Priced(lists)
        # A path pays a surgeon's fee each time they take over. That is too often if the only order that
        # fits has someone else's case between two of theirs. For equipment and further surgeons it pays none.
        further = cases.needs and any(subproblem.held_cost[h] for p in patients for h in cases.needs[p])
        if not further and (grouping_is_safe(cases) or not fees.any()):
            return Priced(lists, paths.bound)
        if clearly_improves(subproblem, lists):
            return Priced(lists)
        return self._branch_on_fees(subproblem, patients, fees, budget)

    def _branch_on_fees(self, sub: Subproblem, patients: Ints, fees: Floats, budget: Budget) -> Priced:
        """Prove that no list improves, or find one, with no fee on an arc.

        A branch has hired some surgeons or equipment, paid up front, and barred others. Each other surgeon's
        fee is spread over the most minutes that they could operate, so no list is charged too much.
        """
        surgeon, duration = sub.cases.surgeon[patients], sub.cases.duration[patients]
        workload = np.bincount(surgeon + 1, weights=duration)[surgeon + 1]
        spread = fees * duration / np.minimum(workload, sub.minutes)
        bound, holds = 0.0, [sub.cases.held([patient]) for patient in patients]
        lists: list[Sequence[int]] = []
        branches: list[tuple[list[int], list[int]]] = [([], [])]
        while branches:
            hired, barred = branches.pop()
            kept = np.array([own.isdisjoint(barred) for own in holds])
            profit = sub.profit[patients] - np.where(np.isin(surgeon, hired), 0.0, spread)
            paths = self._solve(sub, patients[kept], profit[kept], np.zeros(kept.sum()), budget)
            lists = best_lists(sub, [*lists, *paths.lists])
            if paths.bound is None or clearly_improves(sub, lists):
                return Priced(lists)
            ceiling = paths.bound - math.fsum(sub.held_cost[hired])
            present = sub.cases.held(p for best in paths.lists[:1] for p in best)
            unpaid = [s for s in sorted(present - {*hired}) if sub.held_cost[s] > 0]
            if ceiling <= sub.threshold or not unpaid:
                bound = max(bound, ceiling)
            else:
                dearest = max(unpaid, key=lambda s: float(sub.held_cost[s]))
                branches += [(hired, [*barred, dearest]), ([*hired, dearest], barred)]
        return Priced(lists, bound)

    def _solve(self, sub: Subproblem, patients: Ints, profit: Floats, fees: Floats, budget: Budget) -> Paths:
        if not (profit > 0).any():
            return Paths([], 0.0)
        return self._workers.solve(Network.of(sub, patients, profit, fees), budget) or Paths([], None)
