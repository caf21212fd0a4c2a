"""The conflicts that a plain count proves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from orsched.analysis.diagnose.shortages import Shortage
from orsched.kernel.reasons.sentences import reasons
from orsched.model.limit_words import during, words_of
from orsched.model.notice import Notice, notices
from orsched.model.wording import some_of
from orsched.plugin_api import Problem

MAX_LINES = 8
# A smaller group is left to the search, which names the patients and limits that matter.
MIN_CROWD = 15


def plain_conflicts(problem: Problem, shortages: Sequence[Shortage]) -> list[Notice]:
    placeable = problem.eligible.any(axis=0)
    stuck = np.flatnonzero(problem.mandatory & ~placeable).tolist()
    others = np.flatnonzero(problem.mandatory & placeable).tolist()
    lines = [
        *notices("no_place", *_no_place(problem, stuck)),
        *filter(None, (_too_little(problem, shortage) for shortage in shortages)),
        *notices("too_few_minutes", *_too_few_minutes(problem, others)),
    ]
    more = len(lines) - MAX_LINES
    if more <= 1:
        return lines
    return [*lines[:MAX_LINES], Notice(f"There are {more} more conflicts like these.", "more_conflicts")]


def _no_place(problem: Problem, stuck: list[int]) -> Iterator[str]:
    why = reasons(problem, ((),) * len(problem.day)) if stuck else {}
    for p in stuck:
        patient = problem.instance.patients[p]
        who = f"{'Pinned' if patient.pin else 'Mandatory'} patient {patient.id}"
        yield f"{who} has no place even in an empty week. {why[p]}"


def _too_little(problem: Problem, shortage: Shortage) -> Notice | None:
    stock, names = shortage.stock, some_of([patient.id for patient in shortage.patients])
    whichever = "whichever of their possible days they get"
    when = "" if shortage.period is None else during(problem.instance, stock, shortage.period)
    need, have = (stock.in_units(amount) for amount in (shortage.need, shortage.have))
    if stock.kind == "bed" and when and stock.unit == 1:
        text = f"Mandatory patients {names} each need a bed in ward {stock.name} {when}, {whichever}."
        return Notice(f"{text} It has {shortage.have} free.", "too_few_beds")
    if stock.kind == "bed" and when:
        text = f"Mandatory patients {names} are expected to need {need} beds in ward {stock.name} {when}"
        return Notice(f"{text}, {whichever}. It has {have} free.", "too_few_beds")
    if len(shortage.patients) < MIN_CROWD:
        return None
    what = words_of(stock).demand[0].format(name=stock.name)
    return Notice(
        f"{what}: {have:,} {when or 'in all, over the days that matter'}. "
        f"Mandatory patients {names} need at least {need:,}, {whichever}.",
        "too_few_beds" if stock.kind == "bed" else "limit_exceeded",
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
