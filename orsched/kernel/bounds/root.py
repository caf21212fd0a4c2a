"""The root of a tree: a master with its first columns, solved and tightened by ward cuts."""

from collections.abc import Iterable

from orsched.kernel.bounds.wards import add_ward_cuts
from orsched.kernel.colgen.integer import offer_rounded
from orsched.kernel.colgen.loop import ColumnGeneration, Relaxation
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.colgen.rows import Cut, Prices
from orsched.kernel.colgen.shifts import find_shifts
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Budget, Column

CUT_ROUNDS = 10


def new_master(
    context: Context,
    columns: Iterable[Column],
    cuts: Iterable[Cut],
    *,
    merge: bool = True,
    objective: Prices | None = None,
) -> RestrictedMaster | None:
    shifts = find_shifts(context.problem, context.budget, merge=merge)
    if not shifts:
        return None
    master = RestrictedMaster(context, shifts, objective)
    found = ((master.shift_for(column.block, column.patients), column.patients) for column in columns)
    master.add_lists((shift, patients) for shift, patients in found if shift is not None)
    for cut in cuts:
        master.add_cut(cut)
    return master


def solve_root(master: RestrictedMaster, relaxation: Relaxation, budget: Budget) -> Steps[None]:
    context, incumbent, joined = master.context, master.context.incumbent, None

    def watch() -> None:
        nonlocal joined
        incumbent.prove(relaxation.bound)
        if (centre := relaxation.smoothing.centre) is not None:
            context.hints.bed_duals = master.rows.bed_duals(centre) * context.scale
        if (plan := incumbent.plan) is not joined and plan is not None:
            joined = plan
            master.add_lists(master.lists_of(plan))

    watch()
    yield from ColumnGeneration(master, relaxation, budget, watch=watch).run()
    if relaxation.solution is not None:
        offer_rounded(master, relaxation.solution)


def tighten_root(master: RestrictedMaster, root: Relaxation) -> Steps[None]:
    for _ in range(CUT_ROUNDS):
        if root.solution is None or not (yield from add_ward_cuts(master, root.solution)):
            break
        yield from solve_root(master, root, master.context.budget)
