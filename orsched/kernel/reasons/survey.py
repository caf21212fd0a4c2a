"""Says for each unscheduled patient, in a planner's words, why they can't be added to a plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from orsched.kernel.reasons.obstacles import Obstacles, bits, members
from orsched.model.instance import Patient
from orsched.model.kinds import ReasonKind
from orsched.model.notice import Notice
from orsched.plugin_api import Plan, Problem

MAX_DAYS_NAMED = 5

_UNSUITED: dict[str, tuple[ReasonKind, str]] = {
    "takes_specialty": ("specialty_not_taken", "no room has a block that takes {p.specialty}"),
    "in_room": ("room_unsuited", "their room, {p.room}, has no block that takes {p.specialty}"),
    "in_days": ("days_unsuited", "none that could take them falls on their allowed days"),
    "long_enough": ("too_long", "at {p.duration} minutes, the surgery is longer than any they could have"),
    "suits": ("policy_forbids", "the policy allows them in none that suits them"),
}
_SURGEON = {"away": "away", "elsewhere": "in another room", "out_of_minutes": "out of operating minutes"}


def reasons(problem: Problem, plan: Plan) -> dict[int, Notice]:
    """The reason of every unscheduled patient, by position. It holds with everyone else where they are."""
    obstacles = Obstacles(problem, plan)
    if not obstacles.everyone:
        return {}
    survey = _Survey(problem, obstacles)
    return {int(p): survey.reason(k, int(p)) for k, p in enumerate(obstacles.waiting)}


def listed(words: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


class _Survey:
    """The blocks' verdicts summed up: for whom does some block pass, or fail, each test?

    Tests of beds and surgeons are kept twice: over the blocks that suit a patient (`suits`), and over
    those of them that the patient could join and that have the time (`open`).
    """

    def __init__(self, problem: Problem, obstacles: Obstacles) -> None:
        self._problem, instance = problem, problem.instance
        self._day_names = [instance.day_name(day) for day in range(instance.days)]
        self._full_days = [bits(left <= 0) for left in obstacles.beds_left]
        self._no_bed = cache(self._name_full_days)
        self._free_place: dict[int, int] = {}
        some: defaultdict[str, int] = defaultdict(int)
        by_day = {"suits": [0] * instance.days, "open": [0] * instance.days}
        for b, verdict in enumerate(obstacles.verdicts()):
            for test in _UNSUITED:
                some[test] |= getattr(verdict, test)
            suits, barred = verdict.suits, verdict.suits & ~verdict.may_join
            joins = suits ^ barred
            some["joins"] |= joins
            some["barred"] |= barred
            some["barred_by_own"] |= barred & verdict.same_specialty
            surgeon_free = obstacles.everyone ^ (verdict.away | verdict.elsewhere | verdict.out_of_minutes)
            some["open"] |= (opened := joins & verdict.has_time)
            for scope, patients in ("suits", suits), ("open", opened):
                by_day[scope][instance.blocks[b].day] |= patients
                some[f"{scope} bed"] |= patients & verdict.has_bed
                some[f"{scope} surgeon"] |= patients & surgeon_free
                for cause in _SURGEON:
                    some[f"{scope} {cause}"] |= patients & getattr(verdict, cause)
            if first_place := opened & verdict.has_bed & surgeon_free & ~some["free"]:
                some["free"] |= first_place
                self._free_place.update(dict.fromkeys(members(first_place), b))
        size = len(obstacles.waiting)
        self._some = defaultdict(set, {test: set(members(group)) for test, group in some.items()})
        self._days = {scope: _transposed(groups, size) for scope, groups in by_day.items()}

    def reason(self, k: int, position: int) -> Notice:
        some, patient = self._some, self._problem.instance.patients[position]
        if k in self._free_place:
            return Notice(self._free(patient, self._free_place[k]), "free_place")
        if k not in some["suits"]:
            kind, text = next(why for test, why in _UNSUITED.items() if k not in some[test])
            return Notice(f"Fits no block: {text.format(p=patient)}.", kind)
        if k not in some["suits bed"]:
            return Notice(f"No bed: {self._ward(k, position, 'suits')}.", "no_bed")
        if k not in some["suits surgeon"]:
            return self._no_surgeon(k, patient, "suits")
        if k not in some["open"]:
            return self._no_time(k, patient)
        if k not in some["open bed"]:
            ward = self._ward(k, position, "open")
            return Notice(f"No bed after the blocks that have time left: {ward}.", "no_bed_where_time")
        if k not in some["open surgeon"]:
            return self._no_surgeon(k, patient, "open")
        surgeon, ward = self._surgeon(k, patient, "open"), self._ward(k, position, "open")
        return Notice(f"In each block that has time left, either {surgeon} or {ward}.", "surgeon_or_bed")

    def _no_surgeon(self, k: int, patient: Patient, scope: str) -> Notice:
        blocks = "suits" if scope == "suits" else "has time left"
        text = f"No free block for the surgeon: {self._surgeon(k, patient, scope)} in each that {blocks}."
        return Notice(text, "surgeon_unavailable")

    def _free(self, patient: Patient, position: int) -> str:
        block = self._problem.instance.blocks[position]
        place = f"room {block.room} on {self._day_names[block.day]}, in the block at {block.start}"
        why = "the search ended before filling it" if patient.priority else "their priority is 0"
        return f"There is a free place in {place}: {why}."

    def _no_time(self, k: int, patient: Patient) -> Notice:
        some = self._some
        others = "other patients by the policy" if k in some["barred_by_own"] else "another specialty"
        if k not in some["joins"]:
            return Notice(f"No block: each that suits is given to {others}.", "blocks_given_away")
        rest = f" or given to {others}" if k in some["barred"] else ""
        text = f"No time: each block that suits is too full for {patient.duration} more minutes{rest}."
        return Notice(text, "no_time")

    def _surgeon(self, k: int, patient: Patient, scope: str) -> str:
        causes = [words for cause, words in _SURGEON.items() if k in self._some[f"{scope} {cause}"]]
        return f"{patient.surgeon} is {listed(causes, 'or')}"

    def _ward(self, k: int, position: int, scope: str) -> str:
        problem = self._problem
        return self._no_bed(int(problem.ward[position]), int(problem.los[position]), self._days[scope][k])

    def _name_full_days(self, ward: int, los: int, days: int) -> str:
        names: list[str] = []
        for night in _first_full_nights(self._full_days[ward], los, days):
            if len(names) == MAX_DAYS_NAMED:
                names.append("later days")
                break
            names.append(self._day_names[night])
        return f"ward {self._problem.instance.wards[ward].id} is full on {listed(names)}"


def _first_full_nights(full: int, los: int, days: int) -> Iterator[int]:
    """The night that first stops a stay from each of the days. `full` and `days` have a bit a day."""
    while days:
        day = _lowest(days)
        if stopped := full & (((1 << los) - 1) << day):
            yield (day := _lowest(stopped))
        days &= -(2 << day)


def _lowest(group: int) -> int:
    return (group & -group).bit_length() - 1


def _transposed(by_day: Sequence[int], size: int) -> list[int]:
    """From each day's set of patients to each patient's set of days."""
    raw = b"".join(group.to_bytes(size // 8 + 1, "little") for group in by_day)
    table = np.frombuffer(raw, dtype=np.uint8).reshape(len(by_day), -1)
    flags = np.unpackbits(table, axis=1, count=size, bitorder="little")
    return [int.from_bytes(row, "little") for row in map(bytes, np.packbits(flags.T, 1, bitorder="little"))]
