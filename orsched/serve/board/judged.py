"""What follows from a draft: times, broken rules, changes, and where else a patient could go."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from attrs import evolve

from orsched.model.changes import differences, slots
from orsched.model.errors import InputError
from orsched.model.findings import with_past_beds
from orsched.model.instance import Block, BlockKey
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.rules import Violation
from orsched.model.schedule import Change, Past, Schedule, Slot, booked_ids, lay_out, only
from orsched.model.wording import some_of
from orsched.report.plan import terms
from orsched.report.plan.agenda import Agenda, agenda_of
from orsched.serve.board.draft import DraftPlan
from orsched.serve.board.week import AmendedWeek


class JudgedDraft:
    def __init__(self, week: AmendedWeek, draft: DraftPlan) -> None:
        self.week, self.draft, self.instance = week, draft, week.instance

    def patient(self, name: str) -> Patient:
        if name not in self.instance.patient_index:
            raise InputError(f"Patient {name} is not on the list.", "unknown_patient")
        return self.instance.patient(name)

    def block(self, number: int) -> Block:
        if number >= len(self.instance.blocks):
            raise InputError("There is no such session.", "bad_value")
        return self.instance.blocks[number]

    def called(self, name: str) -> str:
        known = terms.name(self.week.everyone[name]) if name in self.week.everyone else ""
        return f"{known} ({name})" if known else name

    def timed(self, blocks: Iterable[Block]) -> Schedule:
        """The lists of these blocks, back to back, but for those of the past, which keep their times."""
        instance, lists = self.instance, dict(self.draft.lists)
        filled = {
            block: [instance.patient(n) for n in lists.get(block.key, ()) if n in instance.patient_index]
            for block in blocks
        }
        history = {(one.key, *booked_ids([one])): one for one in (self.past.blocks if self.past else ())}
        laid = tuple(
            history.get((block.key, *(p.id for p in patients))) or lay_out(instance, block, patients)
            for block, patients in filled.items()
            if patients
        )
        return Schedule(
            status="feasible",
            objective=self.week.objective.value(laid),
            settings=self.week.settings,
            start_date=instance.start_date,
            blocks=laid,
            past=self.past,
        )

    @cached_property
    def past(self) -> Past | None:
        """To take a case off a closed day, or to close its session, says that it did not take place."""
        if (past := self.draft.past) is None:
            return None
        lists, instance = dict(self.draft.lists), self.instance
        held = (one for one in past.blocks if one.key in instance.block_index)
        still = (only([one], instance.patient_index.keys() & lists.get(one.key, ())) for one in held)
        return evolve(past, blocks=tuple(chain.from_iterable(still)))

    @cached_property
    def schedule(self) -> Schedule:
        schedule, proof = self.timed(self.instance.blocks), self.draft.proof
        warnings = [Notice(text, kind) for text, kind in (proof.warnings if proof else ())]  # type: ignore[arg-type]
        booked = {s.patient for block in schedule.blocks for s in block.surgeries}
        if names := [name for name in self.kept_off if name not in booked]:
            warnings.append(Notice(f"Kept off this plan by the planner: {some_of(names)}.", "hand_edit"))
        schedule = evolve(schedule, warnings=tuple(warnings))
        if proof is None:
            return schedule
        return evolve(
            schedule, status=proof.status, bound=proof.bound, gap=proof.gap, spare_beds=proof.spare_beds
        )

    @cached_property
    def kept_off(self) -> list[str]:
        listed = (name for name in self.draft.kept_off if name in self.instance.patient_index)
        return [name for name in listed if not self.instance.patient(name).required]

    @cached_property
    def agenda(self) -> Agenda:
        return agenda_of(with_past_beds(self.instance, self.past), self.schedule, self.week.costs)

    @cached_property
    def broken(self) -> list[Violation]:
        return self.week.remainder(self.past).broken_rules(self.schedule.blocks)

    @cached_property
    def slots(self) -> dict[str, Slot]:
        return slots(self.schedule)

    @cached_property
    def homes(self) -> dict[str, BlockKey]:
        return {s.patient: block.key for block in self.schedule.blocks for s in block.surgeries}

    @cached_property
    def reasons(self) -> dict[str, Notice]:
        """Why each waiting patient can't simply be added."""
        rest = self.week.remainder(self.past)
        return self.week.vacancies(rest).reasons(rest.open_part(self.schedule))

    def places(self, name: str) -> list[int]:
        """The blocks that could take the patient, with everyone else where they are."""
        patient, past = self.patient(name), self.past
        if past:
            past = evolve(past, blocks=only(past.blocks, self.homes.keys() - {name}))
        rest = self.week.remainder(past)
        return self.week.vacancies(rest).blocks_for(rest.open_part(self.schedule), patient)

    @cached_property
    def changes(self) -> tuple[Change, ...] | None:
        """Since the baseline, with orsched's reasons only."""
        if (before := self.draft.baseline) is None:
            return None
        listed = {name for _, names in self.draft.lists for name in names}

        def explained(change: Change) -> Change:
            if (name := change.patient) not in self.instance.patient_index:
                cancelled = name in self.draft.amendments.cancelled
                why = "Cancelled." if cancelled else "No longer on the list.", "off_the_list"
            elif change.after is None and name in listed:
                why = "Their session is closed.", "block_gone"
            else:
                why = self.draft.reasons.get(name, ("Their list changed.", "list_changed"))
            return evolve(change, reason=why[0], reason_kind=why[1])

        return tuple(map(explained, differences(before, self.slots)))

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
