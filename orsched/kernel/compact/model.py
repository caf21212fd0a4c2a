"""Who goes in which block: the variables, and who each block admits."""

from collections.abc import Iterator

import numpy as np

from orsched.kernel.compact.building import WatchedBuilder, ones, refuse_if_too_large
from orsched.kernel.compact.costs import block_costs, day_costs
from orsched.kernel.compact.margin import Margin
from orsched.kernel.compact.ordering import BlockVariables, Chains, Groups, grouping_is_best
from orsched.kernel.compact.shared import SharedRules, beds, free_beds
from orsched.kernel.state.tariff import IN_FULL, Tariff
from orsched.model.beds import Spare
from orsched.model.instance import Block
from orsched.model.objective import Cost, Objective
from orsched.plugin_api import Budget, Floats, Plan, Problem


class CompactModel:
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        unit: float,
        costs: tuple[Cost, ...] = (),
        tariff: Tariff = IN_FULL,
        spare: Spare | None = None,
    ) -> None:
        """`costs` are the rule plugins'. The priorities are the problem's, which each goal sets anew."""
        self.problem, self.instance = problem, problem.instance
        self.builder = WatchedBuilder(budget)
        objective = Objective(self.instance, costs)
        self._worth = ((problem.priority - day_costs(objective, tariff)) / unit).tolist()
        self._block_cost = (block_costs(objective, tariff) / unit).tolist()
        self._pools = [frozenset(pool.tolist()) for pool in problem.pools]
        self._free_beds = dict(free_beds(problem, spare or {}))
        self._variance = problem.cases.variance
        self._usable = self._usable_minutes()
        grouped = grouping_is_best(self.instance)
        self.blocks = [self._add_block(*both) for both in enumerate(self._admissions(pairs=not grouped))]
        self.assigned = [block.assigned for block in self.blocks]
        self._ordering = (Groups if grouped else Chains)(self.instance, self.builder, self.blocks)
        self._shared = SharedRules(problem, self.builder, self.blocks, self._free_beds)

    def _admissions(self, pairs: bool) -> list[dict[int, frozenset[int]]]:
        """For each block and pool, the patients it could take. A huge model is refused before it is built."""
        admissions, variables = [], 0
        for block, pools in zip(self.instance.blocks, self.problem.block_pools, strict=True):
            self.builder.watch()
            admitted = frozenset(self._admitted(block))
            members = {pool: both for pool in pools if (both := admitted & self._pools[pool])}
            sizes = [len(patients) for patients in members.values()]
            variables += min(len(admitted), sum(sizes))
            if pairs:  # about half the pairs are too long for a block, or more; the builder counts the rest
                variables += min(len(admitted) ** 2, sum(size**2 for size in sizes)) // 2
            refuse_if_too_large(variables)
            admissions.append(members)
        return admissions

    def _admitted(self, block: Block) -> Iterator[int]:
        opens, closes = block.span
        absences = ((s.id, *absence.span) for s in self.instance.surgeons for absence in s.away)
        away = {surgeon for surgeon, leaves, returns in absences if leaves < closes and opens < returns}
        if block.surgeons is not None and away.issuperset(block.surgeons):
            return
        for p, patient in enumerate(self.instance.patients):
            if (
                patient.duration <= self._usable[block]
                and block.day not in patient.unavailable
                and (patient.pin.allows(block) if patient.pin else block.day >= self.instance.book_from)
                and (block.surgeons is None or patient.surgeon in (None, *block.surgeons))
                and patient.may_have_day(block.day)
                and patient.room in (None, block.room)
                and away.isdisjoint((patient.surgeon, *patient.needs))
                and self.instance.takes(block, patient.specialty)
                and all(
                    share <= self._free_beds[bed] for bed, share in beds(self.instance, patient, block.day)
                )
            ):
                yield p

    def _usable_minutes(self) -> dict[Block, int]:
        usable, next_opening = {}, dict[str, int]()
        for block in sorted(self.instance.blocks, key=lambda block: block.span, reverse=True):
            opens, closes = block.span
            if block.room in next_opening:
                closes = min(closes, next_opening[block.room] - self.instance.turnover.between_blocks)
            usable[block], next_opening[block.room] = closes - opens, opens
        return usable

    def _add_block(self, b: int, members: dict[int, frozenset[int]]) -> BlockVariables:
        builder, patients = self.builder, self.instance.patients
        serves = {
            builder.variable(0.0 - self._block_cost[b]): pool for pool in dict.fromkeys(members.values())
        }
        builder.row(ones(serves), upper=1)
        block, assigned, present = self.instance.blocks[b], {}, {}
        for p in sorted(frozenset().union(*members.values())):
            assigned[p] = builder.variable(self._worth[block.day][p])
            builder.row([(assigned[p], 1), *ones((v for v in serves if p in serves[v]), -1)], upper=0)
            if surgeon := patients[p].surgeon:
                if surgeon not in present:
                    present[surgeon] = builder.variable()
                builder.row([(assigned[p], 1), (present[surgeon], -1)], upper=0)
        minutes, margin = self._usable[block], None
        if self._variance is not None and assigned:
            margin = Margin(builder, assigned, self._variance, [p.duration for p in patients], minutes)
        return BlockVariables(block, minutes, assigned, serves, present, margin)

    def plan(self, values: Floats) -> Plan:
        lists = ([p for p, x in assigned.items() if values[x] > 0.5] for assigned in self.assigned)
        return tuple(self._ordering.order(patients, values) for patients in lists)

    def values(self, plan: Plan) -> Floats | None:
        """The plan as a solution of the model, or None if it has a list that the model can't express."""
        values = np.zeros(self.builder.size)
        for b, (variables, patients) in enumerate(zip(self.blocks, plan, strict=True)):
            if not patients:
                continue
            serves = [v for v, pool in variables.serves.items() if pool.issuperset(patients)]
            if not serves or not self._ordering.write(b, patients, values):
                return None
            if variables.margin:
                variables.margin.write(patients, values)
            surgeons = (self.instance.patients[p].surgeon for p in patients)
            values[[serves[0], *(variables.assigned[p] for p in patients)]] = 1
            values[[variables.present[surgeon] for surgeon in surgeons if surgeon]] = 1
        for variable, b, users in self._shared.in_use:
            values[variable] = any(p in users for p in plan[b])
        return values
