"""Replays a schedule under random durations and stays. docs/studies.md defines each figure."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from orsched.analysis.simulate.result import BlockRisk, Simulation, Spread, WardDayRisk
from orsched.model import values
from orsched.model.beds import WardDay, parse_extra_beds, ward_days
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Block, Instance, Patient
from orsched.model.notice import Notice, kinds_of
from orsched.model.rules import Demands, broken_rules
from orsched.model.schedule import Schedule, ScheduledBlock
from orsched.model.settings import parse_share
from orsched.model.validation import validate

MAX_SCENARIOS = 100_000
STAY_DEVIATION = 0.1
MOST_AT_RISK = 10

# One value for each scenario.
Samples = NDArray[np.float64]


@frozen
class _Draws:
    """Each patient has their own random stream, so two schedules of one list meet the same scenarios."""

    instance: Instance
    scenarios: int
    seed: int
    default_sd: float

    def minutes(self, patient: Patient) -> Samples:
        deviation = self.default_sd if patient.duration_sd is None else patient.duration_sd / patient.duration
        return patient.duration * self._factors(patient, 0, deviation)

    def nights(self, patient: Patient) -> Samples:
        return np.rint(patient.los * self._factors(patient, 1, STAY_DEVIATION))

    def _factors(self, patient: Patient, stream: int, deviation: float) -> Samples:
        """Lognormal with mean 1."""
        random = np.random.default_rng([stream, self.instance.patient_index[patient.id], self.seed])
        variance = math.log1p(deviation**2)
        return np.exp(math.sqrt(variance) * random.standard_normal(self.scenarios) - variance / 2)


@frozen
class _Session:
    """How one block went."""

    block: Block
    waiting: Samples
    idle: Samples
    busy: Samples
    overtime: Samples


def simulate(
    instance: Instance,
    schedule: Schedule,
    *,
    scenarios: int = 1000,
    seed: int = 0,
    default_sd: float | str = 0.2,
) -> Simulation:
    """Replay the schedule, unchanged, in `scenarios` weeks of lognormal durations and stays.

    `default_sd` is the standard deviation, as a share of the duration, of a patient without `duration_sd`.
    """
    validate(instance)
    check_scenarios(scenarios, seed)
    draws = _Draws(instance, scenarios, seed, parse_share(default_sd, "default deviation"))
    warnings = _warnings(instance, schedule)
    operated = list(schedule.operated(instance))
    waiting, idle, busy, overtime, excess, in_use = np.zeros((6, scenarios))
    blocks, wards = [], []
    for session in _sessions(draws, schedule):
        waiting += session.waiting
        idle += session.idle
        busy += session.busy
        overtime += session.overtime
        blocks.append(BlockRisk(*session.block.key, _chance(session.overtime), _spread(session.overtime)))
    beds = ward_days(instance, schedule.settings.extra_weekend_beds)
    for bed, new in _occupancy(draws, operated, beds):
        short = np.maximum(0, new - bed.places)
        excess += short
        in_use += np.minimum(bed.open, bed.occupied + new)
        wards.append(WardDayRisk(bed.ward, bed.day, _chance(short), _spread(short)))
    open_beds = sum(bed.open for bed in beds)
    late = sorted((risk for risk in blocks if risk.chance), key=lambda risk: -risk.overtime_minutes.mean)
    full = sorted((risk for risk in wards if risk.chance), key=lambda risk: -risk.excess_beds.mean)
    return Simulation(
        scenarios=scenarios,
        seed=seed,
        default_sd=draws.default_sd,
        patients_with_default_sd=sum(patient.duration_sd is None for patient, _ in operated),
        waiting_minutes=_spread(waiting / (len(operated) or 1)),
        idle_minutes=_spread(idle / (len(blocks) or 1)),
        overtime_minutes=_spread(overtime / (len(blocks) or 1)),
        real_utilization=_spread(busy / (instance.block_minutes or 1)),
        excess_beds=_spread(excess),
        bed_use=_spread(in_use / open_beds) if open_beds else None,
        blocks_at_risk=tuple(late[:MOST_AT_RISK]),
        ward_days_at_risk=tuple(full[:MOST_AT_RISK]),
        warnings=warnings,
        warning_kinds=kinds_of(warnings),
    )


def check_scenarios(scenarios: int, seed: int) -> None:
    causes = {
        "scenarios": values.whole(1, MAX_SCENARIOS)(scenarios),
        "seed": values.whole(0, 2**63 - 1)(seed),
    }
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)


def _warnings(instance: Instance, schedule: Schedule) -> tuple[str, ...]:
    """A schedule that breaks a rule can be replayed; one made for another instance can't."""
    if not schedule.found:
        raise InputError(f"there is no schedule to simulate: its status is {schedule.status}", "no_schedule")
    # The policy has no bearing on a replay, so its plugin need not be installed.
    anyone = [[frozenset(instance.patient_index)]] * len(instance.blocks)
    extra = parse_extra_beds(schedule.settings.extra_weekend_beds, instance)
    broken = broken_rules(instance, schedule.blocks, Demands(anyone, extra))
    if foreign := [v for v in broken if v.rule in ("known_patient", "known_block", "at_most_once")]:
        raise InputError(
            Fault(v.message, "the schedule does not fit the instance", kind="schedule_misfit")
            for v in foreign
        )
    return tuple(Notice(f"The schedule breaks a rule as planned: {v}.", "broken_rule") for v in broken)


