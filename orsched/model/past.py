"""What a new plan keeps of an earlier one as history: its bookings before the first open day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from attrs import evolve

from orsched.model.clock import to_clock
from orsched.model.edits import with_pins_unchecked
from orsched.model.instance import Block, BlockKey, Instance
from orsched.model.patient import Patient, Pin
from orsched.model.rules import Demands, Violation, broken_rules
from orsched.model.schedule import Past, Schedule, ScheduledBlock, Surgery, booked_ids, only

Lists = dict[BlockKey, list[Surgery]]


def past_of(instance: Instance, old: Schedule, demands: Demands) -> Past | None:
    """`old` is on the instance's calendar. None if it books nobody before `instance.book_from`.

    A booking whose session is gone, or whose patient is now pinned elsewhere, did not take place. A pin
    on a closed day says that one did, so that patient follows the others on their list.
    """
    earlier, seen = old.past or Past(), set[str]()
    kept: Lists = defaultdict(list)
    left: Lists = defaultdict(list)
    booked = set(booked_ids(old.blocks))
    for entry in (*old.blocks, *only(earlier.left, set(booked_ids(earlier.left)) - booked)):
        for surgery in entry.surgeries if 0 <= entry.day < instance.book_from else ():
            if (name := surgery.patient) in seen:
                continue
            seen.add(name)
            if name not in instance.patient_index:
                left[entry.key].append(surgery)
            elif (b := instance.block_index.get(entry.key)) is not None:
                patient, block = instance.patient(name), instance.blocks[b]
                if patient.pin is None or patient.pin.allows(block):
                    kept[entry.key].append(surgery if surgery.start else _at(block, patient, surgery.offset))
    if not kept and not left:
        return None
    placed = set(booked_ids(_entries(kept)))
    for patient in instance.patients:
        if patient.pin and patient.pin.day < instance.book_from and patient.id not in placed:
            _append(instance, demands, kept, left, patient, filter(patient.pin.allows, instance.blocks))
    gone = set(booked_ids(_entries(left)))
    stays = dict.fromkeys(stay for stay in (*(old.stays or ()), *earlier.stays) if stay.patient in gone)
    missing = (old.stays is None and gone & booked) or (earlier.stays_missing and gone - booked)
    return Past(blocks=_entries(kept), left=_entries(left), stays=tuple(stays), stays_missing=bool(missing))


def recorded_past(instance: Instance, schedule: Schedule) -> Past | None:
    """What the schedule kept, as far as that lies in the instance's closed days."""
    past = schedule.past or Past()
    blocks, left = (
        tuple(entry for entry in entries if 0 <= entry.day < instance.book_from)
        for entries in (past.blocks, past.left)
    )
    return evolve(past, blocks=blocks, left=left) if blocks or left else None


def objections_to(instance: Instance, lists: Iterable[ScheduledBlock], demands: Demands) -> list[Violation]:
    """The rules that these lists break by themselves, were their patients pinned to them."""
    lists = tuple(lists)
    pins = {s.patient: Pin(day=entry.day) for entry in lists for s in entry.surgeries}
    broken = broken_rules(with_pins_unchecked(instance, pins), lists, evolve(demands, min_utilization=0))
    return [violation for violation in broken if violation.rule != "mandatory_scheduled"]


def _append(
    instance: Instance, demands: Demands, kept: Lists, left: Lists, patient: Patient, blocks: Iterable[Block]
) -> None:
    """Puts the patient last in that one of the blocks where this breaks the fewest rules."""

    def last_in(block: Block) -> Surgery:
        return _at(block, patient, max(_ready(instance, kept, left, block.key, patient), default=0))

    def harm(block: Block) -> tuple[int, float]:
        lists = _entries(kept | {block.key: [*kept.get(block.key, ()), last_in(block)]})
        return len(objections_to(instance, lists, demands)), block.cost * (block.key not in kept)

    best = min(blocks, key=harm)
    kept[best.key].append(last_in(best))


def _ready(instance: Instance, kept: Lists, left: Lists, key: BlockKey, patient: Patient) -> Iterator[int]:
    """When the room is ready for the patient after each case of a list."""
    for surgery in kept.get(key, ()):
        other = instance.patient(surgery.patient)
        yield surgery.offset + other.duration + instance.turnover_between(other, patient)
    for surgery in left.get(key, ()):
        yield surgery.offset + surgery.minutes + instance.longest_turnover


def _at(block: Block, patient: Patient, offset: int) -> Surgery:
    begins = block.span[0] + offset
    start, end = to_clock(begins), to_clock(begins + patient.duration)
    return Surgery(patient=patient.id, offset=offset, start=start, end=end)


def _entries(lists: Lists) -> tuple[ScheduledBlock, ...]:
    in_order = ((key, sorted(own, key=lambda surgery: surgery.offset)) for key, own in lists.items())
    return tuple(
        ScheduledBlock(room=room, day=day, start=start, surgeries=tuple(own))
        for (room, day, start), own in in_order
    )
