"""Opens files and folders, and finds the sheet that holds each table."""

from contextlib import suppress
from pathlib import Path

from orsched.files.source import faults_in, file_bytes
from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import NO_ASK, Ask, Grid, UnreadableError, squeezed
from orsched.files.tables.formats.delimited import read_delimited
from orsched.files.tables.formats.workbooks import SIGNATURES, read_workbook
from orsched.files.tables.structure.grids import is_grid
from orsched.files.tables.structure.layout import header_row
from orsched.files.tables.structure.table import Table
from orsched.files.tables.vocabulary import HEADERS, SHEETS
from orsched.model.errors import Fault, InputError
from orsched.model.kinds import FaultKind

SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"
_TABLE_NAMED = {squeezed(name): table for table, names in SHEETS.items() for name in names.split(",")}


def table_files(folder: Path) -> list[tuple[str | None, Path]]:
    """The folder's spreadsheets, each with the table that its name stands for."""
    with faults_in(folder):
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
    # Office programs keep a lock file beside an open one.
    return [(_TABLE_NAMED.get(squeezed(p.stem)), p) for p in files if not p.name.startswith(("~", "."))]


def instance_grids(
    source: Path, options: TableOptions, replaced: set[str]
) -> tuple[dict[str, Grid], list[str]]:
    """The tables of a workbook or folder, and the names of the sheets or files that are none."""
    found: list[tuple[str | None, str, Grid | Path]]
    if source.is_dir():
        found = [(table, path.name, path) for table, path in table_files(source)]
    else:
        sheets = _read(source, options)
        if sheets and sheets[0].separator:
            cause = "is one table, not a whole instance; give it as --patients, with --blocks"
            raise _refusal(source, cause, "wrong_format")
        chosen = {
            _sheet(source, sheets, name).sheet: t for t, name in options.sheets.items() if t not in replaced
        }
        usual = {name: table for name, table in _TABLE_NAMED.items() if table not in chosen.values()}
        found = [(chosen.get(s.sheet) or usual.get(squeezed(s.sheet)), s.sheet, s) for s in sheets]
    grids: dict[str, Grid] = {}
    labels: dict[str, str] = {}
    for table, label, holder in found:
        if table is None or table in replaced:
            continue
        if labels.setdefault(table, label) != label:
            cause = f"both {labels[table]!r} and {label!r} hold {table}; rename or remove one"
            raise _refusal(source, cause, "ambiguous")
        grid = holder if isinstance(holder, Grid) else table_grid(holder, table, options)
        if grid.rows:
            grids[table] = grid
    missing = [table for table in ("patients", "blocks") if table not in {*grids, *replaced}]
    if missing:
        kind, has = "file" if source.is_dir() else "sheet", ", ".join(repr(label) for _, label, _ in found)
        raise InputError(
            Fault(
                f"has no filled {kind} named {t.title()} (found: {has or 'none'}); add one or give --{t}",
                file=str(source),
                kind="missing_table",
                option=t,
            )
            for t in missing
        )
    return grids, [label for table, label, _ in found if table is None]


def table_grid(file: Path, table: str, options: TableOptions) -> Grid:
    """The one sheet of the file that holds the table."""
    sheets = _read(file, options)
    if table in options.sheets:
        sheets = [_sheet(file, sheets, options.sheets[table])]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets and table in ("patients", "blocks", "wards"):
        raise _refusal(file, "is empty: it has not even a header", "missing_table")
    named = [sheet for sheet in sheets if _TABLE_NAMED.get(squeezed(sheet.sheet)) == table]
    sheets = named or sheets or [Grid(str(file), "", {})]
    if len(sheets) > 1 and table in HEADERS:
        fits = [header_row(sheet, table, options.columns.values())[1] for sheet in sheets]
        sheets = [
            sheet for sheet, fit in zip(sheets, fits, strict=True) if 2 * fit > max(fits) or not max(fits)
        ]
    if len(sheets) > 1:
        names = ", ".join(repr(sheet.sheet) for sheet in sheets)
        raise _refusal(
            file,
            f'the sheets {names} could each hold {table}; choose with --sheet {table}="SHEET"',
            "ambiguous",
            Ask("sheets", tuple(f"{table}={sheet.sheet}" for sheet in sheets)),
        )
    return sheets[0]


def likely_table(file: Path) -> str | None:
    """The table that a spreadsheet seems to hold, by name or else by headers. None if it has several."""
    sheets = [sheet for sheet in _read(file, TableOptions()) if sheet.rows]
    named = {_TABLE_NAMED.get(squeezed(sheet.sheet)) for sheet in sheets} - {None}
    if len(named) > 1:
        return None
    if known := _TABLE_NAMED.get(squeezed(file.stem)) or next(iter(named), None):
        return known

    if any(map(is_grid, sheets)):
        return "blocks"

    def fields(table: str) -> set[str]:
        with suppress(InputError):
            return {field for sheet in sheets for field in Table(table, sheet, TableOptions()).columns}
        return set()

    waiting = fields("patients") & {"duration", "priority", "urgency", "listed", "waited", "due_day"}
    if not waiting and fields("census") >= {"ward", "procedure", "operated_on"}:
        return "census"
    if fields("patients") & {"procedure", "priority", "urgency", "listed"}:
        return "patients"
    # A waiting list has a field for nearly any header, so it loses a tie.
    fits = {table: (len(fields(table)), -len(HEADERS[table])) for table in HEADERS if table != "census"}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best][0] > 1 else "patients"


def _sheet(file: Path, sheets: list[Grid], name: str) -> Grid:
    fits = [s for s in sheets if s.sheet == name] or [
        s for s in sheets if squeezed(s.sheet) == squeezed(name)
    ]
    if not fits:
        names = ", ".join(repr(sheet.sheet) for sheet in sheets if sheet.sheet)
        raise _refusal(
            file, f"has no sheet {name!r}" + (f"; its sheets are {names}" if names else ""), "missing_table"
        )
    return fits[0]


def _read(file: Path, options: TableOptions) -> list[Grid]:
    """By content, not extension: hospital systems often export text under the name .xls."""
    with faults_in(file):
        if not (data := file_bytes(file)):
            raise InputError("is empty: it has not even a header", "missing_table")
        if data.startswith(SIGNATURES):
            return read_workbook(str(file), data)
        return [read_delimited(str(file), data, options.encoding)]


def _refusal(file: Path, cause: str, kind: FaultKind, ask: Ask = NO_ASK) -> InputError:
    return InputError([UnreadableError(cause, kind, ask).fault("", str(file))])
