"""The rules that every week has, one function each."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

from orsched.model.chances import CERTAIN
from orsched.model.clock import overlap
from orsched.model.instance import Block, on_day
from orsched.model.metrics import busy_minutes
from orsched.model.rules.diary import Diary
from orsched.model.wording import as_given


def at_most_once(diary: Diary) -> Iterator[str]:
    times = Counter(patient.id for patient, _ in diary.cases)
    return (f"patient {name} is scheduled {n} times" for name, n in times.items() if n > 1)


def mandatory_scheduled(diary: Diary) -> Iterator[str]:
    seen = {patient.id for patient, _ in diary.cases}
    missing = (p for p in diary.instance.patients if p.required and p.id not in seen)
    return (f"patient {p.id} is {'pinned' if p.pin else 'mandatory'} but not scheduled" for p in missing)


def within_days(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if not patient.may_have_day(block.day):
            yield f"patient {patient.id} is scheduled on day {block.day}, outside their days"


def in_own_room(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if patient.room not in (None, block.room):
            yield f"patient {patient.id} needs room {patient.room} but is in {block}"


def room_ready(diary: Diary) -> Iterator[str]:
    for booking in diary.bookings:
        ready = 0
        for k, (patient, offset) in enumerate(zip(booking.patients, booking.offsets, strict=True)):
            ready += diary.instance.turnover_between(booking.patients[k - 1], patient) if k else 0
            if offset < ready:
                yield f"patient {patient.id} starts {ready - offset} minutes before {booking.block} is ready"
            ready = offset + patient.duration


def no_overtime(diary: Diary) -> Iterator[str]:
    for booking in diary.bookings:
        if (over := booking.end - booking.block.minutes) > 0:
            yield f"{booking.block} runs {over} minutes into overtime"


def specialty_taken(diary: Diary) -> Iterator[str]:
    for patient, block in diary.cases:
        if not diary.instance.takes(block, patient.specialty):
            yield f"patient {patient.id}: {block} does not take the specialty {patient.specialty}"


def policy_kept(diary: Diary) -> Iterator[str]:
    for booking in diary.bookings:
        ids = {patient.id for patient in booking.patients}
        pools = diary.demands.pools[diary.instance.block_index[booking.block.key]]
        if ids and not any(ids <= pool for pool in pools):
            who = ", ".join(f"{p.id} ({p.specialty})" for p in booking.patients)
            yield f"the policy does not allow this list in {booking.block}: {who}"


def surgeon_in_one_place(diary: Diary) -> Iterator[str]:
    blocks: dict[str, dict[Block, tuple[int, int]]] = defaultdict(dict)
    for surgeon, _, block in diary.surgeons:
        blocks[surgeon][block] = block.span
    for surgeon, spans in blocks.items():
        if rooms := diary.instance.rooms_at_once.get(surgeon):
            theirs = {patient.id for name, patient, _ in diary.surgeons if name == surgeon}
            if len(at_once := diary.most_at_once(theirs)) > rooms:
                where = "; ".join(map(str, at_once))
                yield f"surgeon {surgeon} is in more than {rooms} blocks at once: {where}"
            continue
        for (first, one), (second, other) in combinations(spans.items(), 2):
            if overlap(one, other):
                yield f"surgeon {surgeon} is in two blocks at once: {first} and {second}"


def surgeon_present(diary: Diary) -> Iterator[str]:
    away = {surgeon.id: surgeon.away for surgeon in diary.instance.surgeons}
    for surgeon, block in dict.fromkeys((name, block) for name, _, block in diary.surgeons):
        if any(overlap(absence.span, block.span) for absence in away.get(surgeon, ())):
            yield f"surgeon {surgeon} is away during the block in {block}"


def surgeon_minutes(diary: Diary) -> Iterator[str]:
    limits = {s.id: s.max_minutes for s in diary.instance.surgeons if s.max_minutes is not None}
    worked: Counter[tuple[str, int]] = Counter()
    for surgeon, patient, block in diary.surgeons:
        if surgeon in limits:
            worked[surgeon, block.day] += patient.duration
    for (surgeon, day), minutes in worked.items():
        if minutes > (limit := on_day(limits[surgeon], day)):
            yield f"surgeon {surgeon} operates {minutes} minutes on day {day}; the limit is {limit}"


def enough_beds(diary: Diary) -> Iterator[str]:
    for w in diary.wards:
        spare = diary.demands.spare[w.ward][w.day] / CERTAIN if w.ward in diary.demands.spare else 0
        if w.guests and w.free < spare:
            new = f"{w.new} new patients{' expected' * (w.ward in diary.instance.wards_with_chances)}"
            yield f"ward {w.ward} has too few beds on day {w.day}: {new} for {w.free + w.new:.9g} free"


def overflow_unlikely(diary: Diary) -> Iterator[str]:
    most = diary.demands.max_overflow
    for w in diary.wards if most is not None else ():
        # A ward that is too full even on average is told of once.
        if w.guests and w.free >= 0 and w.chance_over > (most or 0) + 1e-10:
            chance = f"a {100 * w.chance_over:.3g}% chance of too few beds on day {w.day}"
            yield f"ward {w.ward} has {chance}; the limit is {as_given(most or 0)}"


def enough_utilization(diary: Diary) -> Iterator[str]:
    busy = busy_minutes(diary.instance, (booking.patients for booking in diary.bookings))
    minutes, least = diary.instance.block_minutes, diary.demands.min_utilization
    if busy < least * minutes - 1e-6:
        yield f"utilization is {busy / minutes:.2%}, below the minimum of {least:.2%}"
