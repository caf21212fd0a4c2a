"""Whole solves, checked against brute force."""

import math
from contextlib import closing
from typing import Any

from hypothesis import strategies as st

from orsched.api import check, solve
from orsched.demands import pools_of
from orsched.files.instance_json import instance_to_dict
from orsched.model.instance import Instance
from orsched.model.schedule import Progress, Schedule
from orsched.plugin_api import Policy
from orsched.registry import choose
from orsched.testing.brute_force import best_objective
from orsched.testing.running import for_all, require, slack
from orsched.testing.strategies import demands, instances

# Far more than a tiny instance needs; a run ends as soon as it has its proof.
EFFORT = 50


def check_policy(policy: str | Policy, *, examples: int = 30) -> None:
    """Raise, with a small example, unless the policy's pools are well formed and both methods solve it."""

    @for_all(examples, data=st.data())
    def is_solved_to_the_optimum(data: st.DataObject) -> None:
        instance = data.draw(instances())
        options = {"policy": policy, **data.draw(demands(instance))}
        with closing(choose("policy", policy)) as chosen:
            same = pools_of(chosen, instance) == pools_of(chosen, instance)
        require(same, "the policy gave other pools when asked again, so its schedules can't be checked")
        for method in ("compact", "cg"):
            check_solve(instance, method=method, **options)

    is_solved_to_the_optimum()


def check_solve(instance: Instance, *, proves: bool = True, **options: Any) -> Schedule:
    """Solve a tiny instance with these options of `orsched.solve`, and hold every claim against brute force.

    That includes what is reported on the way. With `proves`, it must end `optimal` or `infeasible`.
    """
    rules = {
        key: options[key] for key in ("policy", "extra_weekend_beds", "min_utilization") if key in options
    }
    optimum = best_objective(instance, **rules)
    reports: list[Progress] = []
    schedule = solve(instance, **{"effort": EFFORT, "threads": 1, **options}, progress=reports.append)
    try:
        if schedule.found:
            broken = check(instance, schedule, **rules)
            require(not broken, f"the schedule breaks rules: {'; '.join(map(str, broken))}")
        for report in reports:
            _require_true(report, optimum, instance)
        _require_true(schedule, optimum, instance)
        right = "infeasible" if optimum is None else "optimal"
        allowed = {right} if proves else {right, "feasible", "unknown"}
        fault = f"the status is {schedule.status}, with {schedule.objective} ≤ {schedule.bound}"
        require(schedule.status in allowed, f"{fault}, but the optimum is {optimum}")
    except AssertionError as error:
        error.add_note(f"orsched.solve(orsched.load({instance_to_dict(instance)}), **{options})")
        raise
    return schedule


def _require_true(claim: Progress | Schedule, optimum: float | None, instance: Instance) -> None:
    when = f"in the phase {claim.phase!r}" if isinstance(claim, Progress) else "at the end"
    best, margin = (-math.inf, 0.0) if optimum is None else (optimum, slack(optimum))
    margin = max(min(margin, instance.least_priority / 100), 4 * math.ulp(optimum or 0.0))
    if claim.objective is not None:
        fault = f"the objective {claim.objective} {when} is above the optimum, {optimum}"
        require(claim.objective <= best + margin, fault)
    if claim.bound is not None:
        require(claim.bound >= best - margin, f"false bound: {claim.bound} {when}; the optimum is {optimum}")
