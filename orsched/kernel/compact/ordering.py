"""Two ways to say that a block's list fits its minutes."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from attrs import frozen

from orsched.kernel.compact.building import WatchedBuilder, ones
from orsched.kernel.compact.margin import Margin
from orsched.model.instance import Block, Instance
from orsched.plugin_api import Floats


@frozen
class BlockVariables:
    block: Block
    minutes: int  # that its list may take
    assigned: dict[int, int]  # by patient: the paper's X
    serves: dict[int, frozenset[int]]  # the paper's Z, each with its pool; one is set if the block is in use
    present: dict[str, int]  # by surgeon: the paper's H
    margin: Margin | None

    @property
    def reserved(self) -> list[tuple[int, int]]:
        """The terms of the minutes that stay free."""
        return self.margin.minutes if self.margin else []


def grouping_is_best(instance: Instance) -> bool:
    rule = instance.turnover
    if any(patient.order for patient in instance.patients):  # these may part a surgeon's cases
        return False
    return rule.matrix is None and (rule.same_surgeon or 0) <= (rule.other_surgeon or 0)


class Groups:
    """With each surgeon's cases in a row, the length depends only on the cases and the surgeons present."""

    def __init__(self, instance: Instance, builder: WatchedBuilder, blocks: list[BlockVariables]) -> None:
        self._patients = instance.patients
        same, other = instance.turnover.same_surgeon or 0, instance.turnover.other_surgeon or 0
        for variables in blocks:
            cases = ((self._patients[p], x) for p, x in variables.assigned.items())
            terms = [(x, patient.duration + (same if patient.surgeon else other)) for patient, x in cases]
            terms += [(present, other - same) for present in variables.present.values() if other > same]
            # Every case was charged a turnover before it, and the first has none.
            terms += [(in_use, -variables.minutes - other) for in_use in variables.serves]
            builder.row(terms + variables.reserved, upper=0)

    def order(self, patients: list[int], values: Floats) -> tuple[int, ...]:
        return tuple(sorted(patients, key=lambda p: self._patients[p].surgeon or ""))

    def write(self, block: int, patients: Sequence[int], values: Floats) -> bool:
        return True


class Chains:
    """The paper's ordering: who is first, who follows whom, and when each case starts.

    A patient is in one block at most, so one start time serves for all blocks, and one row for each pair.
    """

    def __init__(self, instance: Instance, builder: WatchedBuilder, blocks: list[BlockVariables]) -> None:
        self._instance, self._builder = instance, builder
        self._first: list[dict[int, int]] = []  # by block and patient: the paper's F
        self._follows: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)  # by pair and block: O
        for b, variables in enumerate(blocks):
            self._add_chain(b, variables)
        longest = max((block.minutes for block in instance.blocks), default=0)
        latest = [max(0, longest - patient.duration) for patient in instance.patients]
        self._starts_at = [builder.variable(upper=minute, integer=False) for minute in latest]
        for (a, b), by_block in self._follows.items():
            terms = ones(by_block.values(), -self._wait(a, b) - latest[a])
            builder.row([(self._starts_at[b], 1), (self._starts_at[a], -1), *terms], lower=-latest[a])

    def _wait(self, a: int, b: int) -> int:
        """From the start of one case to the start of the next."""
        patients = self._instance.patients
        return patients[a].duration + self._instance.turnover_between(patients[a], patients[b])

    def _add_chain(self, block: int, variables: BlockVariables) -> None:
        builder, patients, minutes = self._builder, self._instance.patients, variables.minutes
        first = {p: builder.variable() for p in variables.assigned}
        self._first.append(first)
        builder.row(ones(first.values()) + ones(variables.serves, -1), upper=0)
        entering = {p: [first[p]] for p in first}
        length = [(x, patients[p].duration) for p, x in variables.assigned.items()]
        for a, assigned in variables.assigned.items():
            leaving = []
            for b in sorted(set().union(*(pool for pool in variables.serves.values() if a in pool)) - {a}):
                wait = self._wait(a, b)
                if wait + patients[b].duration <= minutes and patients[a].rank <= patients[b].rank:
                    follows = self._follows[a, b][block] = builder.variable()
                    leaving.append(follows)
                    entering[b].append(follows)
                    length.append((follows, wait - patients[a].duration))
            builder.row([*ones(leaving), (assigned, -1)], upper=0)  # the slack is the paper's L
        for p, assigned in variables.assigned.items():
            builder.row([*ones(entering[p]), (assigned, -1)], 0, 0)
        # The paper bounds each start time instead. This says the same, with a far tighter relaxation.
        builder.row([*length, *variables.reserved, *ones(variables.serves, -minutes)], upper=0)

    def order(self, patients: list[int], values: Floats) -> tuple[int, ...]:
        return tuple(sorted(patients, key=lambda p: values[self._starts_at[p]]))

    def write(self, block: int, patients: Sequence[int], values: Floats) -> bool:
        """Set the variables of a list. False if a pair in it has none."""
        values[self._first[block][patients[0]]] = 1
        for a, b in pairwise(patients):
            if block not in self._follows.get((a, b), ()):
                return False
            values[self._follows[a, b][block]] = 1
            values[self._starts_at[b]] = values[self._starts_at[a]] + self._wait(a, b)
        return True
