"""The week as the planner has amended it, with what its options demand."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from attrs import evolve

from orsched.analysis.vacancies import Vacancies
from orsched.demands import demands_under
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
from orsched.model.reading import SetAside
from orsched.model.remainder import Remainder
from orsched.model.rescoring import scorer
from orsched.model.schedule import Past, ScheduledBlock
from orsched.model.validation import validate
from orsched.report.plan import palette
from orsched.report.plan.agenda import Agenda
from orsched.report.plan.costs import Costs
from orsched.report.plan.terms import theatre
from orsched.run_options import RunOptions
from orsched.serve.board.draft import PRACTICE, WeekAmendments, but
from orsched.serve.board.finding import bare, searchable

DEFAULT_SECONDS = 10


class AmendedWeek:
    """Moves leave all of this as it is, so it is worked out once for many."""

    def __init__(
        self,
        read: Instance,
        amendments: WeekAmendments,
        options: Mapping[str, Any],
        notice: int,
        date: datetime.date,
    ) -> None:
        """`date` is today's."""
        self.read, self.amendments, self.options = read, amendments, options
        self.notice, self.date, self.practising = notice, date, notice == PRACTICE
        self.day = today = 0 if self.practising else (date - read.start_date).days  # today's, in the plan
        self.today = max(0, today)  # so many of its days are past
        self.notice_ends = today + notice if notice > 0 else 0
        closed = max(read.book_from, min(self.today, read.days))
        self.instance = instance = evolve(_amended(read, amendments), book_from=closed)
        validate(instance)
        asked = RunOptions.of(instance, options, seconds=DEFAULT_SECONDS)
        self.settings, self.demands = asked.settings, demands_under(instance, asked)
        self.objective = Objective(instance, self.demands.costs)
        self.costs = Costs.of(self.objective)
        self._remainder = Remainder(instance, self.demands, None)
        self._vacancies: tuple[Remainder, Vacancies] | None = None
        self.laid: dict[object, tuple[ScheduledBlock, float]] = {}  # each list as last timed, and its worth
        self.agenda: Agenda | None = None  # the last
        self.drawn: dict[object, str] = {}  # each session, as the page last had it
        self.pixels: int | None = None  # the width of a day

    @property
    def first_open(self) -> int:
        """For a search."""
        return min(self.instance.days, max(self.instance.book_from, self.notice_ends))

    @property
    def days_over(self) -> int:
        """Those of its weeks that are wholly past."""
        return self.today // 7 * 7

    def end_of_week(self, day: int) -> int:
        return day // 7 * 7 + 6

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
    def set_aside(self) -> dict[str, SetAside]:
        rows = (row for row in self.instance.set_aside if row.table == "patients")
        return {row.id: row for row in rows if row.id not in self.instance.patient_index}

    @cached_property
    def surgeons(self) -> list[str]:
        own = {name for patient in self.instance.patients for name in self.instance.surgeons_of(patient)}
        return sorted(own | self.instance.named_surgeons, key=bare)

    @cached_property
    def search_texts(self) -> dict[str, str]:
        return {
            name: searchable(one)
            for name, one in (self.everyone | but(self.set_aside, *self.everyone)).items()
        }

    def barring(self, kept_off: Mapping[str, int]) -> Instance:
        """For a search that must not book these patients up to those days."""

        def barred(patient: Patient) -> Patient:
            days = range(min(self.instance.days, kept_off[patient.id] + 1))
            return evolve(patient, unavailable=tuple({*patient.unavailable, *days}))

        patients = (barred(p) if p.id in kept_off else p for p in self.instance.patients)
        return evolve(self.instance, patients=tuple(patients)) if kept_off else self.instance

    def block_name(self, block: Block) -> str:
        return f"{theatre(block.room)}, {self.read.day_name(block.day)} {block.start}"


def _amended(read: Instance, edits: WeekAmendments) -> Instance:
    """Edits outlive the export that they were made on, so some may be of patients or blocks that are gone."""
    if edits == WeekAmendments():
        return read
    added = [p for p in edits.added if p.id not in read.patient_index]  # a later export may have them
    if added and read.scoring and read.scoring.aim == "in-turn":
        added = list(map(scorer(read), added))
    everyone, musts = (*read.patients, *added), edits.musts
    week = with_patients(read, (evolve(p, mandatory=musts[p.id]) if p.id in musts else p for p in everyone))
    week = evolve(
        week,
        set_aside=tuple(r for r in week.set_aside if r.table != "patients" or r.id not in week.patient_index),
    )
    by_reason = defaultdict(list)
    for name in (name for name in edits.cancelled if name in week.patient_index):
        by_reason[edits.why_cancelled.get(name)].append(name)
    for why, names in by_reason.items():
        week = without_patients(week, *names, reason=f"Cancelled by the planner{f': {why}' if why else ''}.")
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
