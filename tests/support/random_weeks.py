"""Seeded small weeks that use every field, and legal schedules for them, made with the checker alone."""

import random

from attrs import evolve, frozen

from builders import block, instance, patient, schedule
from orsched import Absence, Pin, Resource, Room, Surgeon, Turnover, Ward, explain, solve
from orsched.demands import demands_of as asked
from orsched.model.rules import broken_rules
from orsched.plugin_api import Barred, BlockCost, DayCost, Held, ListCap, Stock

POLICIES = ("block", "open", "modified")


def random_week(seed, size=10, mandatory=0.0, own_rules=False, timed=False):
    """`timed` adds costs, a surgeon's rooms and `book_from` to the same week."""
    if timed:
        return _with_time(random_week(seed, size, mandatory, own_rules), random.Random(f"time {seed}"))
    if own_rules:
        return _with_own_rules(random_week(seed, size, mandatory), random.Random(f"own {seed}"))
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


def _with_own_rules(week, rng):
    """The week with a hospital's own fields. Only the mandatory are pinned."""

    def maybe(share, value, otherwise=None):
        return value if rng.random() < share else otherwise

    later = [evolve(b, start="10:30", minutes=200) for b in week.blocks if b.minutes == 150]
    owners = [("Ada",), ("Bo",), ("Bo", "Cy")]
    blocks = [
        evolve(b, surgeons=maybe(0.25, rng.choice(owners)), max_cases=maybe(0.3, rng.randint(1, 2)))
        for b in (*week.blocks, *later)
    ]

    def with_fields(one):
        needs = [need for need in ("robot", "set", "Bo") if need != one.surgeon and rng.random() < 0.25]
        away = maybe(0.2, (rng.choice([0, 2, 4]),), ())
        places = [
            b for b in blocks if one.may_have_day(b.day) and b.day not in away and one.room in (None, b.room)
        ]
        pins = [Pin(day=b.day, room=maybe(0.5, b.room), start=maybe(0.3, b.start)) for b in places]
        pin = maybe(0.5 * one.mandatory, rng.choice(pins or [None]))
        return evolve(
            one,
            nights_before=maybe(0.2, 1, 0),
            icu_nights=maybe(0.4, rng.randint(0, one.los), 0),
            needs=tuple(needs),
            unavailable=away,
            person=maybe(0.3, "twice"),
            pin=pin,
            mandatory=one.mandatory and not pin,
            order=maybe(0.35, rng.choice(["early", "late"])),
            urgency=maybe(0.6, rng.randint(1, 3)),
        )

    return evolve(
        week,
        blocks=tuple(blocks),
        patients=tuple(map(with_fields, week.patients)),
        wards=(*week.wards, Ward(id="ICU", beds=maybe(0.8, 1, 0))),
        resources=(Resource(id="robot", count=maybe(0.9, 1, 0)), Resource(id="set", per="day", count=1)),
        turnover=evolve(week.turnover, between_blocks=maybe(0.7, 40, 0)),
    )


def _with_time(week, rng):
    """Costs are large enough that some patients, blocks and whole plans are worth less than nothing."""

    def maybe(share, *values):
        return rng.choice(values) if rng.random() < share else 0

    patients = [
        evolve(
            one,
            delay_cost=maybe(0.6, 0.25, 1, 3),
            late_cost=maybe(0.4, 0.5, 4),
            due_day=rng.choice([None, -3, 1, 3]),
        )
        for one in week.patients
    ]
    return evolve(
        week,
        patients=tuple(patients),
        blocks=tuple(evolve(b, cost=maybe(0.5, 1.5, 5, 20)) for b in week.blocks),
        surgeons=tuple(evolve(one, rooms=1 + maybe(0.5, 1)) for one in week.surgeons),
        book_from=maybe(0.3, 1, 2, 3),
    )


@frozen
class RandomCosts:
    """A rule plugin with a preference of each kind."""

    seed: int
    name = "random-costs"

    def limits(self, week):
        rng, names = random.Random(self.seed), [one.id for one in week.patients]
        yield DayCost("school days", rng.choice([1, 6]), rng.sample(names, len(names) // 2), [0, 2])
        yield BlockCost("agency staff", rng.choice([0.5, 7]), [b for b in week.blocks if b.day == 4])


@frozen
class RandomRule:
    """One limit of each kind. Asked about other patients, it gives other limits."""

    seed: int
    more: str = ""  # the limit that has one more
    name = "random"

    def limits(self, week):
        rng, names = random.Random(self.seed), [one.id for one in week.patients]
        nurse, scanner, noisy, heavy = (rng.sample(names, len(names) // 3) for _ in range(4))
        yield Stock("nurse", 1 + (self.more == "nurse"), dict.fromkeys(nurse, 1), rng.choice([1, 3, 7]))
        yield Held("scanner", 1 + (self.more == "scanner"), scanner)
        yield Barred("quiet", noisy, [b for b in week.blocks if b.day == 2])
        yield ListCap("lifting", 3, {name: rng.choice([2, 2, 4]) for name in heavy})


def requiring(week, names):
    """Those who are not named lose their pin too."""
    patients = (
        evolve(p, mandatory=p.id in names, pin=p.pin if p.id in names else None) for p in week.patients
    )
    return evolve(week, patients=tuple(patients))


def demands_of(week, policy="block", rules=()):
    return asked(week, {"policy": policy, "rules": rules})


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


def explained(week, options):
    """For some who wait: the best plan, the best with them, and an explanation whose outcome is true."""
    if not (best := best_plan(week, **options)).found:
        best = best_plan(week := requiring(week, ()), **options)
    required = {p.id for p in week.patients if p.required}
    for name in [entry.patient for entry in best.unscheduled if entry.reason[:4] != "Fits"][:3]:
        answer = explain(week, best, name, rules=options["rules"], effort=3)
        forced = best_plan(requiring(week, {*required, name}), **options)
        assert answer.outcome == ("possible" if forced.found else "impossible")
        assert not answer.warnings
        assert required.isdisjoint(answer.makes_way)
        yield best, forced, answer
