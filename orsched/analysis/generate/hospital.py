"""A district hospital: surgeons own their sessions, wards are shared, and thousands wait.

The case mix is the paper's. All other shares are made up, to resemble such a hospital.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from random import Random

from attrs import evolve

from orsched.analysis.generate.case_mix import CASE_MIX
from orsched.analysis.generate.draws import MONDAY, apportion, choose, names, pick
from orsched.model.instance import Block, Defaults, Instance, Resource, Room, Turnover, Ward
from orsched.model.patient import DEFAULT_ICU, Patient

PATIENTS_PER_THEATRE, SURGEONS_PER_THEATRE = 300, 4
WARD_OF = {
    "cardiology": "North",
    "orthopedics": "North",
    "gastroenterology": "East",
    "urology": "East",
    "gynecology": "West",
}
BEDS_PER_THEATRE = {"East": 1.6, "North": 1.5, "West": 0.7, DEFAULT_ICU: 0.2}
WEEKEND_SHARE, STILL_IN = 0.7, (0.4, 0.2, 0.1)  # of a ward's beds; the second by day
FULL_DAY, HALF_DAYS = (("08:30", 510),), (("08:30", 240), ("13:30", 240))
SESSIONS_PER_THEATRE = 7  # in a week: two of its five days are halved
TURNOVER, MAX_OVERRUN = 25, 0.2
# By class, from 2: its share of the list, its weight, and the days from listing to the due day.
CLASSES = ((0.08, 6.0, 28), (0.32, 2.0, 90), (0.6, 1.0, 126))
LONGEST_WAIT = 1.2  # of those days, so that some are already late
POOLED_SHARE, EARLY_SHARE = 0.3, 0.08
# Of the cases of at least so many minutes.
ICU_SHARE, ICU_MINUTES, ROBOT_SHARE, ROBOT_MINUTES = 0.25, 150, 0.2, 200
ROBOT, THEATRES_PER_ROBOT = "robot", 10
MINUTES_PER_NIGHT, DAY_CASE_MINUTES = 70, 60

Teams = dict[str, list[str]]  # surgeons by specialty


def district_hospital(random: Random, patients: int, theatres: int, spread: float) -> Instance:
    """One week of it. Each case's minutes and deviation differ from its procedure's by up to `spread`."""
    minutes = {
        name: round(100 * mix.share * math.fsum(map(math.prod, zip(mix.frequencies, mix.means, strict=True))))
        for name, mix in CASE_MIX.items()
    }
    days = apportion(5 * theatres, minutes, least=1)
    teams = {
        name: [
            f"{name[:3].upper()}{k + 1}"
            for k in range(max(-(-own // 5), round(SURGEONS_PER_THEATRE * own / 5)))
        ]
        for name, own in days.items()
    }
    rooms = [f"T{k + 1}" for k in range(theatres)]
    blocks = tuple(_sessions(rooms, days, teams))
    owners = {block.surgeons[0] for block in blocks if block.surgeons}
    teams = {name: [surgeon for surgeon in team if surgeon in owners] for name, team in teams.items()}
    ids = names("P", patients)
    listed = tuple(_patient(random, next(ids), teams, spread) for _ in range(patients))
    known = {patient.surgeon for patient in listed}  # an instance knows of no surgeon without patients
    return Instance(
        start_date=MONDAY,
        defaults=Defaults(max_overrun=MAX_OVERRUN),
        wards=tuple(_ward(name, max(1, round(share * theatres))) for name, share in BEDS_PER_THEATRE.items()),
        resources=(Resource(id=ROBOT, count=-(-theatres // THEATRES_PER_ROBOT)),),
        rooms=tuple(Room(id=room) for room in rooms),
        blocks=tuple(b if known.issuperset(b.surgeons or ()) else evolve(b, surgeons=None) for b in blocks),
        patients=listed,
        turnover=Turnover(same_surgeon=TURNOVER, other_surgeon=TURNOVER),
    )


def _sessions(rooms: list[str], days: dict[str, int], teams: Teams) -> Iterator[Block]:
    """Specialties take the theatres' days in order, and their surgeons take turns, day by day."""
    specialties = Counter(days).elements()
    places = sorted((day, k, next(specialties)) for k in range(len(rooms)) for day in range(5))
    turns = {name: cycle(team) for name, team in teams.items()}
    for day in range(5):
        for half in 0, 1:  # the morning's owners first, so that no two at once are the same
            for _, k, name in (place for place in places if place[0] == day):
                hours = HALF_DAYS if (k + 2 * day) % 5 < 2 else FULL_DAY
                if half < len(hours):
                    start, length = hours[half]
                    owner = (next(turns[name]),)
                    yield Block(
                        room=rooms[k],
                        day=day,
                        start=start,
                        minutes=length,
                        specialties=(name,),
                        surgeons=owner,
                    )


def _ward(name: str, beds: int) -> Ward:
    if name == DEFAULT_ICU:
        return Ward(id=name, beds=beds)
    occupied = (*(round(share * beds) for share in STILL_IN), *[0] * (7 - len(STILL_IN)))
    return Ward(id=name, beds=beds, weekend_beds=math.ceil(WEEKEND_SHARE * beds), occupied=occupied)


def _patient(random: Random, name: str, teams: Teams, spread: float) -> Patient:
    specialty = list(CASE_MIX)[pick(random, [mix.share for mix in CASE_MIX.values()])]
    mix, urgency = CASE_MIX[specialty], pick(random, [share for share, _, _ in CLASSES])
    procedure, (_, weight, target) = pick(random, mix.frequencies), CLASSES[urgency]
    usual, surgeon = 5 * math.ceil(mix.means[procedure] / 5), choose(random, teams[specialty])
    # Every patient takes the same draws, so that `spread` changes nothing else.
    length, deviation, stay, wait, pooled, early, icu, robot = (random.random() for _ in range(8))
    nights = 0 if usual <= DAY_CASE_MINUTES else max(0, round(usual / MINUTES_PER_NIGHT + 2.4 * stay - 1.4))
    waited = int(wait * LONGEST_WAIT * target)
    return Patient(
        id=name,
        specialty=specialty,
        ward=WARD_OF[specialty],
        surgeon=None if pooled < POOLED_SHARE else surgeon,
        duration=max(1, round(usual * (1 + spread * (2 * length - 1)))),
        duration_sd=round(mix.deviations[procedure] * (1 + spread * (2 * deviation - 1)), 1),
        los=nights,
        icu_nights=int(nights > 0 and usual >= ICU_MINUTES and icu < ICU_SHARE),
        needs=(ROBOT,) * (usual >= ROBOT_MINUTES and robot < ROBOT_SHARE),
        order="early" if early < EARLY_SHARE else None,
        urgency=urgency + 2,
        waited=waited,
        due_day=target - waited,
        priority=round(weight * (1 + waited / target) * (1 + min(usual, 240) / 340), 4),
    )
