"""A plan of several weeks in the terminal."""

from builders import block, instance, patient, schedule
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.terminal import plan_lines


def lines_of(week, lists):
    return [" ".join(line.split()) for line in plan_lines(agenda_of(week, schedule(week, lists)), None, 120)]


def test_each_week_has_its_lists_and_a_row_of_totals():
    people = [patient("a", due_day=1), patient("b", due_day=1, duration=120)]
    lines = lines_of(instance(people, [block(), block(day=1), block(day=14)], days=15), ["a", "", "b"])
    assert [line for line in lines if line.startswith("Week ")] == [
        "Week 1, Mon 4 Jan to Sun 10 Jan",
        "Week 3, Mon 18 Jan",
        "Week by week",
        "Week Patients Sessions in use Time used Booked late",
        "Week 1, Mon 4 Jan to Sun 10 Jan 1 1 of 2 12% 0",
        "Week 2, Mon 11 Jan to Sun 17 Jan 0 0 of 0 - 0",
        "Week 3, Mon 18 Jan 1 1 of 1 50% 1",
    ]


def test_a_long_plan_lists_only_its_first_open_week():
    blocks = [block(f"OR{room}", day) for day in range(28) for room in range(6)]
    lines = lines_of(instance([patient("a")], blocks, days=28, book_from=7), [""] * len(blocks))
    assert lines[2] == "Week 2, Mon 11 Jan to Sun 17 Jan"
    assert lines[4 + 42].startswith("... and 126 more blocks")
