"""A plan's workbook, edited by hand, is a schedule."""

import datetime
import json
from pathlib import Path

import openpyxl
import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched import InputError
from places import SAMPLES
from plan_files import QUICK, TABLES, copy_case, csv_rows, edited, lists_of, sheets

WEEK = instance(
    [patient(name, duration=50) for name in ("a", "b", "c", "d", "e", "f", "w", "007")],
    [block(), block(start="13:00"), block(day=1), block("B", day=1, start="09:00")],
)
PLAN = schedule(WEEK, ["abc", "d", "ef", ""], policy="open", extra_weekend_beds="50%", urgent_first=1)
MORNING, AFTERNOON, TUESDAY, OTHER = (one.key for one in WEEK.blocks)
WRITTEN = {MORNING: "abc", AFTERNOON: "d", TUESDAY: "ef"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orsched.save(WEEK, "week.json")
    orsched.export(WEEK, PLAN, "plan.xlsx")


def retype(row, **cells):
    return lambda rows: rows[row].update(cells)


def move(row, to, **cells):
    return lambda rows: rows.insert(to, rows.pop(row) | cells)


def add(at, **cells):
    return lambda rows: rows.insert(at, cells)


def forget_the_record():
    book = openpyxl.load_workbook("plan.xlsx")
    book["Summary"].delete_rows(book["Summary"].max_row)
    book.save("plan.xlsx")


def test_an_untouched_workbook_is_the_plan_without_its_proof():
    read = orsched.load_schedule("plan.xlsx", WEEK)
    assert (read.blocks, read.settings, read.warnings) == (PLAN.blocks, PLAN.settings, ())
    assert (read.status, read.bound, read.plan_version) == ("feasible", None, PLAN.plan_version)


def test_a_row_that_is_struck_through_stays_booked_with_a_warning():
    book = openpyxl.load_workbook("plan.xlsx")
    book["Lists"]["A3"].font = openpyxl.styles.Font(strike=True)
    book.save("plan.xlsx")
    read = orsched.load_schedule("plan.xlsx", WEEK)
    assert lists_of(read) == WRITTEN
    assert [warning.partition(".")[0] for warning in read.warnings] == [
        "Struck through, but still booked: row 3"
    ]


EDITS = {
    "deleted": (lambda rows: rows.pop(1), {MORNING: "ac"}),
    "id cleared": (retype(1, Patient=None), {MORNING: "ac"}),
    "moved up": (move(2, 0), {MORNING: "cab"}),
    "moved to another day": (move(0, 4, Date=datetime.date(2027, 1, 5)), {MORNING: "bc", TUESDAY: "eaf"}),
    "moved to another session": (move(2, 2, Block="13:00"), {MORNING: "ab", AFTERNOON: "cd"}),
    "date as text, another room": (retype(0, Date="5/1/2027", Room="b"), {MORNING: "bc", OTHER: "a"}),
    "the room with its word": (retype(0, Date="5/1/2027", Room="Theatre B"), {MORNING: "bc", OTHER: "a"}),
    "renumbered": (retype(0, Order=9), {MORNING: "bca"}),
    "start retyped": (retype(2, Start="7:55"), {MORNING: "cab"}),
    "id retyped": (retype(1, Patient=" W "), {MORNING: "awc"}),
    "id lost its zeros": (retype(1, Patient=7), {MORNING: "a007c"}),
    "only an id added": (add(4, Patient="w"), {AFTERNOON: "dw"}),
    "added at the end": (add(9, Patient="w", Date="Mon 4 Jan", Room="A", Start="14:00"), {AFTERNOON: "dw"}),
    "stale cells": (retype(1, End="x", Minutes=999, Priority="?"), {}),
    "sorted": (lambda rows: rows.sort(key=lambda row: -row["Order"]), {}),
    "a total below": (add(9, Date="Total", Minutes=300), {}),
}
NEED_THE_RECORD = {
    "number taken": (retype(0, Order=2), {MORNING: "bac"}),
    "number taken from below": (retype(2, Order=1), {MORNING: "cab"}),
    "start in the afternoon": (retype(0, Start="14:30"), {MORNING: "bc", AFTERNOON: "da"}),
    "only the date": (retype(1, Date="2027-01-05"), {MORNING: "ac", TUESDAY: "bef"}),
}


@pytest.mark.parametrize(
    ("name", "recorded"), [*((name, True) for name in EDITS | NEED_THE_RECORD), *((n, False) for n in EDITS)]
)
def test_each_edit_is_read_as_meant_and_timed_again(name, recorded):
    edit, changed = (EDITS | NEED_THE_RECORD)[name]
    if not recorded:
        forget_the_record()
    with edited("plan.xlsx") as rows:
        edit(rows)
    read = orsched.load_schedule("plan.xlsx", WEEK)
    assert lists_of(read) == WRITTEN | changed
    assert orsched.check(WEEK, read) == []


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (retype(1, Minutes=90), "Minutes in row 3 is ignored"),
        (retype(1, Start="09:30"), "b starts at 09:10, not 09:30"),
        (retype(1, Comment="cancelled"), "added by hand are ignored: comment"),
        (move(0, 5), "not where a row stands"),
        (lambda rows: rows.pop(), "Taken off the lists by hand: f"),
    ],
)
def test_an_edit_that_is_not_obeyed_is_named(edit, words):
    with edited("plan.xlsx") as rows:
        edit(rows)
    assert words in command("check", "week.json", "plan.xlsx").err
    assert words in "".join(orsched.restate(WEEK, orsched.load_schedule("plan.xlsx", WEEK)).warnings)


