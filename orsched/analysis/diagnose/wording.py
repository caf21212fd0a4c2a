"""Puts the demands of a conflict in a planner's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from orsched.analysis.diagnose.relaxed import Demand
from orsched.model.instance import Block, Instance
from orsched.model.limit_words import WORDS, Words, during, words_of
from orsched.model.limits import Held, Limit, ListCap, Stock
from orsched.model.patient import Patient
from orsched.model.wording import as_given, counted, some_of


def conflict_lines(
    instance: Instance, patients: Sequence[Patient], demands: Sequence[Demand], max_overrun: float | None
) -> Iterator[str]:
    names = sorted(patient.id for patient in patients)
    yield f"Mandatory: {some_of(names, 30)}."
    periods = defaultdict(list)
    for demand in reversed(demands):
        periods[demand.kind, demand.patient, demand.limit].append(demand.period)
    for (kind, patient, limit), own in periods.items():
        if limit is not None:
            yield _line(words_of(limit), name=limit.name, **_terms(instance, limit, sorted(own), names))
        elif kind == "order":
            yield f"Place of {patient} in a list: {instance.patient(patient).order}."
        elif patient:
            yield _line(WORDS["barred", kind], **_own_terms(instance, instance.patient(patient)))
        elif kind == "margin":
            chance = as_given(max_overrun or 0)
            yield f"The time left free so that a list's chance of overrunning is at most {chance}."
        elif kind == "change_over":
            yield f"The change-over between a room's blocks: {instance.turnover.between_blocks} minutes."
        else:
            yield "The policy on who may share a block."
    yield _block_time(instance, patients, demands)


def remedies(demands: Sequence[Demand]) -> list[str]:
    limits = (demand.limit for demand in reversed(demands) if demand.limit)
    return [remedy.format(name=limit.name) for limit in limits if (remedy := words_of(limit).remedy)]


def _line(words: Words, **terms: object) -> str:
    return f"{': '.join(words.demand)}.".format(**terms)


def _terms(instance: Instance, limit: Limit, periods: Sequence[int], names: Sequence[str]) -> dict[str, str]:
    if isinstance(limit, Stock):
        capacities = limit.capacities(instance.days)
        amounts = [f"{limit.in_units(capacities[k])} {during(instance, limit, k)}" for k in periods]
        return {"who": _of(names, (use.patient for use in limit.uses)), "amounts": some_of(amounts)}
    if isinstance(limit, Held):
        return {"who": _of(names, limit.patients), "count": counted(limit.count, "block")}
    blocks = "each block" if limit.blocks is None else _blocks(instance, limit.blocks)
    if isinstance(limit, ListCap):
        return {"capacity": str(limit.capacity), "blocks": blocks}
    away = (absence.day for one in instance.surgeons if one.id == limit.name for absence in one.away)
    return {"who": _of(names, limit.patients), "blocks": blocks, "absences": _days(instance, away)}


def _own_terms(instance: Instance, patient: Patient) -> dict[str, object]:
    """Of the bars that are waived for one patient at a time."""
    pin = patient.pin
    place = (instance.day_name(pin.day), pin.room and f"room {pin.room}", pin.start) if pin else ()
    last = instance.days - 1 if patient.latest_day is None else min(patient.latest_day, instance.days - 1)
    return {
        "p": patient,
        "pin": ", ".join(filter(None, place)),
        "unavailable": _days(instance, patient.unavailable),
        "allowed": " to ".join(dict.fromkeys(map(instance.day_name, (patient.earliest_day or 0, last)))),
    }


def _block_time(instance: Instance, patients: Sequence[Patient], demands: Sequence[Demand]) -> str:
    by_time = not any(isinstance(demand.limit, Stock) for demand in demands)
    closed = any(d.kind == "book_from" for d in demands) and not any(patient.pin for patient in patients)
    specialties = {patient.specialty for patient in patients}
    blocks = (block for block in instance.blocks if block.day >= instance.book_from or not closed)
    takers = [b for b in blocks if any(instance.takes(b, s) for s in specialties)]
    line = f"The {'later ' * closed}blocks that take their specialties: {len(takers)}"
    if by_time:
        line += (
            f", of {sum(b.minutes for b in takers):,} minutes in all, for "
            f"{sum(p.duration for p in patients):,} minutes of surgery and its turnovers"
        )
    team = [patient.surgeon for patient in patients if patient.surgeon]
    tied = sorted({name for name in team if team.count(name) > 1} - instance.rooms_at_once.keys())
    if by_time and tied:
        who = f"{some_of(tied)} never" if instance.rooms_at_once.keys() & team else "no surgeon"
        line += f", with {who} in two rooms at once"
    return f"{line}."


def _of(names: Sequence[str], patients: Iterable[str]) -> str:
    """Those of the patients who are in the conflict. With none, it is about who could go between them."""
    group = set(patients)
    return some_of([name for name in names if name in group] or sorted(group))


def _days(instance: Instance, days: Iterable[int]) -> str:
    return some_of([instance.day_name(day) for day in sorted(set(days)) if day < instance.days])


def _blocks(instance: Instance, blocks: Iterable[Block]) -> str:
    ordered = sorted(blocks, key=lambda block: (block.span, block.room))
    return some_of([f"room {b.room} on {instance.day_name(b.day)} at {b.start}" for b in ordered], 5)
