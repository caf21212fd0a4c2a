"""The option `book_from`. It is saved as a date, which means the same day in every plan."""

import datetime
import re

from attrs import evolve

from orsched.model import values
from orsched.model.errors import InputError
from orsched.model.handover import days_after
from orsched.model.instance import Instance

_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_FORMS = "a day number from 0, a date such as 2027-01-06, today, or a weekday"


def parse_book_from(given: object, instance: Instance | None = None) -> str:
    """The date, in ISO form. A day number or a weekday stays as it is until there is an instance."""
    day = _read(given)
    if instance is None:
        return str(day)
    date = _date(day, instance)
    if date > instance.date(instance.days):
        last = f"{instance.date(instance.days - 1)}, day {instance.days - 1}"
        raise InputError(f"{values.shown(given)} is after the plan's last day ({last})", "outside_horizon")
    own = instance.date(min(instance.book_from, instance.days))
    return str(max(date, own) if instance.book_from else date)


def inherited_book_from(saved: str, instance: Instance) -> str:
    """A plan's own date is no mistake, even where this instance ends before it."""
    return str(min(_date(_read(saved), instance), instance.date(instance.days)))


def first_open_day(instance: Instance, book_from: str | None) -> int:
    """The option only adds to the days that the instance closes."""
    if book_from is None:
        return instance.book_from
    day = (_date(_read(book_from), instance) - instance.start_date).days
    return max(instance.book_from, min(day, instance.days))


def closed_before(instance: Instance, book_from: str | None) -> Instance:
    """The instance with the option in its own field: the very same object, if that changes nothing."""
    first = first_open_day(instance, book_from)
    return instance if first == instance.book_from else evolve(instance, book_from=first)


def book_from_words(book_from: str) -> str:
    day = values.parsed_date(book_from)
    if isinstance(day, datetime.date):
        return f"new bookings from {day:%a} {day.day} {day:%b}"
    return f"new bookings from {f'day {book_from}' if book_from.isdecimal() else book_from.title()}"


def _read(given: object) -> int | datetime.date | str:
    """A day number, a date, or a weekday's name."""
    if type(given) is datetime.date:
        return given
    short = isinstance(given, str) or (type(given) is int and abs(given) <= values.MAX_WHOLE)
    text = str(given).strip().lower() if short else ""
    if re.fullmatch("[0-9]{1,7}", text):
        return int(text)
    if text == "today":
        return datetime.date.today()
    if re.fullmatch("[0-9-]{10}", text) and isinstance(date := values.parsed_date(text), datetime.date):
        return date
    if len(text) >= 3 and (name := next((name for name in _WEEKDAYS if name.startswith(text)), None)):
        return name
    raise InputError(f"must be {_FORMS}, not {values.shown(given)}", "bad_value")


def _date(day: int | datetime.date | str, instance: Instance) -> datetime.date:
    if isinstance(day, datetime.date):
        return day
    if isinstance(day, int):
        return days_after(instance.start_date, day)
    dates = [date for date in map(instance.date, range(instance.days)) if _WEEKDAYS[date.weekday()] == day]
    if not dates:
        raise InputError(f"the plan has no {day.title()}", "outside_horizon")
    if len(dates) > 1:
        cause = f"the plan has {len(dates)} {day.title()}s: give the date, such as {dates[0]}"
        raise InputError(cause, "ambiguous")
    return dates[0]
