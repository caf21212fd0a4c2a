"""What a plan says of its sessions: the optional, the empty, the closed, and those that share a surgeon."""

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import Absence, Pin, Surgeon
from orsched.report.plan import attention, capacity
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.terminal import plan_lines
from plan_files import csv_rows, sheets

WEEK = instance(
    [
        patient("old", pin=Pin(day=0)),
        patient("a", surgeon="Ada", duration=200),
        patient("b", surgeon="Ada"),
        patient("c", priority=9, duration=200),
        patient("d", duration=200, mandatory=True),
    ],
    [
        block(),
        block("B"),
        block(day=1),
        block("B", day=1, start="10:00"),
        block(day=2, minutes=210),
        block("B", day=2, surgeons=("Bo",)),
        block(day=3, surgeons=("Bo",)),
        block(day=5, cost=2),
        block("B", day=5, cost=2.5),
        block(day=6, cost=3),
    ],
    surgeons=[Surgeon(id="Ada", rooms=2), Surgeon(id="Bo", away=(Absence(day=2),))],
    book_from=1,
)
PLAN = schedule(WEEK, [["old"], "", "a", "b", "", "", "", "c", "", "d"])


def listing(name, week=WEEK, plan=PLAN):
    return attention.listings(agenda_of(week, plan))[name]


def test_optional_sessions_are_worth_opening_or_not():
    optional = listing("Optional")
    assert optional.title == "Optional sessions: 2 of 3 to open"
    assert optional.rows == [
        ("Sat 9 Jan", "A", "08:00-12:00", "2", "worth opening", "c"),
        ("Sun 10 Jan", "A", "08:00-12:00", "3", "open, but costs more than its cases are worth", "d"),
        ("Sat 9 Jan", "B", "08:00-12:00", "2.5", "not worth opening", ""),
    ]


def test_an_optional_session_that_could_not_open_is_not_called_worthless():
    blocks = [block(cost=1), block(day=2, cost=1, surgeons=("Bo",))]
    week = instance([patient("a")], blocks, surgeons=WEEK.surgeons, book_from=1)
    fates = [row[-1] for row in listing("Optional", week, schedule(week, ["", ""])).rows]
    assert fates == ["shut: closed to new bookings", "shut: its surgeons are away"]


def test_only_empty_sessions_that_could_have_been_used_can_be_released():
    released = listing("To release")
    assert released.title == "Could be released: 2 empty sessions, 7.5 hours"
    assert released.rows == [
        ("Wed 6 Jan", "A", "08:00-11:30", "3.5", ""),
        ("Thu 7 Jan", "A", "08:00-12:00", "4", "Bo"),
    ]
    assert released.caption == "Not counted: 1 empty session whose surgeons are away."


def test_the_option_book_from_closes_more_days():
    plan = evolve(PLAN, settings=orsched.Settings(book_from="2027-01-07"))
    assert [row[0] for row in listing("To release", plan=plan).rows] == ["Thu 7 Jan"]


def test_the_beds_of_those_who_have_left_the_list_are_shown(tmp_path):
    week = instance([patient("a", los=3)], wards=[orsched.Ward(id="general", beds=2)])
    later = evolve(week, patients=(patient("b"),))
    plan = orsched.replan(later, orsched.solve(week, effort=1), book_from=1, effort=1)
    orsched.export(later, plan, tmp_path / "plan.xlsx")
    assert [row[5] for row in sheets(tmp_path / "plan.xlsx")["Wards"][1:5]] == [1, 1, 1, 0]


def test_many_empty_sessions_take_few_lines():
    week = instance([patient("a")], [block(f"OR{room}", day) for day in range(5) for room in range(8)])
    lines = plan_lines(agenda_of(week, schedule(week, ["a", *[""] * 39])), None, 120)
    title = lines.index("Could be released: 39 empty sessions, 156 hours")
    assert lines[title + 12].startswith("... and 29 more rows")


def test_without_a_plan_nothing_is_released():
    assert attention.listings(agenda_of(WEEK, orsched.Schedule(status="unknown", blocks=()))) == {}


def test_the_remedy_is_named_where_a_half_empty_session_has_company():
    said = capacity.remedy(agenda_of(WEEK, PLAN))
    assert said.startswith("1 session is at least half empty: --release-sessions (“Empty as many sessions")
    assert not capacity.remedy(agenda_of(WEEK, schedule(WEEK, [["old"], "", "b", *[""] * 7])))


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ({"A": ("08:00", 240), "B": ("12:00", 240)}, []),
        ({"A": ("08:00", 240), "B": ("09:00", 60), "C": ("09:30", 60)}, [("09:30-10:00", "A, B, C")]),
        (
            {"A": ("08:00", 480), "B": ("08:00", 240), "C": ("12:00", 300)},
            [("08:00-12:00", "A, B"), ("12:00-16:00", "A, C")],
        ),
    ],
)
def test_a_surgeon_is_in_several_rooms_while_their_sessions_overlap(hours, expected):
    week = instance(
        [patient(room, surgeon=f"own {room}", needs=("Ada",)) for room in hours],
        [block(room, start=start, minutes=minutes) for room, (start, minutes) in hours.items()],
        surgeons=[Surgeon(id="Ada", rooms=3)],
    )
    found = attention.listings(agenda_of(week, schedule(week, list(hours)))).get("Rooms at once")
    assert (found.rows if found else []) == [("Ada", "Mon 4 Jan", *row) for row in expected]


def test_the_terminal_marks_the_sessions():
    lines = [" ".join(line.split()) for line in plan_lines(agenda_of(WEEK, PLAN), None, 140)]
    assert "Mon 4 Jan A 08:00-12:00 25% under 1% [closed to new bookings]" in lines
    assert "B 10:00-14:00 25% under 1% [Ada is also in Theatre A]" in lines
    assert "B 08:00-12:00 0% - [optional at a cost of 2.5, stays shut]" in lines
    assert "Days before Tue 5 Jan are closed to new bookings." in lines


def test_the_sheets_mark_the_sessions_and_the_workbook_is_read_back(tmp_path):
    for name in "plan.csv", "plan.xlsx":
        orsched.export(WEEK, PLAN, tmp_path / name)
    marks = "closed_to_new_bookings", "rooms_at_once", "optional_block_cost"
    assert [tuple(row[mark] for mark in marks) for row in csv_rows(tmp_path / "plan.csv")[:4]] == [
        ("yes", "", ""),
        ("", "Ada is also in Theatre B", ""),
        ("", "Ada is also in Theatre A", ""),
        ("", "", "2.0"),
    ]
    book = sheets(tmp_path / "plan.xlsx")
    assert book["Master schedule"][0][1:3] == ("Mon 4 Jan (closed to new bookings)", "Tue 5 Jan")
    assert book["Rooms at once"][1:] == [("Ada", "Tue 5 Jan", "10:00-12:00", "A, B")]
    summary = dict(book["Summary"])
    assert summary["Optional sessions to open"] == "2 of 3"
    assert summary["Could be released"] == "2 empty sessions, 7.5 hours"
    back = orsched.load_schedule(tmp_path / "plan.xlsx", WEEK)
    assert (back.blocks, back.warnings) == (PLAN.blocks, ())


def test_an_anonymous_copy_numbers_the_cases_of_optional_sessions(tmp_path):
    orsched.export(WEEK, PLAN, tmp_path / "plan.xlsx", anonymous=True)
    assert [row[-1] for row in sheets(tmp_path / "plan.xlsx")["Optional"][1:]] == ["Case 4", "Case 5", None]
