"""Plans week after week of held-out cases into one ward, and counts its beds with the nights really stayed.

Each plan is told exactly when earlier patients will leave, so that only its own estimates are tested.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from attrs import evolve, frozen

from orsched.analysis.history.backtest import PRIORITY_NOISE, WORKING_DAYS, Theatre, theatre_week
from orsched.files.tables.log.cases import Floats, Log
from orsched.model.chances import usual_stay
from orsched.model.instance import Ward
from orsched.model.patient import Patient
from orsched.run_options import Cancel

# Unless given: the ward has this share of the beds that full theatres would fill, and of those this share
# stay open at the weekend. The list has as many patients as the theatres treat in this many weeks.
BEDS_SHARE, WEEKEND_SHARE, WEEKS_WAITING = 0.85, 5 / 6, 2.3
# A score has doubled after so many weeks on the list, so that it does not silt up with long stays.
DOUBLING_WEEKS = 13
_WARD = "ward"


@frozen(kw_only=True)
class Hospital:
    weeks: int
    theatres: int
    beds: int
    weekend_beds: int
    waiting: int  # the list is kept at this size


@frozen(kw_only=True)
class BedBacktestResult:
    """One way of planning, over all the weeks. Shares run from 0 to 1."""

    stays: str  # usual or chances
    max_overflow: float | None
    weekend_over: float  # the share of weekend nights with more patients than open beds
    nights_over: float  # the same of all nights
    expected: float | None  # the share of all nights that the plans expected to be over
    most_over: int  # beds, on any night
    patients: int


@frozen
class HeldOutStays:
    """`log` has only cases with a known stay. The others are what was learned of each."""

    log: Log
    minutes: Floats
    chances: Sequence[tuple[float, ...]]


def hospital_for(
    held: HeldOutStays,
    theatre: Theatre,
    weeks: int,
    theatres: int,
    beds: int | None,
    weekend_beds: int | None,
    waiting: int | None,
) -> Hospital:
    """What is not given is such that beds and theatre time are both scarce."""
    in_a_block = (theatre.block_minutes + theatre.turnover) / (held.minutes.mean() + theatre.turnover)
    treated = theatres * WORKING_DAYS * in_a_block
    beds = beds or max(weekend_beds or 1, round(BEDS_SHARE * treated * held.log.nights.mean() / 7))
    return Hospital(
        weeks=weeks,
        theatres=theatres,
        beds=beds,
        weekend_beds=min(beds, math.ceil(WEEKEND_SHARE * beds) if weekend_beds is None else weekend_beds),
        waiting=waiting or math.ceil(WEEKS_WAITING * treated),
    )


def rolled(
    held: HeldOutStays,
    hospital: Hospital,
    theatre: Theatre,
    stays: str,
    max_overflow: float | None,
    cancel: Cancel | None,
) -> Iterator[BedBacktestResult]:
    """The result so far, after each week."""
    arrivals, waiting = _arrivals(held, stays, theatre.seed), dict[str, tuple[Patient, int, int]]()
    ward = Ward(id=_WARD, beds=hospital.beds, weekend_beds=hospital.weekend_beds)
    in_beds, opened = np.zeros((hospital.weeks, 7), int), [ward.beds] * 5 + [ward.weekend_beds] * 2
    treated, expected = 0, 0.0
    for week in range(hospital.weeks):
        new = islice(arrivals, hospital.waiting - len(waiting))
        waiting |= {patient.id: (patient, nights, week) for patient, nights in new}
        patients = (
            evolve(p, priority=round(p.priority * (1 + (week - since) / DOUBLING_WEEKS), 1))
            for p, _, since in waiting.values()
        )
        instance = theatre_week(patients, hospital.theatres * WORKING_DAYS, theatre)
        instance = evolve(instance, wards=(evolve(ward, occupied=tuple(in_beds[week].tolist())),))
        plan = theatre.plan(instance, cancel, max_overflow=max_overflow)
        for patient, day in plan.operated(instance):
            in_beds.ravel()[7 * week + day :][: waiting.pop(patient.id)[1]] += 1
            treated += 1
        expected += sum(night.chance_over for night in plan.beds)
        over = in_beds[: week + 1] - np.array(opened)
        yield BedBacktestResult(
            stays=stays,
            max_overflow=max_overflow,
            weekend_over=float((over[:, 5:] > 0).mean()),
            nights_over=float((over > 0).mean()),
            expected=expected / over.size if stays == "chances" else None,
            most_over=max(0, int(over.max())),
            patients=treated,
        )


def _arrivals(held: HeldOutStays, stays: str, seed: int) -> Iterator[tuple[Patient, int]]:
    """Each with the nights that they really stayed. The cases of a short log come round again."""
    random, numbers = np.random.default_rng([2, seed]), count()
    while True:
        for case in random.permutation(len(held.log)).tolist():
            minutes, chances = float(held.minutes[case]), held.chances[case]
            patient = Patient(
                id=str(next(numbers)),
                specialty=str(held.log.names["specialty"].codes[case]),
                priority=minutes * random.uniform(1 - PRIORITY_NOISE, 1 + PRIORITY_NOISE),
                duration=max(1, round(minutes)),
                ward=_WARD,
                los=usual_stay(chances),
                stay_chances=chances[:7] if stays == "chances" else None,
            )
            yield patient, int(held.log.nights[case])
