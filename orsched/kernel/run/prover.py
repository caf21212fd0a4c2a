"""The task that lowers the bound, stage by stage."""

import math

from orsched.kernel.bounds.pooled import Pooled
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.bounds.wards import add_ward_cuts, ward_bound
from orsched.kernel.colgen.integer import offer_rounded, solve_integer_master
from orsched.kernel.colgen.loop import ColumnGeneration, Outcome
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.colgen.shifts import find_shifts
from orsched.kernel.colgen.smoothing import Smoothing
from orsched.kernel.state.context import Context, Steps
from orsched.plugin_api import Budget, Column

# The paper's method leaves this share of its time or effort to the integer step.
INTEGER_SHARE = 0.3
CUT_ROUNDS = 10


def new_master(context: Context, columns: list[Column], *, merge: bool = True) -> RestrictedMaster | None:
    shifts = find_shifts(context.problem, context.budget, merge=merge)
    if not shifts:
        return None
    master = RestrictedMaster(context, shifts)
    found = ((master.shift_for(column.block, column.patients), column.patients) for column in columns)
    master.add_lists((shift, patients) for shift, patients in found if shift is not None)
    return master


def solve_root(master: RestrictedMaster, outcome: Outcome, budget: Budget) -> Steps[None]:
    context, record, joined = master.context, master.context.record, None

    def watch() -> None:
        nonlocal joined
        record.prove(outcome.bound)
        if (centre := outcome.smoothing.centre) is not None:
            context.hints.bed_duals = master.rows.bed_duals(centre) * context.scale
        if (plan := record.plan) is not joined and plan is not None:
            joined = plan
            master.add_lists(master.lists_of(plan))

    watch()
    yield from ColumnGeneration(master, outcome, budget, watch=watch).run()
    if outcome.relaxed is not None:
        offer_rounded(master, outcome.relaxed)


def paper_method(context: Context, columns: list[Column]) -> Steps[None]:
    """Column generation at the root, then one integer program over its columns."""
    budget, effort = context.budget, context.settings.effort
    context.journal.enter("column generation")
    if (master := new_master(context, columns)) is None:
        return
    spent = 0.0
    for step in solve_root(master, Outcome(), budget.at_most((1 - INTEGER_SHARE) * budget.seconds_left())):
        spent += step
        yield 0.0  # the integer step must run, so effort is counted here
        if spent > (1 - INTEGER_SHARE) * (effort or math.inf):
            break
    context.journal.enter("integer step")
    if not budget.expired():
        solve_integer_master(master, budget, node_limit=effort)


def prove(context: Context, columns: list[Column]) -> Steps[None]:
    context.journal.enter("ward bound")
    cuts = yield from ward_bound(context)
    # Branching can't tell interchangeable blocks apart. If that leaves a gap, go again with them apart.
    for merge in True, False:
        context.journal.enter("column generation")
        if (master := new_master(context, columns, merge=merge)) is None:
            return
        for cut in cuts:
            master.add_cut(cut)
        pooled = Pooled(context, master.rows)
        root = Outcome(smoothing=Smoothing(centre=(yield from pooled.duals())))
        if merge and context.problem.cases.matrix is None:
            yield from pooled.prove_integer_bound()
        yield from solve_root(master, root, context.budget)
        context.journal.enter("ward cuts")
        for _ in range(CUT_ROUNDS):
            if root.relaxed is None or not (yield from add_ward_cuts(master, root.relaxed)):
                break
            yield from solve_root(master, root, context.budget)
        context.journal.enter("branch and price")
        yield from Tree(master).search(root)
        if context.budget.expired() or all(len(shift.blocks) == 1 for shift in master.shifts):
            break
    context.journal.enter("improving")
