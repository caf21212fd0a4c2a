"""What about a problem decides which stages suit it."""

import numpy as np

from orsched.kernel.lagrange.surgeon_days import surgeons_are_scarce
from orsched.kernel.plans import about_booked
from orsched.kernel.run.stages import ProofState

# Beyond either, the master's LP would take minutes: patients in a schedule, and pairs of a block and a pool.
MOST_BOOKED, MOST_ASSIGNMENTS = 700, 6_000
MOST_BOOKED_FROM_A_LONG_LIST = 200  # there the tree has so many like patients that it gains nothing
MOST_BOOKED_IN_A_GROUP = 80  # for its tree to get anywhere in a few seconds
NEAR_PROOF = 5e-4  # with a gap this small, the LP is tried however large it is
FEW_PATIENTS = 100  # their LP is solved before rounds of the Lagrangian bound would pay
LONG_LIST = 4  # patients for each who gets in
QUICK_WARD_CHOICES = 3_000  # pairs of a patient and a day
SCARCE_BEDS = 2.5  # nights that the blocks could fill, for each that the wards have


def booked(state: ProofState) -> float:
    return about_booked(state.context.problem)


def wards_may_decide(state: ProofState) -> bool:
    """Or their programs are too small to matter."""
    problem = state.context.problem
    nights = booked(state) * np.mean(problem.los * (problem.ward >= 0))
    small = problem.possible_days[:, problem.ward >= 0].sum() <= QUICK_WARD_CHOICES
    return bool(small or nights > SCARCE_BEDS * problem.free_beds.sum())


def has_long_list(state: ProofState) -> bool:
    return len(state.context.problem.priority) > LONG_LIST * booked(state)


def has_parts(state: ProofState) -> bool:
    return len(state.independent_groups) > 1


def has_groups(state: ProofState) -> bool:
    return state.merge and len(state.pooled_groups) > 1


def has_small_groups(state: ProofState) -> bool:
    few = booked(state) <= MOST_BOOKED_IN_A_GROUP * len(state.pooled_groups)
    return has_groups(state) and few and not has_long_list(state)


def has_many_patients(state: ProofState) -> bool:
    return len(state.context.problem.priority) > FEW_PATIENTS


def has_prices(state: ProofState) -> bool:
    return state.descent is not None


def is_large(state: ProofState) -> bool:
    """Too large for the LP, and with the Lagrangian bound in its place."""
    assignments = sum(map(len, state.context.problem.block_pools))
    most = MOST_BOOKED_FROM_A_LONG_LIST if has_long_list(state) else MOST_BOOKED
    return has_prices(state) and (booked(state) > most or assignments > MOST_ASSIGNMENTS)


def is_nearly_proven(state: ProofState) -> bool:
    incumbent = state.context.incumbent
    return incumbent.plan is not None and incumbent.gap_to(incumbent.bound) <= NEAR_PROOF * abs(
        incumbent.bound
    )


def suits_diving(state: ProofState) -> bool:
    """Elsewhere the search has a better schedule by then. Small groups gain more from their own trees."""
    return has_prices(state) and (has_long_list(state) or (is_large(state) and not has_small_groups(state)))


def has_scarce_surgeons(state: ProofState) -> bool:
    return has_prices(state) and surgeons_are_scarce(state.context.problem)


def has_plain_turnovers(state: ProofState) -> bool:
    return state.context.problem.cases.matrix is None


def has_merged_blocks(state: ProofState) -> bool:
    return not state.context.budget.expired() and any(len(s.blocks) > 1 for s in state.master.shifts)
