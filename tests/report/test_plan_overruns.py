"""Every plan shows its chances of overrunning, and keeps its margin from one command to the next."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.files.tables.readers.settings import setting_named
from plan_files import QUICK, edited

# With a turnover of 20, a and b leave 50 minutes free, which is one standard deviation of their sum.
WEEK = instance(
    [
        patient("a", duration=90, duration_sd=30),
        patient("b", duration=80, duration_sd=40),
        patient("c", duration=110, priority=0.5),
        patient("d", duration=110, priority=0.4),
    ],
    [block(), block(day=1), block(day=2)],
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orsched.save(WEEK, "week.json")


def printed(lists, *options):
    orsched.export(WEEK, schedule(WEEK, lists), "given.json")
    return command("print", "week.json", "given.json", *options)


def test_every_format_has_the_chances_and_the_headline():
    shown = printed(["ab", "cd", ""], *(f"--out=plan.{kind}" for kind in ("json", "html", "xlsx", "csv"))).out
    plan, chances = orsched.load_schedule("plan.json"), pytest.approx([0.158655, 0.5], abs=1e-6)
    assert [entry.overrun_chance for entry in plan.blocks] == chances
    assert (plan.metrics.late_lists, plan.metrics.default_deviations) == (0.658655, 2)
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["overrun_chance"]) for row in rows[::2]] == chances
    book = openpyxl.load_workbook("plan.xlsx")
    assert [row[-1] for row in list(book["Lists"].values)[1::2]] == chances
    assert dict(book["Summary"].values)["Lists expected to overrun"] == "0.7 of 2"
    page = Path("plan.html").read_text("utf-8")
    assert "<b>0.7 of 2</b> lists are expected to overrun" in page
    assert "chance of overrunning 16%" in page
    assert "0.7 of 2 lists expected" in shown
    assert " 16% " in shown


@pytest.mark.parametrize(
    ("lists", "assumed", "advised"),
    [(["ab", "", ""], False, False), (["ab", "c", "d"], True, False), (["cd", "", ""], True, True)],
)
def test_a_plan_names_the_default_deviation_and_the_margin_only_where_they_matter(lists, assumed, advised):
    shown = printed(lists).out
    assert ("standard deviation of 20%" in shown, "--max-overrun" in shown) == (assumed, advised)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
@pytest.mark.parametrize("words", [("print", "week.json"), ("run", "week.json", *QUICK, "--from")])
def test_the_margin_is_carried(name, words):
    orsched.export(WEEK, schedule(WEEK, ["ab", "c", "d"], max_overrun=0.2), name)
    assert json.loads(command(*words, name, "--json").out)["settings"]["max_overrun"] == 0.2


def test_an_edit_that_eats_the_margin_is_told_by_every_command():
    orsched.export(WEEK, schedule(WEEK, ["ab", "c", ""], max_overrun=0.2), "plan.xlsx")
    with edited("plan.xlsx") as rows:
        rows.append({"Patient": "d"})
    for name, code in ("check", 1), ("print", 1), ("simulate", 0):
        result = command(name, "week.json", "plan.xlsx")
        assert result.code == code
        assert "chance of overrunning of at most 20%" in result.out + result.err
    mended = json.loads(command("run", "week.json", *QUICK, "--from", "plan.xlsx", "--json").out)
    assert max(entry["overrun_chance"] for entry in mended["blocks"]) <= 0.2


def test_the_template_keeps_a_margin():
    command("template")
    assert orsched.load("week.xlsx").defaults.max_overrun == "20%"


@pytest.mark.parametrize(
    "label",
    [
        *("Max overrun", "Rischio di sforamento", "Risco de atraso", "Riesgo de retraso"),
        *("Risque de dépassement", "Überziehungsrisiko", "Kans op uitloop"),
    ],
)
def test_the_setting_is_known_in_each_language(label):
    assert setting_named(label) == "max_overrun"
