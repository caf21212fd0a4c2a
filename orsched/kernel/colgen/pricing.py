"""One round of pricing: new lists for every shift, and the bound that their values prove."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.master import RestrictedMaster, ShiftList
from orsched.kernel.plans import as_patients
from orsched.plugin_api import Budget, Floats, Priced, Subproblem

# The one tolerance on reduced costs, for master and pricer alike.
IMPROVING = 1e-7


@frozen(eq=False)
class Round:
    lists: list[tuple[float, ShiftList]]  # with their reduced costs, best first
    bound: float  # on the master's optimum over all lists; inf unless every shift has a bound
    effort: float


def price_shifts(master: RestrictedMaster, duals: Floats, budget: Budget, *, exact: bool) -> Round:
    """Price with any duals of the right signs: the bound is Lagrangian, so they need not be optimal."""
    context, rows = master.context, master.rows
    prices = rows.prices(duals, master.worth)
    thresholds = (rows.part(duals, rows.shifts) + prices.list_cost).tolist()
    gains = np.full(len(master.shifts), math.inf)  # the most that one of the shift's lists improves
    held_costs: dict[bytes, Floats] = {}
    lists, work, surgeons = [], 0, len(context.problem.surgeon_minutes)
    for s, shift in enumerate(master.shifts):
        if budget.expired():
            break
        profit, candidates = prices.profit[shift.day], master.candidates(s)
        if (key := shift.overlaps.tobytes()) not in held_costs:
            held_costs[key] = prices.held_cost[shift.overlaps].sum(axis=0)
        hope = np.maximum(profit[candidates], 0.0).sum()
        if hope <= thresholds[s]:
            gains[s] = 0.0
            continue
        subproblem = Subproblem(
            cases=context.problem.cases,
            minutes=shift.minutes,
            patients=candidates,
            profit=profit,
            surgeon_cost=held_costs[key][:surgeons],
            further_cost=held_costs[key][surgeons:] if surgeons < len(context.problem.held) else None,
            caps=shift.caps,
            threshold=thresholds[s],
            exact=exact,
            master=context.plugins.master.plugin,
        )
        found, bound = _ask_pricer(master, subproblem, budget)
        lists += [
            (value - thresholds[s], (s, own)) for value, own in found if value > thresholds[s] + IMPROVING
        ]
        gains[s] = max(0.0, min(bound, hope) - thresholds[s])
        work += 40 + len(candidates) * (2 if exact else 1)
    lists.sort(key=lambda entry: -entry[0])
    bound = master.assignments.lagrangian_bound(duals, prices.block_cost, gains)
    return Round(lists, bound, work / 60_000)


def _ask_pricer(
    master: RestrictedMaster, subproblem: Subproblem, budget: Budget
) -> tuple[list[tuple[float, tuple[int, ...]]], float]:
    """The pricer's lists with their true values, and its bound. What can be checked, is."""
    pricer = master.context.plugins.pricer
    with pricer.blamed():
        priced = pricer.plugin.price(subproblem, budget)
        if not isinstance(priced, Priced):
            raise pricer.fault(f"returned {type(priced).__name__}, not Priced")
        found = []
        for given in priced.lists:
            try:
                own = _legal(master, subproblem, given)
            except (ValueError, TypeError) as error:
                raise pricer.fault(f"returned an illegal column {given}: {error}") from None
            own = own if master.context.problem.basic else _mended(subproblem, own)
            found.append((subproblem.net_value(own), own))
        bound = math.inf if priced.bound is None else float(priced.bound)
    best = max((value for value, _ in found), default=0.0)
    if not bound >= best - 1e-6 * (1 + best):
        raise pricer.fault(f"claimed the bound {bound:.9g}, but a list is worth {best:.9g}")
    return found, max(bound, best)


def _legal(master: RestrictedMaster, subproblem: Subproblem, given: Sequence[int]) -> tuple[int, ...]:
    patients = as_patients(master.context.problem, given)
    candidates = subproblem.patients
    if tuple(candidates.take(candidates.searchsorted(patients), mode="clip").tolist()) != patients:
        raise ValueError("it names a patient who is not a candidate")
    if (minutes := subproblem.cases.minutes(patients)) > subproblem.minutes:
        raise ValueError(f"it takes {minutes} minutes and the block has {subproblem.minutes}")
    return patients


def _mended(subproblem: Subproblem, patients: tuple[int, ...]) -> tuple[int, ...]:
    """What fits of a list from a pricer that knows nothing of caps, order and margins."""
    patients = subproblem.cases.in_order(patients)
    while not subproblem.fits(patients):
        least = min(patients, key=subproblem.profit.__getitem__)
        patients = tuple(patient for patient in patients if patient != least)
    return patients
