"""Solves one case in a process of its own, so that its time and memory are the whole process's."""

import gc
import json
import sys
import time
from pathlib import Path
from typing import Any

import orsched

Trace = list[tuple[float, float | None, float | None]]  # seconds, objective, bound

OPTIONS: dict[str, dict[str, str]] = {
    "orsched": {},
    "paper": {"pricer": "pathwyse", "improver": "none"},
    "compact": {"method": "compact"},
}


def with_cpsat(instance: orsched.Instance, options: dict[str, Any], trace: Trace) -> orsched.Schedule:
    """CP-SAT starts from the same greedy schedule as the others."""
    import cpsat

    from orsched.analysis.trials import Trials, plan_of
    from orsched.kernel.run.result import result_of
    from orsched.kernel.state.record import Record
    from orsched.plugin_api import Budget, Plan

    began, budget = time.monotonic(), Budget().at_most(options["time_limit"])
    greedy = orsched.solve(instance, **{**options, "gap": 1.0}, improver="none", pricer="python")
    trials = Trials(instance, greedy, {})
    record = Record(trials.problem, trials.demands, 0.0)

    def report(plan: Plan | None, bound: float) -> None:
        if plan is not None and (broken := record.offer(plan)):
            raise RuntimeError(f"CP-SAT's schedule is illegal: {broken[0]}")
        record.prove(bound)
        trace.append((time.monotonic() - began, *record.standing()[1:]))

    report(plan_of(instance, greedy) if greedy.found else None, record.bound)
    cpsat.solve(trials.problem, record.plan, budget.seconds_left, report)
    return result_of(record, greedy.settings)


def main(solver: str, instance_file: str, options_text: str, out: str) -> None:
    instance, options, trace = orsched.load(instance_file), json.loads(options_text), Trace()
    if solver == "cpsat":
        schedule = with_cpsat(instance, options, trace)
    else:
        options |= OPTIONS[solver]
        schedule = orsched.solve(
            instance, **options, progress=lambda now: trace.append((now.seconds, now.objective, now.bound))
        )
    orsched.save(schedule, out)
    Path(out).with_suffix(".trace").write_text(json.dumps(trace))


if __name__ == "__main__":
    main(*sys.argv[1:])
    gc.freeze()  # as the command does: collecting numba's objects at exit takes a while
