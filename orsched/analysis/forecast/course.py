"""One way of booking with one draw of the arrivals, a week at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from attrs import evolve, frozen

from orsched.analysis.forecast.arrivals import Arrivals
from orsched.analysis.forecast.clerk import by_due_date
from orsched.analysis.forecast.result import BY_DUE_DATE, ListState, Way
from orsched.analysis.forecast.rota import Rota
from orsched.api import solve
from orsched.model.aims import Scoring
from orsched.model.calendar import patient_later
from orsched.model.carry_over import carry_over
from orsched.model.edits import can_keep_pin, with_surgeons_of
from orsched.model.errors import OrschedError
from orsched.model.instance import Instance, Turnover
from orsched.model.patient import Patient
from orsched.model.rescoring import scorer
from orsched.model.schedule import Schedule
from orsched.model.validation import MAX_MATRIX_PATIENTS, MAX_ROWS
from orsched.run_options import RunOptions


class Entry(NamedTuple):
    """A patient on the list. Only the `World` has their fields."""

    id: str
    like: str  # the id of the patient whom they take after, or their own
    listed: int | None = None  # the day, if they arrived during the forecast


@frozen
class World:
    """What stays the same from week to week."""

    instance: Instance
    arrivals: Arrivals
    rota: Rota
    options: Mapping[str, Any]  # of `solve`


@frozen
class Course:
    way: Way
    seed: int
    waiting: tuple[Entry, ...]
    week: int = 0  # the next to plan
    last: Schedule | None = None
    unkept: int = 0  # the weeks in which mandatory and pinned patients could not all be booked


def start_of(world: World, way: Way, seed: int) -> Course:
    return Course(way, seed, tuple(Entry(p.id, p.id) for p in world.instance.patients))


def advanced(world: World, course: Course) -> tuple[Course, list[tuple[Patient, int]], list[Patient]]:
    """The course a week later, who was treated on which day of that week, and who waits after it."""
    week = _week(world, course)
    plan = _planned(world, course, week)
    if unkept := not plan.found:
        week = evolve(week, patients=tuple(evolve(p, mandatory=False, pin=None) for p in week.patients))
        plan = _planned(world, course, week)
    if not plan.found:
        raise OrschedError(
            f"No plan was found for the week from {week.day_name(0)}, even with nobody mandatory."
        )
    treated = list(plan.operated(week))
    gone, index = {patient.id for patient, _ in treated}, world.instance.patient_index
    waiting = [entry for entry in course.waiting if entry.id not in gone]
    for k, (like, days) in enumerate(world.arrivals.drawn(course.seed, course.week)):
        name = f"new {course.week + 1}.{k + 1}"
        waiting.append(Entry(name + "'" * (name in index), like.id, 7 * (course.week + 1) - days))
    handed = evolve(plan, unscheduled=(), late=(), warnings=())
    later = Course(course.way, course.seed, tuple(waiting), course.week + 1, handed, course.unkept + unkept)
    return later, treated, list(patients_of(world, later))


def patients_of(world: World, course: Course) -> Iterator[Patient]:
    """As they stand on the first day of the next week, with no scores yet."""
    whole, today = world.instance, 7 * course.week
    fresh = {like.id: like for likes in world.arrivals.likes.values() for like in likes}
    for entry in course.waiting:
        if entry.listed is not None:
            like, days = fresh[entry.like], today - entry.listed
            yield evolve(
                like, id=entry.id, waited=days, due_day=None if like.due_day is None else like.due_day - days
            )
            continue
        own = whole.patient(entry.id)
        patient = patient_later(own if own.waited is not None else evolve(own, waited=0), today, 7)
        if own.pin and own.pin.day >= today + 7:  # Their booking is in a later week.
            patient = evolve(patient, earliest_day=own.pin.day - today, latest_day=None)
        if own.mandatory:  # Only their last chance forces them in.
            last = min(whole.days - 1, whole.days if own.latest_day is None else own.latest_day)
            patient = evolve(patient, mandatory=last // 7 == course.week)
        yield patient


def _week(world: World, course: Course) -> Instance:
    whole, empty = world.instance, world.rota.week(course.week)
    most = MAX_ROWS["patients"] if whole.turnover.matrix is None else MAX_MATRIX_PATIENTS
    if len(course.waiting) > most:
        raise OrschedError(
            f"By {empty.start_date}, more patients wait than the {most:,} that orsched can plan."
        )
    patients = (
        p if can_keep_pin(p, empty.blocks) else evolve(p, pin=None) for p in patients_of(world, course)
    )
    aim = "in-turn" if course.way == BY_DUE_DATE else course.way  # the clerk reads no score
    scoring = evolve(whole.scoring or Scoring(), aim=aim)
    week = evolve(empty, patients=tuple(patients), turnover=_turnover(whole, course), scoring=scoring)
    week = with_surgeons_of(whole, evolve(week, patients=tuple(map(scorer(week), week.patients))))
    return carry_over(week, course.last) if course.last else week


def _turnover(whole: Instance, course: Course) -> Turnover:
    """In a matrix, an arrival has the turnovers of their like."""
    if (matrix := whole.turnover.matrix) is None:
        return whole.turnover
    likes, least = [whole.patient_index[entry.like] for entry in course.waiting], whole.least_turnover
    rows = (tuple(least if a == b else matrix[a][b] for b in likes) for a in likes)
    return evolve(whole.turnover, matrix=tuple(rows))


def _planned(world: World, course: Course, week: Instance) -> Schedule:
    options = {**world.options, "seed": course.seed}
    if course.way == BY_DUE_DATE:
        return by_due_date(week, RunOptions.of(week, options))
    return solve(week, **options)


def states(
    specialties: Iterable[str], week: int, treated: Iterable[tuple[Patient, int]], waiting: Iterable[Patient]
) -> tuple[ListState, ...]:
    """The whole list's, and then each specialty's."""
    groups: dict[str | None, list[Patient]] = {name: [] for name in (None, *specialties)}
    done, late = Counter[str | None](), Counter[str | None]()
    for patient in waiting:
        groups[None].append(patient)
        groups[patient.specialty].append(patient)
    for patient, day in treated:
        done.update((None, patient.specialty))
        late.update(
            (None, patient.specialty) if patient.due_day is not None and day > patient.due_day else ()
        )
    return tuple(
        ListState(
            week=week,
            specialty=name,
            waiting=len(own),
            past_due=sum((p.due_day or 0) < 0 for p in own),
            longest_wait=max((p.waited or 0 for p in own), default=0),
            most_overdue=max(0, -min((p.due_day or 0 for p in own), default=0)),
            treated=done[name],
            treated_late=late[name],
        )
        for name, own in groups.items()
    )
