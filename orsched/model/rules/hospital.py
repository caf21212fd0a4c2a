"""The rules that apply only where their field or option is given, one function each."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from orsched.model.book_from import first_open_day
from orsched.model.clock import overlap
from orsched.model.instance import on_day
from orsched.model.overrun import ROUNDING, deviations_free, margin
from orsched.model.rules.diary import Diary


def resource_free(diary: Diary) -> Iterator[str]:
    for resource in (r for r in diary.instance.resources if r.per == "block"):
        blocks = diary.most_at_once({p.id for p, _ in diary.cases if resource.id in p.needs})
        if len(blocks) > on_day(resource.count, 0):
            where = "; ".join(map(str, blocks))
            yield f"{resource.id} is needed in more than {resource.count} of these blocks at once: {where}"


def resource_enough(diary: Diary) -> Iterator[str]:
    daily = {r.id: r.count for r in diary.instance.resources if r.per == "day"}
    used = Counter((need, block.day) for p, block in diary.cases for need in p.needs if need in daily)
    for (name, day), cases in used.items():
        if cases > (count := on_day(daily[name], day)):
            yield f"{name} is needed by too many cases on day {day}: {cases} for {count}"


def within_weekly_minutes(diary: Diary) -> Iterator[str]:
    limits = {s.id: s.max_weekly_minutes for s in diary.instance.surgeons if s.max_weekly_minutes is not None}
    used = Counter[tuple[str, int]]()
    for patient, block in diary.cases if limits else ():
        used.update({(name, block.day // 7): patient.duration for name in patient.holds if name in limits})
    for (name, week), minutes in used.items():
        if minutes > limits[name]:
            when = f"in the week that starts on day {7 * week}"
            yield f"surgeon {name} operates {minutes} minutes {when}; the limit is {limits[name]}"


def in_own_block(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if patient.surgeon and block.surgeons is not None and patient.surgeon not in block.surgeons:
            yield f"patient {patient.id} of surgeon {patient.surgeon} is in another surgeon's block: {block}"


def owner_present(diary: Diary) -> Iterator[str]:
    away = {surgeon.id: surgeon.away for surgeon in diary.instance.surgeons}
    for block in (b.block for b in diary.bookings if b.patients and b.block.surgeons is not None):
        if all(any(overlap(a.span, block.span) for a in away.get(s, ())) for s in block.surgeons or ()):
            yield f"{block} has cases, but all its surgeons are away"


def within_max_cases(diary: Diary) -> Iterator[str]:
    for booking in diary.bookings:
        if (most := booking.block.max_cases) is not None and len(booking.patients) > most:
            yield f"{booking.block} has too many cases: {len(booking.patients)} for at most {most}"


def patient_available(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if block.day in patient.unavailable:
            yield f"patient {patient.id} is scheduled on day {block.day}, when they are unavailable"


def open_for_booking(diary: Diary) -> Iterator[str]:
    first = first_open_day(diary.instance, diary.demands.book_from)
    for patient, block in diary.cases:
        if block.day < first and patient.pin is None:
            yield f"patient {patient.id} is scheduled on day {block.day}, but bookings start on day {first}"


def at_pin(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if patient.pin and not patient.pin.allows(block):
            yield f"patient {patient.id} is in {block}, which is not where they are pinned"


def one_case_a_day(diary: Diary) -> Iterator[str]:
    cases = defaultdict(set)
    for patient, block in diary.cases:
        if patient.person is not None:
            cases[patient.person, block.day].add(patient.id)
    for (_, day), names in cases.items():
        if len(names) > 1:
            yield f"cases {' and '.join(sorted(names))} are of one person, and both on day {day}"


def in_order(diary: Diary) -> Iterator[str]:
    for booking in diary.bookings:
        for first, second in pairwise(booking.patients):
            if first.rank > second.rank:
                odd = second if second.order == "early" else first
                order = f"{first.id} is before {second.id}"
                yield f"patient {odd.id} must go {odd.order} in {booking.block}, but {order}"


def change_over_kept(diary: Diary) -> Iterator[str]:
    instance = diary.instance
    for booking in diary.bookings:
        usable = instance.usable_minutes[instance.block_index[booking.block.key]]
        if usable < booking.end and usable < booking.block.minutes:
            change = f"{instance.turnover.between_blocks} minutes of change-over to the next block"
            yield f"{booking.block} ends {booking.end - usable} minutes too late for {change}"


def margin_kept(diary: Diary) -> Iterator[str]:
    instance, chance = diary.instance, diary.demands.max_overrun
    for booking in diary.bookings if deviations_free(chance) else ():
        free = instance.usable_minutes[instance.block_index[booking.block.key]] - booking.end
        if 0 <= free < (needed := margin(booking.patients, chance)) - ROUNDING:
            limit = f"a chance of overrunning of at most {100 * (chance or 0):g}%"
            yield f"{booking.block} leaves {free} minutes free; {limit} needs {math.ceil(needed - ROUNDING)}"
