"""The compact model's rows for all that patients share: themselves, surgeons, beds and other limits."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from orsched.kernel.compact.building import WatchedBuilder, ones
from orsched.kernel.compact.ordering import BlockVariables
from orsched.model.beds import Spare
from orsched.model.instance import Instance, on_day
from orsched.model.limits import Barred, Held, Limit, Stock
from orsched.model.patient import Patient
from orsched.plugin_api import Problem


def beds(instance: Instance, patient: Patient, day: int) -> Iterator[tuple[tuple[str, int], float]]:
    """The ward and night of each bed that an operation on this day takes, with the share of it."""
    chances = patient.stay_chances
    after = patient.los if chances is None else len(chances)
    for night in range(max(0, day - patient.nights_before), min(day + after, instance.days)):
        ward = patient.icu_ward_id if 0 <= night - day < patient.icu_nights else patient.ward_id
        if share := 1 if chances is None or night < day else round(chances[night - day], 2):
            yield (ward, night), share


def free_beds(problem: Problem, spare: Spare) -> Iterator[tuple[tuple[str, int], float]]:
    for ward, places in zip(problem.instance.wards, problem.free_beds.tolist(), strict=True):
        for night, free in enumerate(places):
            taken = sum(chances[night] for chances in ward.staying if night < len(chances))
            taken += spare[ward.id][night] / 100 if ward.id in spare else 0
            yield (ward.id, night), max(0, round(free - taken, 2))


class SharedRules:
    def __init__(
        self,
        problem: Problem,
        builder: WatchedBuilder,
        blocks: list[BlockVariables],
        free_beds: Mapping[tuple[str, int], float],
    ) -> None:
        self.problem, self.instance, self.builder = problem, problem.instance, builder
        self.blocks, self._free_beds = blocks, free_beds
        self._spans = [variables.block.span for variables in blocks]
        self._at_most_once()
        self.in_use: list[tuple[int, int, Collection[int]]] = []  # a variable, its block, and who sets it
        self._surgeons_within_their_rooms()
        self._surgeon_minutes()
        self._enough_beds()
        self._enough_utilization()
        self._hospital_rules()
        for limit in problem.limits:
            if limit.kind in ("rule", "floor"):  # these the instance does not state
                self._within(limit)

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

    def _surgeons_within_their_rooms(self) -> None:
        """And each resource that is held for a block in no more than its count."""
        counts = {r.id: on_day(r.count, 0) if r.per == "block" else None for r in self.instance.resources}
        counts |= {surgeon.id: surgeon.rooms for surgeon in self.instance.surgeons}
        users, needed = defaultdict(set), {need for p in self.instance.patients for need in p.needs}
        for p, patient in enumerate(self.instance.patients):
            for name in filter(None, (patient.surgeon, *patient.needs)):
                users[name].add(p)
        for name, patients in users.items():
            if (count := counts.get(name, 1)) is not None:
                own = {b: v.present[name] for b, v in enumerate(self.blocks) if name in v.present}
                self._at_once(self._blocks_with(patients) if name in needed else own, count)

    def _blocks_with(self, patients: Collection[int]) -> dict[int, int]:
        """By block, a variable that is set if any of the patients is there."""
        flags = {}
        for b, variables in enumerate(self.blocks):
            if own := [x for p, x in variables.assigned.items() if p in patients]:
                flags[b] = self.builder.variable()
                self.in_use.append((flags[b], b, patients))
                for x in own:
                    self.builder.row([(x, 1), (flags[b], -1)], upper=0)
        return flags

    def _at_once(self, flags: dict[int, int], count: int) -> None:
        # If blocks overlap, all are open at the moment when the last one opens.
        spans = [(*self._spans[b], flag) for b, flag in flags.items()]
        for moment in sorted({opens for opens, _, _ in spans}):
            self.builder.watch()
            if len(at_once := [flag for opens, closes, flag in spans if opens <= moment < closes]) > count:
                self.builder.row(ones(at_once), upper=count)

    def _hospital_rules(self) -> None:
        """Resources that are counted by day, one case a day for a person, and the most cases of a block."""
        daily = {r.id: r.count for r in self.instance.resources if r.per == "day"}
        uses, cases = defaultdict(list), defaultdict(list)
        for p, day, x in self._assignments():
            patient = self.instance.patients[p]
            for name in (need for need in patient.needs if need in daily):
                uses[name, day].append(x)
            if patient.person:
                cases[patient.person, day].append(x)
        for (name, day), variables in uses.items():
            self.builder.row(ones(variables), upper=on_day(daily[name], day))
        for variables in cases.values():
            self.builder.row(ones(variables), upper=1)
        for own in (own for own in self.blocks if own.block.max_cases is not None):
            self.builder.row(ones(own.assigned.values()), upper=own.block.max_cases or 0)

    def _within(self, limit: Limit) -> None:
        index = self.instance.patient_index
        if isinstance(limit, Stock):
            self._within_stock(limit)
        elif isinstance(limit, Held):
            self._at_once(self._blocks_with({index[name] for name in limit.patients}), limit.count)
        else:
            amounts = dict.fromkeys(limit.patients, 1) if isinstance(limit, Barred) else limit.amounts
            for own in (own for own in self.blocks if limit.blocks is None or own.block in limit.blocks):
                cases = ((x, self.instance.patients[p].id) for p, x in own.assigned.items())
                terms = [
                    (x, 1 if amounts is None else amounts[name])
                    for x, name in cases
                    if amounts is None or name in amounts
                ]
                self.builder.row(terms, upper=0 if isinstance(limit, Barred) else limit.capacity)

    def _surgeon_minutes(self) -> None:
        limits = {s.id: s.max_minutes for s in self.instance.surgeons if s.max_minutes is not None}
        work = defaultdict(list)
        for p, day, x in self._assignments():
            patient = self.instance.patients[p]
            for surgeon in limits.keys() & {patient.surgeon, *patient.needs}:
                work[surgeon, day].append((x, patient.duration))
        for (surgeon, day), terms in sorted(work.items()):
            self.builder.row(terms, upper=on_day(limits[surgeon], day))

    def _enough_beds(self) -> None:
        sleepers = defaultdict(list)
        for p, day, x in self._assignments():
            for bed, share in beds(self.instance, self.instance.patients[p], day):
                sleepers[bed].append((x, share))
        for bed, terms in sleepers.items():
            self.builder.row(terms, upper=self._free_beds[bed])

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
