"""Groups of like patients. How many of a group are in is a whole number, and so something to branch on.

Keeping one patient out only lets in another like them. A count over all of them has no such way round.
"""

from collections.abc import Iterator

import numpy as np

from orsched.kernel.positions import specialty_numbers
from orsched.plugin_api import Bools, Ints, Problem

MOST_LEVELS = 6  # of the minutes, and of the nights
MOST_GROUPS = 20  # specialties or wards that get counts of their own


def tallies(problem: Problem) -> dict[str, Bools]:
    """By kind: [tally, patient]."""
    possible = np.asarray(problem.possible_days.any(axis=0))
    specialty = specialty_numbers(problem.instance)
    teams, wards = (
        [possible, *_groups(specialty, possible)],
        _groups(problem.ward, possible & (problem.ward >= 0)),
    )
    found = {
        "patients": teams,
        "beds": [*wards, *(team & (problem.ward < 0) for team in teams)],
        "minutes": [own for team in teams for own in _at_least(problem.cases.duration, team)],
        "nights": [own for ward in wards for own in _at_least(problem.los, ward)],
    }
    seen: set[bytes] = set()

    def is_new(members: Bools) -> bool:
        new = members.sum() > 1 and members.tobytes() not in seen
        seen.add(members.tobytes())
        return bool(new)

    return {
        kind: np.array([*filter(is_new, own)], dtype=np.bool_).reshape(-1, len(possible))
        for kind, own in found.items()
    }


def _groups(label: Ints, among: Bools) -> list[Bools]:
    labels = np.unique(label[among])
    return [among & (label == one) for one in labels] if len(labels) <= MOST_GROUPS else []


def _at_least(size: Ints, among: Bools) -> Iterator[Bools]:
    levels = np.unique(size[among])[1:]
    for level in levels[:: -(-len(levels) // MOST_LEVELS) or 1]:
        yield among & (size >= level)
