"""Taking patients out, pinning, and closing sessions."""

import pytest

import orsched
from builders import block, instance, patient, schedule
from orsched import InputError, Pin, Resource, SetAside, Turnover

MATRIX = Turnover(matrix=((0, 1, 2), (3, 0, 4), (5, 6, 0)))
WEEK = instance(map(patient, "abc"), [block(), block(day=1), block("B", day=1)], turnover=MATRIX)
# Unless "Robort" is known for a surgeon, it is taken for a slip of the pen.
ROBOT = [Resource(id="robot", count=1)]
ASSISTED = patient("a", needs=("Robort",))


def refusal(edit, *args):
    with pytest.raises(InputError) as caught:
        edit(*args)
    return [(fault.kind, fault.cause) for fault in caught.value.faults]


def days(plan):
    return {surgery.patient: one.day for one in plan.blocks for surgery in one.surgeries}


def test_a_patient_who_is_taken_out_leaves_the_matrix_and_is_set_aside():
    week = orsched.without_patients(WEEK, "b", "b", reason="Moved away.")
    assert (list(week.patient_index), week.turnover.matrix) == (["a", "c"], ((0, 2), (5, 0)))
    assert week.set_aside == (SetAside("patients", "b", "Moved away.", "status"),)
    [change] = orsched.replan(week, schedule(WEEK, ["acb", "", ""]), effort=1).changes
    assert (change.patient, change.reason_kind, "Moved away" in change.reason) == ("b", "set_aside_row", True)


def test_a_second_surgeon_outlasts_their_only_patient():
    week = instance([ASSISTED, patient("b", surgeon="Robort")], resources=ROBOT)
    plan = orsched.solve(orsched.without_patients(week, "b"), effort=1)
    assert (days(plan), plan.warning_kinds) == ({"a": 0}, ("set_aside",))


def test_a_second_surgeon_outlasts_their_only_session():
    week = instance([ASSISTED], [block(), block(day=1, surgeons=("Robort",))], resources=ROBOT)
    plan = orsched.solve(orsched.without_blocks(week, week.blocks[1]), effort=1)
    assert (days(plan), plan.warning_kinds) == ({"a": 0}, ("set_aside",))


def test_pins_are_kept_by_a_plan_and_lifted_one_by_one():
    week = orsched.with_pins(WEEK, {"a": Pin(day=1), "b": Pin(day=0)})
    assert days(orsched.solve(week, effort=1)).items() >= {("a", 1), ("b", 0)}
    assert [p.pin for p in orsched.with_pins(week, {"a": None}).patients] == [None, Pin(day=0), None]


def test_closing_a_session_lifts_just_the_pins_that_no_other_can_keep():
    pinned = orsched.with_pins(WEEK, {"a": Pin(day=1, room="B"), "b": Pin(day=1)})
    week = orsched.without_blocks(pinned, ("B", 1, "08:00"), reason="No staff.")
    assert (week.blocks, [p.pin for p in week.patients]) == (WEEK.blocks[:2], [None, Pin(day=1), None])
    assert week.set_aside == (SetAside("blocks", "B, Tue 5 Jan 08:00", "No staff.", "closed"),)
    [warning] = orsched.solve(week, effort=1).warnings_of("assumption")
    assert warning.startswith("No longer pinned") and warning.endswith(": a.")


def test_every_unknown_patient_is_named():
    unknown = [("unknown_patient", f"no patient on the list has '{name}' for an id") for name in "xy"]
    assert refusal(orsched.without_patients, WEEK, "x", "a", "y") == unknown
    assert refusal(orsched.with_pins, WEEK, {"x": None, "y": Pin(day=0)}) == unknown
    assert refusal(orsched.without_patients, WEEK, ["a"]) == [
        ("unknown_patient", "no patient on the list has a list for an id")
    ]


@pytest.mark.parametrize("unknown", [block(day=3), ("B", 0, "08:00"), "A", [block()]])
def test_an_unknown_block_is_refused(unknown):
    [(kind, cause)] = refusal(orsched.without_blocks, WEEK, WEEK.blocks[0], unknown)
    assert (kind, cause.startswith("there is no block")) == ("bad_value", True)


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        (Pin(day=0, room="B"), "there is no block on day 0 (Mon 4 Jan) in room 'B'"),
        (Pin(day=0, start="noon"), "must be a time"),
        (1, "must be an object with a day"),
    ],
)
def test_a_pin_that_cannot_be_kept_is_refused(pin, words):
    [(_, cause)] = refusal(orsched.with_pins, WEEK, {"a": pin})
    assert words in cause


def test_a_matrix_of_the_wrong_size_is_refused():
    [(_, cause)] = refusal(orsched.without_patients, instance(map(patient, "abcd"), turnover=MATRIX), "a")
    assert "needs a row for each of the 4 patients" in cause
