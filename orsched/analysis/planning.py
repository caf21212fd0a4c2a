"""Plans a week and, if it has no schedule, says why: both within one time limit."""

import time
from collections.abc import Callable
from typing import Any

from attrs import evolve

from orsched import api
from orsched.analysis.answers import reusable
from orsched.model.instance import Instance
from orsched.model.schedule import Progress, Schedule
from orsched.model.settings import DEFAULT_TIME_LIMIT

# What a search that has found nothing gives up to the diagnosis: the smaller of these.
DIAGNOSIS_SHARE = 0.1
DIAGNOSIS_SECONDS = 3.0


def solve_or_diagnose(
    instance: Instance,
    old: Schedule | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: api.Cancel | None = None,
    **solve_options: Any,
) -> Schedule:
    """`solve`, or `replan` from `old`, and then `diagnose` if that found no schedule.

    The options are those of `solve`. Once `cancel` is set there is no diagnosis.
    """
    if time_limit is None and solve_options.get("effort") is None:
        time_limit = DEFAULT_TIME_LIMIT
    if "rules" in solve_options:
        solve_options["rules"] = reusable(solve_options["rules"])
    cutoff = _Cutoff(time_limit, progress, cancel)
    steering: dict[str, Any] = {"time_limit": time_limit, "progress": cutoff.hear, "cancel": cutoff}
    if old is None:
        schedule = api.solve(instance, **solve_options, **steering)
    else:
        from orsched.analysis.replan.run import replan

        schedule = replan(instance, old, **solve_options, **steering)
    if schedule.found or (cancel and cancel.is_set()):
        return schedule

    from orsched.analysis.diagnose.causes import diagnose

    cutoff.hear(
        evolve(cutoff.latest, phase="looking for the cause", seconds=cutoff.seconds, kind="diagnosing")
    )
    left = None if time_limit is None else max(0.0, time_limit - cutoff.seconds)
    solve_options.pop("start", None)
    return diagnose(instance, schedule, **solve_options, time_limit=left, cancel=cancel)


class _Cutoff:
    """Stops a search when cancelled, or just before its limit if it has no schedule.

    It keeps the solve's own clock, which leaves out the time spent compiling.
    """

    def __init__(
        self, limit: float | None, progress: Callable[[Progress], object] | None, cancel: api.Cancel | None
    ) -> None:
        self._limit, self._progress, self._cancel = limit, progress, cancel
        self.latest, self._heard = Progress("starting", None, None, None, 0.0), time.monotonic()

    @property
    def seconds(self) -> float:
        return self.latest.seconds + time.monotonic() - self._heard

    def hear(self, step: Progress) -> None:
        if step.kind != "preparing":
            self.latest, self._heard = step, time.monotonic()
        if self._progress:
            self._progress(step)

    def is_set(self) -> bool:
        if self._cancel and self._cancel.is_set():
            return True
        now, limit = self.latest, self._limit
        if limit is None or now.objective is not None:
            return False
        return now.seconds > limit - min(DIAGNOSIS_SHARE * limit, DIAGNOSIS_SECONDS)
