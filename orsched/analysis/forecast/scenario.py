"""A rota with more sessions or beds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from statistics import mode

from attrs import evolve

from orsched.analysis.forecast.amounts import Amounts, by_name, number, refusal
from orsched.analysis.forecast.rota import Rota
from orsched.files.tables.values.dates import weekday
from orsched.model.instance import Block, Instance, Room, Ward
from orsched.model.values import MAX_WHOLE
from orsched.model.wording import counted

MOST_SESSIONS, MOST_BEDS = 50, 1_000


def enlarged(rota: Rota, instance: Instance, sessions: Amounts, beds: Amounts) -> tuple[Rota, list[str]]:
    """With each addition in words."""
    blocks, more = _sessions(rota.cycle[0], instance, sessions), _beds(instance.wards, beds)

    def larger(week: Instance) -> Instance:
        rooms = (Room(id=block.room) for block in blocks)
        wards = (_with_beds(ward, more[ward.id]) for ward in week.wards)
        return evolve(week, rooms=(*week.rooms, *rooms), blocks=(*week.blocks, *blocks), wards=tuple(wards))

    said = [
        f"a session of {b.minutes} minutes for {''.join(b.specialties or ())} on {instance.date(b.day):%A}s"
        for b in blocks
    ]
    said = [text if n == 1 else f"{n} × {text}" for text, n in Counter(said).items()]
    said += (f"{counted(n, 'bed')} in {ward}" for ward, n in more.items() if n)
    return Rota(tuple(map(larger, rota.given)), tuple(map(larger, rota.cycle))), said


def _sessions(week: Instance, instance: Instance, given: Amounts) -> list[Block]:
    """Each has the specialty's usual hours, in a theatre of its own, and takes any surgeon's patients."""
    specialties, added = {patient.specialty for patient in instance.patients}, list[Block]()
    rooms = (room for room in map("added {}".format, count(1)) if room not in week.room_by_id)
    for name, day in _wanted(given, specialties):
        own = [block for block in week.blocks if week.takes(block, name)]
        start, minutes = mode((block.start, block.minutes) for block in own or week.blocks or instance.blocks)
        busy = Counter(block.day for block in (*own, *(b for b in added if b.specialties == (name,))))
        working = sorted({block.day for block in week.blocks if not week.is_weekend(block.day)}) or range(7)
        on = min(working, key=busy.__getitem__) if day is None else (day - week.start_date.weekday()) % 7
        added.append(Block(room=next(rooms), day=on, start=start, minutes=minutes, specialties=(name,)))
    return added


def _wanted(given: Amounts, specialties: set[str]) -> Iterator[tuple[str, int | None]]:
    """The specialty of each session, and its weekday if that is given."""
    for name, text in by_name("add_sessions", given, specialties):
        if not name and len(specialties) > 1:
            raise refusal("add_sessions", f"say for which specialty, as in {min(specialties)}={text or 1}")
        day = weekday(text)
        sessions = number("add_sessions", text, MOST_SESSIONS, whole=True) if text and day is None else 1
        yield from [(name or min(specialties), day)] * int(sessions)


def _beds(wards: Sequence[Ward], given: Amounts) -> Mapping[str, int]:
    more = Counter[str]()
    for name, text in by_name("add_beds", given, [ward.id for ward in wards]):
        if not name and len(wards) != 1:
            cause = f"say in which ward, as in {wards[0].id}={text}" if wards else "there are no wards"
            raise refusal("add_beds", cause)
        more[name or wards[0].id] += int(number("add_beds", text or "1", MOST_BEDS, whole=True))
    return more


def _with_beds(ward: Ward, more: int) -> Ward:
    def raised(beds: int) -> int:
        return min(MAX_WHOLE, beds + more)

    beds = raised(ward.beds) if isinstance(ward.beds, int) else tuple(map(raised, ward.beds))
    return evolve(
        ward, beds=beds, weekend_beds=None if ward.weekend_beds is None else raised(ward.weekend_beds)
    )
