"""Wires one run together: settings and plugins in, a schedule out."""

import math
import os
import time
from collections.abc import Callable
from itertools import chain

from orsched.kernel.compact import solve_compact
from orsched.kernel.problem import build_problem
from orsched.kernel.run.opening import initial_columns, offer_earlier
from orsched.kernel.run.progress import Listener, prepare, reporter
from orsched.kernel.run.prover import paper_method, prove
from orsched.kernel.run.result import result_of
from orsched.kernel.run.searcher import search
from orsched.kernel.run.workers import limited, run_tasks, take_turns, timed
from orsched.kernel.state.context import Context, Plugins, Steps
from orsched.kernel.state.record import Record
from orsched.model.errors import SolverLimitError
from orsched.model.instance import Instance
from orsched.model.rules import Demands
from orsched.model.schedule import Schedule, Settings
from orsched.plugin_api import Budget, Column, Plan
from orsched.registry import pools_of

__all__ = ["Plugins", "run"]

DEFAULT_MAX_THREADS = 4
OVERHEAD_SHARE = 0.2
CLOSING_SECONDS_PER_PATIENT = 1e-4  # for the reasons, the metrics and the caller's files
COMPACT_NODES_PER_EFFORT = 20


def run(
    instance: Instance,
    settings: Settings,
    plugins: Plugins,
    earlier: Schedule | None,
    progress: Listener | None,
    cancelled: Callable[[], bool],
    called: float,
) -> Schedule:
    """`called` is when the caller asked, on the clock of `time.monotonic()`."""
    compiled = prepare(plugins, settings, progress, cancelled)
    now, limit = time.monotonic(), math.inf if settings.time_limit is None else settings.time_limit
    # Loading the plugins counts towards the limit, as far as the limit can spare it. Compiling doesn't.
    began = now if compiled else max(called, now - OVERHEAD_SHARE * limit)
    closing = min(OVERHEAD_SHARE * limit, CLOSING_SECONDS_PER_PATIENT * len(instance.patients))
    demands = Demands(
        pools_of(plugins.policy, instance), settings.extra_weekend_beds, settings.min_utilization
    )
    problem = build_problem(instance, demands)
    record = Record(problem, demands, settings.gap)
    budget = Budget(began + limit - closing, lambda: record.finished.is_set() or cancelled())
    context = Context(problem, settings, plugins, record, budget)
    report = reporter(record, progress, began)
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
    return result_of(problem, settings, record.plan, record.bound, record.warnings)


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
        return [take_turns([search(context, 0, None), timed(proving)])]
    first, *others = (search(context, stream, None) for stream in range(threads))
    return [(step for step in chain(proving, first)), *others]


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
        nodes, gap = effort and COMPACT_NODES_PER_EFFORT * effort, context.settings.gap
        problem, start = context.problem, record.plan
        report(
            *solve_compact(
                problem, master.plugin, budget, start=start, node_limit=nodes, gap=gap, report=report
            )
        )
    yield 0.0
