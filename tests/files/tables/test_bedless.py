"""Stays with no wards are planned with beds unlimited, whatever their header."""

from pathlib import Path

import openpyxl
import pytest

import orsched
from cli_runner import command
from plan_files import QUICK, TABLES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("b.csv").write_text("room,day,start,minutes\n1,Fri,08:00,240\n")


def run(headers, *options):
    cells = ",2" * len(headers.split(","))
    Path("p.csv").write_text(f"id,specialty,duration,{headers}\na,eyes,60{cells}\nb,ears,60{cells}\n")
    return command("run", *TABLES, *QUICK, "--policy", "open", *options)


@pytest.mark.parametrize(
    "words",
    [
        ["LOS"],
        ["Length of stay (nights)"],
        ["Expected hospital stay"],
        ["Opnameduur,Nights"],
        ["Opnameduur", "--column", "los=Opnameduur"],
        ["Ziekenhuis ligduur"],
        ["Opnameduur,ICU nights"],
        ["LOS,ICU nights"],
        ["Nights before"],
    ],
)
def test_beds_are_unlimited_and_no_figure_counts_them(words):
    result = run(*words, "--simulate", *(f"--out=plan.{kind}" for kind in ("json", "html", "xlsx")))
    assert result.code == 0, result.err
    plan = orsched.load_schedule("plan.json")
    assert (plan.metrics.scheduled, plan.metrics.bed_use) == (2, None)
    assert "beds are taken as unlimited" in " ".join(plan.warnings_of("assumption"))
    shown = result.out + Path("plan.html").read_text("utf-8")
    shown += str(list(openpyxl.load_workbook("plan.xlsx")["Wards"].values))
    assert "1000000" not in shown.replace(",", "")
    assert "Open beds in use" not in shown
