"""One table of a file: its columns by field, and the faults and notes that reading it gave."""

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import (
    NO_ASK,
    UNSAVED_FORMULA,
    AmbiguousError,
    Ask,
    Cell,
    Grid,
    UnreadableError,
    as_text,
    attempt,
    column_letter,
    is_error,
    is_nothing,
)
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure import layout
from orsched.files.tables.structure.body import headers_and_rows, uneven_rows, with_header
from orsched.files.tables.structure.columns import choose_columns, column_key, find_column, table_and_header
from orsched.files.tables.structure.evidence import CLOCKS
from orsched.files.tables.structure.faults import FaultLog, place
from orsched.files.tables.structure.headers import place_among, stated_unit
from orsched.files.tables.values import choices, numbers
from orsched.model.errors import Fault, InputError
from orsched.model.kinds import FaultKind, NoteKind, Other, SetAsideKind
from orsched.model.notice import Notice
from orsched.model.reading import SetAside
from orsched.model.validation import MAX_ROWS

T = TypeVar("T")

_KEY_FIELDS = {
    "patients": "duration",
    "blocks": "day",
    "wards": "beds",
    "resources": "count",
    "turnover": "other_surgeon",
}
_NUMERIC_FIELDS = "priority", "duration", "duration_sd", "los", "waited", "minutes", "beds", "max_minutes"
# A patient is better planned without one of these than set aside for it.
_MAY_BE_LOST = "los", "urgency", "priority", "listed", "waited"
_NO_HEADER = "no row looks like a header, so name columns by their letters"
_NAMING_FIELDS = "id", "room", "day"


