"""Hypothesis strategies for instances and subproblems that are small enough for brute force.

Minutes come in steps, so that lists often fit exactly, and now and then one minute off.
"""

import datetime
from typing import Any

import numpy as np
from attrs import evolve
from hypothesis import strategies as st

from orsched.model.instance import Absence, Block, Instance, Room, Surgeon, Turnover, Ward
from orsched.model.patient import Patient
from orsched.plugin_api import Cap, Cases, Master, Subproblem
from orsched.testing.draws import SPECIALTIES, SURGEONS, per_day, seldom
from orsched.testing.hospital import with_hospital_rules
from orsched.testing.stays import with_chances
from orsched.testing.timing import with_time

ROOMS = ("A", "B")
MONDAY = datetime.date(2027, 1, 4)
# Shifts that touch, overlap, and run past midnight into the next day's first.
STARTS = ("08:00", "09:00", "10:00", "23:00", "00:00")

_durations = st.sampled_from([40, 30, 60, 20, 10, 50, 90, 41, 5])
_block_minutes = st.sampled_from([120, 90, 60, 150, 119, 180])
_priorities = st.sampled_from([1.0, 2.0, 3.0, 0.0, 2.5, 0.37, 1.001, 7.0, 4.2, 60.0])
_specialty_lists = st.lists(st.sampled_from(SPECIALTIES), min_size=1, unique=True).map(tuple)


@st.composite
def turnovers(draw: st.DrawFn, patients: int) -> Turnover:
    """Two values in either order, zero included, or a matrix that need be neither symmetric nor metric."""
    kind = draw(st.sampled_from(["two values", "mild", "wild", "one chain"]))
    if kind == "two values":
        minutes = st.sampled_from([10, 20, 0, 5, 45, 70])
        return Turnover(same_surgeon=draw(minutes), other_surgeon=draw(minutes))
    cells = {"mild": [10, 15, 20], "wild": [0, 100, 5, 31, 60], "one chain": [70, 200]}[kind]
    row = st.lists(st.sampled_from(cells), min_size=patients, max_size=patients)
    matrix = [draw(row) for _ in range(patients)]
    if kind == "one chain":  # only one order is quick, whoever operates: this breaks the paper's Lemma 1
        chain = draw(st.permutations(range(patients)))
        for k in range(1, patients):
            matrix[chain[k - 1]][chain[k]] = draw(st.sampled_from([0, 5]))
    return Turnover(matrix=tuple(map(tuple, matrix)))


@st.composite
def _patient(draw: st.DrawFn, name: str, days: int, wards: bool) -> Patient:
    earliest = draw(seldom(st.integers(0, days - 1), one_in=8))
    return Patient(
        id=name,
        specialty=draw(st.sampled_from(SPECIALTIES)),
        priority=draw(_priorities),
        duration=draw(_durations),
        surgeon=draw(st.sampled_from([*SURGEONS, None])),
        los=draw(st.sampled_from([1, 0, 2, 3, 9])) if wards else 0,
        ward=draw(seldom(st.sampled_from(SPECIALTIES))) if wards else None,
        duration_sd=draw(seldom(st.just(7.5))),
        procedure=draw(seldom(st.just("repair"))),
        earliest_day=earliest,
        latest_day=draw(seldom(st.integers(earliest or 0, days), one_in=8)),
        room=draw(seldom(st.sampled_from(ROOMS), one_in=8)),
        mandatory=draw(seldom(st.just(True), False, one_in=12)),
    )


@st.composite
def _blocks(draw: st.DrawFn, days: int, most: int) -> tuple[Block, ...]:
    block = st.builds(
        Block,
        room=st.sampled_from(ROOMS),
        day=st.integers(0, days - 1),
        start=st.sampled_from(STARTS),
        minutes=_block_minutes,
        shared=st.booleans(),
        specialties=seldom(_specialty_lists),
    )
    kept: list[Block] = []
    for new in [draw(block) for _ in range(draw(_mostly_many(most)))]:
        if not any(b.room == new.room and b.span[0] < new.span[1] and new.span[0] < b.span[1] for b in kept):
            kept.append(new)
    return tuple(kept)


