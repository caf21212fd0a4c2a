"""Plans a week and, if it has no schedule, says why: both within one time limit."""

import time
from typing import Unpack

from attrs import evolve

from orsched import api
from orsched.model.instance import Instance
from orsched.model.schedule import Progress, Schedule
from orsched.model.validation import validate
from orsched.run_options import RunOptions, SolveKeywords, spelled_out

# What a search that has found nothing gives up to the diagnosis: the smaller of these.
DIAGNOSIS_SHARE = 0.1
DIAGNOSIS_SECONDS = 3.0


@spelled_out
def solve_or_diagnose(
    instance: Instance, old: Schedule | None = None, **solve_options: Unpack[SolveKeywords]
) -> Schedule:
    """`solve`, or `replan` from `old`, and then `diagnose` if that found no schedule.

    The options are those of `solve`. Once `cancel` is set there is no diagnosis.
    """
    called = time.monotonic()
    validate(instance)
    options = RunOptions.of(instance, solve_options, old)
    cutoff = _Cutoff(options)
    steered = evolve(options, progress=cutoff.hear, cancel=cutoff)
    if old is None:
        schedule = api.solve_with(instance, steered, called)
    else:
        from orsched.analysis.replan.run import replan

        schedule = replan(instance, old, **steered.keywords())
    if schedule.found or options.cancelled():
        return schedule

    from orsched.analysis.diagnose.causes import diagnose

    cutoff.hear(
        evolve(cutoff.latest, phase="looking for the cause", seconds=cutoff.seconds, kind="diagnosing")
    )
    limit = options.settings.time_limit
    rest = options.but(instance, time_limit=limit and max(0.0, limit - cutoff.seconds), progress=None)
    return diagnose(instance, schedule, **rest.keywords())


class _Cutoff:
    """Stops a search when cancelled, or just before its limit if it has no schedule.

    It keeps the solve's own clock, which leaves out the time spent compiling.
    """

    def __init__(self, options: RunOptions) -> None:
        self._options = options
        self.latest, self._heard = Progress("starting", None, None, None, 0.0), time.monotonic()

    @property
    def seconds(self) -> float:
        return self.latest.seconds + time.monotonic() - self._heard

    def hear(self, step: Progress) -> None:
        if step.kind != "preparing":
            self.latest, self._heard = step, time.monotonic()
        if self._options.progress:
            self._options.progress(step)

    def is_set(self) -> bool:
        if self._options.cancelled():
            return True
        now, limit = self.latest, self._options.settings.time_limit
        if limit is None or now.objective is not None:
            return False
        return now.seconds > limit - min(DIAGNOSIS_SHARE * limit, DIAGNOSIS_SECONDS)
