"""The stages that lower the bound. The lists at the end say which run, when, and in what order."""

import math
from itertools import chain, takewhile

import numpy as np
from attrs import evolve

from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.bounds.multipliers import multipliers_at
from orsched.kernel.bounds.pooled import pooled_bound
from orsched.kernel.bounds.root import solve_root, tighten_root
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.bounds.wards import ward_bound
from orsched.kernel.colgen.integer import solve_integer_master
from orsched.kernel.colgen.loop import Relaxation
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.apart import prove_apart
from orsched.kernel.parts.polish import Polisher
from orsched.kernel.run import lagrangian, shapes
from orsched.kernel.run.stages import ProofState, Stage, run_stages
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps, limited
from orsched.plugin_api import Column

# The paper's method leaves this share of its time or effort to the integer step.
INTEGER_SHARE = 0.3
# The tree over the whole gets this much effort alone. That closes most small gaps.
HEAD_START = 3.0
EFFORT_PER_LARGE_PART = 3.0  # for each group's tree, in a week too large for one over the whole
# The trees' effort between two rounds of polishing: for each unit that the last one took, and at least.
PROOF_PER_POLISH, LEAST_PROOF = 5.0, 3.0


def prove(context: Context, columns: list[Column]) -> Steps[None]:
    state = ProofState(context, columns)
    if shapes.has_parts(state):
        context.hints.settled = np.zeros_like(context.problem.mandatory)  # nobody yet, but there are parts
    # Once a bound is withdrawn no other will be taken, so the thread is left to the search.
    yield from takewhile(lambda _: context.incumbent.trusts_solvers, run_stages(STAGES, state))
    context.journal.enter("improving")


def _bound_wards(state: ProofState) -> Steps[None]:
    state.cuts = yield from ward_bound(state.context)


def _prove_parts(state: ProofState) -> Steps[None]:
    return prove_apart(state.context, state.independent_groups, state.columns, state.cuts, _prove_part)


def _prove_part(context: Context, columns: list[Column], cuts: list[Cut]) -> Steps[None]:
    state = ProofState(context, columns, cuts)
    return run_stages(WHOLE_STAGES if shapes.has_many_patients(state) else [POOLED, *TREE_STAGES], state)


def _solve_group(context: Context, columns: list[Column], cuts: list[Cut]) -> Steps[None]:
    """Only a schedule is asked for."""
    state = ProofState(context, columns, cuts)
    return run_stages([*[LAGRANGIAN, SETTING_ASIDE] * shapes.has_many_patients(state), *TREE_STAGES], state)


def _bound_by_parts(state: ProofState) -> Steps[None]:
    context, groups, descent = state.context, state.pooled_groups, state.prices
    multipliers = multipliers_at(context, descent.mixture.rows, descent.duals, groups)
    parts = LagrangianParts(context, groups, multipliers, state.cuts, state.columns)
    yield from limited(parts.lower(), EFFORT_PER_LARGE_PART * len(groups))


def _polisher(state: ProofState) -> Polisher:
    return Polisher(state.context, state.pooled_groups, state.cuts, _solve_group)


def _solve_pooled(state: ProofState) -> Steps[None]:
    return pooled_bound(state.context, whole_days=shapes.has_scarce_surgeons(state))


def _branch(state: ProofState) -> Steps[None]:
    return Tree(state.master).search(state.root)


def _branch_by_parts(state: ProofState) -> Steps[None]:
    """Only a tree over the whole can close the gap, but trees over its parts lower the bound far faster."""
    context, master, groups = state.context, state.master, state.pooled_groups
    columns = [Column(master.shifts[v.shift].blocks[0], v.patients) for v in master.variables if v.patients]
    multipliers = multipliers_at(context, master.rows, state.root.smoothing.centre, groups)
    parts = LagrangianParts(context, groups, multipliers, [*master.rows.cuts.values()], columns)
    polisher, whole = _polisher(state), _branch(state)
    yield from limited(whole, HEAD_START)
    trees = chain(parts.lower(), whole)
    while True:
        spent = yield from limited(polisher.sweep())
        if not (yield from limited(trees, max(LEAST_PROOF, PROOF_PER_POLISH * spent))):
            return


def _separate_blocks(state: ProofState) -> Steps[None]:
    """Branching can't tell interchangeable blocks apart. If that leaves a gap, go again with them apart."""
    return run_stages(TREE_STAGES, evolve(state, merge=False, root=Relaxation()))


def _solve_papers_root(state: ProofState) -> Steps[None]:
    budget, effort, share = state.context.budget, state.context.settings.effort, 1 - INTEGER_SHARE
    root = solve_root(state.master, state.root, budget.at_most(share * budget.seconds_left()))
    yield from limited(root, share * (effort or math.inf))


def _solve_integer(state: ProofState) -> Steps[None]:
    if not state.context.budget.expired():
        solve_integer_master(state.master, state.context.budget, node_limit=state.context.settings.effort)
    yield 0.0


LAGRANGIAN = Stage("Lagrangian bound", lagrangian.descend)
SETTING_ASIDE = Stage("setting days aside", lagrangian.hand_on, when=shapes.has_prices)
POOLED = Stage("pooled integer program", _solve_pooled, when=shapes.has_plain_turnovers)
TREE_STAGES = [
    Stage("column generation", lambda state: solve_root(state.master, state.root, state.context.budget)),
    Stage("ward cuts", lambda state: tighten_root(state.master, state.root)),
    Stage("branch and price", _branch_by_parts, when=shapes.has_groups),
    Stage("branch and price", _branch, when=lambda state: not shapes.has_groups(state)),
    Stage("separating the blocks", _separate_blocks, when=shapes.has_merged_blocks),
]
# In place of the LP and its tree. Then the search has the thread.
LARGE_STAGES = [
    evolve(SETTING_ASIDE, when=shapes.is_nearly_proven, then=[POOLED, *TREE_STAGES]),
    evolve(SETTING_ASIDE, when=shapes.has_small_groups),
    Stage("bounding by parts", _bound_by_parts, when=shapes.has_small_groups),
    Stage("polishing", lambda state: _polisher(state).sweep(), when=shapes.has_small_groups),
]
# For a problem that doesn't fall into independent parts, and for each part of one that does.
WHOLE_STAGES = [
    LAGRANGIAN,
    Stage("diving", lagrangian.dive, when=shapes.suits_diving),
    Stage("bounding by surgeons", lagrangian.by_surgeons, when=shapes.has_scarce_surgeons),
    Stage("Lagrangian bound", lagrangian.refine, when=shapes.is_large, then=LARGE_STAGES),
    SETTING_ASIDE,
    POOLED,
    *TREE_STAGES,
]
STAGES = [
    Stage("ward bound", _bound_wards, when=shapes.wards_may_decide),
    Stage("solving the parts", _prove_parts, when=shapes.has_parts, then=[]),
    *WHOLE_STAGES,
]
PAPER_STAGES = [Stage("column generation", _solve_papers_root), Stage("integer step", _solve_integer)]
