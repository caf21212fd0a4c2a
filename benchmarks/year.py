"""A year under each aim, beside a clerk who books by due date: `python benchmarks/year.py [LOG]`.

Five theatres have a rota of 25 sessions of eight hours, and share one ward. Classes 2 to 4 are due in 28, 90
and 126 days. The list starts with eight weeks' arrivals, which would fill 7.5% more than the theatre time.
The case mix is the paper's and, given a log with nights, that log's too.
It exits 1 if `in-turn` misses a target.
"""

import argparse
import math
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from random import Random
from statistics import fmean
from typing import NamedTuple

from attrs import evolve

import orsched
from orsched import Block, Instance, Patient, Room, Turnover, Ward
from orsched.analysis.forecast.arrivals import Arrivals
from orsched.analysis.forecast.course import World, advanced, start_of
from orsched.analysis.forecast.result import BY_DUE_DATE, Way
from orsched.analysis.forecast.rota import rota_of
from orsched.analysis.forecast.run import DEFAULT_EFFORT
from orsched.analysis.generate.draws import MONDAY, apportion, choose, pick
from orsched.analysis.generate.hospital import CLASSES, district_hospital

THEATRES, MINUTES, FIRST_WEEKS, DEMAND = 5, 480, 8, 1.075
# The reader's defaults. Demand is counted as utilization is, with the shorter. Pooled lists take the longer.
TURNOVER, OTHER_SURGEON = 15, 30
# The ward has this share of the beds that all arrivals would fill, and of those this share at the weekend.
BEDS_SHARE, WEEKEND_SHARE, LONGEST_STAY = 1.0, 5 / 6, 30
WAYS: tuple[Way, ...] = BY_DUE_DATE, "throughput", "in-turn"


class Year(NamedTuple):
    """Whoever still waits at the end counts as treated then, in the last two."""

    treated: float
    late: float  # of those treated
    class_2_late: float
    days_late: float
    latest: float


def cases_of(log: str | None, specialties: str | None) -> list[Patient]:
    """A case mix, as cases to draw from."""
    if log is None:
        drawn = district_hospital(Random(0), 5000, THEATRES, 0).patients
        return [
            Patient(id="", specialty=p.specialty, priority=1, duration=p.duration, los=p.los) for p in drawn
        ]
    cases = orsched.load_history(log).log
    other = orsched.load_history(specialties).log if specialties else cases
    pairs = Counter(zip(*(other.names[f].codes.tolist() for f in ("procedure", "specialty")), strict=True))
    usual = {procedure: specialty for (procedure, specialty), _ in reversed(pairs.most_common())}
    labels = cases.names["procedure"].labels
    codes = (other.names["procedure"].code(labels[code]) for code in cases.names["procedure"].codes.tolist())
    return [
        Patient(
            id="",
            specialty=str(usual.get(code)),
            priority=1,
            duration=round(minutes),
            los=int(min(nights, LONGEST_STAY)),
        )
        for code, minutes, nights in zip(codes, cases.minutes.tolist(), cases.nights.tolist(), strict=True)
        if 1 <= minutes <= MINUTES and nights >= 0
    ]


def hospital(cases: list[Patient], seed: int) -> tuple[Instance, Arrivals]:
    """Each specialty has sessions by its share of the minutes. Nobody is late at the start."""
    random, minutes, likes = Random(seed), Counter[str](), defaultdict[str, list[Patient]](list)
    for k, case in enumerate(cases):
        urgency = pick(random, [share for share, _, _ in CLASSES])
        new = evolve(case, id=str(k), ward="ward", urgency=urgency + 2, waited=0, due_day=CLASSES[urgency][2])
        likes[case.specialty].append(new)
        minutes[case.specialty] += case.duration + TURNOVER
    sessions, everyone = apportion(5 * THEATRES, minutes, least=1), [p for own in likes.values() for p in own]
    share = DEMAND * 5 * THEATRES * (MINUTES + TURNOVER) / minutes.total()
    rates, patients = {name: share * len(own) for name, own in likes.items()}, list[Patient]()
    for k in range(round(FIRST_WEEKS * sum(rates.values()))):
        like = choose(random, everyone)
        waited = int(min(7 * FIRST_WEEKS, like.due_day or 0) * random.random())
        patients.append(evolve(like, id=f"first {k}", waited=waited, due_day=(like.due_day or 0) - waited))
    beds = math.ceil(BEDS_SHARE * sum(rate * fmean(p.los for p in likes[n]) for n, rate in rates.items()) / 7)
    blocks = (
        Block(room=f"T{k // 5}", day=k % 5, start="08:00", minutes=MINUTES, specialties=(name,))
        for k, name in enumerate(Counter(sessions).elements())
    )
    instance = Instance(
        start_date=MONDAY,
        rooms=tuple(Room(id=f"T{k}") for k in range(THEATRES)),
        blocks=tuple(blocks),
        wards=(Ward(id="ward", beds=beds, weekend_beds=math.ceil(WEEKEND_SHARE * beds)),),
        patients=tuple(patients),
        turnover=Turnover(same_surgeon=TURNOVER, other_surgeon=OTHER_SURGEON),
    )
    return instance, Arrivals(rates, likes)