def _mostly_many(most: int) -> st.SearchStrategy[int]:
    return seldom(st.integers(0, most), most, one_in=4)


def _surgeon(name: str, days: int) -> st.SearchStrategy[Surgeon]:
    hours = st.sampled_from([("00:00", "24:00"), ("09:30", "10:00"), ("00:00", "08:00"), ("10:00", "23:01")])
    absence = st.builds(lambda day, h: Absence(day=day, start=h[0], end=h[1]), st.integers(0, days), hours)
    return st.builds(
        Surgeon,
        id=st.just(name),
        max_minutes=st.none() | per_day([60, 90, 40, 100, 0], days),
        away=seldom(st.lists(absence, min_size=1, max_size=2).map(tuple), (), one_in=3),
    ).map(lambda one: evolve(one, max_weekly_minutes=100) if isinstance(one.max_minutes, tuple) else one)


def _ward(name: str, days: int) -> st.SearchStrategy[Ward]:
    return st.builds(
        Ward,
        id=st.just(name),
        beds=per_day([2, 1, 3, 4], days),
        weekend_beds=st.sampled_from([1, None, 0, 2]),
        occupied=seldom(per_day([0, 1, 0, 3], days), 0, one_in=3),
    )


@st.composite
def instances(
    draw: st.DrawFn,
    *,
    max_patients: int = 6,
    max_blocks: int = 3,
    hospital_rules: bool | None = None,
    timed: bool | None = None,
    chances: bool | None = None,
) -> Instance:
    """Valid instances that between them use every field of the format.

    `hospital_rules` says whether they have the fields of a hospital's own rules. By default half of them do.
    `timed` says the same of day costs, block costs, a surgeon's `rooms` and `book_from`. By default a third
    have those, or none if `hospital_rules` is False. `chances` says it of uncertain stays, which a quarter
    have on the same terms.
    """
    days = draw(st.sampled_from([2, 3, 1, 4, 9]))
    wards = draw(seldom(st.just(()), SPECIALTIES))
    size = draw(_mostly_many(max_patients))
    week = Instance(
        name="drawn",
        start_date=MONDAY + datetime.timedelta(days=draw(st.sampled_from([4, 3, 0, 5]))),
        days=days,
        weekend_days=draw(seldom(st.lists(st.integers(0, days - 1), unique=True).map(tuple))),
        wards=tuple(draw(_ward(name, days)) for name in wards),
        rooms=tuple(Room(id=room, specialties=draw(seldom(_specialty_lists))) for room in ROOMS),
        blocks=draw(_blocks(days, max_blocks)),
        surgeons=tuple(draw(_surgeon(name, days)) for name in SURGEONS if draw(st.booleans())),
        patients=tuple(draw(_patient(f"p{k}", days, bool(wards))) for k in range(size)),
        turnover=draw(turnovers(size)),
    )
    return _with_extras(draw, week, hospital_rules, timed, chances)


@st.composite
def crowded_instances(
    draw: st.DrawFn,
    *,
    patients: int = 8,
    hospital_rules: bool | None = None,
    timed: bool | None = None,
    chances: bool | None = None,
) -> Instance:
    """More work than fits, and few restrictions: the linear relaxation often promises too much."""
    random = draw(st.randoms(use_true_random=True))  # Hypothesis's own taste for repeats makes weeks easy
    slots = random.sample([(room, day) for room in ROOMS for day in (0, 1)], random.choice([2, 3, 3, 4]))
    cases = (
        Patient(
            id=f"p{k}",
            specialty=random.choice(SPECIALTIES),
            priority=round(random.uniform(1, 3), random.choice([0, 3])),
            duration=random.choice([30, 40, 45, 50, 60, 70]),
            surgeon=random.choice([*SURGEONS, *SURGEONS, None]),
            los=random.choice([0, 1, 1, 2]),
            mandatory=random.random() < 0.05,
        )
        for k in range(patients)
    )
    week = Instance(
        name="crowded",
        start_date=MONDAY + datetime.timedelta(days=4),
        days=3,
        wards=tuple(Ward(id=name, beds=3, weekend_beds=random.randint(1, 3)) for name in SPECIALTIES),
        rooms=tuple(Room(id=room) for room in ROOMS),
        blocks=tuple(
            Block(room=room, day=day, start="08:00", minutes=random.choice([110, 130]), shared=room == "A")
            for room, day in slots
        ),
        surgeons=(Surgeon(id=SURGEONS[0], max_minutes=random.choice([None, 80, 100])),),
        patients=tuple(cases),
        turnover=draw(turnovers(patients)),
    )
    return _with_extras(draw, week, hospital_rules, timed, chances)


