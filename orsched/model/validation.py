"""Finds every fault of an instance, whether it was read from a file or built in code."""

import datetime
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, reduce
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from attrs import evolve, fields, has

from orsched.model import values as v
from orsched.model.aims import Scoring
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError, Path
from orsched.model.handover import Handover, HeldBed
from orsched.model.hospital_faults import Tables, hospital_faults
from orsched.model.instance import Absence, Block, Instance, PerDay, Resource, Room, Surgeon, Turnover, Ward
from orsched.model.patient import Patient
from orsched.model.reading import SetAside

MAX_DAYS = 366
MAX_ROWS = {
    "patients": 20_000,
    "blocks": 5_000,
    "rooms": 1_000,
    "wards": 1_000,
    "surgeons": 5_000,
    "resources": 1_000,
}
MAX_MATRIX_PATIENTS = 5_000

TABLES: dict[str, type] = {
    "wards": Ward,
    "rooms": Room,
    "blocks": Block,
    "surgeons": Surgeon,
    "resources": Resource,
    "patients": Patient,
}
_PLAIN_CHECKS: dict[object, v.Check] = {
    str: v.text,
    int: v.whole(),
    float: v.number,
    bool: v.flag,
    datetime.date: v.date,
    Mapping[str, str]: v.labelled_text,
}


def validate(instance: Instance) -> None:
    """Raise `InputError` with every fault of the instance."""
    faults = list(instance_faults(instance))
    if faults:
        raise InputError(faults)


def size_faults(tables: Mapping[str, object]) -> list[Fault]:
    """The tables that are too long. It reads only lengths, so a huge file is refused quickly."""
    return [
        Fault.at((name,), f"has {len(rows):,} entries; orsched plans at most {most:,}", "too_large")
        for name, most in MAX_ROWS.items()
        if isinstance(rows := tables.get(name), tuple | list) and len(rows) > most
    ]


def instance_faults(instance: Instance) -> Iterator[Fault]:
    if too_long := size_faults({name: getattr(instance, name) for name in TABLES}):
        yield from too_long
        return
    days = None if v.whole(1, MAX_DAYS)(instance.days) else instance.days
    yield from v.field_faults(instance, (), _checks(Instance, days))
    tables: dict[str, dict[int, Any]] = {}
    for name, kind in TABLES.items():
        tables[name] = {}
        yield from _table_faults(getattr(instance, name), (name,), kind, tables[name], days)
        if name != "blocks":
            yield from _duplicate_ids(name, tables[name])
    yield from _unknown_rooms(tables)
    yield from _unknown_wards(tables)
    yield from _empty_windows(tables["patients"])
    yield from _overlapping_blocks(tables["blocks"])
    for k, surgeon in tables["surgeons"].items():
        yield from _absence_faults(surgeon, ("surgeons", k, "away"))
    yield from turnover_faults(instance)
    yield from hospital_faults(instance, tables)
    yield from _table_faults(instance.set_aside, ("set_aside",), SetAside, {})
    yield from _part_faults(instance.after, "after", Handover)
    yield from _part_faults(instance.scoring, "scoring", Scoring)


def is_sound(part: object) -> bool:
    """Of an object that holds no others."""
    kind: type = type(part)
    return not any(v.field_faults(part, (), _checks(kind)))


@cache
def parts_of(kind: type) -> dict[str, type]:
    """The class of each field that holds an object, or a list of them."""
    return {f.name: one for f in fields(kind) for one in (f.type, *get_args(f.type)) if has(one)}


