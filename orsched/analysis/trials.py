"""Many solves of changed instances under one time limit, effort and cancellation."""

import copy
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from attrs import evolve

from orsched import api
from orsched.analysis.answers import KnownLimits, KnownPools
from orsched.analysis.ranking import Ranking
from orsched.demands import demands_under
from orsched.kernel.problem import build_problem
from orsched.model.book_from import closed_before
from orsched.model.chances import ANY_OVERFLOW
from orsched.model.edits import same_blocks
from orsched.model.errors import InputError
from orsched.model.instance import Instance, Turnover
from orsched.model.limits import Limit
from orsched.model.log import logger
from orsched.model.objective import BlockCost, Cost
from orsched.model.past import past_of, recorded_past
from orsched.model.remainder import Remainder
from orsched.model.rules import Demands, Violation, broken_rules
from orsched.model.schedule import Progress, Schedule, Status, relative_gap
from orsched.model.validation import validate
from orsched.plugin_api import Budget, Problem
from orsched.run_options import RunOptions

log = logger(__name__)

DEFAULT_SECONDS = 15.0
# The warnings of a result that are about the solver. The others are about its own plan or instance.
SOLVER_TROUBLE = "solver_limit", "solver_failure"


class Trials:
    """`keywords` are those of `solve`. The demands among them default to the given schedule's.

    `instance`, `demands` and all plans are of the days that are still open. The past is what the schedule
    records; when `replanning`, or if `book_from` is given, it is all that the schedule books before that day.
    """

    def __init__(
        self,
        instance: Instance,
        schedule: Schedule,
        keywords: Mapping[str, Any],
        default_seconds: float = DEFAULT_SECONDS,
        *,
        replanning: bool = False,
    ) -> None:
        self._began, self._warm = time.monotonic(), False
        validate(instance)
        options = RunOptions.of(instance, keywords, schedule, default_seconds)
        self.settings = settings = options.settings
        whole = closed_before(instance, settings.book_from)
        asked = evolve(demands_under(whole, options), book_from=None)
        if replanning or (schedule.found and keywords.get("book_from") is not None):
            past = past_of(whole, schedule.counted_from(whole.start_date), asked)
        else:
            past = recorded_past(whole, schedule)
        self.remainder = rest = Remainder(whole, asked, past)
        self.instance, self.demands = rest.instance, rest.demands
        self._original = self.instance
        self._options = options.but(
            whole, book_from=None, min_utilization=self.demands.min_utilization, release_sessions=False
        )
        self.effort, self.time_limit = settings.effort, settings.time_limit
        self.extra_weekend_beds, self.min_utilization = (
            settings.extra_weekend_beds,
            self.demands.min_utilization,
        )
        self.ranking = Ranking(self.instance, settings.urgent_first, asked.costs)
        self.objective: float | None = None  # what progress reports show: true of the real instance
        self.warnings: list[str] = []  # for the caller's result; `about` shares the list

    @property
    def budget(self) -> Budget:
        seconds = math.inf if self.time_limit is None else self.time_limit
        return Budget(self._began + seconds, self._options.cancelled)

    def moment(self, seconds: float) -> Budget:
        """For a step that is worth that long even when time is up. It also gets a fifth of what is left."""
        if self.time_limit is None:
            return Budget()
        return Budget().at_most(seconds + 0.2 * self.budget.seconds_left())

    def solve(
        self,
        instance: Instance,
        share: float,
        phase: str,
        start: Schedule | None = None,
        *,
        limits: Sequence[Limit] | None = None,
        costs: Sequence[Cost] | None = None,
        spare_is_fine: bool = False,
        **changes: Any,
    ) -> Schedule:
        """Solve with a share of the time that is left, or of the effort.

        The plugins' answers about the real instance hold for a changed one, unless `limits` or `costs`
        replaces the rule plugins'. Only the policy is asked again, and only if blocks were added.
        A bound that is only of plans with spare beds is dropped, unless `spare_is_fine`.
        """
        unchanged = instance is self.instance and limits is None and costs is None and not changes
        unchanged &= self.demands.max_overflow is None  # or its bounds may be of plans with spare beds

        def report(step: Progress) -> None:
            seconds = time.monotonic() - self._began
            objective, bound = (
                None if value is None else value + self.remainder.past_worth
                for value in (self.objective, step.bound if unchanged and self.remainder.exact else None)
            )
            if self._options.progress:
                self._options.progress(
                    Progress(phase, objective, bound, relative_gap(objective, bound), seconds)
                )

        self._warm_up()
        log.info("%s: %d patients, %d blocks", phase, len(instance.patients), len(instance.blocks))
        called, options = time.monotonic(), self._options
        validate(instance)
        as_asked = instance is self._original and self.remainder.past is None
        if not as_asked and len(instance.blocks) == len(self._original.blocks):
            options = options.but(instance, policy=KnownPools("same", self.demands.pools))
        if not as_asked or limits is not None or costs is not None:
            limits = self.demands.limits if limits is None else limits
            known = *limits, *(self._costs_for(instance) if costs is None else costs)
            options = options.but(instance, rules=[KnownLimits("same", known)] if known else [])
        options = options.but(
            instance,
            **changes,
            time_limit=None if self.time_limit is None else share * self.budget.seconds_left(),
            effort=self.effort and max(1, round(share * self.effort)),
            start=start,
            progress=report,
        )
        result = api.solve_with(instance, options, called)
        for warning in result.warnings_of(*SOLVER_TROUBLE):
            self.warn(warning)
        proven = self.remainder.exact and (spare_is_fine or not result.spare_beds)
        return result if proven else _unproven(result, instance)

    def _costs_for(self, instance: Instance) -> Iterator[Cost]:
        """A block that was changed is still the one that a plugin put a cost on."""
        for cost in self.demands.costs:
            yield (
                evolve(cost, blocks=same_blocks(instance, cost.blocks))
                if isinstance(cost, BlockCost)
                else cost
            )

    def open_part(self, schedule: Schedule) -> Schedule:
        """The schedule as the trials know it. Its past must be as it records."""
        _refuse(self.remainder.changes_to_past(schedule.blocks))
        return self.remainder.open_part(schedule)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def with_warnings(self, schedule: Schedule) -> Schedule:
        """The schedule, with those of the trials' warnings added that it lacks."""
        return evolve(schedule, warnings=tuple(dict.fromkeys((*schedule.warnings, *self.warnings))))

    def about(self, instance: Instance) -> "Trials":
        """Trials of the instance with changed patients, under the same options and the same clock."""
        self._warm_up()
        other = copy.copy(self)
        other.instance, other.objective = instance, None
        vars(other).pop("problem", None)
        return other

    def with_any_overflow(self) -> "Trials":
        other = self.about(self.instance)
        other.demands = evolve(self.demands, max_overflow=None)
        other._options = self._options.but(self.instance, max_overflow=ANY_OVERFLOW)
        return other

    def _warm_up(self) -> None:
        """Let the plugins load and compile on an empty week. As in `solve`, that is outside the limit."""
        if self._warm:
            return

        def announce(step: Progress) -> None:
            if self._options.progress and step.kind == "preparing":
                self._options.progress(step)

        began = time.monotonic()
        empty = Instance(
            start_date=self.instance.start_date,
            rooms=(),
            blocks=(),
            patients=(),
            turnover=Turnover(matrix=()),
        )
        nothing = {"policy": KnownPools("none", ()), "extra_weekend_beds": 0, "rules": (), "start": None}
        options = self._options.but(empty, **nothing, time_limit=0, effort=None, progress=announce)
        api.solve_with(empty, options, began)
        self._warm, self._began = True, self._began + time.monotonic() - began

    def demands_of(self, instance: Instance, **changes: Any) -> Demands:
        """Asks the plugins anew."""
        return demands_under(instance, self._options.but(instance, **changes))

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.instance, self.demands)

    def is_legal(self, schedule: Schedule) -> bool:
        return schedule.found and not broken_rules(self.instance, schedule.blocks, self.demands)

    def require_legal(self, schedule: Schedule) -> None:
        if not schedule.found:
            raise InputError(
                f"There is no schedule to explain: its status is {schedule.status}.", "no_schedule"
            )
        _refuse(broken_rules(self.instance, schedule.blocks, self.demands))
        self.objective = self.ranking.value(schedule)


def _refuse(broken: Sequence[Violation]) -> None:
    if broken:
        raise InputError(
            f"The schedule does not hold for this input: {broken[0]}. "
            "`orsched check` lists all that is broken; `orsched run --from` mends it.",
            "schedule_misfit",
        )


def _unproven(result: Schedule, instance: Instance) -> Schedule:
    """With only the bound that always holds."""
    bound = Ranking(instance, None).plain_bound
    status: Status = "feasible" if result.found else "unknown"
    return evolve(
        result, status=status, bound=bound, gap=relative_gap(result.objective, bound), spare_beds={}
    )
