"""The week as the planner has amended it, with what its options demand."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

from attrs import evolve

from orsched.demands import demands_of
from orsched.kernel.problem import build_problem
from orsched.model.instance import Block, Instance, Patient
from orsched.model.notice import Notice
from orsched.model.reading import SetAside
from orsched.model.schedule import Settings
from orsched.model.settings import demanded, validate_settings
from orsched.model.validation import validate
from orsched.model.wording import some_of
from orsched.plugin_api import Problem
from orsched.report.plan import palette
from orsched.report.plan.handouts import theatre
from orsched.serve.board.draft import WeekAmendments

DEFAULT_SECONDS = 10


class AmendedWeek:
    """Moves leave all of this as it is, so it is worked out once for many."""

    def __init__(self, read: Instance, amendments: WeekAmendments, options: Mapping[str, Any]) -> None:
        self.read, self.amendments, self.options = read, amendments, options
        self.instance = instance = _amended(read, amendments)
        validate(instance)
        self.demands = demands_of(instance, options)
        asked = demanded(instance, options)
        self.settings = Settings(
            policy=asked["policy"],
            extra_weekend_beds=self.demands.extra_weekend_beds,
            min_utilization=self.demands.min_utilization,
            max_overrun=self.demands.max_overrun,
            urgent_first=asked["urgent_first"],
            rules=tuple(asked["rules"]),
            time_limit=options.get("time_limit", DEFAULT_SECONDS),
        )
        validate_settings(self.settings)
        self.drawn: dict[object, str] = {}  # each session, as the page last had it

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.instance, self.demands)

    @cached_property
    def everyone(self) -> dict[str, Patient]:
        """The cancelled too."""
        return {p.id: p for p in (*self.amendments.added, *self.read.patients, *self.instance.patients)}

    @cached_property
    def looks(self) -> dict[str, palette.Look]:
        """Unlike on paper, a colour must not depend on who is booked."""
        read = sorted({p.specialty for p in self.read.patients}, key=str.casefold)
        return palette.looks(dict.fromkeys((*read, *(p.specialty for p in self.amendments.added))))

    @cached_property
    def search_texts(self) -> dict[str, str]:
        def text(p: Patient) -> str:
            return " ".join(filter(None, (p.id, p.specialty, p.surgeon, p.procedure, *p.details.values())))

        return {p.id: text(p).casefold() for p in self.instance.patients}

    def barring(self, names: Collection[str]) -> Instance:
        """For a search that must not book these patients."""
        instance, never = self.instance, tuple(range(self.instance.days))
        patients = (evolve(p, unavailable=never) if p.id in names else p for p in instance.patients)
        return evolve(instance, patients=tuple(patients)) if names else instance

    def block_name(self, block: Block) -> str:
        return _block_name(self.read, block)


def can_keep_pin(patient: Patient, blocks: Iterable[Block]) -> bool:
    """Whether an instance may hold this pin at all."""
    if (pin := patient.pin) is None:
        return True
    suits = patient.may_have_day(pin.day) and pin.day not in patient.unavailable
    return suits and (not pin.room or patient.room in (None, pin.room)) and any(map(pin.allows, blocks))


def _block_name(instance: Instance, block: Block) -> str:
    return f"{theatre(block.room)}, {instance.day_name(block.day)} {block.start}"


def _amended(read: Instance, edits: WeekAmendments) -> Instance:
    if edits == WeekAmendments():
        return read
    blocks = tuple(block for block in read.blocks if block.key not in edits.closed)
    added = [p for p in edits.added if p.id not in read.patient_index]  # a later export may have them
    patients, unpinned = [], []
    for patient in (p for p in (*read.patients, *added) if p.id not in edits.cancelled):
        if patient.id in edits.pins or patient.id in edits.musts:
            pin, must = (
                edits.pins.get(patient.id, patient.pin),
                edits.musts.get(patient.id, patient.mandatory),
            )
            patient = evolve(patient, pin=pin, mandatory=must)
        if not can_keep_pin(patient, blocks):
            unpinned.append(patient.id)
            patient = evolve(patient, pin=None)
        patients.append(patient)
    notes = [f"No longer pinned, as their session is closed or no longer suits: {some_of(unpinned)}."] * bool(
        unpinned
    )
    turnover = read.turnover
    if (matrix := turnover.matrix) is not None and (added or edits.cancelled):
        longest = max((m for a, row in enumerate(matrix) for m in row[:a] + row[a + 1 :]), default=0)
        places = [read.patient_index.get(p.id) for p in patients]
        rows = (tuple(longest if a is None or b is None else matrix[a][b] for b in places) for a in places)
        turnover = evolve(turnover, matrix=tuple(rows))
        notes += [f"Patients added on the board get the longest turnover, {longest} minutes."] * bool(added)
    aside = [SetAside("patients", name, "Cancelled by the planner.", "status") for name in edits.cancelled]
    closed = (block for block in read.blocks if block.key in edits.closed)
    aside += [SetAside("blocks", _block_name(read, b), "Closed by the planner.", "closed") for b in closed]
    return evolve(
        read,
        patients=tuple(patients),
        blocks=blocks,
        turnover=turnover,
        notes=(*read.notes, *(Notice(line, "assumption") for line in notes)),
        set_aside=(*read.set_aside, *aside),
    )
