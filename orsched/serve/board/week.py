"""The week as the planner has amended it, with what its options demand."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from attrs import evolve

from orsched.analysis.vacancies import Vacancies
from orsched.demands import demands_under
from orsched.model.book_from import closed_before
from orsched.model.edits import (
    can_keep_pin,
    unpinned_notes,
    with_patients,
    with_pins,
    without_blocks,
    without_patients,
)
from orsched.model.instance import Block, Instance
from orsched.model.notice import Notice
from orsched.model.objective import Objective
from orsched.model.patient import Patient
from orsched.model.remainder import Remainder
from orsched.model.schedule import Past
from orsched.model.validation import validate
from orsched.report.plan import palette
from orsched.report.plan.costs import Costs
from orsched.report.plan.terms import theatre
from orsched.run_options import RunOptions
from orsched.serve.board.draft import WeekAmendments

DEFAULT_SECONDS = 10


class AmendedWeek:
    """Moves leave all of this as it is, so it is worked out once for many."""

    def __init__(self, read: Instance, amendments: WeekAmendments, options: Mapping[str, Any]) -> None:
        self.read, self.amendments, self.options = read, amendments, options
        self.instance = instance = _amended(read, amendments)
        validate(instance)
        asked = RunOptions.of(instance, options, seconds=DEFAULT_SECONDS)
        self.settings, self.demands = asked.settings, demands_under(instance, asked)
        self.objective = Objective(instance, self.demands.costs)
        self.costs = Costs.of(self.objective)
        self._remainder = Remainder(closed_before(instance, self.settings.book_from), self.demands, None)
        self._vacancies: tuple[Remainder, Vacancies] | None = None
        self.drawn: dict[object, str] = {}  # each session, as the page last had it

    def remainder(self, past: Past | None) -> Remainder:
        if self._remainder.past != past:
            self._remainder = evolve(self._remainder, past=past)
        return self._remainder

    def vacancies(self, rest: Remainder) -> Vacancies:
        if self._vacancies is None or self._vacancies[0] is not rest:
            self._vacancies = rest, Vacancies(rest.instance, rest.demands)
        return self._vacancies[1]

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
        return f"{theatre(block.room)}, {self.read.day_name(block.day)} {block.start}"


def _amended(read: Instance, edits: WeekAmendments) -> Instance:
    """Edits outlive the export that they were made on, so some may be of patients or blocks that are gone."""
    if edits == WeekAmendments():
        return read
    added = [p for p in edits.added if p.id not in read.patient_index]  # a later export may have them
    everyone, musts = (*read.patients, *added), edits.musts
    week = with_patients(read, (evolve(p, mandatory=musts[p.id]) if p.id in musts else p for p in everyone))
    if cancelled := [name for name in edits.cancelled if name in week.patient_index]:
        week = without_patients(week, *cancelled, reason="Cancelled by the planner.")
    pins = {p.id: edits.pins[p.id] for p in week.patients if p.id in edits.pins}
    stale = [n for n, pin in pins.items() if not can_keep_pin(evolve(week.patient(n), pin=pin), week.blocks)]
    if pins:
        week = with_pins(week, pins | dict.fromkeys(stale))
    if closed := [key for key in edits.closed if key in week.block_index]:
        week = without_blocks(week, *closed, reason="Closed by the planner.")
    notes = unpinned_notes(stale)
    if added and read.turnover.matrix is not None:
        text = f"Patients added on the board get the longest turnover, {read.longest_turnover} minutes."
        notes.append(Notice(text, "assumption"))
    return evolve(week, notes=(*week.notes, *notes))