class Table:
    """`notes` are for whoever reads the plan."""

    def __init__(self, name: str, grid: Grid, options: TableOptions) -> None:
        self.name = name
        self.notes: list[Notice] = []
        self.defaults: list[str] = []
        self.left_out: list[SetAside] = []
        self.rows_left_out: list[list[Cell]] = []  # one for each of those
        # By row and path in the instance: the field that a value came from, where its name doesn't tell.
        self.origins: dict[tuple[str | int, ...], str] = {}
        self.record_rows: list[int] | None = None  # the row of each record, if they aren't one to one
        self.scored: set[int] = set()  # rows whose score comes from a class or a due date
        self.heeded: set[int] = set()  # spare columns that a filter uses or a note names
        self.picked: set[int] = set()  # columns in which --only has chosen the values that count
        # A lost session, absence or closure would change the plan for everyone.
        self._log = FaultLog(grid.file, rows_can_go=name == "patients")
        self._given_up: set[str] = set()
        self._lenient = name == "patients" and options.skip_bad_rows
        grid, self.header_number = with_header(grid, name, options.columns.values())
        self.grid = grid
        self.headers, self._rows = headers_and_rows(grid, self.header_number, self.note)
        self._drop([number for number, row in self._rows.items() if layout.is_remark(row)])
        named = (header for table, header in map(table_and_header, options.ignore) if table == name)
        self.dismissed = {k for header in named if (k := find_column(header, self.headers)) is not None}
        choice = choose_columns(
            name, self.headers, list(self._rows.values()), options.columns, self.dismissed
        )
        self.hours = choice.hours
        self.columns, self.mapped, self.vague = choice.columns, choice.mapped, choice.vague
        self.settled = choice.settled
        self._rivals = choice.notes
        self.notes += choice.notes.values()
        self.heeded |= choice.notes.keys()
        for field, (cause, ask) in choice.doubts.items():
            self.give_up(field, cause, "ambiguous", ask)
        if (key := _KEY_FIELDS.get(name, "")) in self.columns:
            self._drop(layout.footer_rows(self._rows, self.columns[key]))
        self._every_row = list(self._rows.values())
        for number, cause in uneven_rows(grid, self.header_number, self._rows):
            self._log.record(number, None, Fault(cause, self._place(number), kind="malformed_file"))
        proven = numbers.decimal_mark(cell for field in _NUMERIC_FIELDS for cell in self.cells(field))
        self.mark = options.decimal or proven or self._usual_mark()
        self._add_hours()
        for field in ("minutes",) if options.duration_unit else ("minutes", "duration"):
            self.write(field, [numbers.with_colon(cell, self.header(field)) for cell in self.cells(field)])

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]] if field in self else ""

    def label(self, column: int) -> str:
        return repr(self.headers[column]) if self.headers[column] else f"column {column_letter(column)}"

    def handle(self, column: int) -> str:
        """How an option names the column."""
        header = self.headers[column]
        plain = find_column(header, self.headers) == column and not {*"=;"} & {*header}
        return header if plain else column_letter(column)

    @property
    def keys_taken(self) -> set[str]:
        """The keys of --column that would replace a column, and not add one."""
        return {field.replace(" ", "") for field in (*self.columns, *self.settled)}

    @property
    def headers_told(self) -> str:
        told = f"row {self.header_number} has the headers {self.quoted_headers}"
        return told if self.header_number else _NO_HEADER

    @property
    def hours_told(self) -> list[str]:
        return [f"{self.label(h)} and {self.label(m)} are added up." for m, h in self.hours.items()]

    @property
    def quoted_headers(self) -> str:
        return ", ".join(repr(header) for header in self.headers if header) or "none"

    def unit(self, field: str) -> str | None:
        return stated_unit(self.header(field))

    def cells(self, field: str) -> list[Cell]:
        return self.column(self.columns[field]) if field in self else [None] * len(self)

    def column(self, column: int) -> list[Cell]:
        return [row[column] for row in self._rows.values()]

    def respell(self, field: str, spell: Callable[[list[Cell]], list[Cell]]) -> None:
        """Replace the cells of a column that can only be understood as a whole."""
        self.write(field, spell(self.cells(field)))

    def write(self, field: str, cells: Sequence[Cell]) -> None:
        if field in self:
            for row, cell in zip(self._rows.values(), cells, strict=True):
                row[self.columns[field]] = cell

    def add_column(self, field: str, header: str) -> None:
        """An empty one, for what the file writes within other cells."""
        self.columns[field] = len(self.headers)
        self.grid = evolve(self.grid, width=self.grid.width or len(self.headers))
        self.headers.append(header)
        for row in self._every_row:
            row.append(None)

    def evidence(self, field: str) -> list[Cell]:
        """Its cells with those of the rows set aside, which still show how the file writes its dates."""
        return [row[self.columns[field]] for row in self._every_row] if field in self else []

    def family(self, field: str) -> list[str]:
        """The field, and `status 2` and so on for its further columns."""
        return [each for each in self.columns if each.split()[0] == field]

    def find(self, listing: str, *shared: str) -> int | None:
        """The spare column, or that of a `shared` field, whose header comes first in the listing."""
        free = [*(k for k, _ in self.spare_columns()), *(self.columns[f] for f in shared if f in self)]
        fits = [(place, k) for k in free if (place := place_among(self.headers[k], listing)) is not None]
        return min(fits)[1] if fits else None

    def row_id(self, row: int) -> str:
        """Its id; a session has none, and goes by its row, room and day."""
        number = self.row_numbers[row]
        id, *session = (
            as_text(self._rows[number][self.columns[f]]) if f in self else "" for f in _NAMING_FIELDS
        )
        return id or f"row {number}" + (f" ({' on '.join(filter(None, session))})" if session[-1] else "")

    def set_aside(self, reasons: Mapping[int, str], kind: SetAsideKind) -> None:
        """Take rows out of the table, with their faults. Do so before its columns are read."""
        self.left_out += [SetAside(self.name, self.row_id(k), reasons[k], kind) for k in sorted(reasons)]
        self.rows_left_out += [self._rows[self.row_numbers[k]] for k in sorted(reasons)]
        self._remove({self.row_numbers[k] for k in reasons})

    def split_off(self, reasons: Mapping[int, str], kind: SetAsideKind) -> "Table":
        """Set rows aside, and return them as a table whose faults and notes count as this one's."""
        part = copy.copy(self)
        part.row_numbers = [self.row_numbers[k] for k in sorted(reasons)]
        part._rows = {number: self._rows[number] for number in part.row_numbers}
        self.set_aside(reasons, kind)
        return part

    def drop_summaries(self) -> None:
        self._drop(layout.summary_rows(self._rows, self.columns))

    def ensure_plannable(self) -> None:
        if len(self) > MAX_ROWS.get(self.name, len(self)) + 100:
            most = f"orsched plans at most {MAX_ROWS[self.name]:,} {self.name}"
            cause = f"has {len(self):,} rows; {most}. Pick some with --only HEADER=VALUE"
            raise InputError([Fault(cause, self._place(), self.grid.file, kind="too_large", option="only")])

    def has_values(self, field: str) -> bool:
        return not all(map(is_nothing, self.cells(field)))

    def read(self, field: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """A value for each row; None where the cell is at fault, is empty or says so."""
        values: list[T | None] = []
        failed: dict[int, UnreadableError] = {}
        for row, cell in enumerate(self.cells(field)):
            values.append(None)
            try:
                if is_error(cell) and cell == UNSAVED_FORMULA:
                    raise UnreadableError(
                        "holds a formula with no result; open the workbook, recalculate it"
                        " (Ctrl+Shift+F9 in LibreOffice) and save it",
                        "spreadsheet_error",
                    )
                if is_error(cell):
                    raise UnreadableError(f"holds the spreadsheet error {cell}", "spreadsheet_error")
                if not is_nothing(cell):
                    values[row] = parse(cell)
            except UnreadableError as error:
                failed[row] = error
        cells = self.cells(field) if failed and self.name == "patients" else []
        # If most of a column fails, it is misunderstood.
        spared = self._lenient and field in _MAY_BE_LOST and len(failed) <= sum(v is not None for v in values)
        unknown = []
        for row, failure in failed.items():
            if (spared and failure.kind != "ambiguous") or (cells and choices.is_unknown(cells[row])):
                unknown.append(row)
                continue
            self.refuse(row, field, str(failure), failure.kind, failure.ask)
            if isinstance(failure, AmbiguousError):
                self._given_up.add(field)
        self.note_rows(f"Not known, so {self.header(field)!r} is taken as empty", unknown, "doubtful_data")
        return values

    def read_or_ignore(self, field: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """For a column that a plan can do without: one bad cell sets all of it aside, with a note."""
        values = self.read(field, parse)
        if not (faults := self._log.take_field(field)):
            return values
        self.note(f"A column is ignored for {faults[0].place}: {faults[0].cause}.", "ignored_column")
        self.heeded.add(self.columns[field])
        self.ignore(field)
        return [None] * len(self)

    def spare_columns(self) -> list[tuple[int, str]]:
        """Those that no field has taken and nobody has dismissed, with their headers."""
        gone = {*self.columns.values(), *self.dismissed, *self.hours.values()}
        return [(k, header) for k, header in enumerate(self.headers) if k not in gone]

    def origin(self, row: int, path: Sequence[str | int]) -> str:
        """The field that gave the value at this path in the row's record."""
        usual = "_".join(map(str, path)) if path[0] == "pin" else str(path[0])
        return self.origins.get((row, *path), usual)

    def note(self, text: str, kind: NoteKind = "assumption") -> None:
        if text not in self.notes:
            self.notes.append(Notice(text, kind))

    def note_rows(self, text: str, rows: Sequence[int], kind: NoteKind = "assumption") -> None:
        if rows:
            self.note(f"{text}: row {some(self.row_numbers[row] for row in rows)}.", kind)

    def ignore(self, *fields: str) -> None:
        self.columns = {field: column for field, column in self.columns.items() if field not in fields}

    def forget_rival(self, column: int) -> None:
        """Take back the note that it was passed over."""
        self.notes = [note for note in self.notes if note is not self._rivals.get(column)]

    def pass_over(self, field: str, why: str) -> None:
        """Ignore a column that may not mean what its header suggests, and say so in the plan."""
        self.note(f"{self.header(field)!r} is not read, {why}.", "ignored_column")
        self.heeded.add(self.columns[field])
        self.ignore(field)

    def require(self, field: str, alternative: str = "", ask: Ask | None = None) -> None:
        if field not in self and len(self):
            key = column_key(self.name, field)
            fix = f'Name it with --column {key}="HEADER"{alternative}'
            cause = f"no column for {field}; {self.headers_told}"
            spare = (k for k, header in self.spare_columns() if header or any(self.column(k)))
            ask = ask or Ask("columns", tuple(f"{key}={self.handle(k)}" for k in spare))
            self.give_up(field, f"{cause}. {fix}", "missing_column", ask)

    def without(self, field: str) -> Ask:
        """The answer that reads no column for the field."""
        return Ask("columns", (f"{column_key(self.name, field.split()[0])}=",))

    def give_up(self, field: str, cause: str, kind: FaultKind | Other, ask: Ask = NO_ASK) -> None:
        """Report a fault of the whole column, and none of its rows."""
        self.refuse(None, field, cause, kind, ask)
        self._given_up.add(field)

    def refuse(
        self, row: int | None, field: str, cause: str, kind: FaultKind | Other, ask: Ask = NO_ASK
    ) -> None:
        """Report a fault, unless its cell or column has one already."""
        if field in self._given_up:
            return
        number, column = 0 if row is None else self.row_numbers[row], self.columns.get(field)
        if number and column is None:
            cause = f"{field}: {cause}"
        elif number and column is not None and kind == "missing" and (cell := self._rows[number][column]):
            cause += f": the cell has only {cell!r}"
        self._log.record(number, field, Fault(cause, self._place(number, column), kind=kind), ask)

    def bad_rows(self) -> dict[int, str]:
        return self._log.bad_rows()

    @property
    def faults(self) -> list[Fault]:
        return self._log.listed()

    def _add_hours(self) -> None:
        """A length or a time of day in two columns goes into that of the minutes."""
        for minutes, hours in self.hours.items():
            is_clock = minutes in map(self.columns.get, CLOCKS)
            for row in self._every_row:
                parts = [
                    0 if is_nothing(row[k]) else attempt(numbers.whole, row[k]) for k in (hours, minutes)
                ]
                if parts[0] is not None and parts[1] is not None and not is_nothing(row[hours]):
                    row[minutes] = f"{parts[0]}:{parts[1]:02}" if is_clock else 60 * parts[0] + parts[1]
                elif is_clock and not is_nothing(row[minutes]):
                    row[minutes] = f"??:{parts[1]:02}"  # Alone, the minutes would pass for an hour.
        for told in self.hours_told:
            self.note(told)

    def _drop(self, remarks: list[int]) -> None:
        # Their text may be about a patient, and notes are printed on the plan.
        if remarks:
            self.note(f"Skipped as notes or totals: {some(f'row {n}' for n in remarks)}.")
        self._remove(set(remarks))

    def _remove(self, gone: set[int]) -> None:
        self._rows = {number: row for number, row in self._rows.items() if number not in gone}
        self._log.forget_rows(gone)
        self.row_numbers: list[int] = list(self._rows)

    def _usual_mark(self) -> str | None:
        """Nothing proves the mark, but a file with commas between its cells has points in its numbers."""
        has_commas = any("," in as_text(cell) for field in _NUMERIC_FIELDS for cell in self.cells(field))
        return "." if self.grid.separator in ("", ",") and not has_commas else None

    def _place(self, number: int = 0, column: int | None = None) -> str:
        header = "" if column is None else self.headers[column]
        return place(self.grid, number, column, header)


def records(columns: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Rows from columns, each without its empty fields."""
    rows = zip(*columns.values(), strict=True)
    return [
        {key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows
    ]
