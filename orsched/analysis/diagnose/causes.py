"""Says why a week has no schedule."""

from typing import Unpack

from attrs import evolve

from orsched.analysis.diagnose.conflict import Conflict
from orsched.analysis.diagnose.counts import plain_conflicts
from orsched.analysis.diagnose.shortages import shortages
from orsched.analysis.diagnose.utilization import utilization_trouble
from orsched.analysis.trials import Trials
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule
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
