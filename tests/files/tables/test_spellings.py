"""The same facts, as other hospitals type them."""

import openpyxl
import pytest

from builders import MONDAY
from orsched import Pin
from spreadsheets import table, workbook


@pytest.mark.parametrize(
    "cell",
    [
        "Lee (with Shah)",
        "Lee (Shah)",
        "Lee (+ Shah)",
        "Lee - Shah",
        "Lee w/ Shah",
        "Lee met Shah",
        "Lee, asst: Shah",
    ],
)
def test_a_second_surgeon_in_the_cell_is_needed(desk, cell):
    first = desk.load(table("Surgeon", cell, "Shah")).patients[0]
    assert (first.surgeon, first.needs) == ("Lee", ("Shah",))


@pytest.mark.parametrize("cell", ["Lee (locum)", "Lee - Urology"])
def test_a_remark_beside_a_surgeon_is_no_second_one(desk, cell):
    assert desk.values("needs", table("Surgeon", cell, "Shah")) == [(), ()]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ("ma|wo|vr", [0, 2, 4]),
        ("Ma|Di|Do", [0, 1, 3]),
        ("ma-vr", [0, 1, 2, 3, 4]),
        ("Lu|Ma|Je|Di", [0, 1, 3, 6]),
        ("Lu|Mi|Vi|Do", [0, 2, 4, 6]),
        ("Mo|Di|Do", [0, 1, 3]),
        ("Mondays|dienstags|quintas", [0, 1, 3]),
    ],
)
def test_short_and_plural_weekdays(desk, cells, days):
    blocks = "room,day,minutes\n" + "".join(f"A,{cell},240\n" for cell in cells.split("|"))
    assert [block.day for block in desk.load(blocks=blocks).blocks] == days


def test_two_letters_that_nothing_settles_are_refused(desk):
    assert "'ma'" in desk.fault(blocks="room,day,minutes\nA,ma,240\n")


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("until 6 Jan", (0, 1, 2)),
        ("jusqu'au 5 janvier", (0, 1)),
        ("from 8 Jan", (4, 5, 6)),
        ("ab 2027-01-10", (6,)),
        ("from 5 to 6 Jan", (1, 2)),
        ("from Tue to Wed", (1, 2)),
        ("until 2026-12-20", ()),
    ],
)
def test_an_absence_with_one_end(desk, cell, days):
    assert desk.values("unavailable", table("Indisponibilités", cell)) == [days]


def test_a_date_that_is_not_confirmed_pins_nobody(desk):
    text = table("OP-Termin\tTermin bestätigt", "2027-01-04\tja", "2027-01-04\tnein")
    assert desk.values("pin", text) == [Pin(day=0), None]


@pytest.mark.parametrize(
    "remark", ["Bank holiday - no list", "Theatre closed for maintenance", "Sala chiusa"]
)
def test_a_remark_that_closes_a_session_is_not_planned_over(desk, remark):
    blocks = f"room,day,minutes,Comments\nA,Mon,240,{remark}\nA,Tue,240,\n"
    assert desk.question(blocks=blocks).option == "statuses"
    week = desk.load(blocks=blocks, statuses=[f"{remark}=skip"], start_date=MONDAY)
    assert [block.day for block in week.blocks] == [1]


def test_a_spanish_export(desk):
    week = desk.load(
        "Episodio;NHC;Apellido 1;Apellido 2;Nombre;F. Nacimiento;Duración;Situación;Fecha de baja\n"
        "E1;7;Gil;Paz;Ana;13/02/1950;60;Pendiente;\n"
        "E2;7;Gil;Paz;Ana;13/02/1950;60;Pendiente;20/12/2026\n"
    )
    (kept,) = week.patients
    assert (kept.id, kept.person) == ("E1", "7")
    assert kept.details == {"name": "Gil Paz, Ana", "birth date": "13/02/1950"}


def test_a_row_that_is_struck_through_is_named_in_the_plan(desk):
    path = workbook(desk.folder / "list.xlsx", Patients=[["id", "duration"], ["A", 60], ["B", 60]])
    book = openpyxl.load_workbook(path)
    book.active["A2"].font = openpyxl.styles.Font(strike=False, bold=True)
    book.active["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(path)
    (note,) = (note for note in desk.load(path).notes if note.kind == "doubtful_data")
    assert "Struck through" in note and note.endswith("row 3.")


@pytest.mark.parametrize(
    ("header", "cells", "named"),
    [
        ("Comments", "needs ICU bed|lovely lady|not before 7 Jan|first on list", "bear on it: row 2, 4, 5."),
        ("Bemerkung", "donnerstags|nett", "bear on it: row 2."),
        ("Procedure", "CANCELLED - hernia|Deceased donor transplant|Hernia (on hold)", "a status: row 2, 4."),
        ("Clinical coding", "P2|P4|P2", "limit the plan: 'Clinical coding'"),
        ("Frail", "0|1", "limit the plan: 'Frail'"),
        ("Triage", "Red|Green", "limit the plan: 'Triage'"),
        ("Surgeon", "Lee|Mr J Lee|Shah", "same time: 'Lee' and 'Mr J Lee'."),
        ("Surgeon", "Abc, Lee|Lee, Shah|Xyz, Shah", "same time: 'Abc, Lee' and 'Lee, Shah'."),
    ],
)
def test_what_is_not_obeyed_is_named_in_the_plan(desk, header, cells, named):
    assert named in " ".join(desk.load(table(header, *cells.split("|"))).notes)
