"""The ward bound and the ward cuts, each on its own."""

from builders import instance, patient
from orsched import Ward
from orsched.kernel.bounds.root import tighten_root
from orsched.kernel.bounds.wards import ward_bound
from proofs import check_bound, finish, proof_of, solve_lp


def test_the_ward_bound_is_true():
    check_bound(lambda state: finish(ward_bound(state.context)))


def test_it_is_the_best_use_of_the_beds_and_every_day_case():
    people = [patient(f"p{k}", los=1, ward="w", priority=k) for k in (2, 3, 4)]
    with proof_of(instance([*people, patient("day case")], wards=[Ward(id="w", beds=2)])) as state:
        (cut,) = finish(ward_bound(state.context))
    assert state.context.incumbent.bound == 4 + 3 + 1
    assert cut.patients.tolist() == [0, 1, 2]
    assert state.context.hints.ward_plan.tolist() == [-1, 0, 0, -1]


def test_its_rows_keep_the_root_true():
    def root_with_rows(state):
        state.cuts = finish(ward_bound(state.context))
        if not state.context.incumbent.finished.is_set():  # the wards alone may rule out any schedule
            solve_lp(state)

    check_bound(root_with_rows)


def test_ward_cuts_are_true_and_tighten_the_root():
    check_bound(lambda state: finish(tighten_root(state.master, state.root)), before=solve_lp)