def year(instance: Instance, arrivals: Arrivals, way: Way, seed: int, weeks: int) -> Year:
    world = World(instance, arrivals, rota_of(instance, None)[0], {"effort": DEFAULT_EFFORT, "threads": 1})
    course, treated, waiting = start_of(world, way, seed), [], list[Patient]()
    for _ in range(weeks):
        course, operated, waiting = advanced(world, course)
        treated += [(p.urgency, day - (p.due_day or 0)) for p, day in operated]
    days = [max(0, late) for late in (*(late for _, late in treated), *(-(p.due_day or 0) for p in waiting))]
    late, urgent = [late > 0 for _, late in treated], [late > 0 for urgency, late in treated if urgency == 2]
    return Year(len(treated), fmean(late), fmean(urgent or [0]), sum(days), max(days))


def missed(own: Year, clerk: Year) -> list[str]:
    met = {
        "treated": own.treated >= 1.02 * clerk.treated,
        "days late": own.days_late <= 0.75 * clerk.days_late,
        "class 2": own.class_2_late <= 0.1,
        "latest": own.latest <= 1.25 * clerk.latest,
    }
    return [name for name, holds in met.items() if not holds]


def row(mix: str, seed: object, way: Way, one: Year, clerk: Year) -> str:
    verdict = ", ".join(missed(one, clerk)) or "none" if way == "in-turn" else "-"
    figures = f"{one.treated:,.0f}", f"{one.late:.0%}", f"{one.class_2_late:.0%}", f"{one.days_late:,.0f}"
    return f"| {' | '.join(map(str, (mix, seed, way, *figures, round(one.latest), verdict)))} |"


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "log", nargs="?", metavar="LOG", help="past cases with procedures, minutes and nights"
    )
    parser.add_argument("--specialties", metavar="LOG", help="a log that gives each procedure's specialty")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--weeks", type=int, default=52)
    given = parser.parse_args(words)
    mixes = {"paper": cases_of(None, None)} | (
        {"log": cases_of(given.log, given.specialties)} if given.log else {}
    )
    print(
        "| Case mix | Seed | Booked | Treated | Late | Class 2 late | Patient-days late | Latest | Missed |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    seeds, failed = range(given.first_seed, given.first_seed + given.seeds), False
    with ProcessPoolExecutor() as pool:
        for mix, cases in mixes.items():
            hospitals = {s: hospital(cases, s) for s in seeds}
            jobs = {
                (s, way): pool.submit(year, *hospitals[s], way, s, given.weeks) for s in seeds for way in WAYS
            }
            years = {key: job.result() for key, job in jobs.items()}
            means = {
                way: Year(*map(fmean, zip(*(years[s, way] for s in seeds), strict=True))) for way in WAYS
            }
            for (seed, way), one in years.items():
                print(row(mix, seed, way, one, years[seed, BY_DUE_DATE]))
            for way, one in means.items():
                print(row(mix, "mean", way, one, means[BY_DUE_DATE]), flush=True)
            failed |= any(missed(years[seed, "in-turn"], years[seed, BY_DUE_DATE]) for seed in seeds)
    return int(failed)


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except orsched.OrschedError as error:
        raise SystemExit(str(error)) from None
