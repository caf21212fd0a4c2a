"""Tells the caller how a run is going, always on the caller's own thread."""

import math
import threading
import time
from collections.abc import Callable

from orsched.kernel.run.workers import run_tasks
from orsched.kernel.state.context import Plugins
from orsched.kernel.state.steps import Steps
from orsched.model.options import Settings
from orsched.model.schedule import Progress, relative_gap
from orsched.plugin_api import Budget

HEARTBEAT_SECONDS = 0.25

Listener = Callable[[Progress], object]
Snapshot = Callable[[], tuple[str, float | None, float | None]]  # the phase, objective and bound


def prepare(
    plugins: Plugins, settings: Settings, progress: Listener | None, cancelled: Callable[[], bool]
) -> bool:
    """Let the plugins do their one-off work, and say whether any announced some.

    It runs on a thread, so that a cancellation need not wait for it.
    """
    used = [plugins.policy, *plugins.rules, plugins.master, plugins.initial]
    if settings.method == "cg":  # the improver is last, as another process may be compiling it
        used += [
            plugins.pricer,
            *([plugins.adjuster, plugins.improver] if plugins.improver.plugin is not None else []),
        ]
    notices: list[str] = []
    told = 0

    def work() -> Steps[None]:
        for chosen in used:
            if hasattr(chosen.plugin, "prepare"):
                chosen.prepare(notices.append)
                yield 0.0

    def announce() -> None:
        nonlocal told
        while progress and told < len(notices):
            progress(Progress(notices[told], None, None, None, 0.0, "preparing"))
            told += 1

    run_tasks([work()], Budget(cancelled=cancelled), threading.Event(), announce)
    announce()
    return bool(notices)


def reporter(snapshot: Snapshot, progress: Listener | None, began: float) -> Callable[[], None]:
    """Tells the listener of every change, and at intervals that the run is alive."""
    last, last_time = None, -math.inf

    def report() -> None:
        nonlocal last, last_time
        if progress is None:
            return
        state, seconds = snapshot(), time.monotonic() - began
        _, objective, bound = state
        if state != last or seconds - last_time >= HEARTBEAT_SECONDS:
            last, last_time = state, seconds
            progress(Progress(*state, relative_gap(objective, bound), seconds))

    return report