@cache
def _checks(kind: type, days: int | None = None) -> dict[str, v.Check]:
    """A field's check follows from its type, unless it is listed here."""
    day = v.whole(0, (days or MAX_DAYS) - 1)
    own: dict[type, dict[str, v.Check]] = {
        Instance: {
            "name": v.any_text,
            "days": v.whole(1, MAX_DAYS),
            "book_from": v.whole(0, MAX_DAYS),
            "weekend_days": v.optional(v.list_of(day)),
            "notes": v.list_of(v.note),
        },
        SetAside: {"reason": v.any_text, "kind": v.text, "who": v.any_text},
        Block: {"day": day, "start": v.clock(), "minutes": v.whole(1, 2 * DAY)},
        Surgeon: {"rooms": v.whole(1, MAX_ROWS["rooms"])},
        Absence: {"start": v.clock(), "end": v.clock(closing=True)},
        Patient: {
            "duration": v.whole(1),
            "procedure": v.optional(v.any_text),
            "urgency": v.optional(v.whole(1)),
            "due_day": v.optional(v.whole(-v.MAX_WHOLE)),
            "stay_chances": v.optional(v.chances()),
        },
        Ward: {"staying": v.list_of(v.chances(may_start_late=True))},
        HeldBed: {"chances": v.optional(v.chances())},
        Scoring: {"class_weights": v.labelled(v.number, "numbers"), "waiting_scale": v.at_least_one},
    }
    plain = (field for field in fields(kind) if field.name not in parts_of(kind))
    return {f.name: own.get(kind, {}).get(f.name) or _type_check(f.type, days) for f in plain}


def _type_check(hint: object, days: int | None) -> v.Check:
    args = get_args(hint)
    if NoneType in args:
        return v.optional(_type_check(reduce(operator.or_, set(args) - {NoneType}), days))
    if get_origin(hint) is tuple:
        return v.list_of(_type_check(args[0], days))
    if get_origin(hint) is Literal:
        return v.one_of(*args)
    return v.per_day(days) if hint == PerDay else _PLAIN_CHECKS[hint]


def _table_faults(
    rows: object, path: Path, kind: type, sound: dict[int, Any], days: int | None = None
) -> Iterator[Fault]:
    """Check each row, and fill `sound` with the rows, faulty fields blanked, for the checks across rows."""
    if not isinstance(rows, tuple | list):
        yield v.refused(path, rows, f"must be a list, not {v.shown(rows)}")
        return
    for k, row in enumerate(rows):
        if not isinstance(row, kind):
            yield Fault.at(
                (*path, k), f"must be a {kind.__name__.lower()} object, not {v.shown(row)}", "bad_value"
            )
            continue
        faults = list(v.field_faults(row, (*path, k), _checks(kind, days)))
        item: Any = row
        sound[k] = evolve(item, **{str(fault.path[-1]): None for fault in faults}) if faults else item
        yield from faults


