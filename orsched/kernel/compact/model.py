"""Who goes in which block: every rule but the length of a list, which is in `ordering`."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from orsched.kernel.compact.building import WatchedBuilder, ones, refuse_if_too_large
from orsched.kernel.compact.ordering import BlockVariables, Chains, Groups, grouping_is_best
from orsched.model.instance import Block, Patient, on_day
from orsched.model.limits import Stock
from orsched.plugin_api import Budget, Floats, Plan, Problem


class CompactModel:
    def __init__(self, problem: Problem, budget: Budget, unit: float) -> None:
        self.problem, self.instance = problem, problem.instance
        self.builder = WatchedBuilder(budget)
        self._worth = (problem.priority / unit).tolist()
        self._pools = [frozenset(pool.tolist()) for pool in problem.pools]
        self._free_beds = {
            (ward.id, night): free
            for ward, nights in zip(self.instance.wards, problem.free_beds.tolist(), strict=True)
            for night, free in enumerate(nights)
        }
        grouped = grouping_is_best(self.instance)
        self.blocks = [self._add_block(*both) for both in enumerate(self._admissions(pairs=not grouped))]
        self.assigned = [block.assigned for block in self.blocks]
        self._ordering = (Groups if grouped else Chains)(self.instance, self.builder, self.blocks)
        self._at_most_once()
        self._surgeon_in_one_place()
        self._surgeon_minutes()
        self._enough_beds()
        self._enough_utilization()
        for limit in problem.limits:
            if isinstance(limit, Stock) and limit.kind == "floor":
                self._within_stock(limit)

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
        for p, patient in enumerate(self.instance.patients):
            if (
                patient.duration <= block.minutes
                and patient.may_have_day(block.day)
                and patient.room in (None, block.room)
                and patient.surgeon not in away
                and self.instance.takes(block, patient.specialty)
                and all(self._free_beds[bed] for bed in self._beds(patient, block.day))
            ):
                yield p

    def _beds(self, patient: Patient, day: int) -> Iterator[tuple[str, int]]:
        """The ward and night of each bed that an operation on this day takes."""
        return ((patient.ward_id, night) for night in range(day, min(day + patient.los, self.instance.days)))

    def _add_block(self, b: int, members: dict[int, frozenset[int]]) -> BlockVariables:
        builder, patients = self.builder, self.instance.patients
        serves = {builder.variable(): pool for pool in dict.fromkeys(members.values())}
        builder.row(ones(serves), upper=1)
        assigned, present = {}, {}
        for p in sorted(frozenset().union(*members.values())):
            assigned[p] = builder.variable(self._worth[p])
            builder.row([(assigned[p], 1), *ones((v for v in serves if p in serves[v]), -1)], upper=0)
            if surgeon := patients[p].surgeon:
                if surgeon not in present:
                    present[surgeon] = builder.variable()
                builder.row([(assigned[p], 1), (present[surgeon], -1)], upper=0)
        return BlockVariables(self.instance.blocks[b], assigned, serves, present)

    def _assignments(self) -> Iterator[tuple[int, int, int]]:
        """Each assignment variable's patient, day and index."""
        for variables in self.blocks:
            self.builder.watch()
            yield from ((p, variables.block.day, x) for p, x in variables.assigned.items())

    def _at_most_once(self) -> None:
        places = defaultdict(list)
        for p, _, x in self._assignments():
            places[p].append(x)
        for p, mandatory in enumerate(self.problem.mandatory.tolist()):
            self.builder.row(ones(places[p]), int(mandatory), 1)

    def _surgeon_in_one_place(self) -> None:
        # If two blocks overlap, both are open at the moment when the later one opens.
        spans = [(*variables.block.span, variables) for variables in self.blocks]
        for moment in sorted({opens for opens, _, _ in spans}):
            self.builder.watch()
            places = defaultdict(list)
            for variables in (v for opens, closes, v in spans if opens <= moment < closes):
                for surgeon, present in variables.present.items():
                    places[surgeon].append(present)
            for at_once in places.values():
                if len(at_once) > 1:
                    self.builder.row(ones(at_once), upper=1)

    def _surgeon_minutes(self) -> None:
        limits = {s.id: s.max_minutes for s in self.instance.surgeons if s.max_minutes is not None}
        work = defaultdict(list)
        for p, day, x in self._assignments():
            patient = self.instance.patients[p]
            if patient.surgeon in limits:
                work[patient.surgeon, day].append((x, patient.duration))
        for (surgeon, day), terms in work.items():
            self.builder.row(terms, upper=on_day(limits[surgeon], day))

    def _enough_beds(self) -> None:
        sleepers = defaultdict(list)
        for p, day, x in self._assignments():
            for bed in self._beds(self.instance.patients[p], day):
                sleepers[bed].append(x)
        for bed, variables in sleepers.items():
            self.builder.row(ones(variables), upper=self._free_beds[bed])

    def _within_stock(self, stock: Stock) -> None:
        uses, terms = defaultdict(list), defaultdict(list)
        for use in stock.uses:
            uses[self.instance.patient_index[use.patient]].append(use)
        for p, day, x in self._assignments():
            for use in uses.get(p, ()):
                for when in range(
                    max(0, day + use.first), min(self.instance.days, day + use.first + use.days)
                ):
                    terms[when // stock.period].append((x, use.amount))
        capacities = stock.capacities(self.instance.days)
        for period, own in terms.items():
            self.builder.row(own, upper=capacities[period])

    def _enough_utilization(self) -> None:
        if self.problem.min_busy:
            least = self.instance.least_turnover  # one after each case, less one for each block in use
            busy = [(x, self.instance.patients[p].duration + least) for p, _, x in self._assignments()]
            in_use = [(v, -least) for variables in self.blocks for v in variables.serves if least]
            self.builder.row(busy + in_use, lower=self.problem.min_busy)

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
            surgeons = (self.instance.patients[p].surgeon for p in patients)
            values[[serves[0], *(variables.assigned[p] for p in patients)]] = 1
            values[[variables.present[surgeon] for surgeon in surgeons if surgeon]] = 1
        return values