def _with_extras(
    draw: st.DrawFn, week: Instance, rules: bool | None, timed: bool | None, chances: bool | None
) -> Instance:
    if rules is not False:
        week = draw(with_hospital_rules(week, surely=bool(rules)))
    if timed or (timed is None and rules is not False):
        week = with_time(week, surely=bool(timed))
    if chances or (chances is None and rules is not False):
        week = with_chances(week, surely=bool(chances))
    return week


@st.composite
def demands(draw: st.DrawFn, instance: Instance) -> dict[str, Any]:
    """Θ1 in each of its forms and Θ2, as keyword arguments of `orsched.solve`."""
    by_ward = st.fixed_dictionaries({ward.id: per_day([0, 1, 2], instance.days) for ward in instance.wards})
    return {
        "extra_weekend_beds": draw(st.sampled_from([0, "50%", 1, "100%"]) | by_ward),
        "min_utilization": draw(seldom(st.sampled_from([0.5, 0.25, 0.75, 0.9, 1.0]), 0.0, one_in=3)),
    }


@st.composite
def subproblems(
    draw: st.DrawFn, master: Master, *, max_patients: int = 7, hospital_rules: bool = False
) -> Subproblem:
    """Pricing under random duals: profits of either sign and of any size, and surgeons who cost."""
    size, minutes = max(1, draw(_mostly_many(max_patients))), draw(_block_minutes)
    unit = draw(seldom(st.sampled_from([1e-3, 1e4]), 1.0))

    def each(strategy: st.SearchStrategy[Any], count: int = size) -> Any:
        return np.array(draw(st.lists(strategy, min_size=count, max_size=count)))

    rule, matrix = draw(turnovers(size)), None
    if rule.matrix is not None:
        matrix = np.array(rule.matrix, dtype=np.int32)
        np.fill_diagonal(matrix, 0)
    duration = each(_durations)
    profit = st.sampled_from([1.0, 2.0, 0.0, -0.25, 3.0, 1 / 3]) | st.integers(-99, 399).map(lambda n: n / 97)
    plain = Subproblem(
        cases=Cases(
            duration, each(st.integers(-1, 2)), rule.same_surgeon or 0, rule.other_surgeon or 0, matrix
        ),
        minutes=minutes,
        patients=np.flatnonzero((duration <= minutes) & each(seldom(st.just(False), True, one_in=10))),
        profit=each(profit) * unit,
        surgeon_cost=each(st.sampled_from([0.5, 0.0, 1.0, 1 / 7, 2.5]), len(SURGEONS)) * unit,
        threshold=draw(st.sampled_from([0.0, 1.0, 2.5, 4.0, 9.0])) * unit,
        exact=draw(seldom(st.just(False), True, one_in=4)),
        master=master,
    )
    if not hospital_rules:
        return plain
    held = st.lists(st.integers(0, len(SURGEONS) + 1), max_size=2, unique=True)
    needs = tuple(tuple(h for h in draw(held) if h != own) for own in plain.cases.surgeon)
    cases = evolve(
        plain.cases,
        rank=each(st.sampled_from([0, -1, 1])) if draw(st.booleans()) else None,
        needs=needs if draw(st.booleans()) else None,
        variance=each(st.sampled_from([25.0, 0.0, 70.3, 400.0, 1e5])) if draw(st.booleans()) else None,
    )
    amounts = (each(st.sampled_from(values)) for values in ([1], [1, 0, 2]) if draw(st.booleans()))
    return evolve(
        plain,
        cases=cases,
        caps=tuple(Cap(amount, draw(st.integers(2, 4))) for amount in amounts),
        further_cost=each(st.sampled_from([0.75, 0.0, 3.0]), 2) * unit,
    )
