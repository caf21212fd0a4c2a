"""A subproblem as PathWyse's network. It is described in the host, and built and solved in a worker."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from attrs import frozen

from orsched.plugin_api import Cases, Floats, Ints, Subproblem
from orsched_plugins.pricers.shortcuts import grouping_is_safe, turnover_range

# PathWyse adds costs in 32-bit integers, and joins two half paths.
LARGEST_COST = 900_000_000
OPTIMAL = 2  # PathWyse's status of a path

Arc = tuple[int, int, int, int]  # from, to, cost, minutes


@frozen
class Paths:
    lists: list[list[int]]  # best first
    bound: float | None  # on any path's value, if the exact algorithm finished


@frozen(eq=False, kw_only=True)
class Network:
    """Node k is `patients[k]`, and `cases` goes by node. Then come the origin and the destination."""

    patients: Ints
    cases: Cases
    profit: Floats
    fee: Floats  # paid on an arc into the node, unless it comes from a case of the same surgeon
    minutes: int
    caps: list[tuple[list[int], int]]  # each a further resource: amounts by node, and the capacity
    exact: bool

    @classmethod
    def of(cls, subproblem: Subproblem, patients: Ints, profit: Floats, fee: Floats) -> "Network":
        cases = subproblem.cases
        matrix = None if cases.matrix is None else cases.matrix[np.ix_(patients, patients)]
        rank = None if cases.rank is None else cases.rank[patients]
        turnovers = cases.same_surgeon, cases.other_surgeon, matrix
        own = Cases(cases.duration[patients], cases.surgeon[patients], *turnovers, rank)
        caps = [(cap.amount[patients].tolist(), cap.capacity) for cap in subproblem.caps]
        minutes, exact = int(subproblem.minutes), subproblem.exact
        return cls(
            patients=patients, cases=own, profit=profit, fee=fee, minutes=minutes, caps=caps, exact=exact
        )

    def solve(self) -> Paths:
        from routepricer import PWSolver

        size, solver = len(self.patients), PWSolver()
        scale, floor = self._scale()
        arcs = list(self._arcs(scale, floor))
        solver.createProblem()
        solver.setNumNodes(max(head for _, head, _, _ in arcs) + 1)
        solver.setOrigin(size)
        solver.setDestination(size + 1)
        solver.setDirected(True)
        solver.setCyclic(True)
        solver.setSymmetric(False)
        solver.initProblem()
        solver.addResource("TIME")
        solver.setResBounds(0, 0, self.minutes)
        for tail, head, cost, minutes in arcs:
            solver.addArc(tail, head)
            solver.setArcCost(tail, head, cost)
            solver.setResArcConsumption(0, tail, head, minutes)
        for resource, (amounts, capacity) in enumerate(self.caps, 1):
            solver.addResource("CAP")
            solver.setResBounds(resource, 0, capacity)
            for node, amount in enumerate(amounts):
                solver.setResNodeConsumption(resource, node, amount)
        solver.buildProblem()
        solver.setAlgorithms(["PWDefault" if self.exact else "PWDefaultRelaxDom"])
        solver.solve()
        return self._read(solver, scale)

    def _scale(self) -> tuple[float, float]:
        """How many integer steps make a unit of value, and a loss that no path can make up for."""
        least, _ = turnover_range(self.cases, np.arange(len(self.patients)))
        # The relaxations visit a node more than once, so only the minutes limit a path's cases.
        most_cases = (self.minutes + least) // (int(self.cases.duration.min()) + least)
        gain = float(self.profit.max())
        floor = -most_cases * gain
        loss = -max(floor, float((self.profit - self.fee).min()))
        return LARGEST_COST / (most_cases * max(gain, loss)), floor

    def _arcs(self, scale: float, floor: float) -> Iterator[Arc]:
        cases, size = self.cases, len(self.patients)
        duration, surgeon = cases.duration.tolist(), cases.surgeon.tolist()
        # PathWyse minimises. Values are rounded up, so that its optimum bounds the true one.
        stay = [-math.ceil(max(floor, value) * scale) for value in self.profit]
        enter = [-math.ceil(max(floor, value) * scale) for value in self.profit - self.fee]
        one_order = grouping_is_safe(cases)
        shortest_detour = 2 * turnover_range(cases, np.arange(size))[0] + min(duration)
        origin, destination, spare_node = size, size + 1, size + 2
        yield origin, destination, 0, 0
        for a in range(size):
            yield origin, a, enter[a], duration[a]
            yield a, destination, 0, 0
            for b in range(size):
                if a == b or (one_order and (surgeon[b], b) < (surgeon[a], a)) or not cases.may_follow(a, b):
                    continue
                turnover = cases.turnover(a, b)
                if duration[a] + turnover + duration[b] > self.minutes:
                    continue
                cost = stay[b] if surgeon[a] == surgeon[b] else enter[b]
                if one_order or turnover <= shortest_detour:
                    yield a, b, cost, turnover + duration[b]
                else:
                    # PathWyse writes off a neighbour that is too far, though a way round may be shorter.
                    # With a node in the middle of the arc, it writes off only that node.
                    yield a, spare_node, 0, turnover + duration[b]
                    yield spare_node, b, cost, 0
                    spare_node += 1

    def _read(self, solver: Any, scale: float) -> Paths:
        found = sorted(range(solver.getNumberOfSolutions()), key=solver.getSolutionObjective)
        tours = ([node for node in solver.getSolutionTour(k) if node < len(self.patients)] for k in found)
        lists = [self.patients[tour].tolist() for tour in tours if tour and len(set(tour)) == len(tour)]
        proven = self.exact and found and solver.getSolutionStatus(found[0]) == OPTIMAL
        return Paths(lists, max(0.0, -solver.getSolutionObjective(found[0]) / scale) if proven else None)
