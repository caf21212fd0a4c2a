"""Finds what is impossible or contradictory among the fields of a hospital's own rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from orsched.model import values as v
from orsched.model.errors import Fault, InputError, Path
from orsched.model.instance import Block, Defaults, Instance
from orsched.model.notice import Notice
from orsched.model.options import OPTIONS, STANDING
from orsched.model.patient import Patient, Pin
from orsched.model.wording import some_of

# Each table's rows by position, with faulty fields blanked.
Tables = Mapping[str, Mapping[int, Any]]


def hospital_faults(instance: Instance, tables: Tables) -> Iterator[Fault]:
    yield from _resource_faults(tables)
    yield from _need_faults(tables)
    by_day = defaultdict(list)
    for block in tables["blocks"].values():
        by_day[block.day].append(block)
    for k, patient in tables["patients"].items():
        if patient.los is not None and (patient.icu_nights or 0) > max(patient.los, patient.longest_stay):
            whole = "los" if patient.longest_stay <= patient.los else "stay_chances"
            nights = max(patient.los, patient.longest_stay)
            cause = f"{patient.icu_nights} is more than the {nights} nights of the whole stay ({whole})"
            yield Fault.at(("patients", k, "icu_nights"), cause, "contradiction")
        if patient.pin is not None:
            yield from _pin_faults(patient, ("patients", k, "pin"), instance, by_day)
    yield from _defaults_faults(instance, tables)


def surgeon_names(tables: Tables) -> set[str]:
    """Everyone who is named as a surgeon anywhere but in `needs`."""
    names = {surgeon.id for surgeon in tables["surgeons"].values()}
    names |= {patient.surgeon for patient in tables["patients"].values()}
    return {*names, *(name for block in tables["blocks"].values() for name in block.surgeons or ())} - {None}


def _resource_faults(tables: Tables) -> Iterator[Fault]:
    surgeons = surgeon_names(tables) if tables["resources"] else set()
    for k, resource in tables["resources"].items():
        if resource.id in surgeons:
            yield Fault.at(("resources", k, "id"), f"{resource.id!r} is also a surgeon's id", "duplicate_id")
        if resource.per == "block" and isinstance(resource.count, tuple | list):
            cause = "must be one number for a resource held per block; only one counted per day takes a list"
            yield Fault.at(("resources", k, "count"), cause, "contradiction")


def _need_faults(tables: Tables) -> Iterator[Fault]:
    """A need that is no resource is a further surgeon, who needs no entry. So only a misspelling is wrong."""
    needs = {need for patient in tables["patients"].values() for need in patient.needs or ()}
    resources = {r.id.casefold(): r.id for r in tables["resources"].values() if r.id}
    unknown = (
        sorted(needs - {r.id for r in tables["resources"].values()} - surgeon_names(tables)) if needs else []
    )
    meant = {need: get_close_matches(need.casefold(), resources, 1, 0.8) for need in unknown[:200]}
    for k, patient in tables["patients"].items():
        first: dict[str, int] = {}
        for n, need in enumerate(patient.needs or ()):
            if first.setdefault(need, n) != n:
                cause = f"names {need!r} twice, but a case takes one of each"
                yield Fault.at(("patients", k, "needs", n), cause, "given_twice")
            elif close := meant.get(need):
                cause = f"unknown resource {need!r}; did you mean {resources[close[0]]!r}?"
                yield Fault.at(
                    ("patients", k, "needs", n), f"{cause} If it is a surgeon, list them", "unknown_resource"
                )


def _pin_faults(
    patient: Patient, path: Path, instance: Instance, blocks: Mapping[int, Sequence[Block]]
) -> Iterator[Fault]:
    pin: object = patient.pin
    if not isinstance(pin, Pin):
        yield Fault.at(path, f"must be an object with a day, not {v.shown(pin)}", "bad_value")
        return
    checks = {"day": v.whole(), "room": v.optional(v.text), "start": v.optional(v.clock())}
    if faults := list(v.field_faults(pin, path, checks)):
        yield from faults
        return
    day = _day_words(instance, pin.day)
    if not v.whole(1)(instance.days) and pin.day >= instance.days:
        yield Fault.at(
            (*path, "day"), f"{day} is outside the {instance.days} days of the plan", "outside_horizon"
        )
    elif not patient.may_have_day(pin.day):
        yield Fault.at(
            (*path, "day"), f"{day} is outside the patient's earliest and latest day", "contradiction"
        )
    elif pin.day in (patient.unavailable or ()):
        yield Fault.at((*path, "day"), f"the patient is unavailable on {day}", "contradiction")
    elif pin.room and patient.room not in (None, pin.room):
        cause = f"the patient needs room {patient.room!r}, not {pin.room!r}"
        yield Fault.at((*path, "room"), cause, "contradiction")
    elif None not in blocks:  # A block whose day is at fault may be the one that is meant.
        yield from _unmatched_pin(pin, path, day, blocks.get(pin.day, ()))


def _unmatched_pin(pin: Pin, path: Path, day: str, blocks: Sequence[Block]) -> Iterator[Fault]:
    """Names the first part of the pin that no block of its day has."""
    in_room = [block for block in blocks if pin.room is None or block.room in (None, pin.room)]
    place = f"there is no block on {day}" + (f" in room {pin.room!r}" if pin.room and blocks else "")
    if not in_room:
        yield Fault.at((*path, "room" if blocks else "day"), place, "contradiction")
    elif not any(None in block.key or pin.allows(block) for block in in_room):
        yield Fault.at((*path, "start"), f"{place} that starts at {pin.start}", "contradiction")


def _day_words(instance: Instance, day: int) -> str:
    """The number is how a JSON file has it, and the date how a spreadsheet does."""
    dated = not v.date(instance.start_date) and day < 1000
    return f"day {day} ({instance.day_name(day)})" if dated else f"day {day}"


def _defaults_faults(instance: Instance, tables: Tables) -> Iterator[Fault]:
    defaults: object = instance.defaults
    if not isinstance(defaults, Defaults):
        yield Fault.at(("defaults",), f"must be an object, not {v.shown(defaults)}", "bad_value")
        return
    yield from v.field_faults(defaults, ("defaults",), {"policy": v.optional(v.text)})
    wards = instance.wards if isinstance(instance.wards, tuple | list) else None
    sound = wards is not None and list(wards) == list(tables["wards"].values()) and type(instance.days) is int
    for name in STANDING:
        try:
            if (value := getattr(defaults, name)) is not None:
                OPTIONS[name].parsed(value, instance if sound else None)
        except InputError as error:
            yield from (Fault.at(("defaults", name), fault.cause, fault.kind) for fault in error.faults)


def unlisted_needs(instance: Instance) -> list[Notice]:
    """A warning for needs that may have been meant as equipment, of which there could be more than one."""
    needs = {need for patient in instance.patients for need in patient.needs} - instance.resource_by_id.keys()
    if not (unlisted := sorted(needs - instance.named_surgeons)):
        return []
    text = "Needed by patients, but neither a resource nor a known surgeon, so each is taken for a surgeon"
    return [Notice(f"{text}, who is in one room at a time: {some_of(unlisted)}.", "unlisted_need")]
