"""Pursues one objective: the first schedule, then the chosen method's tasks on their threads."""

import math
import os
from collections.abc import Callable, Sequence
from itertools import chain

from orsched.kernel.compact import solve_compact
from orsched.kernel.run.opening import initial_columns, offer_known
from orsched.kernel.run.prover import PAPER_STAGES, prove
from orsched.kernel.run.searcher import search
from orsched.kernel.run.stages import ProofState, run_stages
from orsched.kernel.run.workers import run_tasks
from orsched.kernel.state.context import Context
from orsched.kernel.state.incumbent import FalseBoundError
from orsched.kernel.state.steps import Steps, Task, limited, take_turns, timed
from orsched.model.errors import SolverFailureError, SolverLimitError
from orsched.plugin_api import Column, Plan

DEFAULT_MAX_THREADS = 4


def pursue(context: Context, known: Sequence[Plan], report: Callable[[], None]) -> list[SolverLimitError]:
    """Leaves its result in `context.incumbent`. Returns the refusals of solvers that ended a task."""
    incumbent, refusals = context.incumbent, list[SolverLimitError]()
    columns = offer_known(context, known)
    if not context.problem.eligible.any() and incumbent.plan is None:
        incumbent.prove(-math.inf)  # the empty plan is the only one, and it breaks a rule
    columns += initial_columns(context)
    run_tasks(_tasks(context, columns, refusals), context.budget, incumbent.finished, report)
    if not incumbent.trusts_solvers:
        context.journal.solver_failed("A solver's bound was contradicted by a schedule, and is withdrawn")
    return refusals


def _tasks(context: Context, columns: list[Column], refusals: list[SolverLimitError]) -> list[Task]:
    """One task for each thread."""
    settings = context.settings

    def guarded(task: Task) -> Steps[None]:
        """End the task, not the run, when the solver refuses a model or breaks down on it."""
        try:
            yield from task
        except SolverLimitError as error:
            refusals.append(error)
        except SolverFailureError as error:
            context.journal.solver_failed(error)
        except FalseBoundError:  # of a part
            if not context.plugins.shipped_solvers:
                raise
            context.incumbent.distrust_solvers()

    if settings.method == "compact":
        return [guarded(solve_compact(context))]
    if context.plugins.improver.plugin is None:
        return [guarded(run_stages(PAPER_STAGES, ProofState(context, columns)))]
    proving = guarded(prove(context, columns))
    if settings.effort is not None:  # on one thread, where the order of events is fixed
        return [take_turns([search(context, 0, settings.effort / 2), limited(proving, settings.effort / 2)])]
    threads = settings.threads or min(DEFAULT_MAX_THREADS, _cores())
    if threads == 1:
        return [take_turns([search(context, 0, None), timed(proving)])]
    may_help = context.plugins.concurrent_solvers
    first, *others = (search(context, stream, None, may_help=may_help) for stream in range(threads))
    return [chain(proving, first), *others]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
