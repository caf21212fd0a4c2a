"""The option `book_from`: how a day is given, saved, inherited and obeyed."""

import datetime

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import InputError, Pin
from orsched.model.options import demand_phrases
from orsched.run_options import RunOptions

WEEK = instance([patient(name, duration=200) for name in "abc"], [block(day=day) for day in range(3)])


def saved(given, week=WEEK, plan=None):
    return RunOptions.of(week, {"book_from": given}, plan).settings.book_from


@pytest.mark.parametrize("given", [2, "2", " Wed ", "wednesday", "2027-01-06", datetime.date(2027, 1, 6)])
def test_every_form_is_saved_as_the_date(given):
    assert saved(given) == "2027-01-06"


def test_today_is_read_once():
    before = datetime.date.today()
    assert str(before) <= saved("today", evolve(WEEK, start_date=before)) <= str(datetime.date.today())


@pytest.mark.parametrize(
    ("given", "days", "kind", "words"),
    [
        *((bad, 7, "bad_value", "must be a day number") for bad in (-1, 1.5, True, "", "t", "2027-02-30")),
        pytest.param(10**5000, 7, "bad_value", "must be a day number", id="huge"),
        (8, 7, "outside_horizon", "after the plan's last day (2027-01-10, day 6)"),
        ("20270106", 7, "bad_value", "a date such as"),
        ("fri", 3, "outside_horizon", "no Friday"),
        ("wed", 14, "ambiguous", "2 Wednesdays: give the date, such as 2027-01-06"),
    ],
)
def test_a_bad_day_is_refused_by_name(given, days, kind, words):
    with pytest.raises(InputError) as caught:
        saved(given, evolve(WEEK, days=days))
    [fault] = caught.value.faults
    assert (fault.place, fault.kind) == ("book from", kind) and words in fault.cause


@pytest.mark.parametrize(("own", "given", "days"), [(0, 1, [1, 2]), (2, 1, [2]), (1, 2, [2]), (0, 7, [])])
def test_the_option_only_closes_more_days(own, given, days):
    week = evolve(WEEK, book_from=own)
    plan = orsched.solve(week, book_from=given, effort=1)
    assert [entry.day for entry in plan.blocks] == days and orsched.check(week, plan) == []
    assert demand_phrases(plan.settings)["book_from"] == f"new bookings from {week.day_name(max(own, given))}"


def test_a_plan_hands_it_on_by_date():
    plan = schedule(WEEK, ["", "", "a"], book_from="2027-01-06")
    later = evolve(WEEK, start_date=datetime.date(2027, 1, 5))
    assert [entry.day for entry in orsched.replan(later, plan, effort=1).blocks] == [1, 2]
    assert saved(None, evolve(WEEK, start_date=datetime.date(2026, 12, 1)), plan) == "2026-12-08"
    assert saved(0, WEEK, plan) == "2027-01-04"


def test_check_allows_only_the_pinned_before_it():
    plan = schedule(WEEK, ["a", "b", "c"])
    assert [v.rule for v in orsched.check(WEEK, plan, book_from="tue")] == ["open_for_booking"]
    assert orsched.check(orsched.with_pins(WEEK, {"a": Pin(day=0)}), plan, book_from="tue") == []