def _sessions(draws: _Draws, schedule: Schedule) -> Iterator[_Session]:
    instance = draws.instance
    used = [(instance.blocks[instance.block_index[e.key]], e) for e in schedule.blocks if e.surgeries]
    used.sort(key=lambda pair: (pair[0].room, pair[0].span))
    for _, in_room in groupby(used, key=lambda pair: pair[0].room):
        # A morning that overruns keeps the room from the afternoon's list.
        free = np.zeros(draws.scenarios)
        for block, entry in in_room:
            opens, closes = block.span
            session = _session(draws, block, entry, ready=np.maximum(0, free - opens))
            free = closes + session.overtime
            yield session


def _session(draws: _Draws, block: Block, entry: ScheduledBlock, ready: Samples) -> _Session:
    waiting, idle, busy = np.zeros((3, draws.scenarios))
    previous = None
    for surgery in entry.surgeries:
        patient = draws.instance.patient(surgery.patient)
        turnover = draws.instance.turnover_between(previous, patient) if previous else 0
        late = ready + turnover - surgery.offset
        waiting += np.maximum(0, late)
        idle += np.maximum(0, -late)
        minutes = draws.minutes(patient)
        busy += turnover + minutes
        ready, previous = surgery.offset + np.maximum(0, late) + minutes, patient
    return _Session(block, waiting, idle, busy, np.maximum(0, ready - block.minutes))


def _occupancy(
    draws: _Draws, operated: list[tuple[Patient, int]], beds: list[WardDay]
) -> Iterator[tuple[WardDay, Samples]]:
    """Each ward and day with the number of the plan's patients in it."""
    stays = defaultdict(list)
    for patient, day in operated:
        if patient.los:
            stays[patient.ward_id].append((patient, day))
    days, scenario = draws.instance.days, np.arange(draws.scenarios)
    for ward, ward_beds in groupby(beds, key=lambda bed: bed.ward):
        arrivals = np.zeros((days + 1, draws.scenarios), np.int16)  # less departures
        for patient, day in stays[ward]:
            arrivals[day] += 1
            arrivals[np.minimum(days, day + draws.nights(patient)).astype(int), scenario] -= 1
        present = np.zeros(draws.scenarios)
        for bed in ward_beds:
            present = present + arrivals[bed.day]
            yield bed, present


def _spread(samples: Samples) -> Spread:
    return Spread(float(samples.mean()), float(np.quantile(samples, 0.9)) if samples.any() else 0.0)


def _chance(samples: Samples) -> float:
    return float((samples > 0).mean())
