import datetime
import json

import openpyxl
import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import InputError, Schedule, Unscheduled, Ward
from orsched.analysis.simulate.replay import simulate
from orsched.cli.progress import Watch
from orsched.model.schedule import Change, Progress, Slot
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.export import export
from orsched.report.plan.palette import looks
from orsched.report.plan.terminal import plan_lines
from orsched.report.text import gap_percent, plain, score, table
from plan_files import csv_rows, sheets

WEEK = instance(
    [
        patient("007", surgeon="Ada", los=2, procedure="Hernia"),
        patient("b", surgeon="Bo", duration=90, specialty="eyes"),
        patient("night", duration=100),
        patient("low", priority=0.5),
        patient("high", priority=3),
    ],
    [block("A", day=4), block("B", day=0, start="23:00"), block("A", day=0)],
    wards=[Ward(id="general", beds=4, weekend_beds=0, occupied=(0, 0, 0, 0, 2, 0, 0))],
)
PLAN = evolve(
    schedule(WEEK, [["007", "b"], ["night"], []], policy="open", extra_weekend_beds="50%"),
    unscheduled=(
        Unscheduled(patient="low", reason="No bed."),
        Unscheduled(patient="high", reason="No room."),
    ),
)
FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "{=1+1}", "<r>&</r>", "http://example.invalid"]


def named(names):
    week = instance(
        [patient(name, specialty=name, surgeon=name, procedure=name) for name in names],
        [block(name) for name in names],
        name=names[0],
    )
    return week, schedule(week, [[name] for name in names])


