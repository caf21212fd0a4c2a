"""What the `python`, `milp` and `pathwyse` pricers may assume of turnovers, and how they answer."""

from collections.abc import Iterable, Sequence

import numpy as np

from orsched.plugin_api import Cases, Ints, Subproblem

MOST_LISTS = 5


def grouping_is_safe(cases: Cases) -> bool:
    """Whether a list is never longer with each surgeon's cases in a row (the paper's Lemma 1)."""
    return cases.matrix is None and cases.rank is None and cases.same_surgeon <= cases.other_surgeon


def turnover_range(cases: Cases, patients: Ints) -> tuple[int, int]:
    """No turnover between two of the patients lies outside this range."""
    if cases.matrix is None:
        return min(cases.same_surgeon, cases.other_surgeon), max(cases.same_surgeon, cases.other_surgeon)
    between = cases.matrix[np.ix_(patients, patients)][~np.eye(len(patients), dtype=bool)]
    return (int(between.min()), int(between.max())) if between.size else (0, 0)


def worth_trying(subproblem: Subproblem) -> Ints:
    """The candidates that a best list may need. One without profit can still bridge a long turnover."""
    cases, patients = subproblem.cases, subproblem.patients
    gains = subproblem.profit[patients] > 0
    if grouping_is_safe(cases) or not gains.any():
        return patients[gains]
    least, most = turnover_range(cases, patients)
    return patients[gains | (least + cases.duration[patients] + least < most)]


def best_lists(subproblem: Subproblem, lists: Iterable[Sequence[int]]) -> list[Sequence[int]]:
    """The few best of the lists that improve the master, each set of patients once."""
    distinct = {frozenset(patients): patients for patients in lists if subproblem.fits(patients)}.values()
    improving = (patients for patients in distinct if subproblem.net_value(patients) > subproblem.threshold)
    return sorted(improving, key=subproblem.net_value, reverse=True)[:MOST_LISTS]


def clearly_improves(subproblem: Subproblem, lists: list[Sequence[int]]) -> bool:
    """The master's own lists tie with the threshold, give or take rounding, and are no reason to stop."""
    return bool(lists) and subproblem.net_value(lists[0]) > subproblem.threshold * (1 + 1e-6) + 1e-6
