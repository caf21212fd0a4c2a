"""The checker. It reads the built-in rules from the instance, and not from the limits that state them."""

from collections.abc import Callable, Iterator, Sequence

from orsched.model.instance import Instance
from orsched.model.rules import basic, hospital, plugged
from orsched.model.rules.diary import Booking, Demands, Diary, Pools, Violation
from orsched.model.schedule import ScheduledBlock

__all__ = ["RULES", "Booking", "Demands", "Diary", "Pools", "Violation", "broken_rules", "keeps_its_time"]

RULES: tuple[Callable[[Diary], Iterator[str]], ...] = (
    basic.at_most_once,
    basic.mandatory_scheduled,
    basic.within_days,
    basic.in_own_room,
    basic.room_ready,
    basic.no_overtime,
    basic.specialty_taken,
    basic.policy_kept,
    basic.surgeon_in_one_place,
    basic.surgeon_present,
    basic.surgeon_minutes,
    basic.enough_beds,
    basic.overflow_unlikely,
    basic.enough_utilization,
    hospital.resource_free,
    hospital.resource_enough,
    hospital.within_weekly_minutes,
    hospital.in_own_block,
    hospital.owner_present,
    hospital.within_max_cases,
    hospital.patient_available,
    hospital.open_for_booking,
    hospital.at_pin,
    hospital.one_case_a_day,
    hospital.in_order,
    hospital.change_over_kept,
    hospital.margin_kept,
    plugged.rule_stock,
    plugged.rule_held,
    plugged.rule_barred,
    plugged.rule_list_cap,
)
_OF_TIME = basic.no_overtime, hospital.in_order, hospital.change_over_kept, hospital.margin_kept


def broken_rules(instance: Instance, blocks: Sequence[ScheduledBlock], demands: Demands) -> list[Violation]:
    """Every rule the blocks break, unknown blocks and patients included."""
    broken, bookings, seen = [], [], set()
    for entry in blocks:
        where = f"{entry.room} on day {entry.day} at {entry.start}"
        known = [surgery for surgery in entry.surgeries if surgery.patient in instance.patient_index]
        broken += [
            Violation("known_patient", f"patient {surgery.patient} in {where} is not on the list")
            for surgery in entry.surgeries
            if surgery.patient not in instance.patient_index
        ]
        if entry.key not in instance.block_index:
            broken.append(Violation("known_block", f"the instance has no block in {where}"))
            continue
        if entry.key in seen:
            broken.append(Violation("known_block", f"the block in {where} is listed twice"))
        seen.add(entry.key)
        block = instance.blocks[instance.block_index[entry.key]]
        patients = tuple(instance.patient(surgery.patient) for surgery in known)
        bookings.append(Booking(block, patients, tuple(surgery.offset for surgery in known)))
    diary = Diary(instance, demands, tuple(bookings))
    return broken + [Violation(rule.__name__, message) for rule in RULES for message in rule(diary)]


def keeps_its_time(instance: Instance, entry: ScheduledBlock, demands: Demands) -> bool:
    """Whether one list keeps the rules that depend on its order and its times."""
    block = instance.blocks[instance.block_index[entry.key]]
    patients = tuple(instance.patient(surgery.patient) for surgery in entry.surgeries)
    diary = Diary(instance, demands, (Booking(block, patients, tuple(s.offset for s in entry.surgeries)),))
    return not any(message for rule in _OF_TIME for message in rule(diary))