def _duplicate_ids(name: str, rows: Mapping[int, Any]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for k, row in rows.items():
        if row.id is not None and first.setdefault(row.id, k) != k:
            yield Fault.at((name, k, "id"), f"duplicate id {row.id!r}", "duplicate_id")


def _hints(known: set[str]) -> Callable[[str], str]:
    """Suggestions are slow to find, so only the first 20 unknown names get one."""
    found: dict[str, str] = {}

    def hint(name: str) -> str:
        if name not in found and len(found) < 20:
            found[name] = v.suggestion(name, known)
        return found.get(name, "")

    return hint


def _unknown_rooms(tables: Tables) -> Iterator[Fault]:
    known = {room.id for room in tables["rooms"].values() if room.id}
    hint = _hints(known)
    for name in ("blocks", "patients"):
        for k, row in tables[name].items():
            if row.room is not None and row.room not in known:
                cause = f"unknown room {row.room!r}{hint(row.room)}"
                yield Fault.at((name, k, "room"), cause, "unknown_room")


def _unknown_wards(tables: Tables) -> Iterator[Fault]:
    known = {ward.id for ward in tables["wards"].values() if ward.id}
    hint = _hints(known)
    for k, patient in tables["patients"].items():
        icu, ward = patient.icu_ward_id, patient.ward_id
        nights = patient.longest_stay or 0
        if icu not in known and (patient.icu_nights or (patient.icu_ward and known)):
            why = "" if patient.icu_ward else " (the patient has icu_nights and no icu_ward, so it is ICU)"
            yield Fault.at(("patients", k, "icu_ward"), f"unknown ward {icu!r}{why}", "unknown_ward")
        sleeps = patient.nights_before or nights > (patient.icu_nights or 0)
        if ward is None or ward in known or not (sleeps or (patient.ward and known)):
            continue
        why = "" if patient.ward else " (the patient stays a night and has no ward, so it is the specialty)"
        yield Fault.at(("patients", k, "ward"), f"unknown ward {ward!r}{why}{hint(ward)}", "unknown_ward")


def _empty_windows(patients: Mapping[int, Patient]) -> Iterator[Fault]:
    for k, patient in patients.items():
        if patient.latest_day is not None and patient.latest_day < (patient.earliest_day or 0):
            cause = f"day {patient.latest_day} is before the earliest day, {patient.earliest_day}"
            yield Fault.at(("patients", k, "latest_day"), cause, "contradiction")


def _overlapping_blocks(blocks: Mapping[int, Block]) -> Iterator[Fault]:
    by_room = defaultdict(list)
    for k, block in blocks.items():
        if None not in (*block.key, block.minutes):
            by_room[block.room].append((block.span, k))
    for spans in by_room.values():
        busy_until, holder = 0, 0
        for (opens, closes), k in sorted(spans):
            if opens < busy_until:
                yield Fault.at(
                    ("blocks", k, "start"), f"overlaps the block in {blocks[holder]}", "overlapping_blocks"
                )
            if closes > busy_until:
                busy_until, holder = closes, k


def _absence_faults(surgeon: Surgeon, path: Path) -> Iterator[Fault]:
    sound: dict[int, Absence] = {}
    yield from _table_faults(surgeon.away, path, Absence, sound)
    for k, away in sound.items():
        if None not in (away.day, away.start, away.end) and away.span[1] <= away.span[0]:
            yield Fault.at(
                (*path, k, "end"), f"{away.end} is not after the start, {away.start}", "contradiction"
            )


def _part_faults(part: object, name: str, kind: type) -> Iterator[Fault]:
    """Of an optional object, and of the lists that it holds."""
    if isinstance(part, kind):
        yield from v.field_faults(part, (name,), _checks(kind))
        for field, row in parts_of(kind).items():
            yield from _table_faults(getattr(part, field), (name, field), row, {})
    elif part is not None:
        yield v.refused((name,), part, f"must be an object, not {v.shown(part)}")


def turnover_faults(instance: Instance) -> Iterator[Fault]:
    rule: object = instance.turnover
    if not isinstance(rule, Turnover):
        yield v.refused(("turnover",), rule, f"must be an object, not {v.shown(rule)}")
        return
    yield from v.field_faults(rule, ("turnover",), {"between_blocks": v.whole()})
    if rule.matrix is None:
        yield from v.field_faults(
            rule, ("turnover",), {"same_surgeon": v.whole(), "other_surgeon": v.whole()}
        )
    elif rule.same_surgeon is not None or rule.other_surgeon is not None:
        yield Fault.at(
            ("turnover",), "give either same_surgeon and other_surgeon, or matrix, not both", "contradiction"
        )
    elif isinstance(instance.patients, tuple | list):
        yield from _matrix_faults(rule.matrix, len(instance.patients))


def _matrix_faults(matrix: object, size: int) -> Iterator[Fault]:
    path = "turnover", "matrix"
    if size > MAX_MATRIX_PATIENTS:
        cause = f"serves at most {MAX_MATRIX_PATIENTS:,} patients; use same_surgeon and other_surgeon"
        yield Fault.at(path, cause, "too_large")
        return
    if not isinstance(matrix, tuple | list) or len(matrix) != size:
        found = len(matrix) if isinstance(matrix, tuple | list) else v.shown(matrix)
        yield Fault.at(path, f"needs a row for each of the {size} patients, not {found}", "bad_value")
        return
    minutes = v.whole()
    for r, row in enumerate(matrix):
        if not isinstance(row, tuple | list) or len(row) != size:
            found = len(row) if isinstance(row, tuple | list) else v.shown(row)
            yield Fault.at(
                (*path, r), f"needs a number for each of the {size} patients, not {found}", "bad_value"
            )
        elif set(map(type, row)) != {int} or any(map(minutes, set(row))):
            wrong = ((c, minutes(cell)) for c, cell in enumerate(row) if c != r)
            yield from (Fault.at((*path, r, c), cause, "bad_value") for c, cause in wrong if cause)
