"""Seeded small weeks that use every field, and legal schedules for them, made with the checker alone."""

import random
from contextlib import closing

from builders import block, instance, patient, schedule
from orsched import Absence, Room, Surgeon, Turnover, Ward, solve
from orsched.demands import pools_of
from orsched.model.rules import Demands, broken_rules
from orsched.registry import choose

POLICIES = ("block", "open", "modified")


def random_week(seed, size=10, mandatory=0.0):
    rng = random.Random(seed)

    def maybe(share, value, otherwise=None):
        return value if rng.random() < share else otherwise

    shifts = [("08:00", 150), ("08:00", 300), ("13:00", 120), ("22:00", 700)]
    places = rng.sample([(room, day) for room in "AB" for day in (0, 2, 4)], rng.randint(2, 4))
    blocks = [
        block(
            room, day, *rng.choice(shifts), shared=maybe(0.5, True, False), specialties=maybe(0.2, ("eye",))
        )
        for room, day in places
    ]
    patients = [
        patient(
            f"p{k}",
            specialty=rng.choice(["eye", "hip"]),
            priority=float(rng.randint(1, 9)),
            duration=rng.randint(30, 170),
            surgeon=maybe(0.8, rng.choice(["Ada", "Bo", "Cy"])),
            los=rng.choice([0, 0, 1, 2, 4]),
            ward=maybe(0.2, "hip"),
            earliest_day=maybe(0.15, rng.randint(0, 2)),
            latest_day=maybe(0.15, rng.randint(2, 4)),
            room=maybe(0.15, rng.choice("AB")),
            mandatory=rng.random() < mandatory,
        )
        for k in range(size)
    ]
    matrix = tuple(tuple(rng.choice([0, 5, 20, 70]) for _ in patients) for _ in patients)
    pair = Turnover(same_surgeon=rng.choice([0, 10, 60]), other_surgeon=rng.choice([5, 25]))
    away = Absence(day=rng.randint(0, 5), start=rng.choice(["00:00", "12:00"]))
    return instance(
        patients,
        blocks,
        rooms=[Room(id="A"), Room(id="B", specialties=maybe(0.4, ("hip",)))],
        wards=[
            Ward(id=name, beds=rng.randint(1, 3), weekend_beds=rng.randint(0, 2), occupied=maybe(0.2, 1, 0))
            for name in ("eye", "hip")
        ],
        surgeons=[Surgeon(id="Ada", max_minutes=maybe(0.7, 160)), Surgeon(id="Bo", away=(away,))],
        turnover=maybe(0.3, Turnover(matrix=matrix), pair),
    )


def demands_of(week, policy="block"):
    with closing(choose("policy", policy)) as chosen:
        return Demands(pools_of(chosen, week))


def insertions(week, lists, demands, name):
    """Each way to add the patient to the lists: the block, the new lists, and the rules that breaks."""
    for b, ids in enumerate(lists):
        for k in range(len(ids) + 1):
            tried = [*lists[:b], [*ids[:k], name, *ids[k:]], *lists[b + 1 :]]
            broken = broken_rules(week, schedule(week, tried).blocks, demands)
            yield b, tried, {violation.rule for violation in broken} - {"mandatory_scheduled"}


def random_lists(week, demands, seed, share=0.8):
    """Patient ids for each block, which break no rule except that mandatory patients may be missing."""
    rng, lists = random.Random(seed), [[] for _ in week.blocks]
    for one in week.patients:
        if rng.random() < share:
            legal = [tried for _, tried, broken in insertions(week, lists, demands, one.id) if not broken]
            lists = rng.choice(legal or [lists])
    return lists


def best_plan(week, **settings):
    """The proven optimum, or a proof that there is none, by the compact MILP."""
    result = solve(week, method="compact", effort=10_000, **settings)
    assert result.status in ("optimal", "infeasible")
    return result
