"""The sessions, beds and limits of each week to come."""

from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from orsched.files.tables.readers.rota import NOT_WEEKLY
from orsched.model.calendar import on_calendar
from orsched.model.edits import with_patients
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Block, Instance, Ward, on_day
from orsched.model.wording import counted, some_of

# A week that differs from the others is a one-off, such as a holiday, if this share of them agree.
MOSTLY = 0.75


@frozen
class Rota:
    """Weeks with no patients: the instance's own, and then a cycle of them for ever."""

    given: tuple[Instance, ...]
    cycle: tuple[Instance, ...]

    def week(self, k: int) -> Instance:
        if k < len(self.given):
            return self.given[k]
        return evolve(self.cycle[k % len(self.cycle)], start_date=self.given[0].date(7 * k))


def rota_of(instance: Instance, cycle_weeks: int | None) -> tuple[Rota, list[str]]:
    """With what it assumes."""
    bare = evolve(with_patients(instance, ()), notes=(), set_aside=())
    # A last week may end with its Friday.
    count = max(1, (instance.days + 2) // 7)
    first, *later = (on_calendar(bare, bare.date(7 * k), 7) for k in range(count))
    # The first week's plan hands on those who are in a bed already.
    weeks = (
        first,
        *(evolve(w, wards=tuple(evolve(x, staying=(), counted_on=None) for x in w.wards)) for w in later),
    )
    if not any(week.blocks for week in weeks):
        raise InputError(
            [Fault("there are no sessions to repeat", kind="cannot_forecast", option="rota_weeks")]
        )
    if cycle_weeks and cycle_weeks > count:
        cause = f"the sessions cover only {counted(count, 'week')}; read more with --days {7 * cycle_weeks}"
        raise InputError([Fault(cause, "--rota-weeks", kind="bad_value")])
    if count == 1 and not cycle_weeks and any(NOT_WEEKLY in note for note in instance.notes):
        cause = (
            "the sessions are not the same every week, and only one week is read. Read eight or more, as with"
            " --days 56, or repeat this one with --rota-weeks 1"
        )
        raise InputError([Fault(cause, kind="cannot_forecast", option="rota_weeks")])
    usual = list(range(cycle_weeks)) if cycle_weeks else _usual_weeks(weeks)
    cycle = tuple(_standing(weeks[k], instance) for k in usual)
    return Rota(weeks, cycle), list(_assumptions(instance, weeks, cycle))


def _usual_weeks(weeks: Sequence[Instance]) -> list[int]:
    """For each week of the shortest cycle, one of these that has its usual sessions."""
    patterns = [frozenset(evolve(block, cost=0) for block in week.blocks) for week in weeks]
    for share in 1, MOSTLY:
        for length in range(1, max(1, len(weeks) // 2) + 1):
            turns = [patterns[k::length] for k in range(length)]
            commonest = [Counter(turn).most_common(1)[0] for turn in turns]
            if all(own and n >= share * len(turn) for (own, n), turn in zip(commonest, turns, strict=True)):
                return [k + length * turns[k].index(own) for k, (own, _) in enumerate(commonest)]
    odd = next((k for k, pattern in enumerate(patterns) if pattern != patterns[0]), 0)
    cause = (
        f"the sessions don't repeat: the week from {weeks[odd].day_name(0)} differs from the first."
        " A forecast needs a rota: give sessions by weekday, or say with --rota-weeks N that the first N"
        " weeks repeat"
    )
    raise InputError([Fault(cause, kind="cannot_forecast", option="rota_weeks")])


def _standing(week: Instance, whole: Instance) -> Instance:
    """Without what holds only on its own dates."""
    always = {ward.id: _always_taken(ward, whole.days) for ward in whole.wards}
    return evolve(
        week,
        book_from=0,
        after=None,
        wards=tuple(evolve(w, occupied=always[w.id], staying=(), counted_on=None) for w in week.wards),
        surgeons=tuple(evolve(surgeon, away=()) for surgeon in week.surgeons),
    )


def _always_taken(ward: Ward, days: int) -> int:
    return min(on_day(ward.occupied, day) for day in range(days))


def _assumptions(instance: Instance, weeks: Sequence[Instance], cycle: Sequence[Instance]) -> Iterator[str]:
    sessions: list[Block] = [block for week in cycle for block in week.blocks]
    given, every = ("week" if len(own) == 1 else f"{len(own)} weeks" for own in (weeks, cycle))
    yield (
        f"After the {given} given, {counted(len(sessions), 'session')} repeat"
        f" every {every}, with no holidays, leave or cancellations. Nobody leaves the list untreated."
    )
    if any(NOT_WEEKLY in note for note in instance.notes):
        yield "Sessions' dates of validity and weeks of the month count only in the weeks given."
    if any(surgeon.away for surgeon in instance.surgeons):
        yield "The surgeons' absences count only in the weeks given, even those written as a weekday."
    if len(weeks) == len(cycle) and any(row.kind == "closed" for row in instance.set_aside):
        yield "Closed sessions stay closed in every repeat. For one-offs, read four weeks or more (--days)."
    if any(week.is_weekend(d) and week.date(d).weekday() < 5 for week in cycle for d in range(7)):
        yield "Weekdays that have the weekend's beds have them in every repeat."
    if taken := [f"{ward.occupied} in {ward.id}" for ward in cycle[0].wards if ward.occupied]:
        yield f"Beds that are occupied on every day given stay occupied: {some_of(taken)}."
