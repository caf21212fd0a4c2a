"""The bound from parts that compete, on its own, with each kind of multipliers."""

import numpy as np

from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.bounds.multipliers import multipliers_at
from orsched.kernel.run import lagrangian
from orsched.testing import crowded_instances
from proofs import check_bound, finish, solve_lp

COMPETING = {"weeks": crowded_instances(patients=6), "policies": ["block"]}


def lower(state, multipliers):
    if len(state.pooled_groups) > 1:
        finish(LagrangianParts(state.context, state.pooled_groups, multipliers, [], []).lower())


def at_the_roots_centre(state):
    lower(
        state,
        multipliers_at(state.context, state.master.rows, state.root.smoothing.centre, state.pooled_groups),
    )


def test_the_roots_duals_give_a_true_bound_below_the_roots():
    check_bound(at_the_roots_centre, before=solve_lp, **COMPETING)


def test_any_multipliers_give_a_true_bound():
    def at_random(state):
        state.root.smoothing.centre = np.random.default_rng(0).uniform(-5, 5, len(state.master.rows.lower))
        at_the_roots_centre(state)

    check_bound(at_random, **COMPETING)


def test_the_lagrangian_bounds_prices_give_a_true_bound_below_its_own():
    def at_its_prices(state):
        if descent := state.descent:
            lower(
                state, multipliers_at(state.context, descent.mixture.rows, descent.duals, state.pooled_groups)
            )

    check_bound(at_its_prices, before=lambda state: finish(lagrangian.descend(state)), **COMPETING)
