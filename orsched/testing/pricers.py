"""The contract of a pricer, checked against brute force."""

from contextlib import closing
from typing import Any

from attrs import evolve
from hypothesis import strategies as st

from orsched.kernel.colgen.shift_pricer import takes_batches
from orsched.plugin_api import Batch, Budget, Master, Priced, PricedBatch, Pricer, Subproblem
from orsched.registry import choose
from orsched.testing.brute_force import best_list_value
from orsched.testing.running import for_all, require
from orsched.testing.strategies import subproblems


def check_pricer(
    pricer: str | Pricer, *, proves: bool = True, master: str | Master = "scip", examples: int = 200
) -> None:
    """Raise `AssertionError`, with a small example, unless every list fits and every bound holds.

    With `proves`, an exact call must also find an improving list, or prove that there is none.
    A pricer that sets `heeds_hospital_rules` also gets caps, margins, order, and fees for equipment.
    One that has `price_batch` is asked through that too.
    """
    with closing(choose("pricer", pricer)) as chosen, closing(choose("master", master)) as solver:

        @for_all(
            examples,
            shrink=True,
            subproblem=subproblems(solver.plugin, hospital_rules=heeds_hospital_rules(chosen.plugin)),
            share=st.sampled_from([None, 0.999, 1.001]),
        )
        def keeps_the_contract(subproblem: Subproblem, share: float | None) -> None:
            best = best_list_value(subproblem)
            if share:  # as at the end of column generation: only the very best list improves, or none does
                subproblem = evolve(subproblem, threshold=best * share)
            priced = chosen.plugin.price(subproblem, Budget())
            _require_sound(subproblem, priced, best)
            if proves and subproblem.exact:
                _require_decisive(subproblem, priced, best)
            _require_sound(subproblem, chosen.plugin.price(subproblem, Budget(cancelled=lambda: True)), best)
            if takes_batches(chosen.plugin):
                _require_batch_sound(chosen.plugin, subproblem, best)

        keeps_the_contract()


def _require_batch_sound(pricer: Any, subproblem: Subproblem, best: float) -> None:
    answer = pricer.price_batch(Batch.of(subproblem), Budget())
    require(isinstance(answer, PricedBatch), f"price_batch() must return a PricedBatch, not {answer!r}")
    lists = [[patient for patient in row if patient != -1] for row in answer.lists.tolist()]
    _require_sound(subproblem, Priced(lists, float(answer.bounds[0])), best)
    for patients, value in zip(lists, answer.values.tolist(), strict=True):
        true = subproblem.net_value(patients)
        require(
            abs(value - true) <= 1e-8 * _unit(subproblem), f"the list {patients} is worth {true}, not {value}"
        )


def heeds_hospital_rules(pricer: object) -> bool:
    return bool(getattr(pricer, "heeds_hospital_rules", False))


def _unit(subproblem: Subproblem) -> float:
    return max(0.02, float(abs(subproblem.profit).max()))


def _require_sound(subproblem: Subproblem, priced: Priced, best: float) -> None:
    require(isinstance(priced, Priced), f"price() must return a Priced, not {priced!r}")
    for patients in map(list, priced.lists):
        require(set(patients) <= set(subproblem.patients), f"the list {patients} has a non-candidate")
        require(len(set(patients)) == len(patients), f"the list {patients} has a patient twice")
        minutes = subproblem.cases.minutes(patients)
        fault = f"the list {patients} takes {minutes} minutes; the block has {subproblem.minutes}"
        require(minutes <= subproblem.minutes, fault)
        require(
            subproblem.fits(patients),
            f"the list {patients} exceeds a cap, lacks its margin, or is out of order",
        )
    holds = priced.bound is None or priced.bound >= best - 1e-8 * _unit(subproblem)
    require(holds, f"false bound: {priced.bound} is claimed, but a list is worth {best}")


def _require_decisive(subproblem: Subproblem, priced: Priced, best: float) -> None:
    threshold, rounding = subproblem.threshold, 1e-5 * _unit(subproblem)
    if best > threshold + rounding:
        found = any(subproblem.net_value(patients) > threshold for patients in priced.lists)
        require(
            found, f"an exact call found no list above the threshold {threshold}, but one is worth {best}"
        )
    elif best <= threshold:
        proven = priced.bound is not None and priced.bound <= threshold + rounding
        require(proven, f"no list is above the threshold {threshold}, but the bound given is {priced.bound}")
