"""Replays a schedule under random durations and stays. docs/reference/studies.md has each figure."""

import os
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from orsched.analysis.simulate.draws import Draws, Samples
from orsched.analysis.simulate.result import BlockRisk, Simulation, Spread, WardDayRisk
from orsched.analysis.simulate.rooms import replay_rooms, unstaggered
from orsched.analysis.simulate.wards import occupancy
from orsched.model import values
from orsched.model.beds import parse_extra_beds, ward_days
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError
from orsched.model.findings import with_past_beds
from orsched.model.instance import Instance
from orsched.model.notice import Notice, kinds_of
from orsched.model.options import SIMULATION_OPTIONS
from orsched.model.remainder import remainder_of
from orsched.model.rules import Demands, broken_rules
from orsched.model.rules.diary import any_mix
from orsched.model.schedule import Schedule
from orsched.model.shares import parse_share
from orsched.model.validation import validate

if TYPE_CHECKING:
    from orsched.files.tables.log.reading import LogKeywords

MOST_AT_RISK = 10


def simulate(
    instance: Instance,
    schedule: Schedule,
    *,
    scenarios: int = 1000,
    seed: int = 0,
    default_sd: float | str = 0.2,
    early_start: int | str = 0,
    actual: "str | os.PathLike[str] | None" = None,
    log_options: "LogKeywords | None" = None,
) -> Simulation:
    """Replay the schedule, unchanged, in `scenarios` weeks of random durations and stays.

    A stay is drawn from the patient's `stay_chances`. Other stays, and durations, are lognormal.
    `default_sd` is the standard deviation, as a share of the duration, of a patient without `duration_sd`.
    A case may start up to `early_start` minutes before its time, or with `"any"` as soon as the room is
    ready. With `actual`, a log that is read by the `log_options` of `load_history`, there is one scenario:
    what really happened.
    """
    validate(instance)
    check_scenarios(scenarios, seed)
    draws = Draws(instance, scenarios, seed, parse_share(default_sd, "default deviation"))
    warnings = (*_warnings(instance, schedule), *unstaggered(instance, schedule))
    operated, early = list(schedule.operated(instance)), _early_minutes(early_start)
    if actual is not None:
        from orsched.analysis.simulate.actual import real_cases  # only this needs the table reader

        real, doubts = real_cases(instance, operated, actual, log_options or {})
        scenarios, warnings = 1, (*warnings, *doubts)
        draws = evolve(draws, scenarios=1, real=real)
    waiting, idle, busy, overtime, excess, in_use, overran = np.zeros((7, scenarios))
    blocks, wards = [], []
    for session in replay_rooms(draws, schedule, early):
        waiting += session.waiting
        idle += session.idle
        busy += session.busy
        overtime += session.overtime
        overran += session.overtime > 0
        blocks.append(BlockRisk(*session.block.key, _chance(session.overtime), _spread(session.overtime)))
    draws = evolve(draws, instance=with_past_beds(instance, schedule.past))
    beds = ward_days(draws.instance, schedule.settings.extra_weekend_beds)
    for bed, new in occupancy(draws, operated, beds):
        short = np.maximum(0, new - bed.places)
        excess += short
        in_use += np.minimum(bed.open, bed.occupied + new) * bed.limited
        wards.append(WardDayRisk(bed.ward, bed.day, _chance(short), _spread(short)))
    open_beds = sum(bed.open for bed in beds if bed.limited)
    late = sorted((risk for risk in blocks if risk.chance), key=lambda risk: -risk.overtime_minutes.mean)
    full = sorted((risk for risk in wards if risk.chance), key=lambda risk: -risk.excess_beds.mean)
    return Simulation(
        scenarios=scenarios,
        seed=seed,
        default_sd=draws.default_sd,
        patients_with_default_sd=sum(p.duration_sd is None and actual is None for p, _ in operated),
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
        early_start=early,
        replayed_patients=None if draws.real is None else len(draws.real),
        late_lists=_spread(overran),
    )


def _early_minutes(given: object) -> int:
    text = str(given).strip().lower()
    if text == "any" or (text.isdecimal() and len(text) < 9):
        return DAY if text == "any" else min(DAY, int(text))
    cause = f"must be whole minutes, 0 or more, or any, not {values.shown(given)}"
    raise InputError([Fault(cause, "early start", kind="bad_value")])


def check_scenarios(scenarios: int, seed: int) -> None:
    for name, value in ("scenarios", scenarios), ("seed", seed):
        SIMULATION_OPTIONS[name].parsed(value)


def _warnings(instance: Instance, schedule: Schedule) -> tuple[str, ...]:
    """A schedule that breaks a rule can be replayed; one made for another instance can't."""
    if not schedule.found:
        raise InputError(f"there is no schedule to simulate: its status is {schedule.status}", "no_schedule")
    # The policy and rule plugins have no bearing on a replay, so they need not be installed.
    extra = parse_extra_beds(schedule.settings.extra_weekend_beds, instance)
    settings = evolve(schedule.settings, extra_weekend_beds=extra, min_utilization=0)
    demands = Demands.of(settings, any_mix(instance))
    broken = broken_rules(instance, schedule.blocks, demands)
    if foreign := [v for v in broken if v.rule in ("known_patient", "known_block", "at_most_once")]:
        raise InputError(
            Fault(v.message, "the schedule does not fit the instance", kind="schedule_misfit")
            for v in foreign
        )
    if schedule.past:  # which no rule judges
        broken = remainder_of(instance, schedule, demands).broken_rules(schedule.blocks)
    return tuple(Notice(f"The schedule breaks a rule as planned: {v}.", "broken_rule") for v in broken)


def _spread(samples: Samples) -> Spread:
    return Spread(float(samples.mean()), float(np.quantile(samples, 0.9)) if samples.any() else 0.0)


def _chance(samples: Samples) -> float:
    return float((samples > 0).mean())
