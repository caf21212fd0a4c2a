"""Draws instances by the paper's recipe. docs/reference/generator.md fills its gaps."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, islice
from random import Random

from attrs import evolve

from orsched.analysis.generate.case_mix import CASE_MIX
from orsched.analysis.generate.costs import with_costs
from orsched.analysis.generate.draws import draw_patient, draw_turnovers, pick, sample
from orsched.analysis.generate.master_schedule import with_master_schedule
from orsched.analysis.generate.own_rules import with_own_rules
from orsched.analysis.generate.urgency import with_urgency
from orsched.api import solve
from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Block, Instance, Patient, Room, Turnover, Ward
from orsched.model.validation import MAX_DAYS, MAX_MATRIX_PATIENTS, MAX_ROWS

MONDAY = datetime.date(2027, 1, 4)
PATIENTS_PER_ROOM, SURGEONS_PER_ROOM, BEDS_PER_ROOM = 30, 6, 5
MAX_ROOMS = 667  # their blocks are the most an instance may have
FULL_DAY, HALF_DAYS = (("08:00", 480),), (("08:00", 240), ("12:00", 240))
TWO_VALUES = Turnover(same_surgeon=30, other_surgeon=50)


def generate(
    setting: str = "week",
    *,
    patients: int = 150,
    seed: int = 0,
    rooms: int | None = None,
    turnover: str = "matrix",
    rules: bool = False,
    urgency: bool = False,
    master_schedule: bool = False,
    costs: bool = False,
    weeks: int = 1,
    book_from: int = 0,
) -> Instance:
    """A random week: `"week"` surgery with wards shut at the weekend, or `"long"` and variable stays.

    There is one room for 30 patients a week unless `rooms` says otherwise; specialties, surgeons and beds
    follow the rooms. `turnover` is `"matrix"` (a time for each pair of patients) or `"two-value"`.
    `rules` adds a hospital's own rules to the same week, and `urgency` classes, days waited and due days.
    `master_schedule` gives each block to one specialty. `costs` adds to `urgency` day costs, an optional
    list each Saturday and a surgeon with two rooms. The blocks repeat for `weeks`, and new bookings start
    on day `book_from`.
    """
    _validate(setting, patients, seed, rooms, turnover, weeks)
    rooms = rooms or max(1, round(patients / (PATIENTS_PER_ROOM * weeks)))
    _validate_calendar(len(list(_blocks(rooms))) + costs, weeks, book_from)
    key = f"{setting} {patients} {rooms} {seed}"
    random = Random(key)
    specialties = _specialties(random, patients, rooms)
    listed = dict(sorted(Counter(specialties).items()))
    teams = _teams(listed, rooms)

    def waiting_list() -> tuple[Patient, ...]:
        names = _names("P", patients)
        return tuple(
            draw_patient(random, next(names), name, CASE_MIX[name.partition("-")[0]], teams[name], setting)
            for name in specialties
        )

    week = Instance(
        name=f"{setting}-{patients}-{seed}",
        start_date=MONDAY,
        wards=tuple(
            Ward(id=name, beds=beds, weekend_beds=math.ceil(beds / 2) if setting == "long" else 0)
            for name, beds in _apportion(BEDS_PER_ROOM * rooms, listed, least=2).items()
        ),
        rooms=_rooms(random, listed, rooms),
        blocks=tuple(_blocks(rooms)),
        patients=waiting_list(),
        turnover=TWO_VALUES,
    )
    if setting == "long":
        week = evolve(week, wards=_wards_after(evolve(week, patients=waiting_list()), 7 * weeks))
    # Drawn last, so that the kind of turnover changes nothing else.
    if turnover == "matrix":
        week = evolve(week, turnover=Turnover(matrix=draw_turnovers(random, week.patients)))
    if master_schedule:
        week = evolve(with_master_schedule(week), name=f"{week.name}-master")
    if weeks > 1:
        blocks = (evolve(block, day=block.day + 7 * k) for k in range(weeks) for block in week.blocks)
        week = evolve(week, name=f"{week.name}-{weeks}weeks", days=7 * weeks, blocks=tuple(blocks))
    # Each has a stream of its own, so that it changes nothing else either.
    if rules:
        week = with_own_rules(week, Random(f"{key} rules"))
    if urgency or costs:
        week = with_urgency(week, Random(f"{key} urgency"))
    week = evolve(week, book_from=book_from)
    return with_costs(week) if costs else week


def _validate(setting: str, patients: int, seed: int, rooms: int | None, turnover: str, weeks: int) -> None:
    causes = {
        "setting": values.one_of("week", "long")(setting),
        "patients": values.whole(1, MAX_ROWS["patients"])(patients),
        "seed": values.whole(0, 2**63 - 1)(seed),
        "rooms": values.optional(values.whole(1, MAX_ROOMS))(rooms),
        "turnover": values.one_of("matrix", "two-value")(turnover),
        "weeks": values.whole(1, MAX_DAYS // 7)(weeks),
    }
    if not causes["patients"] and turnover == "matrix" and patients > MAX_MATRIX_PATIENTS:
        causes["turnover"] = f"a matrix serves at most {MAX_MATRIX_PATIENTS:,} patients; choose two-value"
    _refuse(causes)


def _validate_calendar(weekly_blocks: int, weeks: int, book_from: int) -> None:
    too_many = f"gives more than {MAX_ROWS['blocks']:,} blocks; give fewer weeks or rooms"
    _refuse(
        {
            "weeks": too_many if weekly_blocks * weeks > MAX_ROWS["blocks"] else None,
            "book_from": values.whole(0, 7 * weeks - 1)(book_from),
        }
    )


def _refuse(causes: Mapping[str, str | None]) -> None:
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)


def _names(prefix: str, total: int) -> Iterator[str]:
    return (f"{prefix}{k:0{len(str(total))}}" for k in count(1))


def _specialties(random: Random, patients: int, rooms: int) -> list[str]:
    """Each patient's specialty. The five of the case mix are repeated for every five rooms."""
    copies = ["", *(f"-{k}" for k in range(2, round(rooms / len(CASE_MIX)) + 1))]
    names = [name + copy for copy in copies for name in CASE_MIX]
    shares = [mix.share for mix in CASE_MIX.values()] * len(copies)
    return [names[pick(random, shares)] for _ in range(patients)]


def _apportion(total: int, listed: Mapping[str, int], least: int) -> dict[str, int]:
    """Shares of `total` in proportion to the waiting lists, none below `least`."""
    patients, shares = sum(listed.values()), dict.fromkeys(listed, least)
    for _ in range(total - least * len(listed)):
        shares[max(listed, key=lambda name: total * listed[name] - patients * shares[name])] += 1
    return shares


def _teams(listed: Mapping[str, int], rooms: int) -> dict[str, list[str]]:
    sizes = _apportion(SURGEONS_PER_ROOM * rooms, listed, least=1)
    names = _names("S", sum(sizes.values()))
    return {specialty: list(islice(names, size)) for specialty, size in sizes.items()}


def _rooms(random: Random, listed: Mapping[str, int], rooms: int) -> tuple[Room, ...]:
    """The longest list may use every room, and a very short one two rooms in five."""
    longest = max(listed.values())
    takes: list[list[str]] = [[] for _ in range(rooms)]
    for specialty, patients in listed.items():
        for room in sample(random, rooms, max(1, round(rooms * (0.4 + 0.6 * patients / longest)))):
            takes[room].append(specialty)
    return tuple(Room(id=f"OR{k + 1}", specialties=tuple(names)) for k, names in enumerate(takes))


def _blocks(rooms: int) -> Iterator[Block]:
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
