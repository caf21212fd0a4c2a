"""What a plan that keeps the mean of the beds, but perhaps not `max_overflow`, teaches the next search."""

from collections.abc import Iterable
from itertools import cycle

import numpy as np

from orsched.kernel.crowding import Crowding
from orsched.kernel.plans import operated_in
from orsched.model.chances import CERTAIN, counts_of, with_one_more
from orsched.model.limits import Stock, Use
from orsched.plugin_api import Ints, Plan, Problem

MOST_CROWDS = 6  # of one night


def thinned(problem: Problem, plan: Plan, urgent_first: int) -> tuple[Plan, list[int]]:
    """The plan without those who are worth least for what they add to the nights that are too crowded.

    With it come the rows that the mandatory patients crowd by themselves.
    """
    days = dict(operated_in(problem, plan))
    crowding, patients = Crowding(problem, days.items()), problem.instance.patients

    def loss(patient: int) -> tuple[float, float]:
        urgency = patients[patient].urgency
        relief = sum(crowding.guests[row].get(patient, 0) for row in crowded)
        ranked = urgency is not None and urgency <= urgent_first
        return 1 / (urgency or 1) * ranked, problem.worth[days[patient], patient] / relief

    crowded = crowding.too_crowded()
    while optional := {p for row in crowded for p in crowding.guests[row] if not problem.mandatory[p]}:
        patient = min(sorted(optional), key=loss)
        crowding.remove(patient, days.pop(patient))
        crowded = [row for row in crowded if crowding.guests[row] and crowding.room(row) < 0]
    return tuple(tuple(p for p in own if p in days) for own in plan), crowded


def fitted_limits(crowding: Crowding) -> Ints:
    """By row: the hundredths that a mix of chances like the present one can hold. -1 with no mix."""
    problem = crowding.problem
    limits = np.full(problem.free_beds.size, -1)
    for row, guests in crowding.guests.items():
        if guests:
            # Shuffled, as those who stand last in a plan or a list are no fair sample.
            mixed = sorted(guests, key=lambda p: (not problem.mandatory[p], p * 0.6180339887 % 1))
            limits[row] = _held(crowding, row, [guests[patient] for patient in mixed])
    return limits


def _held(crowding: Crowding, row: int, shares: list[int]) -> int:
    """Lets such patients in until one fits only in part."""
    capacity = int(crowding.problem.stocks.capacity[row])
    if capacity > 2 * sum(shares) + 10 * CERTAIN:  # far from full, and so no guide
        return capacity
    counts, held = counts_of(crowding.staying[row]), 0
    for share in cycle(shares):
        if (room := crowding.room_beside(row, counts)) < share or held >= capacity:
            break
        counts, held = with_one_more(counts, share), held + share
    return int(min(capacity, held + max(0, room)))


def covers(crowding: Crowding, rows: Iterable[int]) -> list[Stock]:
    """For each of these crowded rows, limits that its guests break, and that every legal plan keeps."""
    return [_cover(crowding, row, crowd) for row in rows for crowd in _least_crowds(crowding, row)]


def _crowds(crowding: Crowding, row: int, shares: Iterable[int]) -> bool:
    return crowding.room_beside(row, counts_of((*crowding.staying[row], *shares))) < 0


def _least_crowds(crowding: Crowding, row: int) -> list[dict[int, int]]:
    """Some sets of its guests that are too many, and would not be without any one of them."""
    guests, found = crowding.guests[row], list[dict[int, int]]()
    unlikeliest = sorted(guests, key=guests.__getitem__)
    for first in unlikeliest[:MOST_CROWDS]:
        crowd = dict(guests)
        for patient in dict.fromkeys((first, *unlikeliest)):
            if len(crowd) > 1 and _crowds(crowding, row, (n for p, n in crowd.items() if p != patient)):
                del crowd[patient]
        found += [crowd] * (crowd not in found)
    return found


def _cover(crowding: Crowding, row: int, crowd: dict[int, int]) -> Stock:
    """Of a crowd, or of others who are at least as likely to be in as any of it, one must stay away."""
    problem, stocks = crowding.problem, crowding.problem.stocks
    least = np.full(len(problem.priority), max(crowd.values()))
    least[list(crowd)] = list(crowd.values())
    ward = int(stocks.stock_of_row[row])
    alike = np.flatnonzero((stocks.stock == ward) & (stocks.amount >= least[stocks.patient]))
    spans = zip(
        *(column[alike].tolist() for column in (stocks.patient, stocks.first, stocks.end)), strict=True
    )
    uses = [Use(problem.instance.patients[p].id, 1, first, end - first) for p, first, end in spans]
    nights = range(*stocks.first_row[ward : ward + 2].tolist())
    capacity = [
        len(crowd) - 1 if _crowds(crowding, night, crowd.values()) else len(least) for night in nights
    ]
    return Stock(f"chance of too few beds in {stocks.limits[ward].name}", capacity, uses)
