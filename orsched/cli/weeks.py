"""Gives a command the week and the schedule that belong together, from one week to the next."""

import datetime
from pathlib import Path

from attrs import evolve

from orsched import api
from orsched.cli.console import note
from orsched.model.book_from import first_open_day
from orsched.model.carry_over import as_planned, carry_over
from orsched.model.errors import Fault, InputError
from orsched.model.handover import days_after, is_taken_over
from orsched.model.instance import Instance
from orsched.model.notice import kinds_of
from orsched.model.rescoring import told_aim
from orsched.model.schedule import Schedule

_NONE = Path("none")


def read_plan(path: Path, instance: Instance) -> Schedule:
    schedule = api.load_schedule(path, instance)
    if schedule.anonymous:
        cause = "is an anonymous copy, so its cases can't be matched to patients: give the plan itself"
        raise InputError([Fault(cause, file=str(path), kind="schedule_misfit")])
    if "learned" in schedule.warning_kinds and "learned" not in kinds_of(instance.notes):
        note(
            "Warning: The schedule was planned with minutes learned from a log. Give the same --history here."
        )
    if (aim := told_aim(schedule.warnings)) and aim != (instance.scoring and instance.scoring.aim):
        note(f"Warning: The schedule was planned with --aim {aim}. Give the same here.")
    return schedule


def planned_week(instance: Instance, path: Path, after: list[Path] | None) -> tuple[Instance, Schedule]:
    """For a command that looks at a schedule and writes no plan, so that what was assumed is told at once."""
    schedule = read_plan(path, instance)
    week = following(instance, after, schedule)
    doubts = (line for line in week.notes if line.kind == "carry_over_doubt" and line not in instance.notes)
    note(*(f"Warning: {line}" for line in (*schedule.warnings_of("hand_edit"), *doubts)))
    if schedule.start_date not in (None, week.start_date):
        note(f"Warning: The schedule starts on {schedule.start_date}, but the input on {week.start_date}.")
    return week, schedule


def following(instance: Instance, after: list[Path] | None, schedule: Schedule | None) -> Instance:
    """The instance after the plans of `--after`, or else after those that the schedule followed."""
    if not after:
        if (week := as_planned(instance, schedule)) is not instance:
            note("Kept from the schedule: what it took over with --after. To drop that, give --after none.")
        return week
    for path in (path for path in after if path != _NONE):
        try:
            instance = carry_over(instance, api.load_schedule(path))
        except InputError as error:
            raise error.in_file(path) from None
    return instance


def warn_of_days_gone(instance: Instance, old: Schedule, today: datetime.date) -> None:
    """Only the command knows the date: a plan must not depend on when it is made."""
    first, now = first_open_day(instance, old.settings.book_from), (today - instance.start_date).days
    if now < instance.days and any(first <= block.day < now for block in instance.blocks):
        note(
            f"Warning: Today is {instance.day_name(now)}, but earlier days may get new bookings and changes. "
            "To leave them as they were, give --book-from today."
        )


def to_change(instance: Instance, old: Schedule, *, workbook: bool) -> tuple[Schedule, list[str]]:
    """The schedule of `--from` as `replan` takes it, and the warnings that go with it."""
    here = old.counted_from(instance.start_date)
    past = [block.day for block in here.blocks if block.day < 0 and block.surgeries]
    warnings = list(old.warnings_of("hand_edit"))
    if past and is_taken_over(instance, max(past)):
        return evolve(here, blocks=tuple(block for block in here.blocks if block.day >= 0)), warnings
    if past and workbook:  # whose days were counted from this plan's start
        old = old.counted_from(days_after(instance.start_date, min(past)))
    return old, warnings
