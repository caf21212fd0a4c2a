"""Says of given lists, such as those edited by hand, all that a run says of its own."""

import math
from collections.abc import Iterable

from attrs import evolve

from orsched.analysis.replan.past_notes import past_notes
from orsched.demands import demands_of
from orsched.model.beds import overfull_warnings
from orsched.model.errors import Fault, InputError, PluginError
from orsched.model.findings import with_findings
from orsched.model.instance import Instance
from orsched.model.metrics import with_chances
from orsched.model.notice import Notice
from orsched.model.objective import Objective
from orsched.model.options import DEMANDS, Settings
from orsched.model.remainder import remainder_of
from orsched.model.rules import Demands, Violation
from orsched.model.rules.diary import any_mix
from orsched.model.schedule import Schedule, Unscheduled, booked_ids
from orsched.model.validation import validate
from orsched.model.wording import with_dates
from orsched.run_options import CheckKeywords, RunOptions

_FREE_PLACE = "On no list, though there is a free place for them."


def restate(instance: Instance, schedule: Schedule) -> Schedule:
    """The same lists, with their totals, reasons and warnings worked out again for the instance.

    Each broken rule is a warning. The lists or the instance may have changed since the proof, so the bound is
    the sum of all priorities, which holds as no cost is negative. There is no gap, as it says nothing of
    these lists.
    """
    from orsched.kernel.plans import plan_of
    from orsched.kernel.problem import build_problem
    from orsched.kernel.run.result import result_of

    validate(instance)
    if not schedule.found:
        raise InputError(f"the file holds no schedule: its status is {schedule.status}", "no_schedule")
    schedule = schedule.counted_from(instance.start_date)
    rest = remainder_of(instance, schedule, demands_of(instance, {}, schedule))
    broken = rest.broken_rules(schedule.blocks)
    if foreign := [v for v in broken if v.rule in ("known_patient", "known_block")]:
        place = "the schedule does not fit the instance"
        raise InputError(
            Fault(with_dates(v.message, instance.day_name), place, kind="schedule_misfit") for v in foreign
        )
    settings = stated(instance, schedule)
    if broken:
        bare = Schedule(status="feasible", settings=settings, blocks=schedule.blocks, past=rest.past)
        result = _without_reasons(Objective(instance, rest.asked.costs), bare)
    else:
        problem, plan = (
            build_problem(rest.instance, rest.demands),
            plan_of(instance, rest.open_part(schedule)),
        )
        result = rest.joined(result_of(problem, settings, plan, math.inf, costs=rest.demands.costs))
    reasons = (evolve(u, reason=_FREE_PLACE) if u.kind == "free_place" else u for u in result.unscheduled)
    return evolve(
        result,
        bound=math.fsum(patient.priority for patient in instance.patients),
        gap=None,
        blocks=with_chances(instance, schedule.blocks),
        unscheduled=tuple(reasons),
        warnings=(
            *_as_warnings(instance, broken),
            *schedule.warnings_of("hand_edit"),
            *result.warnings,
            *past_notes(rest),
        ),
        changes=schedule.changes,
    )


def stated(instance: Instance, schedule: Schedule, given: CheckKeywords | None = None) -> Settings:
    """Its settings, with the demands that hold for it."""
    asked = RunOptions.of(instance, given or {}, schedule).settings
    return evolve(schedule.settings, **{name: getattr(asked, name) for name in DEMANDS})


def _without_reasons(objective: Objective, schedule: Schedule) -> Schedule:
    """Why someone can't be added has no answer while the lists themselves break a rule."""
    instance, booked = objective.instance, set(booked_ids(schedule.blocks))
    waiting = (
        Unscheduled(patient=p.id, reason="On no list.") for p in instance.patients if p.id not in booked
    )
    warnings = *overfull_warnings(instance, schedule.settings.extra_weekend_beds), *instance.reading_warnings
    schedule = evolve(
        schedule, objective=objective.value(schedule.blocks), unscheduled=tuple(waiting), warnings=warnings
    )
    return with_findings(instance, schedule)


def with_broken_rules(instance: Instance, schedule: Schedule) -> Schedule:
    """The schedule, with a warning for each rule that it breaks now, and none for those since mended."""
    if not schedule.found:
        return schedule
    try:
        demands = demands_of(instance, {}, schedule)
    except PluginError:
        # A host may have passed its plugins to `solve` as objects, which no name finds again.
        demands = Demands.of(stated(instance, schedule), any_mix(instance))
    broken = _as_warnings(instance, remainder_of(instance, schedule, demands).broken_rules(schedule.blocks))
    return evolve(schedule, warnings=(*broken, *schedule.warnings_but("broken_rule")))


def _as_warnings(instance: Instance, broken: Iterable[Violation]) -> list[Notice]:
    return [
        Notice(f"Breaks a rule: {with_dates(v.message, instance.day_name)}.", "broken_rule") for v in broken
    ]
