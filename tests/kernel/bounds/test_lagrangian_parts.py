"""The bound from parts that compete, on its own, with each kind of multipliers."""

import numpy as np

from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.bounds.multipliers import root_multipliers, sample_multipliers
from orsched.kernel.filling import topped_up
from orsched.testing import crowded_instances
from proofs import check_bound, finish, solve_lp

COMPETING = {"weeks": crowded_instances(patients=6), "policies": ["block"]}


def lower(state, multipliers):
    if len(state.pooled_groups) > 1:
        finish(LagrangianParts(state.context, state.pooled_groups, multipliers, [], []).lower())


def at_the_roots_centre(state):
    lower(state, root_multipliers(state.master, state.root, state.pooled_groups))


def test_the_roots_duals_give_a_true_bound_below_the_roots():
    check_bound(at_the_roots_centre, before=solve_lp, **COMPETING)


def test_any_multipliers_give_a_true_bound():
    def at_random(state):
        state.root.smoothing.centre = np.random.default_rng(0).uniform(-5, 5, len(state.master.rows.lower))
        at_the_roots_centre(state)

    check_bound(at_random, **COMPETING)


def test_sampled_multipliers_give_a_true_bound():
    def sampled(state):
        context = state.context
        if not context.problem.min_busy:  # as in a run
            plan = topped_up(context.problem, context.hints.partial_plan)
            lower(state, finish(sample_multipliers(context, state.pooled_groups, [], plan)))

    check_bound(sampled, **COMPETING)
