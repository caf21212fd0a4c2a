"""Cells that calamine reads otherwise than a user sees them."""

import zipfile

import pytest
import xlsxwriter


def cell(text=None, attributes=""):
    paragraph = "" if text is None else f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>"


def texts(*words, attributes=""):
    return "".join(cell(word, f'office:value-type="string" {attributes}') for word in words)


def row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods(folder, *rows):
    with zipfile.ZipFile(path := folder / "list.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="List">{"".join(rows)}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    return path


def test_a_surgeon_merged_down_two_rows_of_an_ods_file_has_both(desk, tmp_path):
    margin = cell(attributes='table:number-columns-repeated="2"')
    path = ods(
        tmp_path,
        row(cell(), repeated=3),
        row(margin, texts("id", "surgeon", "duration")),
        row(margin, texts("A"), texts("Rossi", attributes='table:number-rows-spanned="2"'), texts("60")),
        row(margin, texts("B"), "<table:covered-table-cell/>", texts("60")),
        row(margin, texts("C"), cell(), texts("60")),
        row(cell(attributes='table:number-columns-repeated="16384"'), repeated=1_000_000),
    )
    assert desk.values("surgeon", path) == ["Rossi", "Rossi", None]


ERROR = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
ZERO = 'office:value-type="float" office:value="0"'


@pytest.mark.parametrize(
    ("shown", "attributes", "cause"),
    [
        ("#DIV/0!", ERROR, "the spreadsheet error #DIV/0!"),
        ("Err:502", ERROR, "the spreadsheet error"),
        (None, "", "a formula with no result"),
        (None, ZERO, "a formula with no result"),
    ],
)
def test_an_ods_formula_without_a_value_is_refused(desk, tmp_path, shown, attributes, cause):
    formula = cell(shown, f'table:formula="of:=1+1" {attributes}')
    path = ods(tmp_path, row(texts("id", "duration", "los")), row(texts("A", "60"), formula))
    assert f"sheet List, row 2, column C (los): holds {cause}" in desk.fault(path)


def test_an_ods_formula_may_give_zero_or_nothing(desk, tmp_path):
    zero, nothing = cell("0", f'table:formula="of:=1-1" {ZERO}'), cell("", 'table:formula="of:=T(1)"')
    rows = row(texts("id", "duration", "los")), row(texts("A", "60"), zero), row(texts("B", "60"), nothing)
    assert desk.values("los", ods(tmp_path, *rows)) == [0, 0]


def test_an_ods_cell_in_the_far_corner_is_refused(desk, tmp_path):
    far = row(cell(attributes='table:number-columns-repeated="1000"'), texts("x"))
    path = ods(tmp_path, row(texts("id")), row(cell(), repeated=31_000), far)
    assert "far outside the table" in desk.fault(path)


def xlsx(folder, header, values, *, result=0, calculation="auto", **options):
    with xlsxwriter.Workbook(path := folder / "list.xlsx", options) as book:
        book.set_calc_mode(calculation)
        sheet = book.add_worksheet("List")
        sheet.write_row(0, 0, header)
        sheet.write_row(1, 0, values[:-1])
        if isinstance(last := values[-1], str):
            sheet.write_formula(1, len(values) - 1, last, None, result)
        else:
            sheet.write_number(1, len(values) - 1, last, book.add_format({"num_format": "hh:mm"}))
    return path


STAY = ["id", "duration", "los"], ["A", 60, "=1+1"]


@pytest.mark.parametrize("calculation", ["auto", "manual"])
def test_the_zero_of_a_formula_that_was_never_calculated_is_refused(desk, tmp_path, calculation):
    fault = desk.fault(xlsx(tmp_path, *STAY, calculation=calculation))
    assert "sheet List, row 2, column C (los): holds a formula with no result" in fault


def test_a_formula_that_was_given_its_result_is_read(desk, tmp_path):
    assert desk.values("duration", xlsx(tmp_path, ["id", "duration"], ["A", "=2*30"], result=60)) == [60]


def test_a_calculated_zero_is_read(desk, tmp_path):
    with (
        zipfile.ZipFile(xlsx(tmp_path, *STAY)) as written,
        zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved,
    ):
        for name in written.namelist():
            saved.writestr(name, written.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert desk.values("los", tmp_path / "saved.xlsx") == [0]


BLOCK = ["A", "2027-01-04", "16:00"]


@pytest.mark.parametrize(("column", "minutes"), [("end", 480), ("minutes", 1440)])
class TestMidnight:
    @pytest.mark.parametrize(("value", "date_1904"), [(1, False), (1, True), (1 - 1e-12, False)])
    def test_in_xlsx(self, desk, tmp_path, column, minutes, value, date_1904):
        path = xlsx(tmp_path, ["room", "day", "start", column], [*BLOCK, value], date_1904=date_1904)
        assert desk.load(blocks=path).blocks[0].minutes == minutes

    def test_in_ods(self, desk, tmp_path, column, minutes):
        time = cell("24:00", 'office:value-type="time" office:time-value="PT24H00M00S"')
        path = ods(tmp_path, row(texts("room", "day", "start", column)), row(texts(*BLOCK), time))
        assert desk.load(blocks=path).blocks[0].minutes == minutes
