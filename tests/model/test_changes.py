"""Comparing two plans."""

import pytest
from attrs import evolve

import orsched
from builders import MONDAY, block, instance, patient, schedule

WEEK = instance(map(patient, "abcde"), [block(), block(day=1)])
OLD = schedule(WEEK, ["abc", "e"])


def test_each_kind_of_change_is_listed_with_both_bookings():
    changes = orsched.compare(OLD, schedule(WEEK, ["cd", "eb"]))
    slots = [[one and (one.day, one.start) for one in (c.before, c.after)] for c in changes]
    assert [(c.patient, c.kind, *both) for c, both in zip(changes, slots, strict=True)] == [
        ("a", "removed", (0, "08:00"), None),
        ("b", "moved", (0, "09:20"), (1, "09:20")),
        ("d", "added", None, (0, "09:20")),
        ("c", "retimed", (0, "10:40"), (0, "08:00")),
    ]


def test_bookings_are_matched_by_date():
    from_tuesday = evolve(schedule(WEEK, ["e", ""]), start_date=WEEK.date(1))
    changes = orsched.compare(evolve(OLD, start_date=MONDAY), from_tuesday)
    assert [(c.patient, c.kind, c.before.day) for c in changes] == [(name, "removed", -1) for name in "abc"]


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"status": "unknown"}, "holds no schedule"), ({"anonymous": "A1"}, "is an anonymous")],
)
def test_a_plan_that_names_no_bookings_is_refused(fields, words):
    with pytest.raises(orsched.InputError, match=f"the old plan {words}"):
        orsched.compare(evolve(OLD, **fields), OLD)
    with pytest.raises(orsched.InputError, match=f"the new plan {words}"):
        orsched.compare(OLD, evolve(OLD, **fields))
