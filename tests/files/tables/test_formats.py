"""Files as people and programs save them."""

import datetime
import re
import zipfile

import openpyxl
import pytest

from spreadsheets import workbook

CLEAN = """id,specialty,surgeon,priority,duration,mandatory
007,Urología,Dr Müller,1.5,90,yes
008,General,O'Brien,1200.25,120,no
009,General,O'Brien,0.75,45,no
"""
HEADER, *ROWS = CLEAN.splitlines()
BODY = "\n".join(ROWS) + "\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "one cp1252 byte": CLEAN.encode().replace("ü".encode(), b"\xfc"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title rows": 'Waiting list, week 1\nSpecialty,all\n\n"Printed, today"\n' + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,\n" for line in CLEAN.splitlines()),
    "footer": CLEAN + 'Total,,,1202.5,255,\n\nPrinted by the clinic, 4 Jan\n# notes; with a stray quote"\n',
    "unclosed quote in a footer": CLEAN + '"Not for circulation\n',
    "units row": f"{HEADER}\n,,,-,(min),\n{BODY}",
    "repeated header": f"{HEADER}\n{ROWS[0]}\n{HEADER}\n{ROWS[1]}\n{ROWS[2]}",
    "header case": f"{HEADER.upper().replace(',', ' , ')}\n{BODY}",
    "spaces": CLEAN.replace("Dr M", " Dr\xa0 M").replace(",45", ",\u200b45\xa0"),
    "respelt names": CLEAN.replace("009,General,O'Brien", "009,GENERAL.,O’brien"),
    "guarded ids": CLEAN.replace("007", '="007"').replace("008", "'008"),
    "spelt values": CLEAN.replace("90,yes", "1:30,TRUE")
    .replace("120,no", "2h,N")
    .replace("45,no", "45 min,"),
    "other language": "Paziente,Specialità,Chirurgo,Priorità,Durata prevista (min),Obbligatorio\n" + BODY,
}


def test_the_clean_file_reads_as_written(desk):
    first = desk.load(CLEAN).patients[0]
    assert (first.id, first.specialty, first.surgeon) == ("007", "Urología", "Dr Müller")
    assert (first.priority, first.duration, first.mandatory) == (1.5, 90, True)


@pytest.mark.parametrize("form", SAVED)
def test_a_messy_file_gives_the_same_instance(desk, form):
    assert desk.load(SAVED[form]) == desk.load(CLEAN)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Общая хирургия", "Урология", "Травматология и ортопедия"]),
        ("cp1250", ["Chirurgia ogólna", "Położnictwo i ciąża", "Chirurgia dziecięca małych"]),
        ("cp932", ["整形外科", "泌尿器科のセンター", "消化器外科"]),
    ],
)
def test_a_code_page_is_inferred_and_named(desk, encoding, names):
    text = "id,specialty,duration\n" + "".join(f"{k},{name},60\n" for k, name in enumerate(names))
    assert desk.values("specialty", text.encode(encoding)) == names
    assert f"read as {encoding}" in desk.notes


def test_a_guessed_code_page_is_noted_in_the_plan_without_its_sample(desk):
    week = desk.load("id,name,duration\n1,Müller,60\n".encode("cp1252"))
    assert "read as cp1252" in " ".join(week.notes)
    assert ("Müller" in desk.notes, "Müller" in " ".join(week.notes)) == (True, False)


def test_the_encoding_option_overrules_inference(desk):
    text = "id,surgeon,duration\n1,Dvořák,60\n".encode("cp1250")
    assert desk.values("surgeon", text, encoding="cp1250") == ["Dvořák"]


def test_every_skipped_row_is_named(desk):
    desk.load(SAVED["footer"])
    assert all(re.search(rf"Skipped as notes.* row {number}\b", desk.notes) for number in (5, 7, 8))


