"""The integer step: the best schedule made of the lists that the master holds."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from orsched.kernel.colgen.master import MasterSolution, RestrictedMaster, Variable
from orsched.kernel.colgen.shifts import assign_blocks
from orsched.plugin_api import Budget, Floats, MipBuilder


def _offer_lists(master: RestrictedMaster, chosen: Iterable[Variable]) -> None:
    """Give the lists blocks and offer the plan. One that rounding made illegal is turned down."""
    lists = [variable for variable in chosen if variable.patients]
    holder = assign_blocks(master.shifts, [variable.shift for variable in lists])
    if holder is not None:
        blocks = range(len(master.context.problem.day))
        master.cutoff.offer(tuple(lists[holder[b]].patients if b in holder else () for b in blocks))


def offer_rounded(master: RestrictedMaster, solution: MasterSolution) -> None:
    """Offer the lists that make up more than half of their block in the LP's solution."""
    _offer_lists(master, (variable for variable, x in solution.used if x > 0.5))


def solve_integer_master(master: RestrictedMaster, budget: Budget, node_limit: int | None) -> None:
    incumbent = master.context.incumbent
    variables = [variable for variable in master.variables if variable.shift >= 0]
    builder, terms = MipBuilder(), defaultdict(list)
    for variable in variables:
        index = builder.variable(variable.worth, integer=bool(variable.patients))
        for row, coefficient in variable.entries.items():
            terms[row].append((index, coefficient))
    for row, entries in terms.items():
        builder.row(entries, master.rows.lower[row], master.rows.upper[row])

    def offer(values: Floats, _bound: float = 0.0) -> None:
        _offer_lists(master, (variables[k] for k in np.flatnonzero(values > 0.5)))

    start = np.zeros(len(variables))
    if incumbent.plan is not None:
        for k, variable in enumerate(variables):
            own = (frozenset(incumbent.plan[b]) for b in master.shifts[variable.shift].blocks)
            if variable.patients:
                start[k] = frozenset(variable.patients) in own
            elif patients := incumbent.plan[variable.block]:
                start[k] = master.shift_for(variable.block, patients) == variable.shift
    mip = builder.build(start=start, node_limit=node_limit, report=offer)
    if (values := master.context.solve_mip(mip, budget).values) is not None:
        offer(values)
