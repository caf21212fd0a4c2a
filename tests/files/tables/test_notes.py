"""What was assumed or left out in reading goes with the instance and into each plan."""

from typing import get_args

import pytest
from attrs import evolve

import orsched
from builders import instance, patient, schedule
from documents import INSTANCE_FILE, document, faults
from orsched import SetAside
from orsched.model.kinds import SetAsideKind
from orsched.model.notice import Notice, kinds_of
from orsched.model.reading import set_aside_summary

PLAIN = instance([patient("A")])
WEEK = evolve(
    PLAIN,
    notes=(Notice("Patients: 'Fasting' is ignored.", "ignored_column"),),
    set_aside=(SetAside("patients", "C1", "Status: Cancelled", "status"),),
)


def test_a_file_keeps_them_and_equality_ignores_them(tmp_path):
    orsched.save(WEEK, tmp_path / "week.json")
    read = orsched.load(tmp_path / "week.json")
    assert (read.notes, kinds_of(read.notes)) == (WEEK.notes, ("ignored_column",))
    assert (read.set_aside, read) == (WEEK.set_aside, PLAIN)


@pytest.mark.parametrize("kind", get_args(SetAsideKind))
def test_each_kind_of_row_set_aside_has_its_words(kind):
    (line,) = set_aside_summary([SetAside("patients", "C1", "", kind)])
    assert "before planning" not in line


def test_a_plan_warns_of_them():
    plan = orsched.solve(WEEK, effort=1)
    assert plan.warnings == ("Patients: 1 set aside for their status: C1.", *WEEK.notes)
    assert plan.warning_kinds == ("set_aside", "ignored_column")


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"notes": "one"}, "notes: must be a list"),
        ({"notes": [{"text": 3}]}, "notes: item 0 must be text"),
        ({"notes": [{"text": "a", "kind": 3}]}, "notes: item 0 must be text"),
        ({"set_aside": [{"table": "patients", "reason": ""}]}, "set_aside[0].id: is missing"),
    ],
)
def test_they_are_validated(fields, place):
    [fault] = faults(orsched.load, document(INSTANCE_FILE) | fields)
    assert place in fault


def test_a_changed_plan_says_why_a_row_was_set_aside_and_that_earlier_beds_are_not_counted():
    before = instance([patient("A"), patient("C1")])
    old = evolve(schedule(before, [["A", "C1"]]), start_date=before.start_date)
    plan = orsched.replan(WEEK, old, effort=1)
    assert [(c.patient, c.reason) for c in plan.changes] == [("C1", "Set aside (Status: Cancelled).")]
    assert "not_carried_over" not in plan.warning_kinds
    later = evolve(WEEK, start_date=WEEK.date(1))
    assert "not_carried_over" in orsched.replan(later, old, effort=1).warning_kinds
