"""What follows from a draft: times, broken rules, changes, and where else a patient could go."""

import math
from collections.abc import Iterable
from functools import cached_property

from attrs import evolve

from orsched.model.changes import differences, slots
from orsched.model.edits import can_keep_pin, with_pins
from orsched.model.errors import InputError
from orsched.model.instance import Block, BlockKey, Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient, Pin
from orsched.model.rules import Violation, keeps_its_time
from orsched.model.schedule import Change, Past, Schedule, ScheduledBlock, Slot, booked_ids, lay_out, only
from orsched.model.wording import some_of
from orsched.report.plan import terms
from orsched.report.plan.agenda import Agenda, agenda_of
from orsched.serve.board.draft import DraftPlan, but
from orsched.serve.board.parts import Former
from orsched.serve.board.week import AmendedWeek

SEARCH_ENDED = "the search ended before filling it."
NOT_DONE = "The operation did not take place."


class JudgedDraft:
    def __init__(self, week: AmendedWeek, draft: DraftPlan, former: dict[str, Former] | None = None) -> None:
        self.week, self.draft, self.instance, self.former = week, draft, week.instance, former or {}

    def patient(self, name: str) -> Patient:
        if name not in self.instance.patient_index:
            raise InputError(f"Patient {name} is not on the list.", "unknown_patient")
        return self.instance.patient(name)

    def block(self, number: int) -> Block:
        if number >= len(self.instance.blocks):
            raise InputError("There is no such session.", "bad_value")
        return self.instance.blocks[number]

    def called(self, name: str) -> str:
        if name in self.week.everyone:
            known = terms.name(self.week.everyone[name])
        elif name in self.former:
            return self.former[name].called
        else:
            known = self.week.set_aside[name].who if name in self.week.set_aside else ""
        return f"{known} ({name})" if known else name

    def where(self, slot: Slot | None) -> str:
        return (
            f"{self.instance.day_name(slot.day)} {slot.start}, {terms.theatre(slot.room)}"
            if slot
            else "waiting"
        )

    def put_back_words(self, name: str) -> str:
        """The export may know why an operation did not take place."""
        rows = (row for row in self.week.read.set_aside if (row.table, row.id) == ("patients", name))
        said = "".join(f" But the export says “{row.reason}”." for row in rows if row.kind != "operated")
        return f"The operation of {self.called(name)} did not take place: they are waiting again.{said}"

    @cached_property
    def _lists(self) -> dict[BlockKey, tuple[str, ...]]:
        return dict(self.draft.lists)

    def names_in(self, key: BlockKey) -> tuple[str, ...]:
        return tuple(name for name in self._lists.get(key, ()) if name in self.instance.patient_index)

    def timed(self, blocks: Iterable[Block]) -> Schedule:
        """The lists of these blocks: back to back, but for those who keep a later time."""
        instance, starts, before = self.instance, self.draft.starts, self.week.laid
        laid: dict[object, tuple[ScheduledBlock, float]] = {}
        for block in blocks:
            if names := self.names_in(block.key):
                key = block.key, names, *map(starts.get, names)
                if key not in before:
                    entry = lay_out(instance, block, list(map(instance.patient, names)), starts)
                    before[key] = entry, self.week.objective.value([entry])
                laid[key] = before[key]
        self.week.laid, lists = laid, tuple(entry for entry, _ in laid.values())
        past = tuple(one for one in lists if one.day < instance.book_from and one.key in instance.block_index)
        return Schedule(
            status="feasible",
            objective=math.fsum(worth for _, worth in laid.values()),
            settings=self.week.settings,
            start_date=instance.start_date,
            blocks=lists,
            past=Past(blocks=past) if past else None,
        )

    @cached_property
    def offsets(self) -> dict[str, int]:
        return {s.patient: s.offset for entry in self.schedule.blocks for s in entry.surgeries}

    def _may_stay(self, entry: ScheduledBlock) -> bool:
        """At its times: it is past, or fits its session."""
        return entry.day < self.instance.book_from or keeps_its_time(self.instance, entry, self.week.demands)

    def holding(self, name: str) -> dict[str, int]:
        """`starts`, with everyone on this patient's list held to their time, unless the list is overfull."""
        entry = next((one for one in self.schedule.blocks if one.key == self.homes.get(name)), None)
        own = {surgery.patient: surgery.offset for surgery in entry.surgeries} if entry else {}
        return but(self.draft.starts, *own) | (own if entry and self._may_stay(entry) else {})

    def fitting_starts(self) -> dict[str, int]:
        """`starts`, for the lists that have a gap and may keep it."""
        instance, found = self.instance, dict[str, int]()
        for entry in self.schedule.blocks:
            block, names = instance.blocks[instance.block_index[entry.key]], self.names_in(entry.key)
            if entry != lay_out(instance, block, list(map(instance.patient, names))) and self._may_stay(
                entry
            ):
                found |= {surgery.patient: surgery.offset for surgery in entry.surgeries}
        return found

    @cached_property
    def schedule(self) -> Schedule:
        schedule, proof = self.timed(self.instance.blocks), self.draft.proof
        warnings = [Notice(text, kind) for text, kind in (proof.warnings if proof else ())]  # type: ignore[arg-type]
        if names := list(self.kept_off):
            warnings.append(Notice(f"Kept off this plan by the planner: {some_of(names)}.", "hand_edit"))
        if names := self.past_pins(schedule):
            text = "Booked on a day that is past, so the next search takes them as operated on"
            warnings.append(Notice(f"{text}: {some_of(names)}. Unpin whoever was not.", "assumption"))
        schedule = evolve(schedule, warnings=tuple(warnings))
        if proof is None:
            return schedule
        return evolve(
            schedule, status=proof.status, bound=proof.bound, gap=proof.gap, spare_beds=proof.spare_beds
        )

    def past_pins(self, schedule: Schedule) -> list[str]:
        """Who is on none of its lists, though pinned to a day that is past. An export's date may be stale."""
        pinned = [p.id for p in self.instance.patients if p.pin and p.pin.day < self.week.today]
        booked = set(booked_ids(schedule.blocks) if pinned else ())
        return [self.called(name) for name in pinned if name not in booked]

    @cached_property
    def kept_off(self) -> dict[str, int]:
        """As far as that still has days to come."""
        kept = ((n, day) for n, day in self.draft.kept_off.items() if day >= self.week.first_open)
        return {n: day for n, day in kept if n in self.instance.patient_index and not self.patient(n).pin}

    @cached_property
    def agenda(self) -> Agenda:
        """Who is overdue is told as of today, and not of the plan's first day."""
        week = self.week
        week.agenda = agenda = agenda_of(self.instance, self.schedule, week.costs, week.agenda)
        today = self.instance.date(week.today)
        since = (one for one in agenda.late.values() if one.kind == "will_breach" and one.due < today)
        return evolve(agenda, late=agenda.late | {one.patient: evolve(one, kind="overdue") for one in since})

    @cached_property
    def broken(self) -> list[Violation]:
        return self.week.remainder(self.schedule.past).broken_rules(self.schedule.blocks)

    @cached_property
    def slots(self) -> dict[str, Slot]:
        return slots(self.schedule)

    @cached_property
    def homes(self) -> dict[str, BlockKey]:
        return {s.patient: block.key for block in self.schedule.blocks for s in block.surgeries}

    def reason(self, name: str) -> Notice:
        """Why a waiting patient can't simply be added."""
        rest = self.week.remainder(self.schedule.past)
        why = self.week.vacancies(rest).reason(rest.open_part(self.schedule), self.patient(name))
        # Most often the place was freed by hand, and no search is to blame.
        return Notice(f"{why.rpartition(': ')[0]}.", why.kind) if why.endswith(SEARCH_ENDED) else why

    def places(self, name: str) -> list[int]:
        """The blocks that could take the patient, with everyone else where they are."""
        patient, past, week = self.patient(name), self.schedule.past, self.week
        if patient.pin and name in self.homes:  # to move them lifts it
            lifted = evolve(week.amendments, pins=week.amendments.pins | {name: None})
            week = AmendedWeek(week.read, lifted, week.options, week.notice, week.date)
        if past and name in booked_ids(past.blocks):
            past = Past(blocks=only(past.blocks, self.homes.keys() - {name}))
        rest = week.remainder(past)
        return week.vacancies(rest).blocks_for(rest.open_part(self.schedule), patient)

    def fitting(self, block: int) -> list[str]:
        """The waiting patients whom the block could take, the best first."""
        rest = self.week.remainder(self.schedule.past)
        return self.week.vacancies(rest).patients_for(rest.open_part(self.schedule), block)

    @cached_property
    def changes(self) -> tuple[Change, ...] | None:
        """Since the baseline, with orsched's reasons only."""
        if (before := self.draft.baseline) is None:
            return None
        listed = {name for _, names in self.draft.lists for name in names}

        def explained(change: Change) -> Change:
            name = change.patient
            if change.after is None and name not in self.instance.patient_index:
                return self._left(change)
            if change.after is None and name in listed:
                return evolve(change, reason="Their session is closed.", reason_kind="block_gone")
            why, kind = self.draft.reasons.get(name, ("Their list changed.", "list_changed"))
            return evolve(change, reason=why, reason_kind=kind)

        return tuple(map(explained, differences(before, self.draft.untold | self.slots)))

    def _left(self, change: Change) -> Change:
        """A reason from a file or from the planner has a kind that keeps it out of an anonymous copy."""
        name, edits = change.patient, self.draft.amendments
        if name in edits.cancelled and name not in edits.why_cancelled:
            return evolve(change, reason="Cancelled.", reason_kind="off_the_list")
        if found := self.week.set_aside.get(name) or self.former.get(name):
            return evolve(
                change, reason=f"{found.reason.rstrip('.') or 'Operated on'}.", reason_kind="set_aside_row"
            )
        return evolve(change, reason="No longer on the list.", reason_kind="off_the_list")

    def for_programs(self) -> Instance:
        """Before `book_from` only pinned patients are operated on, so the cases of closed days are pinned."""
        instance = self.instance
        pins = {
            n: Pin(day=d, room=r, start=s) for n, (r, d, s) in self.homes.items() if d < instance.book_from
        }
        kept = (
            n for n, pin in pins.items() if can_keep_pin(evolve(self.patient(n), pin=pin), instance.blocks)
        )
        return with_pins(instance, {name: pins[name] for name in kept}) if pins else instance

    def for_paper(self) -> Schedule:
        """With the changes, and the planner's own reasons, whose kind keeps them out of an anonymous copy."""
        remarks = self.draft.remarks
        changes = tuple(
            evolve(c, reason=f"{c.reason} Planner: {remarks[c.patient]}", reason_kind="by_hand")
            if c.patient in remarks
            else c
            for c in self.changes or ()
        )
        return evolve(self.schedule, changes=changes or None)
