"""The commands, given spreadsheets."""

import json

import openpyxl
import pytest

import orsched
from cli_runner import command

TABLES = "--patients", "list.csv", "--blocks", "blocks.csv", "--column", "duration=Kesto"
QUICK = "--effort", 1, "--threads", 1


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text("Case ID,Kesto\n007,100\n008,100\n009,300\n")
    (tmp_path / "blocks.csv").write_text("room,date,start,end\nA,2027-01-04,08:00,12:00\n")


def test_a_plan_from_bare_tables_can_be_checked_and_explained():
    run = command("run", *TABLES, *QUICK, "--json", "--out", "plan.json")
    assert (run.code, json.loads(run.out)["objective"]) == (0, 2)
    assert "duration = 'Kesto'" in run.err
    assert command("check", "plan.json", *TABLES).code == 0
    assert command("check", "plan.json", *TABLES, "--turnover", 60).code == 1
    explained = command("explain", "plan.json", "009", *TABLES)
    assert explained.code == 0 and "009" in explained.out


def test_the_template_has_a_note_on_every_column_and_can_be_planned():
    assert command("template").code == 0
    *tables, settings = openpyxl.load_workbook("week.xlsx")
    assert all(cell.comment for sheet in tables for cell in sheet[1])
    assert all(cell.comment for cell in settings["A"][1:])
    assert command("run", "week.xlsx", *QUICK, "--out", "plan.json").code == 0
    assert command("check", "week.xlsx", "plan.json").code == 0


def test_urgent_first_works_from_a_list_of_classes(tmp_path):
    rows = "".join(f"R{k},4,900,50\n" for k in range(3))
    (tmp_path / "list.csv").write_text(f"id,urgency,days waiting,Kesto\nU,1,5,220\n{rows}")
    for option, left_out in ((), ["U"]), (("--urgent-first", 1), ["R0", "R1", "R2"]):
        plan = json.loads(command("run", *TABLES, *QUICK, "--json", *option).out)
        assert sorted(each["patient"] for each in plan["unscheduled"]) == left_out


def test_convert_goes_round():
    assert command("convert", *TABLES, "--out", "first.json").code == 0
    for source, out in ("first.json", "w.xlsx"), ("w.xlsx", "folder"), ("folder", "last.json"):
        assert command("convert", source, "--out", out).code == 0
    assert orsched.load("last.json") == orsched.load("first.json")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("run", *TABLES, "--out", "./list.csv"), "is an input"),
        (("run", ".", "--out", "blocks.csv"), "is an input"),
        (("template", "--out", "list.csv"), "already exists"),
        (("run", "list.csv"), "give it as --patients"),
        (("run", "--patients", "list.csv"), "give --blocks"),
        (("run", "--wards", "list.csv"), "give --patients"),
        (("run", "absent.xlsx"), "absent.xlsx: can't be read"),
        (("check", *TABLES), "SCHEDULE is missing"),
        (("convert", *TABLES, "--column", "duration", "--out", "x.json"), "FIELD=HEADER"),
    ],
)
def test_misuse_is_explained_and_harms_no_file(tmp_path, words, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = command(*words)
    assert result.code == 2 and cause in result.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
