"""The pooled relaxation on its own."""

import numpy as np

from orsched.kernel.bounds import pooled
from proofs import check_bound, finish


def linear(state):
    finish(pooled.Pooled(state.context, state.master.rows).duals())


def test_the_linear_bound_is_true():
    check_bound(linear)


def test_it_is_true_though_patients_are_left_out_of_the_program(monkeypatch):
    monkeypatch.setattr(pooled, "SIFTING_ROUNDS", 1)
    monkeypatch.setattr(pooled.Pooled, "_best", lambda self, merit: np.arange(len(merit)) % 3 > 0)
    check_bound(linear)


def test_the_integer_bound_is_true_and_tighter():
    check_bound(
        lambda state: finish(pooled.Pooled(state.context, state.master.rows).prove_integer_bound()),
        before=linear,
    )
