"""Puts the demands of a conflict in a planner's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from orsched.analysis.diagnose.relaxed import Demand
from orsched.analysis.limit_words import capital, during, rule_name, stock_name
from orsched.model.instance import Block, Instance, Patient
from orsched.model.limits import Barred, Held, ListCap, Stock
from orsched.model.wording import some_of


def conflict_lines(
    instance: Instance, patients: Sequence[Patient], demands: Sequence[Demand], max_overrun: float | None
) -> Iterator[str]:
    names = sorted(patient.id for patient in patients)
    yield f"Mandatory: {some_of(names, 30)}."
    periods = defaultdict(list)
    for demand in reversed(demands):
        periods[demand.kind, demand.patient, demand.limit].append(demand.period)
    for (kind, patient, limit), own in periods.items():
        if isinstance(limit, Stock):
            yield _stock(instance, limit, sorted(own), names)
        elif limit is not None:
            yield _limit(instance, limit, names)
        elif patient:
            yield _personal(instance, kind, instance.patient(patient))
        elif kind == "margin":
            chance = f"{100 * (max_overrun or 0):g}%"
            yield f"The time left free so that a list's chance of overrunning is at most {chance}."
        elif kind == "change_over":
            yield f"The change-over between a room's blocks: {instance.turnover.between_blocks} minutes."
        else:
            yield "The policy on who may share a block."
    yield _block_time(instance, patients, by_time=not any(isinstance(d.limit, Stock) for d in demands))


def _stock(instance: Instance, stock: Stock, periods: Sequence[int], names: Sequence[str]) -> str:
    if stock.kind == "person":
        return f"Cases of one person, who has one a day: {_of(names, (use.patient for use in stock.uses))}."
    capacities = stock.capacities(instance.days)
    amounts = [f"{capacities[k]} {during(instance, stock, k)}" for k in periods]
    return f"{capital(stock_name(stock))}: {some_of(amounts)}."


def _limit(instance: Instance, limit: Held | Barred | ListCap, names: Sequence[str]) -> str:
    rule = capital(rule_name(limit))
    if isinstance(limit, ListCap):
        where = "each block" if limit.blocks is None else _blocks(instance, limit.blocks)
        what = "The most cases in a list" if limit.kind == "max_cases" else f"{rule}, for one list"
        return f"{what}: {limit.capacity} in {where}."
    who = _of(names, limit.patients)
    if isinstance(limit, Held):
        what = {"surgeon": f"Surgeon {limit.name}", "resource": f"Resource {limit.name}"}.get(
            limit.kind, rule
        )
        return f"{what}, needed by {who}: at most {limit.count} block{'s' * (limit.count != 1)} at once."
    if limit.kind == "away":
        away = next(surgeon.away for surgeon in instance.surgeons if surgeon.id == limit.name)
        return f"Absences of surgeon {limit.name}: {_days(instance, (absence.day for absence in away))}."
    what = {
        "owner": f"Blocks that belong to surgeons other than {limit.name}",
        "owners_away": "Blocks that stay empty, as their surgeons are away",
    }.get(limit.kind, f"{rule} bars {who} from")
    return f"{what}: {_blocks(instance, limit.blocks)}."


def _personal(instance: Instance, kind: str, patient: Patient) -> str:
    if kind == "pin" and (pin := patient.pin):
        parts = instance.day_name(pin.day), pin.room and f"room {pin.room}", pin.start
        return f"Pin of {patient.id}: {', '.join(filter(None, parts))}."
    if kind == "unavailable":
        return f"Unavailable days of {patient.id}: {_days(instance, patient.unavailable)}."
    if kind == "order":
        return f"Place of {patient.id} in a list: {patient.order}."
    if kind == "room":
        return f"Room of {patient.id}: {patient.room}."
    last = instance.days - 1 if patient.latest_day is None else min(patient.latest_day, instance.days - 1)
    ends = dict.fromkeys(instance.day_name(day) for day in (patient.earliest_day or 0, last))
    return f"Allowed days of {patient.id}: {' to '.join(ends)}."


def _block_time(instance: Instance, patients: Sequence[Patient], *, by_time: bool) -> str:
    specialties = {patient.specialty for patient in patients}
    takers = [b for b in instance.blocks if any(instance.takes(b, s) for s in specialties)]
    line = f"The blocks that take their specialties: {len(takers)}"
    if by_time:
        line += (
            f", of {sum(b.minutes for b in takers):,} minutes in all, for "
            f"{sum(p.duration for p in patients):,} minutes of surgery and its turnovers"
        )
    team = [patient.surgeon for patient in patients if patient.surgeon]
    return line + ", with no surgeon in two rooms at once" * (by_time and len(set(team)) < len(team)) + "."


def _of(names: Sequence[str], patients: Iterable[str]) -> str:
    """Those of the patients who are in the conflict. With none, it is about who could go between them."""
    group = set(patients)
    return some_of([name for name in names if name in group] or sorted(group))


def _days(instance: Instance, days: Iterable[int]) -> str:
    return some_of([instance.day_name(day) for day in sorted(set(days)) if day < instance.days])


def _blocks(instance: Instance, blocks: Iterable[Block]) -> str:
    ordered = sorted(blocks, key=lambda block: (block.span, block.room))
    return some_of([f"room {b.room} on {instance.day_name(b.day)} at {b.start}" for b in ordered], 5)
