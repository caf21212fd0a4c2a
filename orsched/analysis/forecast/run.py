"""Runs every course of a forecast on the sweep's workers."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from typing import Any, Unpack

from attrs import asdict, define

from orsched.analysis.forecast.amounts import Amounts
from orsched.analysis.forecast.arrivals import arrivals_of
from orsched.analysis.forecast.caveats import caveats
from orsched.analysis.forecast.course import Course, World, advanced, start_of, states
from orsched.analysis.forecast.result import (
    BY_DUE_DATE,
    Forecast,
    ForecastRun,
    ListState,
    Scenario,
    Way,
    shortfalls,
)
from orsched.analysis.forecast.rota import rota_of
from orsched.analysis.forecast.scenario import enlarged
from orsched.analysis.sweep.pools import SOLVER_PARTS, TRIES, Pool, check_for_workers, open_pool
from orsched.demands import demands_under
from orsched.model import values
from orsched.model.aims import AIMS, Aim
from orsched.model.book_from import closed_before
from orsched.model.errors import Fault, InputError, OrschedError
from orsched.model.instance import Instance
from orsched.model.options import FORECAST_OPTIONS
from orsched.model.rescoring import can_be_scored, with_aim
from orsched.model.validation import validate
from orsched.run_options import Cancel, ForecastKeywords, RunOptions, refuse_unknown, spelled_out
from orsched.worker.process import WorkerDiedError

DEFAULT_EFFORT = 3


@define(eq=False)
class _Run:
    scenario: Scenario
    world: World
    course: Course
    states: list[ListState]
    deaths: int = 0


@spelled_out
def forecast(
    instance: Instance,
    *,
    weeks: int = 26,
    aim: Aim | None = None,
    arrivals: Amounts = None,
    add_sessions: Amounts = None,
    add_beds: Amounts = None,
    seeds: int = 3,
    rota_weeks: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancel: Cancel | None = None,
    **options: Unpack[ForecastKeywords],
) -> Forecast:
    """Repeat the rota, add arrivals and plan week after week: for each aim, or just `aim`, and by due date.

    `arrivals` is a number a week, or numbers by specialty. `add_sessions` by specialty and `add_beds` by ward
    make a second scenario. Each takes its flag's texts too. Limits apply to each week's plan, which has an
    `effort` of 3 unless told. Plugins go by name, as in `sweep`, whose `workers` and `scheduler` these are.
    `progress` gets the weeks planned and their total. Once `cancel` is set, the weeks done are returned.
    """
    refuse_unknown(options, ForecastKeywords)
    validate(instance)
    counts = {"weeks": weeks, "seeds": seeds, "rota_weeks": 1 if rota_weeks is None else rota_weeks}
    for name, value in counts.items():
        FORECAST_OPTIONS[name].parsed(value)
    if cause := values.optional(values.one_of(*AIMS))(aim):
        raise InputError([Fault(cause, "aim", kind="bad_value")])
    if not can_be_scored(instance):
        cause = "the waiting list has no urgency classes and no due dates, so nothing says whose turn it is"
        raise InputError(f"{cause}. A forecast needs either, and listing dates or waits", "cannot_forecast")
    asked = _asked(instance, options, workers, local=scheduler is None)
    instance = closed_before(instance, asked.settings.book_from)
    coming, (rota, notes) = arrivals_of(instance, arrivals), rota_of(instance, rota_weeks)
    added = enlarged(rota, instance, add_sessions, add_beds)[1]
    each_week = asdict(asked.settings, recurse=False) | {"book_from": None, "min_utilization": 0}
    runs, first = list[_Run](), states(coming.rates, 0, (), instance.patients)
    ways: list[Way] = [*([aim] if aim else AIMS), BY_DUE_DATE]
    for way in ways:
        # The costs of sessions are in the unit of the scores.
        own = rota if way == BY_DUE_DATE else rota_of(with_aim(instance, way), rota_weeks)[0]
        rotas: dict[Scenario, Any] = {"as_is": own}
        rotas |= {"added": enlarged(own, instance, add_sessions, add_beds)[0]} if added else {}
        for scenario, one in rotas.items():
            world = World(instance, coming, one, each_week)
            draws = range(asked.settings.seed, asked.settings.seed + seeds)
            runs += (_Run(scenario, world, start_of(world, way, seed % 2**63), [*first]) for seed in draws)
    report, stop = progress or (lambda *_: None), cancel.is_set if cancel else bool
    report(0, weeks * len(runs))
    with closing(open_pool(workers, scheduler)) as pool:
        try:
            for done, _ in enumerate(_plan_all(runs, weeks, pool, stop), 1):
                report(done, weeks * len(runs))
        except OrschedError as error:
            if not all(run.course.week for run in runs):
                raise
            notes.append(f"The forecast ended early. {error}")
    reached = min(run.course.week for run in runs)
    results = tuple(
        ForecastRun(
            scenario=run.scenario,
            aim=run.course.way,
            seed=run.course.seed,
            states=tuple(state for state in run.states if state.week <= reached),
        )
        for run in sorted(runs, key=lambda run: run.scenario == "added")
    )
    return Forecast(
        name=instance.name,
        start_date=instance.start_date,
        weeks=reached,
        stopped=reached < weeks,
        has_due_dates=any(patient.due_day is not None for patient in instance.patients),
        arrivals=dict(coming.rates),
        estimated=coming.estimated,
        added=tuple(added),
        notes=(*coming.notes, *notes, *caveats(runs[0].world, asked, max(run.course.unkept for run in runs))),
        falling_behind=tuple(shortfalls(results, coming.rates, reached)),
        runs=results,
    )


def _asked(instance: Instance, options: ForecastKeywords, workers: int | None, *, local: bool) -> RunOptions:
    limited = options.get("time_limit") is not None or options.get("effort") is not None
    asked = RunOptions.of(
        instance, {**options, "threads": 1} | ({} if limited else {"effort": DEFAULT_EFFORT})
    )
    check_for_workers(asked, ("policy", *SOLVER_PARTS), workers, local=local)
    if any(map(values.text, asked.plugins["rules"])):
        raise InputError([Fault("must be plugins' names: workers make their own", "rules", kind="bad_value")])
    if local:
        demands_under(instance, asked)
    return asked


def _plan_all(runs: list[_Run], weeks: int, pool: Pool, cancelled: Callable[[], bool]) -> Iterator[None]:
    """Yields after each week. The runs keep abreast, so that a forecast that is stopped wastes little."""
    running: dict[Any, _Run] = {}
    while not cancelled() and (todo := [run for run in runs if run.course.week < weeks]):
        idle = sorted((run for run in todo if run not in running.values()), key=lambda run: run.course.week)
        slowest = min(run.course.week for run in todo)
        for run in [run for run in idle if run.course.week <= slowest + 1][
            : max(0, pool.size() - len(running))
        ]:
            running[pool.submit(partial(_one_week, run.world, run.course))] = run
        time.sleep(0.01)
        for job in [job for job in running if job.done()]:
            run = running.pop(job)
            try:
                run.course, new = pool.result(job)
            except WorkerDiedError:
                run.deaths += 1
                if run.deaths >= TRIES:
                    raise
            else:
                run.states += new
                yield None


def _one_week(world: World, course: Course) -> tuple[Course, tuple[ListState, ...]]:
    later, treated, waiting = advanced(world, course)
    return later, states(world.arrivals.rates, later.week, treated, waiting)
