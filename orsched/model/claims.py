"""Checks that what a schedule says of itself is true: its objective, bound, status and clock times."""

import math
from collections.abc import Iterator

from orsched.model.clock import to_clock
from orsched.model.instance import Instance
from orsched.model.objective import Cost, Objective
from orsched.model.rules import Violation
from orsched.model.schedule import Schedule


def false_claims(instance: Instance, schedule: Schedule, costs: tuple[Cost, ...] = ()) -> list[Violation]:
    found = [
        Violation("true_objective", message) for message in _objective(Objective(instance, costs), schedule)
    ]
    return found + [Violation("true_times", message) for message in _times(instance, schedule)]


def _objective(true: Objective, schedule: Schedule) -> Iterator[str]:
    instance, objective = true.instance, true.value(schedule.blocks)
    said = "the plan is worth" if true.has_costs else "the priorities sum to"
    # Decimals that a file rounds are no false claim, but a patient's worth is never mere rounding.
    slack = max(min(1e-6 * max(1.0, abs(objective)), instance.least_priority / 100), 4 * math.ulp(objective))
    if not schedule.found:
        yield f"the file holds no schedule: its status is {schedule.status}"
    if schedule.objective is not None and abs(schedule.objective - objective) > slack:
        yield f"the objective is given as {schedule.objective}, but {said} {objective:.14g}"
    if schedule.bound is not None and schedule.bound < objective - slack:
        yield f"the bound {schedule.bound} is below the objective {objective:.14g}"
    if schedule.status == "optimal" and (schedule.bound is None or schedule.bound > objective + slack):
        yield f"the status is optimal, but the bound {schedule.bound} is not the objective {objective:.14g}"


def _times(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for entry in schedule.blocks:
        if entry.key not in instance.block_index:
            continue
        opens = instance.blocks[instance.block_index[entry.key]].span[0]
        for surgery in entry.surgeries:
            if surgery.patient not in instance.patient_index:
                continue
            begins = opens + surgery.offset
            ends = begins + instance.patient(surgery.patient).duration
            for name, given, true in ("start", surgery.start, begins), ("end", surgery.end, ends):
                if given and given.zfill(5).replace("24:00", "00:00") != to_clock(true):
                    yield f"patient {surgery.patient}: the {name} reads {given} but is {to_clock(true)}"
