"""Says why a week has no schedule."""

from typing import Unpack

from attrs import evolve

from orsched.analysis.diagnose.conflict import Conflict
from orsched.analysis.diagnose.counts import plain_conflicts
from orsched.analysis.diagnose.shortages import shortages
from orsched.analysis.diagnose.utilization import utilization_trouble
from orsched.analysis.trials import Trials
from orsched.model.beds import ward_days
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule
from orsched.model.wording import as_given
from orsched.run_options import SolveKeywords, spelled_out

_NO_ANSWER = "No schedule was found in time, and none was ruled out. Try a longer time limit."


@spelled_out
def diagnose(instance: Instance, schedule: Schedule, **solve_options: Unpack[SolveKeywords]) -> Schedule:
    """The schedule with its `diagnosis` filled in, if its status is infeasible or unknown.

    The options are those of `solve`; the time limit defaults to 15 seconds. An unknown status becomes
    infeasible if that is proven on the way.
    """
    if schedule.found:
        return schedule
    trials = Trials(instance, schedule, solve_options)
    lines, proven = causes(trials, schedule.status == "infeasible")
    if proven:
        schedule = evolve(schedule, status="infeasible", bound=None, gap=None)
    return trials.with_warnings(evolve(schedule, diagnosis=tuple(lines)))


def causes(trials: Trials, infeasible: bool) -> tuple[list[Notice], bool]:
    """Why the instance has no schedule, and whether that is proven. `infeasible`: it was proven before."""
    if not trials.remainder.exact:  # what can't be met in it may yet be met in the whole
        text = "No schedule was found around the lists that run into the first open day from the past."
        return [Notice(text, "undecided")], infeasible
    if trials.problem.max_overflow is not None:
        looser = trials.with_any_overflow()
        plan = looser.solve(trials.instance, 0.3, "trying with no beds spare", gap=1.0)
        if plan.found:
            return [_too_crowded(trials, plan, infeasible)], infeasible
        lines, proven = causes(looser, plan.status == "infeasible")
        return lines, proven or infeasible
    short = list(shortages(trials.problem))
    if lines := plain_conflicts(trials.problem, short):
        return lines, True
    if short:
        return Conflict(trials, short[0].patients).narrowed(), True
    conflict = Conflict(trials)
    if infeasible and not trials.min_utilization:
        return conflict.narrowed(), True
    verdict = conflict.verdict(0.4)
    if verdict == "infeasible":
        return conflict.narrowed(), True
    if trials.min_utilization:
        lines, proven = utilization_trouble(trials, infeasible)
        if lines:
            return lines, proven
    if infeasible:
        also = " together with the mandatory patients" if trials.problem.mandatory.any() else ""
        text = f"The minimum utilization can't be met{also}. A longer time limit may tell more."
        return [Notice(text, "utilization_too_high")], True
    if verdict == "unknown":
        text = f"The search could not place all the mandatory patients. {_NO_ANSWER}"
        return [Notice(text, "undecided")], False
    if trials.min_utilization:
        return [Notice(_NO_ANSWER, "undecided")], False
    text = "A schedule exists, but the search was stopped too soon. Try a longer time limit."
    return [Notice(text, "schedule_exists")], False


def _too_crowded(trials: Trials, plan: Schedule, infeasible: bool) -> Notice:
    """`plan` keeps every rule but `max_overflow`."""
    instance, most = trials.instance, as_given(trials.demands.max_overflow or 0)
    risk = f"a ward's chance of running out of beds is above {most} on some night"
    if infeasible:
        text = f"In every plan that has all who must be in, and keeps the other rules, {risk}."
    else:
        text = f"In each plan that was found, {risk}. A longer time limit may find a better one."
    required = [(patient, day) for patient, day in plan.operated(instance) if patient.required]
    nights = [w for w in ward_days(instance, trials.extra_weekend_beds, required) if w.guests]
    worst = max(nights, key=lambda w: w.chance_over, default=None)
    if worst and worst.chance_over > (trials.demands.max_overflow or 0):
        when = instance.day_name(worst.day)
        text += f" In one, the mandatory patients give ward {worst.ward} {worst.chance_over:.0%} on {when}."
    text += " Allow a greater chance with --max-overflow, or open more beds."
    return Notice(text, "too_few_beds" if infeasible else "undecided")
