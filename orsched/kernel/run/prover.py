"""The task that lowers the bound, stage by stage."""

import math
from functools import partial
from itertools import chain

from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.bounds.multipliers import root_multipliers, sample_multipliers
from orsched.kernel.bounds.pooled import Pooled
from orsched.kernel.bounds.root import new_master, solve_root, tighten_root
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.bounds.wards import ward_bound
from orsched.kernel.colgen.integer import solve_integer_master
from orsched.kernel.colgen.loop import Relaxation
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.colgen.smoothing import Smoothing
from orsched.kernel.parts.apart import prove_apart
from orsched.kernel.parts.finding import independent_groups, pooled_groups
from orsched.kernel.parts.polish import Polisher
from orsched.kernel.plans import plan_columns
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps, counted, limited
from orsched.plugin_api import Column, Ints

# The paper's method leaves this share of its time or effort to the integer step.
INTEGER_SHARE = 0.3
# The tree over the whole gets this much effort alone. That closes most small gaps.
HEAD_START = 3.0
# With more pairs of a block and a pool, the root takes minutes. Parts bound such a week for this much effort
# each, and then the thread is of more use to the search.
MOST_ASSIGNMENTS, EFFORT_PER_LARGE_PART = 6_000, 2.0
PROOF_PER_POLISH = 5.0  # the trees' effort for each unit that goes on polishing the schedule


def paper_method(context: Context, columns: list[Column]) -> Steps[None]:
    """Column generation at the root, then one integer program over its columns."""
    budget, effort = context.budget, context.settings.effort
    context.journal.enter("column generation")
    if (master := new_master(context, columns)) is None:
        return
    spent = 0.0
    for step in solve_root(master, Relaxation(), budget.at_most((1 - INTEGER_SHARE) * budget.seconds_left())):
        spent += step
        yield 0.0  # the integer step must run, so effort is counted here
        if spent > (1 - INTEGER_SHARE) * (effort or math.inf):
            break
    context.journal.enter("integer step")
    if not budget.expired():
        solve_integer_master(master, budget, node_limit=effort)


def prove(context: Context, columns: list[Column]) -> Steps[None]:
    if len(groups := independent_groups(context.problem)) > 1:
        context.hints.settle(groups[0][:0], len(context.problem.priority))  # nobody yet, but there are parts
    context.journal.enter("ward bound")
    cuts = yield from ward_bound(context)
    if len(groups) > 1:
        context.journal.enter("solving the parts")
        yield from prove_apart(context, groups, columns, cuts, _prove_whole)
    else:
        yield from _prove_whole(context, columns, cuts)
    context.journal.enter("improving")


def _prove_whole(
    context: Context, columns: list[Column], cuts: list[Cut], *, searching: bool = False
) -> Steps[None]:
    """`searching`: only a schedule is wanted, so bounds that don't lead to one are left out."""
    groups = pooled_groups(context.problem)
    problem, plan = context.problem, context.incumbent.plan
    if (
        len(groups) > 1
        and sum(map(len, problem.block_pools)) > MOST_ASSIGNMENTS
        and plan
        and not problem.min_busy
    ):
        context.journal.enter("bounding by parts")
        multipliers = yield from sample_multipliers(context, groups, cuts, plan)
        lagrangian = LagrangianParts(context, groups, multipliers, cuts, plan_columns(plan))
        yield from limited(lagrangian.lower(), EFFORT_PER_LARGE_PART * len(groups))
        return
    # Branching can't tell interchangeable blocks apart. If that leaves a gap, go again with them apart.
    for merge in True, False:
        context.journal.enter("column generation")
        if (master := new_master(context, columns, merge=merge)) is None:
            return
        for cut in cuts:
            master.add_cut(cut)
        pooled = Pooled(context, master.rows)
        root = Relaxation(smoothing=Smoothing(centre=(yield from pooled.duals())))
        if merge and not searching and context.problem.cases.matrix is None:
            yield from pooled.prove_integer_bound()
        yield from solve_root(master, root, context.budget)
        context.journal.enter("ward cuts")
        yield from tighten_root(master, root)
        context.journal.enter("branch and price")
        yield from (
            _branch(master, root, groups, cuts) if merge and len(groups) > 1 else Tree(master).search(root)
        )
        if context.budget.expired() or all(len(shift.blocks) == 1 for shift in master.shifts):
            break


def _branch(master: RestrictedMaster, root: Relaxation, groups: list[Ints], cuts: list[Cut]) -> Steps[None]:
    """Only a tree over the whole can close the gap, but trees over its parts lower the bound far faster."""
    context, whole = master.context, Tree(master).search(root)
    columns = [Column(master.shifts[v.shift].blocks[0], v.patients) for v in master.variables if v.patients]
    lagrangian = LagrangianParts(
        context, groups, root_multipliers(master, root, groups), [*master.rows.cuts.values()], columns
    )
    polisher = Polisher(context, groups, cuts, partial(_prove_whole, searching=True))
    yield from limited(whole, HEAD_START)
    trees = (step for step in chain(lagrangian.lower(), whole))
    while not context.problem.min_busy:  # a part knows nothing of the minimum, so polishing would break it
        spent = yield from counted(polisher.sweep())
        if not (yield from counted(limited(trees, max(HEAD_START, PROOF_PER_POLISH * spent)))):
            break
    yield from trees
