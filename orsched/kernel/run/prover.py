"""The stages that lower the bound. The lists at the end say which run, when, and in what order."""

import math
from functools import partial
from itertools import chain, takewhile

import numpy as np
from attrs import evolve

from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.bounds.multipliers import root_multipliers, sample_multipliers
from orsched.kernel.bounds.pooled import Pooled
from orsched.kernel.bounds.root import solve_root, tighten_root
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.bounds.wards import ward_bound
from orsched.kernel.colgen.integer import solve_integer_master
from orsched.kernel.colgen.loop import Relaxation
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.apart import prove_apart
from orsched.kernel.parts.polish import Polisher
from orsched.kernel.plans import plan_columns
from orsched.kernel.run.stages import ProofState, Stage, run_stages
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps, limited
from orsched.plugin_api import Column

# The paper's method leaves this share of its time or effort to the integer step.
INTEGER_SHARE = 0.3
# The tree over the whole gets this much effort alone. That closes most small gaps.
HEAD_START = 3.0
# With more pairs of a block and a pool, the root takes minutes. Parts bound such a week for this much effort
# each and polish it once, and then the thread is of more use to the search.
MOST_ASSIGNMENTS, EFFORT_PER_LARGE_PART = 6_000, 2.0
PROOF_PER_POLISH = 5.0  # the trees' effort for each unit that goes on polishing the schedule


def prove(context: Context, columns: list[Column]) -> Steps[None]:
    state = ProofState(context, columns)
    if _has_parts(state):
        context.hints.settled = np.zeros_like(context.problem.mandatory)  # nobody yet, but there are parts
    # Once a bound is withdrawn no other will be taken, so the thread is left to the search.
    yield from takewhile(lambda _: context.incumbent.trusts_solvers, run_stages(STAGES, state))
    context.journal.enter("improving")


def _has_parts(state: ProofState) -> bool:
    return len(state.independent_groups) > 1


def _has_groups(state: ProofState) -> bool:
    return state.merge and len(state.pooled_groups) > 1


def _is_large(state: ProofState) -> bool:
    problem, plan = state.context.problem, state.context.incumbent.plan
    large = sum(map(len, problem.block_pools)) > MOST_ASSIGNMENTS
    return large and _has_groups(state) and plan is not None and not problem.min_busy


def _suits_pooled_integer(state: ProofState) -> bool:
    """It knows only the least turnover, and leads to no schedule."""
    return state.merge and not state.searching and state.context.problem.cases.matrix is None


def _has_merged_blocks(state: ProofState) -> bool:
    return not state.context.budget.expired() and any(len(s.blocks) > 1 for s in state.master.shifts)


def _bound_wards(state: ProofState) -> Steps[None]:
    state.cuts = yield from ward_bound(state.context)


def _prove_parts(state: ProofState) -> Steps[None]:
    return prove_apart(state.context, state.independent_groups, state.columns, state.cuts, _prove_part)


def _prove_part(
    context: Context, columns: list[Column], cuts: list[Cut], *, searching: bool = False
) -> Steps[None]:
    return run_stages(PART_STAGES, ProofState(context, columns, cuts, searching=searching))


def _bound_by_parts(state: ProofState) -> Steps[None]:
    context, groups, plan = state.context, state.pooled_groups, state.context.incumbent.plan or ()
    multipliers = yield from sample_multipliers(context, groups, state.cuts, plan)
    parts = LagrangianParts(context, groups, multipliers, state.cuts, plan_columns(plan))
    yield from limited(parts.lower(), EFFORT_PER_LARGE_PART * len(groups))


def _polisher(state: ProofState) -> Polisher:
    return Polisher(state.context, state.pooled_groups, state.cuts, partial(_prove_part, searching=True))


def _relax_pooled(state: ProofState) -> Steps[None]:
    state.root.smoothing.centre = yield from Pooled(state.context, state.master.rows).duals()


def _solve_pooled(state: ProofState) -> Steps[None]:
    return Pooled(state.context, state.master.rows).prove_integer_bound()


def _branch(state: ProofState) -> Steps[None]:
    return Tree(state.master).search(state.root)


def _branch_by_parts(state: ProofState) -> Steps[None]:
    """Only a tree over the whole can close the gap, but trees over its parts lower the bound far faster."""
    context, master, groups = state.context, state.master, state.pooled_groups
    columns = [Column(master.shifts[v.shift].blocks[0], v.patients) for v in master.variables if v.patients]
    multipliers = root_multipliers(master, state.root, groups)
    parts = LagrangianParts(context, groups, multipliers, [*master.rows.cuts.values()], columns)
    polisher, whole = _polisher(state), _branch(state)
    yield from limited(whole, HEAD_START)
    trees = chain(parts.lower(), whole)
    while not context.problem.min_busy:  # a part knows nothing of the minimum, so polishing would break it
        spent = yield from limited(polisher.sweep())
        if not (yield from limited(trees, max(HEAD_START, PROOF_PER_POLISH * spent))):
            break
    yield from trees


def _separate_blocks(state: ProofState) -> Steps[None]:
    """Branching can't tell interchangeable blocks apart. If that leaves a gap, go again with them apart."""
    return run_stages(PART_STAGES, evolve(state, merge=False, root=Relaxation()))


def _solve_papers_root(state: ProofState) -> Steps[None]:
    budget, effort, share = state.context.budget, state.context.settings.effort, 1 - INTEGER_SHARE
    root = solve_root(state.master, state.root, budget.at_most(share * budget.seconds_left()))
    yield from limited(root, share * (effort or math.inf))


def _solve_integer(state: ProofState) -> Steps[None]:
    if not state.context.budget.expired():
        solve_integer_master(state.master, state.context.budget, node_limit=state.context.settings.effort)
    yield 0.0


POLISHING = Stage("polishing", lambda state: _polisher(state).sweep())
# For a problem that doesn't fall into independent parts, and for each part of one that does.
PART_STAGES = [
    Stage("bounding by parts", _bound_by_parts, when=_is_large, then=[POLISHING]),
    Stage("pooled relaxation", _relax_pooled),
    Stage("pooled integer program", _solve_pooled, when=_suits_pooled_integer),
    Stage("column generation", lambda state: solve_root(state.master, state.root, state.context.budget)),
    Stage("ward cuts", lambda state: tighten_root(state.master, state.root)),
    Stage("branch and price", _branch_by_parts, when=_has_groups),
    Stage("branch and price", _branch, when=lambda state: not _has_groups(state)),
    Stage("separating the blocks", _separate_blocks, when=_has_merged_blocks),
]
STAGES = [
    Stage("ward bound", _bound_wards),
    Stage("solving the parts", _prove_parts, when=_has_parts, then=[]),
    *PART_STAGES,
]
PAPER_STAGES = [Stage("column generation", _solve_papers_root), Stage("integer step", _solve_integer)]
