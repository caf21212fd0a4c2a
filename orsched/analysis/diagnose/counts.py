"""The conflicts that a plain count proves."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from orsched.kernel.reasons.sentences import reasons
from orsched.model.notice import Notice, notices
from orsched.model.wording import some_of
from orsched.plugin_api import Problem

MAX_LINES = 8
# A smaller group is left to the search, which names the patients and limits that matter.
MIN_CROWD = 15


def plain_conflicts(problem: Problem) -> list[Notice]:
    placeable = problem.eligible.any(axis=0)
    stuck = np.flatnonzero(problem.mandatory & ~placeable).tolist()
    others = np.flatnonzero(problem.mandatory & placeable).tolist()
    lines = [
        *notices("no_place", *_no_place(problem, stuck)),
        *notices("too_few_beds", *_too_few_beds(problem, others)),
        *notices("too_few_minutes", *_too_few_minutes(problem, others)),
    ]
    more = len(lines) - MAX_LINES
    if more <= 1:
        return lines
    return [*lines[:MAX_LINES], Notice(f"There are {more} more conflicts like these.", "more_conflicts")]


def _no_place(problem: Problem, stuck: list[int]) -> Iterator[str]:
    why = reasons(problem, ((),) * len(problem.day)) if stuck else {}
    for p in stuck:
        name = problem.instance.patients[p].id
        yield f"Mandatory patient {name} has no place even in an empty week. {why[p]}"


def _too_few_beds(problem: Problem, mandatory: list[int]) -> Iterator[str]:
    """For each ward, the first night that too many patients can't avoid."""
    instance, sure = problem.instance, defaultdict(list)
    for p in (p for p in mandatory if problem.los[p]):
        days = problem.day[problem.eligible[:, p]]
        for night in range(days.max(), min(instance.days, days.min() + problem.los[p])):
            sure[int(problem.ward[p]), night].append(instance.patients[p].id)
    told = set()
    for (ward, night), names in sorted(sure.items()):
        if len(names) > (free := problem.free_beds[ward, night]) and ward not in told:
            told.add(ward)
            yield (
                f"Mandatory patients {some_of(names)} each need a bed in ward {instance.wards[ward].id} on "
                f"{instance.day_name(night)}, whichever of their possible days they get. It has {free} free."
            )


def _too_few_minutes(problem: Problem, mandatory: list[int]) -> Iterator[str]:
    by_specialty = defaultdict(list)
    for p in mandatory:
        by_specialty[f" of {problem.instance.patients[p].specialty}"].append(p)
    for groups in by_specialty, {"": mandatory}:
        if lines := [line for name, group in groups.items() if (line := _overload(problem, name, group))]:
            yield from lines
            return


def _overload(problem: Problem, name: str, group: list[int]) -> str | None:
    if len(group) < MIN_CROWD:
        return None
    minutes = problem.minutes[problem.eligible[:, group].any(axis=1)]
    need = problem.cases.duration[group].sum() + problem.least_turnover * max(0, len(group) - len(minutes))
    if need <= minutes.sum():
        return None
    return (
        f"The {len(group):,} mandatory patients{name} need at least {need:,} minutes with turnovers. "
        f"The blocks that could take any of them have {minutes.sum():,}."
    )
