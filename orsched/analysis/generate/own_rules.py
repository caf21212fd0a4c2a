"""Gives a generated week a hospital's own rules. The shares are made up, to let every rule bite."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from attrs import evolve

from orsched.analysis.generate.draws import choose, pick, sample
from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance, Resource, Ward
from orsched.model.patient import DEFAULT_ICU, Patient, Pin
from orsched.model.rules import Demands, broken_rules
from orsched.model.rules.diary import any_mix
from orsched.model.schedule import ScheduledBlock, lay_out

ROBOT, IMPLANT_SET = "robot", "implant set"
# Shares of the patients; ICU nights and nights before are shares of those who stay a night.
ICU_SHARE, NIGHT_BEFORE_SHARE, UNAVAILABLE_SHARE = 0.15, 0.15, 0.14
NEED_SHARES, SECOND_SURGEON_SHARE = {ROBOT: 0.12, IMPLANT_SET: 0.13}, 0.05
EARLY_SHARE, LATE_SHARE, TWO_CASES_SHARE = 0.09, 0.09, 0.04
# Shares of the blocks.
OWNED_SHARE, CAPPED_SHARE = 0.25, 0.2
MAX_CASES, CHANGE_OVER = 3, 20
ICU_BEDS_PER_ROOM, ROBOTS_PER_ROOM, SETS_PER_ROOM, PINS_PER_ROOM = 0.4, 0.2, 0.4, 0.6
TRIES_PER_PIN = 20

Teams = Mapping[str, Sequence[str]]  # surgeons by specialty


def with_own_rules(week: Instance, random: Random) -> Instance:
    def scaled(per_room: float) -> int:
        return max(1, round(per_room * len(week.rooms)))

    beds, weekend_open = scaled(ICU_BEDS_PER_ROOM), any(ward.weekend_beds for ward in week.wards)
    icu = Ward(id=DEFAULT_ICU, beds=beds, weekend_beds=math.ceil(beds / 2) if weekend_open else 0)
    days = sorted({block.day for block in week.blocks})
    teams = _teams(week)
    patients = [_with_needs(random, patient, teams[patient.specialty], days) for patient in week.patients]
    week = evolve(
        week,
        name=f"{week.name}-rules",
        wards=(*week.wards, icu),
        resources=(
            Resource(id=ROBOT, count=scaled(ROBOTS_PER_ROOM)),
            Resource(id=IMPLANT_SET, count=scaled(SETS_PER_ROOM), per="day"),
        ),
        blocks=tuple(_owned_and_capped(random, week, teams)),
        patients=_with_persons(random, patients),
        turnover=evolve(week.turnover, between_blocks=CHANGE_OVER),
    )
    return _with_pins(random, week, scaled(PINS_PER_ROOM))


def _teams(week: Instance) -> Teams:
    """Only surgeons with patients: the instance knows of no others."""
    teams = defaultdict(set)
    for patient in week.patients:
        teams[patient.specialty].add(patient.surgeon or "")
    return {specialty: sorted(names) for specialty, names in teams.items()}


def _with_needs(random: Random, patient: Patient, team: Sequence[str], days: Sequence[int]) -> Patient:
    def chance(share: float) -> bool:
        return random.random() < share

    needs = [name for name, share in NEED_SHARES.items() if chance(share)]
    if chance(SECOND_SURGEON_SHARE) and (colleagues := [name for name in team if name != patient.surgeon]):
        needs.append(choose(random, colleagues))
    away = sorted(days[k] for k in sample(random, len(days), 2)) if chance(UNAVAILABLE_SHARE) else []
    order = pick(random, (EARLY_SHARE, LATE_SHARE, 1 - EARLY_SHARE - LATE_SHARE))
    return evolve(
        patient,
        icu_nights=min(patient.los, choose(random, (1, 2))) if chance(ICU_SHARE) else 0,
        nights_before=int(patient.los > 0 and chance(NIGHT_BEFORE_SHARE)),
        needs=tuple(needs),
        unavailable=tuple(away),
        order=("early", "late", None)[order],
    )


def _with_persons(random: Random, patients: list[Patient]) -> tuple[Patient, ...]:
    pairs = round(TWO_CASES_SHARE * len(patients) / 2)
    person = {p: f"M{k // 2 + 1}" for k, p in enumerate(sample(random, len(patients), 2 * pairs))}
    return tuple(evolve(patient, person=person.get(p)) for p, patient in enumerate(patients))


def _owned_and_capped(random: Random, week: Instance, teams: Teams) -> Iterator[Block]:
    """An owner has patients that the room takes, and no other block at the same time."""
    owned: dict[str, list[Block]] = defaultdict(list)
    for block in week.blocks:
        owner, specialties = None, week.room_by_id[block.room].specialties
        if random.random() < OWNED_SHARE and specialties:
            name = choose(random, teams[choose(random, specialties)])
            if not any(overlap(block.span, other.span) for other in owned[name]):
                owned[name].append(block)
                owner = (name,)
        yield evolve(block, surgeons=owner, max_cases=MAX_CASES if random.random() < CAPPED_SHARE else None)


def _with_pins(random: Random, week: Instance, wanted: int) -> Instance:
    """Pins are taken from a legal schedule of one case a block, so they can be kept under any policy."""
    demands = Demands(any_mix(week))
    booked: list[ScheduledBlock] = []
    pins: dict[str, Pin] = {}
    for _ in range(TRIES_PER_PIN * wanted):
        patient, block = choose(random, week.patients), choose(random, week.blocks)
        entry = lay_out(week, block, [patient])
        if week.takes(block, patient.specialty) and not broken_rules(week, [*booked, entry], demands):
            booked.append(entry)
            room, start = ((None, None), (block.room, None), (block.room, block.start))[len(pins) % 3]
            pins[patient.id] = Pin(day=block.day, room=room, start=start)
        if len(pins) == wanted:
            break
    return evolve(week, patients=tuple(evolve(p, pin=pins.get(p.id)) for p in week.patients))
