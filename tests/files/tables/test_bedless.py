"""Stays with no wards: refused where the first release refused them, and else planned with beds unlimited."""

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
    ],
)
def test_the_first_release_s_refusal_stands(words):
    result = run(*words)
    assert (result.code, "give --wards FILE, or plan without beds" in result.err) == (2, True)


@pytest.mark.parametrize("headers", ["Ziekenhuis ligduur", "Opnameduur,ICU nights", "Nights before"])
def test_a_column_that_it_did_not_read_gets_unlimited_beds_and_no_figure_counts_them(headers):
    result = run(headers, "--simulate", *(f"--out=plan.{kind}" for kind in ("json", "html", "xlsx")))
    plan = orsched.load_schedule("plan.json")
    assert (plan.metrics.scheduled, plan.metrics.bed_use) == (2, None)
    assert "beds are taken as unlimited" in " ".join(plan.warnings_of("assumption"))
    shown = result.out + Path("plan.html").read_text("utf-8")
    shown += str(list(openpyxl.load_workbook("plan.xlsx")["Wards"].values))
    assert "1000000" not in shown.replace(",", "")
    assert "Open beds in use" not in shown
