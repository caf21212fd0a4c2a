"""The truth about tiny cases, by trying everything. It shares only the checker with the product."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from orsched.demands import demands_under
from orsched.model.instance import Block, Instance
from orsched.model.objective import Objective
from orsched.model.options import DEMANDS
from orsched.model.patient import Patient
from orsched.model.rules import broken_rules
from orsched.model.schedule import ScheduledBlock, lay_out
from orsched.plugin_api import Subproblem
from orsched.run_options import RunOptions

# The only rules that a schedule can come to keep by taking more patients.
_MENDED_BY_MORE = {"mandatory_scheduled", "enough_utilization"}


def best_list_value(subproblem: Subproblem) -> float:
    """The greatest net value of any list that fits, the empty one included."""

    def values(patients: tuple[int, ...]) -> Iterator[float]:
        if subproblem.fits(patients):
            yield subproblem.net_value(patients)
            for patient in set(subproblem.patients.tolist()) - set(patients):
                yield from values((*patients, patient))

    return max(values(()))


def best_objective(instance: Instance, **demands: Any) -> float | None:
    """The optimum, or None if no schedule keeps the rules. For up to about 8 patients and 4 blocks.

    It takes `policy`, `extra_weekend_beds`, `min_utilization`, `max_overrun`, `max_overflow`, `urgent_first`
    and `rules`.
    """
    best = best_key(instance, **demands)
    return None if best is None else best[-1]


def ranking_key(
    objective: Objective, lists: Sequence[ScheduledBlock], urgent_first: int | None
) -> tuple[float, ...]:
    """What plans are ranked by: the count of each urgent class, then the objective."""
    classes = [objective.instance.patient(s.patient).urgency for entry in lists for s in entry.surgeries]
    return *map(classes.count, range(1, (urgent_first or 0) + 1)), objective.value(lists)


def best_key(instance: Instance, **options: Any) -> tuple[float, ...] | None:
    if unknown := options.keys() - set(DEMANDS):
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    asked = RunOptions.of(instance, options)
    demands, urgent_first = demands_under(instance, asked), asked.settings.urgent_first
    objective = Objective(instance, demands.costs)

    def broken(*blocks: ScheduledBlock) -> set[str]:
        return {violation.rule for violation in broken_rules(instance, blocks, demands)}

    lists = [
        _lists(instance, block, lambda laid: broken(laid) <= _MENDED_BY_MORE) for block in instance.blocks
    ]
    best: tuple[float, ...] = ()

    def fill(blocks: tuple[ScheduledBlock, ...], taken: frozenset[str]) -> None:
        nonlocal best
        if len(blocks) == len(lists):
            if (reached := ranking_key(objective, blocks, urgent_first)) > best and not broken(*blocks):
                best = reached
        elif broken(*blocks) <= _MENDED_BY_MORE:
            for ids, laid in lists[len(blocks)].items():
                if not ids & taken:
                    fill((*blocks, laid), taken | ids)

    fill((), frozenset())
    return best or None


def _lists(
    instance: Instance, block: Block, legal: Callable[[ScheduledBlock], bool]
) -> dict[frozenset[str], ScheduledBlock]:
    """Every set of patients that is a legal list in some order, laid out in one such order."""
    found: dict[frozenset[str], ScheduledBlock] = {}

    def extend(patients: tuple[Patient, ...]) -> None:
        laid, ids = lay_out(instance, block, patients), frozenset(patient.id for patient in patients)
        if patients and laid.surgeries[-1].offset + patients[-1].duration > block.minutes:
            return
        if ids not in found:
            if not legal(laid):
                return  # nor is any list that starts this way
            found[ids] = laid
        for patient in instance.patients:
            if patient.id not in ids:
                extend((*patients, patient))

    extend(())
    return found
