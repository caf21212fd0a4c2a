"""A week by the paper's recipe. docs/reference/generator.md fills its gaps."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from random import Random

from attrs import evolve

from orsched.analysis.generate.case_mix import CASE_MIX
from orsched.analysis.generate.draws import (
    MONDAY,
    apportion,
    draw_patient,
    draw_turnovers,
    names,
    pick,
    sample,
)
from orsched.api import solve
from orsched.model.instance import Block, Instance, Room, Turnover, Ward
from orsched.model.patient import Patient

SURGEONS_PER_ROOM, BEDS_PER_ROOM = 6, 5
FULL_DAY, HALF_DAYS = (("08:00", 480),), (("08:00", 240), ("12:00", 240))
TWO_VALUES = Turnover(same_surgeon=30, other_surgeon=50)


def papers_week(
    random: Random, setting: str, patients: int, rooms: int, turnover: str | None, weeks: int
) -> Instance:
    specialties = _specialties(random, patients, rooms)
    listed = dict(sorted(Counter(specialties).items()))
    teams = _teams(listed, rooms)

    def waiting_list() -> tuple[Patient, ...]:
        ids = names("P", patients)
        return tuple(
            draw_patient(random, next(ids), name, CASE_MIX[name.partition("-")[0]], teams[name], setting)
            for name in specialties
        )

    week = Instance(
        start_date=MONDAY,
        wards=tuple(
            Ward(id=name, beds=beds, weekend_beds=math.ceil(beds / 2) if setting == "long" else 0)
            for name, beds in apportion(BEDS_PER_ROOM * rooms, listed, least=2).items()
        ),
        rooms=_rooms(random, listed, rooms),
        blocks=tuple(weekly_blocks(rooms)),
        patients=waiting_list(),
        turnover=TWO_VALUES,
    )
    if setting == "long":
        week = evolve(week, wards=_wards_after(evolve(week, patients=waiting_list()), 7 * weeks))
    # Drawn last, so that the kind of turnover changes nothing else.
    if turnover == "matrix":
        week = evolve(week, turnover=Turnover(matrix=draw_turnovers(random, week.patients)))
    return week


def _specialties(random: Random, patients: int, rooms: int) -> list[str]:
    """Each patient's specialty. The five of the case mix are repeated for every five rooms."""
    copies = ["", *(f"-{k}" for k in range(2, round(rooms / len(CASE_MIX)) + 1))]
    every = [name + copy for copy in copies for name in CASE_MIX]
    shares = [mix.share for mix in CASE_MIX.values()] * len(copies)
    return [every[pick(random, shares)] for _ in range(patients)]


def _teams(listed: Mapping[str, int], rooms: int) -> dict[str, list[str]]:
    sizes = apportion(SURGEONS_PER_ROOM * rooms, listed, least=1)
    ids = names("S", sum(sizes.values()))
    return {specialty: list(islice(ids, size)) for specialty, size in sizes.items()}


def _rooms(random: Random, listed: Mapping[str, int], rooms: int) -> tuple[Room, ...]:
    """The longest list may use every room, and a very short one two rooms in five."""
    longest = max(listed.values())
    takes: list[list[str]] = [[] for _ in range(rooms)]
    for specialty, patients in listed.items():
        for room in sample(random, rooms, max(1, round(rooms * (0.4 + 0.6 * patients / longest)))):
            takes[room].append(specialty)
    return tuple(Room(id=f"OR{k + 1}", specialties=tuple(own)) for k, own in enumerate(takes))


def weekly_blocks(rooms: int) -> Iterator[Block]:
    shared = max(1, round(rooms / 5))
    for k in range(rooms):
        for day in range(5):
            for start, minutes in HALF_DAYS if k % 2 else FULL_DAY:
                yield Block(room=f"OR{k + 1}", day=day, start=start, minutes=minutes, shared=k < shared)


def _wards_after(previous: Instance, horizon: int) -> tuple[Ward, ...]:
    """The wards with the patients who are still there once the previous week has been planned and run."""
    # Effort, not time, limits the solve, so that a slow machine draws the same instance.
    schedule = solve(previous, effort=1 + len(previous.rooms) // 2, threads=1)
    both = evolve(previous, days=previous.days + horizon)
    held = Counter(bed for case in schedule.operated(previous) for bed in both.beds_taken(*case))
    days = range(previous.days, both.days)
    return tuple(evolve(ward, occupied=tuple(held[ward.id, day] for day in days)) for ward in previous.wards)
