"""The truth about tiny cases, by trying everything. Only the checker's rules are shared with the product."""

import math
from collections.abc import Iterator
from contextlib import closing

from orsched.demands import pools_of
from orsched.model.beds import parse_extra_beds
from orsched.model.instance import Block, ExtraBeds, Instance, Patient
from orsched.model.rules import Demands, broken_rules
from orsched.model.schedule import ScheduledBlock, lay_out
from orsched.model.settings import parse_share
from orsched.plugin_api import Policy, Subproblem
from orsched.registry import choose

# The only rules that a schedule can come to keep by taking more patients.
_MENDED_BY_MORE = {"mandatory_scheduled", "enough_utilization"}


def best_list_value(subproblem: Subproblem) -> float:
    """The greatest value of any list that fits, the empty one included."""

    def values(patients: tuple[int, ...]) -> Iterator[float]:
        if subproblem.cases.minutes(patients) <= subproblem.minutes:
            yield subproblem.value(patients)
            for patient in set(subproblem.patients.tolist()) - set(patients):
                yield from values((*patients, patient))

    return max(values(()))


def best_objective(
    instance: Instance,
    *,
    policy: str | Policy = "block",
    extra_weekend_beds: ExtraBeds = 0,
    min_utilization: float | str = 0.0,
) -> float | None:
    """The optimum, or None if no schedule keeps the rules. For up to about 8 patients and 4 blocks."""
    with closing(choose("policy", policy)) as chosen:
        pools = pools_of(chosen, instance)
    extra = parse_extra_beds(extra_weekend_beds, instance)
    demands = Demands(pools, extra, parse_share(min_utilization, "minimum utilization"))

    def broken(*blocks: ScheduledBlock) -> set[str]:
        return {violation.rule for violation in broken_rules(instance, blocks, demands)}

    options = [
        {ids: laid for ids, laid in _lists(instance, block).items() if broken(laid) <= _MENDED_BY_MORE}
        for block in instance.blocks
    ]
    best = -math.inf

    def priority(ids: frozenset[str]) -> float:
        return math.fsum(instance.patient(name).priority for name in ids)

    def fill(blocks: tuple[ScheduledBlock, ...], taken: frozenset[str]) -> None:
        nonlocal best
        if len(blocks) == len(options):
            if priority(taken) > best and not broken(*blocks):
                best = priority(taken)
        elif broken(*blocks) <= _MENDED_BY_MORE:
            for ids, laid in options[len(blocks)].items():
                if not ids & taken:
                    fill((*blocks, laid), taken | ids)

    fill((), frozenset())
    return best if best >= 0 else None


def _lists(instance: Instance, block: Block) -> dict[frozenset[str], ScheduledBlock]:
    """Every set of patients that fits the block in some order, laid out in one such order."""
    found: dict[frozenset[str], ScheduledBlock] = {}

    def extend(patients: tuple[Patient, ...]) -> None:
        laid = lay_out(instance, block, patients)
        if not patients or laid.surgeries[-1].offset + patients[-1].duration <= block.minutes:
            found.setdefault(frozenset(patient.id for patient in patients), laid)
            for patient in instance.patients:
                if patient not in patients:
                    extend((*patients, patient))

    extend(())
    return found
