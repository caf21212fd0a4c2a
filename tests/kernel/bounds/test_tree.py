"""Branch and price on its own."""

import pytest

from orsched.kernel.bounds.tree import Tree
from proofs import check_bound, finish, solve_lp


@pytest.mark.parametrize("merge", [True, False])
def test_the_tree_tightens_the_root_and_with_blocks_apart_ends_at_the_optimum(merge):
    def root(state):
        state.merge = merge
        solve_lp(state)

    check_bound(lambda state: finish(Tree(state.master).search(state.root)), before=root, exact=not merge)
