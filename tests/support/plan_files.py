"""Runs the small hospitals of `cases`, and edits a plan's workbook as a planner would."""

import csv
import shutil
from contextlib import contextmanager
from pathlib import Path

import openpyxl

from places import CASES

TABLES = "--patients", "p.csv", "--blocks", "b.csv", "--start-date", "2027-01-04"
QUICK = "--effort", "2"


def copy_case(name):
    shutil.copytree(CASES / name, Path.cwd(), dirs_exist_ok=True)


def lists_of(plan):
    return {(b.room, b.day, b.start): "".join(s.patient for s in b.surgeries) for b in plan.blocks}


@contextmanager
def edited(path):
    """The rows of the sheet Lists, as dictionaries by heading. What is done to them is saved."""
    book = openpyxl.load_workbook(path)
    sheet = book["Lists"]
    header, *values = sheet.values
    rows = [dict(zip(header, row, strict=True)) for row in values]
    yield rows
    header = list(dict.fromkeys([*header, *(name for row in rows for name in row)]))
    sheet.delete_rows(1, sheet.max_row)
    for number, cells in enumerate([header, *([row.get(name) for name in header] for row in rows)], 1):
        for column, cell in enumerate(cells, 1):
            sheet.cell(number, column, cell)
    book.save(path)


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