@pytest.mark.parametrize("last", ["P2,Urology,", "P2", "P2,Urology,to be confirmed", "Total hip,Urology,x"])
def test_an_unfinished_last_row_is_no_footer(desk, last):
    fault = desk.faults(f"id,specialty,duration\nP1,Urology,60\n{last}\n")[-1]
    assert fault.startswith("patients.csv: row 3, column C (duration)")


def test_an_unquoted_separator_is_refused(desk):
    assert "row 3: has more cells" in desk.fault("id,priority,duration\nA,1.5,60\nB,2,5,60\nC,0.5,60\n")


def test_stray_quotes_swallow_no_rows(desk):
    assert desk.values("id", 'id,duration,procedure\nA,60,"Biopsy\nB,60,x\nC,60,"Graft\n') == ["A", "B", "C"]
    assert "swallows" in desk.fault('id,duration,procedure\nA,60,"Biopsy\nB,60,Graft"\n')


def test_typed_cells_of_a_workbook(desk, tmp_path):
    rows = [
        ["List for January"],
        [],
        [None, "Case no", "Service", "Duration", "Deadline", "Must schedule"],
        [None, 7, "Urology", datetime.time(1, 30), datetime.datetime(2027, 1, 6), True],
        [None, 12.0, None, datetime.timedelta(minutes=45), None, False],
    ]
    path = workbook(tmp_path / "list.xlsx", Notes=[["Ask the ward first"]], Export=rows)
    book = openpyxl.load_workbook(path)
    book["Export"]["B4"].number_format = "000"
    book["Export"].merge_cells("C4:C5")
    book.save(path)
    found = [(p.id, p.specialty, p.duration, p.due_day, p.mandatory) for p in desk.load(path).patients]
    assert found == [("007", "Urology", 90, 2, True), ("12", "Urology", 45, None, False)]


def test_error_cells_and_unsaved_formulas_are_not_empty_cells(desk, tmp_path):
    rows = [["id", "duration", "los"], ["A", 60, "#N/A"], ["B", 60, "=1+1"]]
    error, formula = desk.faults(workbook(tmp_path / "list.xlsx", List=rows))
    assert error == "list.xlsx: sheet List, row 2, column C (los): holds the spreadsheet error #N/A"
    assert "row 3, column C (los): holds a formula with no result" in formula


def test_two_likely_sheets_need_a_choice(desk, tmp_path):
    path = workbook(
        tmp_path / "l.xlsx", Jan=[["id", "duration"], ["A", 60]], Feb=[["id", "duration"], ["B", 60]]
    )
    assert "--sheet patients=" in desk.fault(path)
    assert desk.values("id", path, sheets={"patients": "feb"}) == ["B"]


def test_an_ods_file(desk, tmp_path):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    time = '<table:table-cell office:value-type="time" office:time-value="PT01H30M00S"/>'
    rows = "".join(
        f"<table:table-row>{r}</table:table-row>" for r in (text("id") + text("duration"), text("01") + time)
    )
    with zipfile.ZipFile(path := tmp_path / "list.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="List">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    assert [(p.id, p.duration) for p in desk.load(path).patients] == [("01", 90)]


def test_text_that_is_named_xls(desk):
    assert desk.values("duration", desk.file("export.xls", "id\tduration\nA\t60\n")) == [60]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n ,\n", "is empty"),
        (b"PK\x03\x04 cut short", "can't be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "can't be opened as a workbook"),
        (b"<html><table>", "save it as XLSX or CSV"),
        (b"id,duration\n" + b"".join(b"%d,60\n" % k for k in range(21_000)), "at most 20,000"),
    ],
    ids=["empty", "blank", "xlsx", "xls", "html", "long"],
)
def test_an_unusable_file_is_named_with_its_cause(desk, content, cause):
    assert (fault := desk.fault(content)).startswith("patients.csv: ") and cause in fault


def test_a_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(desk, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "id", 1
    book.save(tmp_path / "far.xlsx")
    assert "far outside the table" in desk.fault(tmp_path / "far.xlsx")
