"""Whole solves, checked against brute force."""

import math
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from attrs import astuple, evolve
from hypothesis import strategies as st

from orsched.api import check, solve
from orsched.demands import demands_of, pools_of
from orsched.files.instance_json import instance_to_dict
from orsched.kernel.problem import build_problem
from orsched.model.instance import Instance
from orsched.model.objective import Objective
from orsched.model.options import DEMANDS, LEGALITY
from orsched.model.schedule import Progress, Schedule
from orsched.plugin_api import Policy, Rule
from orsched.registry import choose
from orsched.testing.brute_force import best_key, ranking_key
from orsched.testing.pricers import heeds_hospital_rules
from orsched.testing.running import for_all, require, slack
from orsched.testing.strategies import crowded_instances, demands, instances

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


def check_rule(
    rule: str | Rule, *, details: Mapping[str, Sequence[str]] | None = None, examples: int = 30
) -> None:
    """Raise, with a small example, unless the rule's limits and costs are sound and both methods heed them.

    Each drawn patient gets every label of `details`, with one of its texts.
    """
    labels = st.fixed_dictionaries(
        {label: st.sampled_from(texts) for label, texts in (details or {}).items()}
    )

    @for_all(examples, data=st.data())
    def is_solved_to_the_optimum(data: st.DataObject) -> None:
        instance = data.draw(instances() | crowded_instances(patients=6))
        patients = (evolve(p, details={**p.details, **data.draw(labels)}) for p in instance.patients)
        instance = evolve(instance, patients=tuple(patients))
        first, again = (_limits(rule, instance) for _ in range(2))
        require(
            first == again, "the rule gave other limits when asked again, so its schedules can't be checked"
        )
        options = data.draw(demands(instance))
        for method in ("compact", "cg"):
            check_solve(instance, method=method, rules=[rule], **options)

    is_solved_to_the_optimum()


def _limits(rule: str | Rule, instance: Instance) -> list[tuple[Any, ...]]:
    stated = demands_of(instance, {"rules": [rule]})
    return [astuple(one, recurse=False) for one in (*stated.limits, *stated.costs)]


def check_solve(instance: Instance, *, proves: bool = True, **options: Any) -> Schedule:
    """Solve a tiny instance with these options of `orsched.solve`, and hold every claim against brute force.

    That includes what is reported on the way. With `proves`, it must end `optimal` or `infeasible`.
    """
    rules = {name: options[name] for name in DEMANDS if name in options}
    best = best_key(instance, **rules)
    optimum = None if best is None else best[-1]
    reports: list[Progress] = []
    schedule = solve(instance, **{"effort": EFFORT, "threads": 1, **options}, progress=reports.append)
    try:
        if schedule.found:
            broken = check(instance, schedule, **{name: rules[name] for name in LEGALITY if name in rules})
            require(not broken, f"the schedule breaks rules: {'; '.join(map(str, broken))}")
        objective = Objective(instance, demands_of(instance, rules).costs)
        reached = ranking_key(objective, schedule.blocks, schedule.settings.urgent_first)
        # Plans with fewer urgent patients may have a higher sum, and a bound refers to the plan's counts.
        for report in reports if len(reached) == 1 else ():
            _require_true(report, optimum, instance)
        if best is None or not schedule.found or reached[:-1] == best[:-1]:
            _require_true(schedule, optimum, instance)
        else:
            fault = (
                f"optimal with the counts {reached[:-1]} of urgent patients, where {best[:-1]} are possible"
            )
            require(schedule.status != "optimal", fault)
        right = "infeasible" if optimum is None else "optimal"
        allowed = {right} if proves and _is_provable(instance, options) else {right, "feasible", "unknown"}
        fault = f"the status is {schedule.status}, with {schedule.objective} ≤ {schedule.bound}"
        require(schedule.status in allowed, f"{fault}, but the optimum is {optimum}")
    except AssertionError as error:
        error.add_note(f"orsched.solve(orsched.load({instance_to_dict(instance)}), **{options})")
        raise
    return schedule


def _is_provable(instance: Instance, options: Mapping[str, Any]) -> bool:
    """A pricer that leaves out some rules solves a relaxation, so a gap may stay open through no fault."""
    if "pricer" not in options or build_problem(instance, demands_of(instance, options)).basic:
        return True
    with closing(choose("pricer", options["pricer"])) as chosen:
        return heeds_hospital_rules(chosen.plugin)


def _require_true(claim: Progress | Schedule, optimum: float | None, instance: Instance) -> None:
    when = f"in the phase {claim.phase!r}" if isinstance(claim, Progress) else "at the end"
    best, margin = (-math.inf, 0.0) if optimum is None else (optimum, slack(optimum))
    margin = max(min(margin, instance.least_priority / 100), 4 * math.ulp(optimum or 0.0))
    if claim.objective is not None:
        fault = f"the objective {claim.objective} {when} is above the optimum, {optimum}"
        require(claim.objective <= best + margin, fault)
    if claim.bound is not None:
        require(claim.bound >= best - margin, f"false bound: {claim.bound} {when}; the optimum is {optimum}")
