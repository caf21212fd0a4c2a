"""A hospital's own rules in the workbook, the CSV file and the terminal."""

import datetime

import pytest
from attrs import evolve

from builders import block, instance, patient, schedule
from orsched import Pin, Resource, Schedule, Settings, Turnover, Ward
from orsched.model.notice import Notice
from orsched.report.plan import phrases, terms
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.export import export
from orsched.report.plan.terminal import plan_lines
from plan_files import csv_rows, sheets

WEEK = instance(
    [
        patient(
            "a", surgeon="Ada", los=3, icu_nights=1, nights_before=1, needs=("robot", "Bo"), order="early"
        ),
        patient("b", needs=("robot", "set"), pin=Pin(day=1)),
        patient("c", needs=("robot", "set"), los=1, icu_nights=1),
        patient("d", order="late"),
    ],
    [block(day=1, surgeons=("Ada",), max_cases=2), block(day=1, start="12:00")],
    wards=[Ward(id="general", beds=1), Ward(id="ICU", beds=2)],
    resources=[Resource(id="robot", count=1), Resource(id="set", count=(0, 3, 0, 0, 0, 0, 0), per="day")],
    turnover=Turnover(same_surgeon=10, other_surgeon=20, between_blocks=30),
)
PLAN = schedule(WEEK, ["ab", "c"], urgent_first=2, rules=("weekly",))


def test_the_csv_file_has_a_column_for_each_rule_in_use(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.csv")
    a, b, c, d = csv_rows(tmp_path / "plan.csv")
    assert dict(list(a.items())[14:]) == {
        "nights_before": "1",
        "icu_nights": "1",
        "icu_ward": "ICU",
        "needs": "robot, Bo",
        "early_or_late": "early",
        "pinned": "",
        "block_surgeons": "Ada",
        "block_max_cases": "2",
        "block_ends_by": "11:30",
        "scheduled": "yes",
        "reason": "",
        "overrun_chance": "1.9e-05",
    }
    assert (a["ward"], b["pinned"], c["ward"], c["block_ends_by"]) == ("general", "yes", "", "")
    assert (d["patient"], d["early_or_late"], d["scheduled"]) == ("d", "late", "no")


def test_a_rule_that_is_not_used_has_no_column(tmp_path):
    week = instance([patient("a"), patient("b", order="late")])
    export(week, schedule(week, ["a"]), tmp_path / "plan.csv")
    assert list(csv_rows(tmp_path / "plan.csv")[0])[13:] == [
        "priority",
        "early_or_late",
        "scheduled",
        "reason",
        "overrun_chance",
    ]


def test_the_workbook_has_resources_and_each_blocks_terms(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.xlsx")
    book, tuesday = sheets(tmp_path / "plan.xlsx"), datetime.datetime(2027, 1, 5)
    assert [row for row in book["Resources"][1:] if row[3]] == [
        ("robot", tuesday, "blocks at once", 1, 1),
        ("set", tuesday, "cases a day", 2, 3),
    ]
    assert book["Master schedule"][1][1].splitlines()[1:5] == [
        "Ada, Bo",
        "(reserved for Ada)",
        "(at most 2 cases)",
        "(change-over from 11:30)",
    ]


def test_the_terminal_shows_terms_beds_resources_and_settings():
    lines = [" ".join(line.split()) for line in plan_lines(agenda_of(WEEK, PLAN), None, 130)]
    assert {
        "Tue 5 Jan A 08:00-12:00 58% under 1% [reserved for Ada, at most 2 cases, change-over from 11:30]",
        "general 08:00 a (goes early, with robot, with Bo, 1 night before, 1 night in ICU)",
        "general 1/1 0/1 1/1 1/1 0/1 0/1 0/1",
        "ICU 0/2 2/2 0/2 0/2 0/2 0/2 0/2",
        "set (cases a day) 0/0 2/3 0/0 0/0 0/0 0/0 0/0",
    } <= set(lines)
    assert lines[-2].endswith("urgency classes 1 to 2 first, rule weekly")


def test_a_block_that_runs_past_midnight_still_holds_its_resource():
    week = instance(
        [patient(name, needs=("robot",)) for name in "ab"],
        [block(start="22:00"), block("B", day=1, start="01:00")],
        resources=[Resource(id="robot", count=2)],
    )
    assert agenda_of(week, schedule(week, ["a", "b"])).resources[0].used[:3] == [1, 2, 0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"ward": "East"}, "day case"),
        ({"ward": "East", "nights_before": 2}, "2 nights before, none after, East"),
        ({"ward": "East", "los": 1, "icu_nights": 1, "icu_ward": "HDU"}, "1 night (1 in HDU)"),
    ],
)
def test_a_stay_names_only_the_wards_it_is_spent_in(fields, words):
    assert terms.stay(patient("a", **fields)) == words


def test_the_verdict_claims_nothing_of_plans_with_more_urgent_patients():
    best = Schedule(status="optimal", gap=0, blocks=(), settings=Settings(urgent_first=1))
    assert "no plan has more patients of urgency class 1, and none with as many" in phrases.verdict(best)
    unproven = evolve(best, status="feasible", warnings=(Notice("", "urgent_unproven"),))
    assert phrases.verdict(unproven) == (
        "No plan with as many patients of urgency class 1 has a higher total priority. "
        "A plan with more of them is not ruled out."
    )
    assert phrases.verdict(evolve(unproven, gap=0.02)).endswith(
        "2.00%. A plan with more of them is not ruled out."
    )
    counted = phrases.verdict(evolve(best, status="feasible", gap=0.02))
    assert counted.startswith("No plan with as many")
    assert counted.endswith("2.00%.")
    assert "urgency" not in phrases.verdict(evolve(best, warnings=(Notice("", "no_urgency"),)))
