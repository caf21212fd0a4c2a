"""Branch and price: always split the part of the search whose bound is highest."""

import heapq
import itertools
import math

from attrs import frozen

from orsched.kernel.bounds.branching import Brancher, Decision, Split
from orsched.kernel.colgen.integer import offer_rounded
from orsched.kernel.colgen.loop import ColumnGeneration, Relaxation
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.state.steps import Steps

# A node's column generation stops within this share of the gap: its last rounds barely move the bound.
TOLERANCE = 0.01


@frozen(eq=False)
class Node:
    decisions: tuple[Decision, ...]
    bound: float
    split: tuple[Split, float] | None  # what to branch on, and its value here


class Tree:
    def __init__(self, master: RestrictedMaster) -> None:
        self._master, self._cutoff, self._budget = master, master.cutoff, master.context.budget
        self._brancher = Brancher(master)
        self._open: list[tuple[float, int, Node, tuple[Split, float]]] = []
        self._order = itertools.count()
        self._own_bounds: dict[int, tuple[float, float]] = {}  # of the rows that decisions have changed
        self._unsplit = -math.inf  # the highest bound of a node that is closed or can't be split

    def search(self, root: Relaxation) -> Steps[None]:
        """Ends when no open node could hold a better schedule, or lower the bound by being split."""
        self._keep(self._node((), root))
        while True:
            highest = -self._open[0][0] if self._open else -math.inf
            self._cutoff.prove(max(self._unsplit, highest, self._cutoff.objective))
            if highest <= self._unsplit or self._cutoff.beaten(highest) or self._budget.expired():
                return
            _, _, node, (split, value) = heapq.heappop(self._open)
            for up in False, True:
                decisions = (*node.decisions, self._brancher.decision(split, value, up))
                child = yield from self._solve(decisions, node.bound)
                self._brancher.learn(split, value, up, self._fall(node, child.bound))
                self._keep(child)

    def _keep(self, node: Node) -> None:
        if node.split:
            heapq.heappush(self._open, (-node.bound, -next(self._order), node, node.split))
        else:
            self._unsplit = max(self._unsplit, node.bound)

    def _fall(self, node: Node, bound: float) -> float:
        """In the master's units, in which a node with no solution counts as a fall of 1."""
        fall = (node.bound - max(bound, self._cutoff.objective)) / self._master.context.scale
        return fall if math.isfinite(fall) else 1.0

    def _node(self, decisions: tuple[Decision, ...], relaxation: Relaxation) -> Node:
        split = None
        if relaxation.solution is not None and not self._cutoff.beaten(relaxation.bound):
            offer_rounded(self._master, relaxation.solution)
            split = self._brancher.best_split(relaxation.solution)
        return Node(decisions, relaxation.bound, split)

    def _solve(self, decisions: tuple[Decision, ...], bound: float) -> Steps[Node]:
        self._enter(decisions)
        relaxation = Relaxation(bound=bound)
        tolerance = TOLERANCE * self._cutoff.gap_to(bound)
        yield from ColumnGeneration(self._master, relaxation, self._budget, tolerance).run()
        node = self._node(decisions, relaxation)
        if tolerance and node.split is None and not self._cutoff.beaten(node.bound):
            yield from ColumnGeneration(self._master, relaxation, self._budget).run()
            node = self._node(decisions, relaxation)
        return node

    def _enter(self, decisions: tuple[Decision, ...]) -> None:
        """Set the master to a node's decisions."""
        rows = self._master.rows
        for decision in decisions:
            self._own_bounds.setdefault(decision.row, (rows.lower[decision.row], rows.upper[decision.row]))
        bounds, banned = dict(self._own_bounds), dict[int, frozenset[int]]()
        for decision in decisions:
            lower, upper = bounds[decision.row]
            bounds[decision.row] = max(lower, decision.lower), min(upper, decision.upper)
            if decision.banned:
                banned[decision.row] = banned.get(decision.row, frozenset()) | decision.banned
        self._master.set_row_bounds(bounds)
        self._master.ban(banned)
