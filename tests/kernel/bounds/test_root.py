"""The root's linear program on its own."""

import pytest

from proofs import check_bound, solve_lp


@pytest.mark.parametrize("merge", [True, False])
def test_the_roots_bound_is_true(merge):
    def root(state):
        state.merge = merge
        solve_lp(state)

    check_bound(root)
