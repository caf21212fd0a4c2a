"""Wires one run together: settings and plugins in, a schedule out."""

import math
import os
import threading
import time
from collections.abc import Callable
from itertools import chain

from orsched.kernel.compact import solve_compact
from orsched.kernel.context import Context, Plugins, Steps
from orsched.kernel.opening import initial_columns, offer_earlier
from orsched.kernel.problem import build_problem
from orsched.kernel.prover import paper_method, prove
from orsched.kernel.record import Record
from orsched.kernel.result import result_of
from orsched.kernel.searcher import search
from orsched.kernel.workers import limited, run_tasks, take_turns
from orsched.model.errors import SolverLimitError
from orsched.model.instance import Instance
from orsched.model.rules import Demands
from orsched.model.schedule import Progress, Schedule, Settings, relative_gap
from orsched.plugin_api import Budget, Column, Plan
from orsched.registry import pools_of

__all__ = ["Plugins", "run"]

DEFAULT_MAX_THREADS = 4
HEARTBEAT_SECONDS = 0.25
COMPACT_NODES_PER_EFFORT = 20

Listener = Callable[[Progress], object]


def run(
    instance: Instance,
    settings: Settings,
    plugins: Plugins,
    earlier: Schedule | None,
    progress: Listener | None,
    cancelled: Callable[[], bool],
) -> Schedule:
    _prepare(plugins, settings, progress, cancelled)
    began = time.monotonic()
    demands = Demands(
        pools_of(plugins.policy, instance), settings.extra_weekend_beds, settings.min_utilization
    )
    problem = build_problem(instance, demands)
    record = Record(problem, demands, settings.gap)
    deadline = began + (math.inf if settings.time_limit is None else settings.time_limit)
    budget = Budget(deadline, lambda: record.finished.is_set() or cancelled())
    context = Context(problem, settings, plugins, record, budget)
    report = _reporter(record, progress, began)
    columns = offer_earlier(context, earlier)
    if not problem.eligible.any() and record.plan is None:
        record.prove(-math.inf)  # the empty plan is the only one, and it breaks a rule
    limits: list[SolverLimitError] = []
    columns += initial_columns(context)
    if settings.method == "compact":
        tasks = [_until_refused(_compact(context), limits)]
    else:
        tasks = _tasks(context, columns, limits)
    run_tasks(tasks, budget, record.finished, report)
    if limits and not any(record.plan or ()):
        raise limits[0]
    record.warnings += [f"{error} The best schedule found without it is kept." for error in limits]
    record.phase = "done"
    report()
    return result_of(record, settings)


def _prepare(
    plugins: Plugins, settings: Settings, progress: Listener | None, cancelled: Callable[[], bool]
) -> None:
    """One-off work such as compiling. It runs on a thread, so that a cancellation need not wait for it."""
    used = [plugins.policy, plugins.master, plugins.initial]
    used += [plugins.pricer, plugins.improver] if settings.method == "cg" else []
    notices: list[str] = []

    def prepare() -> Steps[None]:
        for chosen in used:
            if hasattr(chosen.plugin, "prepare"):
                with chosen.blamed():
                    chosen.plugin.prepare(notices.append)
                yield 0.0

    def announce() -> None:
        while notices and progress:
            progress(Progress(notices.pop(0), None, None, None, 0.0))

    run_tasks([prepare()], Budget(cancelled=cancelled), threading.Event(), announce)
    announce()


def _tasks(context: Context, columns: list[Column], limits: list[SolverLimitError]) -> list[Steps[None]]:
    """One task for each thread."""
    settings = context.settings
    if context.plugins.improver.plugin is None:
        return [_until_refused(paper_method(context, columns), limits)]
    proving = _until_refused(prove(context, columns), limits)
    if settings.effort is not None:  # on one thread, where the order of events is fixed
        return [take_turns([search(context, 0, settings.effort / 2), limited(proving, settings.effort / 2)])]
    threads = settings.threads or min(DEFAULT_MAX_THREADS, _cores())
    if threads == 1:
        return [take_turns([search(context, 0, None), proving])]
    searches = [search(context, stream, None) for stream in range(threads)]
    return [(step for step in chain(proving, searches[0])), *searches[1:]]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _until_refused(task: Steps[None], limits: list[SolverLimitError]) -> Steps[None]:
    """End the task, not the run, when the solver refuses a model."""
    try:
        yield from task
    except SolverLimitError as error:
        limits.append(error)


def _compact(context: Context) -> Steps[None]:
    record, master, effort = context.record, context.plugins.master, context.settings.effort

    def report(plan: Plan | None, bound: float) -> None:
        if plan is not None and (broken := record.offer(plan)):
            raise master.fault(f"returned an illegal schedule: {broken[0]}")
        record.prove(bound)

    record.phase = "compact MILP"
    # A solver tells its bound when it returns, so it must return before the deadline does.
    budget = context.budget.at_most(0.97 * context.budget.seconds_left())
    with master.blamed():
        nodes = effort and COMPACT_NODES_PER_EFFORT * effort
        options = {"start": record.plan, "node_limit": nodes, "gap": context.settings.gap, "report": report}
        report(*solve_compact(context.problem, master.plugin, budget, **options))
    yield 0.0


def _reporter(record: Record, progress: Listener | None, began: float) -> Callable[[], None]:
    """Tells the listener of every change, and at intervals that the run is alive."""
    last, last_time = None, -math.inf

    def report() -> None:
        nonlocal last, last_time
        _, objective, bound = record.standing()
        state, seconds = (record.phase, objective, bound), time.monotonic() - began
        if progress and (state != last or seconds - last_time >= HEARTBEAT_SECONDS):
            last, last_time = state, seconds
            progress(Progress(*state, relative_gap(objective, bound), seconds))

    return report
