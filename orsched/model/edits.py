"""Changes to a week that keep the rest of it consistent. Each gives a new instance."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from orsched.model.errors import Fault, InputError
from orsched.model.handover import HeldBed, from_night, staying_but
from orsched.model.instance import Block, BlockKey, Instance, Surgeon, Ward, on_day
from orsched.model.notice import Notice
from orsched.model.patient import Patient, Pin
from orsched.model.reading import SetAside
from orsched.model.validation import turnover_faults, validate
from orsched.model.values import MAX_WHOLE, shown
from orsched.model.wording import some_of


def without_patients(instance: Instance, *patients: str, reason: str = "Taken off the list.") -> Instance:
    """The instance without the patients of these ids, as when their operations are cancelled.

    Each is entered in `set_aside` with the `reason`, which `replan` gives for the booking that they lose.
    A turnover matrix loses their rows. `InputError` names every id that is not on the list.
    """
    _require_listed(instance, patients)
    if faults := list(turnover_faults(instance)):  # Any other fault may leave with the patient.
        raise InputError(faults)
    gone = dict.fromkeys(patients)
    aside = (SetAside("patients", name, reason, "status") for name in gone)
    rest = with_patients(instance, (p for p in instance.patients if p.id not in gone))
    return evolve(rest, set_aside=(*instance.set_aside, *aside))


def with_pins(instance: Instance, pins: Mapping[str, Pin | None]) -> Instance:
    """The instance with these patients, by id, each held to a `Pin`, or unpinned by `None`.

    Every plan books a pinned patient on the pin's day, and in its room and block if it names them. Other
    patients keep their pins. `InputError` names every id that is not on the list, or else every pin that
    matches no block or goes against the patient's own days or room.
    """
    _require_listed(instance, pins)
    validate(pinned := with_pins_unchecked(instance, pins))
    return pinned


def without_blocks(instance: Instance, *blocks: Block | BlockKey, reason: str = "Closed.") -> Instance:
    """The instance with these sessions closed. Give each as a `Block`, or as its `(room, day, start)`.

    Each is entered in `set_aside` with the `reason`. A pin that no other block can keep is lifted, and a
    warning of every plan says so. `replan` rebooks the patients. `InputError` names every unknown block.
    """
    validate(instance)
    keys = [block.key if isinstance(block, Block) else block for block in blocks]
    known = [block.key for block in instance.blocks]
    if unknown := [key for key in keys if key not in known]:
        raise InputError(
            Fault(f"there is no block with the room, day and start {key!r}", kind="bad_value")
            for key in unknown
        )
    closed = set(keys)
    aside = (
        SetAside("blocks", f"{b.room}, {instance.day_name(b.day)} {b.start}", reason, "closed")
        for b in instance.blocks
        if b.key in closed
    )
    left = tuple(block for block in instance.blocks if block.key not in closed)
    unpinned = [patient.id for patient in instance.patients if not can_keep_pin(patient, left)]
    rest = evolve(
        with_pins_unchecked(instance, dict.fromkeys(unpinned)),
        blocks=left,
        notes=(*instance.notes, *unpinned_notes(unpinned)),
        set_aside=(*instance.set_aside, *aside),
    )
    return with_surgeons_of(instance, rest)


def with_beds_taken(instance: Instance, beds: Iterable[HeldBed], counted: Sequence[HeldBed] = ()) -> Instance:
    """The instance with these beds in its wards: as `staying` if they have chances, else as `occupied`.

    They take the place of `counted`, which the wards include already unless they have been cleared.
    """
    start, by_ward = instance.start_date, defaultdict(list)
    for bed in from_night(beds, start):
        by_ward[bed.ward].append(bed)

    def whole(ward: Ward, own: Iterable[HeldBed]) -> Counter[int]:
        certain = (bed for bed in own if bed.ward == ward.id and bed.chances is None)
        spans = (((bed.first_night - start).days, bed.nights) for bed in certain)
        return Counter(day for first, n in spans for day in range(first, min(instance.days, first + n)))

    def filled(ward: Ward) -> Ward:
        own = by_ward[ward.id]
        if added := [bed.as_staying(start) for bed in own if bed.chances]:
            ward = evolve(ward, staying=(*staying_but(ward, counted, start), *added))
        if taken := whole(ward, own):
            before = whole(ward, from_night(counted, start))
            others = (max(0, on_day(ward.occupied, day) - before[day]) for day in range(instance.days))
            ward = evolve(ward, occupied=tuple(min(MAX_WHOLE, n + taken[d]) for d, n in enumerate(others)))
        return ward

    return evolve(instance, wards=tuple(map(filled, instance.wards))) if by_ward else instance


def with_patients(instance: Instance, patients: Iterable[Patient]) -> Instance:
    """The instance with this waiting list. In a turnover matrix, a newcomer gets the longest turnover."""
    patients, turnover = tuple(patients), instance.turnover
    places = [instance.patient_index.get(patient.id) for patient in patients]
    if (matrix := turnover.matrix) is not None and places != list(range(len(matrix))):
        longest = instance.longest_turnover
        rows = (tuple(longest if a is None or b is None else matrix[a][b] for b in places) for a in places)
        turnover = evolve(turnover, matrix=tuple(rows))
    return with_surgeons_of(instance, evolve(instance, patients=patients, turnover=turnover))


def same_blocks(instance: Instance, blocks: Iterable[Block]) -> frozenset[Block]:
    """The instance's own versions of these blocks, as far as it has them."""
    places = (instance.block_index.get(block.key) for block in blocks)
    return frozenset(instance.blocks[b] for b in places if b is not None)


def can_keep_pin(patient: Patient, blocks: Iterable[Block]) -> bool:
    """Whether an instance may hold this pin at all."""
    if (pin := patient.pin) is None:
        return True
    suits = patient.may_have_day(pin.day) and pin.day not in patient.unavailable
    return suits and (not pin.room or patient.room in (None, pin.room)) and any(map(pin.allows, blocks))


def unpinned_notes(names: Sequence[str]) -> list[Notice]:
    text = f"No longer pinned, as their session is closed or no longer suits: {some_of(names)}."
    return [Notice(text, "assumption")] if names else []


def _require_listed(instance: Instance, names: Iterable[object]) -> None:
    if unknown := [n for n in names if not isinstance(n, str) or n not in instance.patient_index]:
        raise InputError(
            Fault(f"no patient on the list has {shown(name)} for an id", kind="unknown_patient")
            for name in unknown
        )


def with_pins_unchecked(instance: Instance, pins: Mapping[str, Pin | None]) -> Instance:
    patients = (evolve(p, pin=pins[p.id]) if p.id in pins else p for p in instance.patients)
    return evolve(instance, patients=tuple(patients))


def with_surgeons_of(before: Instance, after: Instance) -> Instance:
    """Lists each further surgeon who was known only by a patient or a block that is gone.

    They would otherwise pass for a misspelt resource.
    """
    needed = {need for patient in after.patients for need in patient.needs}
    lost = (needed & before.named_surgeons) - after.named_surgeons
    return evolve(after, surgeons=(*after.surgeons, *(Surgeon(id=name) for name in sorted(lost))))