@pytest.mark.parametrize(
    ("edit", "rule"),
    [
        (retype(0, Patient="nobody"), "known_patient"),
        (retype(0, Patient="d"), "at_most_once"),
        (retype(0, Date="2027-01-07"), "known_block"),
        (add(1, Patient="w"), "no_overtime"),
    ],
)
def test_check_finds_what_an_edit_breaks(edit, rule):
    with edited("plan.xlsx") as rows:
        edit(rows)
    code, out, _ = command("check", "week.json", "plan.xlsx", "--json")
    assert (code, [found["rule"] for found in json.loads(out)["violations"]]) == (1, [rule])


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (retype(1, Date="soon"), r"plan.xlsx: sheet Lists, row 3, column A \(Date\): 'soon' is no date"),
        (retype(1, Order="last"), r"row 3, column D \(Order\)"),
        (retype(1, Block="10:00"), "row 3: the sessions in A on Mon 4 Jan open at 08:00 and 13:00"),
    ],
)
def test_a_cell_that_cannot_be_read_is_placed(edit, words):
    with edited("plan.xlsx") as rows:
        edit(rows)
    with pytest.raises(InputError, match=words):
        orsched.load_schedule("plan.xlsx", WEEK)


def test_a_plan_that_breaks_a_rule_says_so_in_every_format():
    with edited("plan.xlsx") as rows:
        rows.insert(1, {"Patient": "w"})
    outs = [f"--out=again.{end}" for end in ("html", "xlsx", "csv", "json")]
    code, out, _ = command("print", "week.json", "plan.xlsx", *outs)
    broken = "Breaks a rule: A on Mon 4 Jan at 08:00 runs 20 minutes into overtime."
    assert (code, "NOT A VALID PLAN" in out) == (1, True)
    assert broken in Path("again.html").read_text(encoding="utf-8")
    assert ("Broken rule", broken) in sheets("again.xlsx")["Summary"]
    assert all("NOT A VALID" in sheet.oddHeader.left.text for sheet in openpyxl.load_workbook("again.xlsx"))
    assert {row["broken_rules"] for row in csv_rows(Path("again.csv"))} == {broken}
    assert orsched.load_schedule("again.json").warnings_of("broken_rule") == (broken,)
    assert command("run", "week.json", "--from", "again.xlsx", *QUICK, "--out", "mended.json").code == 0
    assert command("check", "week.json", "mended.json").code == 0


def test_printing_again_works_out_times_and_totals_and_moves_nobody():
    with edited("plan.xlsx") as rows:
        del rows[0]
    code, out, _ = command("print", "week.json", "plan.xlsx", "--json")
    again = orsched.load_schedule(json.loads(out))
    assert (code, again.objective, again.bound, again.blocks[0].surgeries[0].start) == (0, 5, 8, "08:00")
    assert (lists_of(again), again.plan_version != PLAN.plan_version) == (WRITTEN | {MORNING: "bc"}, True)
    assert command("print", "week.json", "plan.xlsx", "--out", "plan.xlsx").code == 2


def test_a_cancellation_is_a_change_from_the_times_that_patients_were_told():
    week = evolve(WEEK, patients=WEEK.patients[1:6])
    plan = orsched.replan(week, orsched.load_schedule("plan.xlsx", week), effort=2)
    assert {c.patient: c.before.start for c in plan.changes} == {"a": "08:00", "b": "09:10", "c": "10:20"}


def test_the_workbook_needs_no_instance_beside_the_tables():
    copy_case("hand-edit")
    assert command("run", *TABLES, *QUICK, "--out", "plan.xlsx", "--out", "plan.csv").code == 0
    assert "keeps every rule: 2 patients" in command("check", "plan.xlsx", *TABLES).out
    assert "No changes" in command("run", *TABLES, *QUICK, "--from", "plan.xlsx").out
    assert "read from its .json or .xlsx" in command("check", "plan.csv", *TABLES).err


def test_a_workbook_of_the_first_release_gives_its_lists_and_settings():
    copy_case("beds-carry-over")
    week = orsched.load_tables(patients="p1.csv", blocks="b1.csv", wards="w.csv", start_date="2027-01-04")
    read, plan = (orsched.load_schedule(SAMPLES / f"plan-v1.{end}", week) for end in ("xlsx", "json"))
    assert (read.blocks, read.settings.policy, read.settings.extra_weekend_beds) == (
        plan.blocks,
        "open",
        "50%",
    )