def test_the_csv_file_lists_every_patient_in_reading_order(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.csv")
    fields = "date", "room", "start", "end", "patient", "scheduled", "reason"
    assert [tuple(row[field] for field in fields) for row in csv_rows(tmp_path / "plan.csv")] == [
        ("2027-01-04", "B", "23:00", "00:40", "night", "yes", ""),
        ("2027-01-08", "A", "08:00", "09:00", "007", "yes", ""),
        ("2027-01-08", "A", "09:20", "10:50", "b", "yes", ""),
        ("", "", "", "", "high", "no", "No room."),
        ("", "", "", "", "low", "no", "No bed."),
    ]


def test_the_workbook_has_lists_master_schedule_wards_and_reasons(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.XLSX")
    book = sheets(tmp_path / "plan.XLSX")
    assert list(book) == ["Summary", "Lists", "Master schedule", "Wards", "Unscheduled", "To release"]
    friday, saturday = datetime.datetime(2027, 1, 8), datetime.datetime(2027, 1, 9)
    assert book["Lists"][2][:8] == (
        friday,
        "A",
        "08:00-12:00",
        1,
        datetime.time(8),
        datetime.time(9),
        "007",
        "Hernia",
    )
    assert book["Master schedule"] == [
        ("Room", "Mon 4 Jan", "Fri 8 Jan"),
        ("A", "08:00-12:00 unused", "08:00-12:00 general, eyes\nAda, Bo"),
        ("B", "23:00-03:00 general", None),
    ]
    assert book["Wards"][5:7] == [
        ("general", friday, "no", 2, 1, 3, 4, 4, 0),
        ("general", saturday, "yes", 0, 1, 1, 2, 0, 1),
    ]
    assert [(row[0], row[-1]) for row in book["Unscheduled"][1:]] == [
        ("high", "No room."),
        ("low", "No bed."),
    ]


def test_each_day_of_the_workbook_starts_a_printed_page(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.xlsx")
    breaks = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Lists"].row_breaks.brk
    assert [page_break.id for page_break in breaks] == [2]


def test_formulas_stay_text_in_the_workbook(tmp_path):
    export(*named(FORMULAS), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in book["Lists"]["G"][1:]] == FORMULAS
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f" or c.hyperlink]


def test_formulas_stay_text_in_the_csv_file(tmp_path):
    export(*named([*FORMULAS[:6], 'a,"b"\nŁ']), tmp_path / "plan.csv")
    for field in "patient", "room", "specialty", "surgeon", "procedure":
        cells = [row[field] for row in csv_rows(tmp_path / "plan.csv")]
        assert cells == [*(f"'{text}" for text in FORMULAS[:6]), 'a,"b"\nŁ']


def test_changes_and_risks_reach_every_format_that_has_room_for_them(tmp_path):
    was, now = Slot(room="A", day=-7, start="08:00"), Slot(room="A", day=4, start="09:20")
    plan = evolve(PLAN, changes=(Change(patient="b", kind="moved", before=was, after=now, reason="Closed."),))
    for name in "plan.xlsx", "plan.html", "plan.json":
        export(WEEK, plan, tmp_path / name, simulation=simulate(WEEK, plan, scenarios=20))
    book, page = sheets(tmp_path / "plan.xlsx"), (tmp_path / "plan.html").read_text()
    assert book["Changes"][1] == ("b", "moved", "Mon 28 Dec 08:00, A", "Fri 8 Jan 09:20, A", "Closed.")
    assert book["Risks"][0][0] == "Over 20 simulated scenarios"
    assert "1 change from the earlier plan" in page
    assert "Over 20 simulated scenarios" in page
    assert json.loads((tmp_path / "plan.json").read_text())["simulation"]["scenarios"] == 20
    assert orsched.load_schedule(tmp_path / "plan.json") == plan


def test_a_result_without_a_schedule_says_why_and_shows_no_plan(tmp_path):
    result = Schedule(status="infeasible", blocks=(), diagnosis=("Too few beds.",))
    export(WEEK, result, tmp_path / "plan.xlsx")
    export(WEEK, result, tmp_path / "plan.html")
    assert list(sheets(tmp_path / "plan.xlsx")) == ["Summary"]
    assert ("Why", "Too few beds.") in sheets(tmp_path / "plan.xlsx")["Summary"]
    assert "Too few beds." in (tmp_path / "plan.html").read_text()
    assert "Daily lists" not in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize("blocks", [[], [block()]])
def test_an_empty_week_can_be_written_in_every_format(tmp_path, blocks):
    week = instance([], blocks)
    plan = schedule(week, [[]] * len(blocks))
    for name in "plan.csv", "plan.xlsx", "plan.html":
        export(week, plan, tmp_path / name)
    assert csv_rows(tmp_path / "plan.csv") == []
    assert len(sheets(tmp_path / "plan.xlsx")["Lists"]) == 1
    assert "0 of 0" in (tmp_path / "plan.html").read_text()


def test_an_unknown_extension_or_a_foreign_schedule_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=r"plan\.pdf: the name must end in"):
        export(WEEK, PLAN, tmp_path / "plan.pdf")
    with pytest.raises(InputError, match=r"(?s)no block in A on day 4.*patient 007 is not on the list"):
        export(instance([patient("x")]), PLAN, tmp_path / "plan.html")
    assert list(tmp_path.iterdir()) == []


def test_the_terminal_shows_the_week_the_wards_and_the_indicators():
    lines = [" ".join(line.split()) for line in plan_lines(agenda_of(WEEK, PLAN), None, 100)]
    friday = lines.index("Fri 8 Jan A 08:00-12:00 71% under 1% general 08:00 007")
    assert lines[friday + 1] == "eyes 09:20 b"
    assert "general 0/4 0/4 0/4 0/4 3/4 1/2* 0/2" in lines
    assert "Scheduled 3 of 5 (high 0/1, medium 3/3, low 0/1)" in lines
    assert "Theatre time 37.5% used" in lines


def test_the_terminal_wraps_long_lists_and_cuts_long_weeks_short():
    week = instance([patient(f"p{k}", duration=1) for k in range(500)], [block(f"R{k}") for k in range(400)])
    lists = [[f"p{k}" for k in range(11)], *[[]] * 399]
    lines = plan_lines(agenda_of(week, schedule(week, lists)), None, 80)
    assert max(map(len, lines)) <= 80
    assert all(f":{21 * k % 60:02d} p{k}" in "".join(lines) for k in range(11))
    assert len(lines) < 200
    assert any(line.startswith("... and 250 more blocks") for line in lines)


def test_no_two_specialties_look_alike():
    names = [f"General surgery {'x' * k}" for k in range(30)] + ["GenX.2", "--", "??", "眼科"]
    found = looks(names).values()
    assert len({look.code for look in found}) == len({look.classes for look in found}) == len(names)


def test_text_is_safe_aligned_and_honest():
    assert plain("Ærø\x1b[2J\n\u202e") == "Ærø\\x1b[2J\\n\\u202e"
    assert table(("a", "b"), [("眼科", 1), ("e\u0301", 22)], right={1}) == [
        "a      b",
        "眼科   1",
        "e\u0301     22",
    ]
    assert [gap_percent(gap) for gap in (0, 1e-7, 0.01, 0.01001)] == ["0.00%", "0.01%", "1.00%", "1.01%"]
    assert [score(value) for value in (0, 100, 2e-6, 71.2340001, 1200.0)] == [
        "0",
        "100",
        "2e-06",
        "71.234",
        "1,200",
    ]


def test_a_useless_bound_is_named_and_only_json_has_its_figure(tmp_path):
    plan = evolve(PLAN, bound=PLAN.objective * 50.95, gap=49.95)
    for kind in ("html", "xlsx", "json"):
        export(WEEK, plan, tmp_path / f"plan.{kind}")
    watch = Watch(live=True)
    watch(Progress("search", plan.objective, plan.bound, plan.gap, 1.0))
    page, book = (tmp_path / "plan.html").read_text("utf-8"), str(sheets(tmp_path / "plan.xlsx")["Summary"])
    for text in watch.line(), "".join(plan_lines(agenda_of(WEEK, plan), None, 100)), page, book:
        assert ("no useful bound" in text.lower(), "4995.00%" in text) == (True, False)
    assert '"gap": 49.95' in (tmp_path / "plan.json").read_text("utf-8")
