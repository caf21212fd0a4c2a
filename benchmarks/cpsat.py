"""The CP-SAT peer: a circuit through each block's patients, or a knapsack where the order doesn't matter."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from orsched.plugin_api import Plan, Problem

SCALE = 10_000  # CP-SAT takes whole priorities; rounding them up keeps its bound true
MAX_ARCS = 3_000_000


def _one_goal_of_several(problem: Problem) -> bool:
    """Such a problem has priorities of its own, or holds on to what earlier goals reached."""
    patients = problem.instance.patients
    return (
        problem.priority.tolist() != [patient.priority for patient in patients]
        or problem.mandatory.tolist() != [patient.required for patient in patients]
        or any(limit.kind == "floor" for limit in problem.limits)
    )


class Model:
    def __init__(self, problem: Problem) -> None:
        if _one_goal_of_several(problem):
            raise NotImplementedError(
                "CP-SAT has one goal here, so it can't model urgent-first or very wide priorities"
            )
        self.problem, self.model = problem, cp_model.CpModel()
        self.inside: list[dict[int, Any]] = [
            {p: self.model.new_bool_var("") for p in np.flatnonzero(row).tolist()} for row in problem.eligible
        ]
        self.arcs: list[dict[tuple[int, int], Any]] = [{} for _ in self.inside]
        self.holds: list[dict[int, Any]] = []  # by block, then by position in `Problem.held`
        self.busy: list[Any] = []
        self.used: list[Any] = []
        cases = problem.cases
        # Early and late cases cost nothing where the two turnovers are the same.
        parted = cases.rank is not None and cases.same_surgeon != cases.other_surgeon
        self.ordered = cases.matrix is not None or parted or cases.same_surgeon > cases.other_surgeon
        if self.ordered and sum(len(own) ** 2 for own in self.inside) > MAX_ARCS:
            raise MemoryError("the circuits would not fit")
        for block in range(len(self.inside)):
            self._block(block)
        self._week()

    def _block(self, block: int) -> None:
        problem, model, cases, inside = self.problem, self.model, self.problem.cases, self.inside[block]
        used, minutes = model.new_bool_var(""), int(problem.minutes[block])
        model.add_max_equality(used, [0, *inside.values()])
        self.used.append(used)
        self.holds.append(self._any_of(block, lambda p: cases.held([p])))
        for cap in problem.caps[block]:
            model.add(sum(int(cap.amount[p]) * x for p, x in inside.items()) <= cap.capacity)
        if len(problem.block_pools[block]) > 1:
            pools = [
                (model.new_bool_var(""), set(problem.pools[k].tolist())) for k in problem.block_pools[block]
            ]
            model.add_at_most_one(chosen for chosen, _ in pools)
            for p, x in inside.items():
                model.add_bool_or([~x, *(chosen for chosen, members in pools if p in members)])
        surgery, count = sum(int(cases.duration[p]) * x for p, x in inside.items()), sum(inside.values())
        self.busy.append(surgery + problem.least_turnover * (count - used))
        minutes -= self._margin(block, count)
        model.add(self.busy[-1] <= minutes)  # redundant beside the rest, but it tightens the relaxation
        if self.ordered:
            model.add(surgery + self._circuit(block, used) <= minutes)
        elif cases.same_surgeon != cases.other_surgeon:
            present = self.holds[block]
            if cases.needs:  # only a case's own surgeon bears on its turnovers
                present = self._any_of(block, lambda p: {int(cases.surgeon[p])} - {-1})
            groups = sum(present.values()) + sum(x for p, x in inside.items() if cases.surgeon[p] < 0)
            model.add(
                surgery + cases.same_surgeon * (count - groups) + cases.other_surgeon * (groups - used)
                <= minutes
            )

    def _margin(self, block: int, count: Any) -> Any:
        """Whole minutes whose square covers the list's variance. A single case needs none."""
        model, variance, inside = self.model, self.problem.cases.variance, self.inside[block]
        if variance is None or not inside:
            return 0
        cases, minutes = self.problem.cases, int(self.problem.minutes[block])
        ratio = max(variance[p] / (cases.duration[p] + self.problem.least_turnover) for p in inside)
        most = math.ceil(math.sqrt(ratio * (minutes + self.problem.least_turnover)))
        margin, square = model.new_int_var(0, most, ""), model.new_int_var(0, most**2, "")
        model.add_multiplication_equality(square, [margin, margin])
        covers = model.add(
            sum(math.ceil(SCALE * variance[p] - 1e-6) * x for p, x in inside.items()) <= SCALE * square
        )
        if any(cases.duration[p] + math.sqrt(variance[p]) + 1 > minutes for p in inside):
            several = model.new_bool_var("")
            model.add(count <= 1).only_enforce_if(~several)
            covers.only_enforce_if(several)
        return margin

    def _any_of(self, block: int, keys: Callable[[int], set[int]]) -> dict[int, Any]:
        """For each of the patients' keys, whether the block has a patient with it."""
        having = defaultdict(list)
        for p, x in self.inside[block].items():
            for key in keys(p):
                having[key].append(x)
        found = {key: self.model.new_bool_var("") for key in sorted(having)}
        for key, there in found.items():
            self.model.add_max_equality(there, having[key])
        return found

    def _circuit(self, block: int, used: Any) -> Any:
        """Returns the turnovers' sum. Patient -1 is the block's door."""
        cases, inside, arcs = self.problem.cases, self.inside[block], self.arcs[block]
        minutes = int(self.problem.minutes[block])
        pairs = {pair for p in inside for pair in ((-1, p), (p, -1))}
        for pool in self.problem.block_pools[block]:
            pairs.update(permutations(self.problem.members(block, pool).tolist(), 2))
        for a, b in sorted(pairs):
            if -1 in (a, b) or cases.fits((a, b), minutes):
                arcs[a, b] = self.model.new_bool_var("")
        node = {p: k for k, p in enumerate([-1, *inside])}
        loops = [(0, 0, ~used), *((node[p], node[p], ~x) for p, x in inside.items())]
        self.model.add_circuit([*loops, *((node[a], node[b], x) for (a, b), x in arcs.items())])
        return sum(cases.turnover(a, b) * x for (a, b), x in arcs.items() if -1 not in (a, b))

    def _week(self) -> None:
        problem, model = self.problem, self.model
        places, taken = defaultdict(list), defaultdict(list)
        for day, inside in zip(problem.day.tolist(), self.inside, strict=True):
            for p, x in inside.items():
                places[p].append(x)
                for row, amount in problem.stocks.taken(p, day):
                    taken[row].append(amount * x)
        for p, mandatory in enumerate(problem.mandatory):
            (model.add_exactly_one if mandatory else model.add_at_most_one)(places[p])
        for row, capacity in enumerate(problem.stocks.capacity.tolist()):
            model.add(sum(taken[row]) <= capacity)
        for group in problem.overlaps:
            for h, held in enumerate(problem.held):
                model.add(sum(self.holds[b][h] for b in group if h in self.holds[b]) <= held.count)
        model.add(sum(self.busy) >= problem.min_busy)
        worth = np.ceil(SCALE * problem.worth - 1e-6).astype(np.int64).tolist()
        gains = (
            worth[day][p] * x
            for day, own in zip(problem.day, self.inside, strict=True)
            for p, x in own.items()
        )
        costs = (
            math.floor(SCALE * cost + 1e-6) * x for cost, x in zip(problem.block_cost, self.used, strict=True)
        )
        model.maximize(sum(gains) - sum(costs))

    def hint(self, plan: Plan) -> None:
        for own, inside, arcs in zip(plan, self.inside, self.arcs, strict=True):
            route = set(pairwise([-1, *own, -1]))
            for key, x in (*inside.items(), *arcs.items()):
                self.model.add_hint(x, key in own or key in route)

    def plan(self, value: Callable[[Any], int]) -> Plan:
        lists = []
        for inside, arcs in zip(self.inside, self.arcs, strict=True):
            own = sorted(
                (p for p, x in inside.items() if value(x)), key=self.problem.cases.surgeon.__getitem__
            )
            if self.ordered and own:
                after = dict(pair for pair, x in arcs.items() if -1 in pair or pair[0] in own if value(x))
                own = [after[-1]]
                while after[own[-1]] != -1:
                    own.append(after[own[-1]])
            lists.append(self.problem.cases.in_order(own))
        return tuple(lists)


def solve(
    problem: Problem,
    start: Plan | None,
    seconds_left: Callable[[], float],
    report: Callable[[Plan | None, float], None],
) -> None:
    model = Model(problem)
    if start is not None:
        model.hint(start)

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            report(model.plan(self.value), self.best_objective_bound / SCALE)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds_left(), 0.1)
    solver.parameters.num_workers = 2
    # With the default presolve, CP-SAT spends a short limit probing the circuits and never searches.
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.max_presolve_iterations = 1
    solver.best_bound_callback = lambda bound: report(None, bound / SCALE)
    status = solver.solve(model.model, Watcher())
    if status == cp_model.INFEASIBLE:
        report(None, -math.inf)
    elif status == cp_model.OPTIMAL:  # no callback tells of a proof that ends the search
        report(None, solver.best_objective_bound / SCALE)
