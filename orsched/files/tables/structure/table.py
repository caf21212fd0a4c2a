"""One table of a file: its columns by field, and the faults and notes that reading it gave."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve

from orsched.files.tables.cells import (
    UNSAVED_FORMULA,
    AmbiguousError,
    Cell,
    Grid,
    UnreadableError,
    as_text,
    column_letter,
    is_error,
    is_nothing,
    squeezed,
)
from orsched.files.tables.options import Options
from orsched.files.tables.structure import layout
from orsched.files.tables.structure.columns import choose_columns
from orsched.files.tables.structure.headers import stated_unit
from orsched.files.tables.values import numbers
from orsched.model.errors import Fault, InputError
from orsched.model.kinds import FaultKind, Other
from orsched.model.validation import MAX_ROWS
from orsched.model.values import shown

T = TypeVar("T")

_KEY_FIELDS = {
    "patients": "duration",
    "blocks": "day",
    "wards": "beds",
    "resources": "count",
    "turnover": "other_surgeon",
}
_NUMERIC_FIELDS = "priority", "duration", "duration_sd", "los", "waited", "minutes", "beds", "max_minutes"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


class Table:
    def __init__(self, name: str, grid: Grid, options: Options) -> None:
        self.name, self.grid = name, grid
        self.notes: list[str] = [grid.note] if grid.note else []
        self.defaults: list[str] = []
        # By row and path in the instance: the field that a value came from, where its name doesn't tell.
        self.origins: dict[tuple[str | int, ...], str] = {}
        self._faults: dict[tuple[int, object], Fault] = {}
        self._given_up: set[str] = set()
        self.header_number, _ = layout.header_row(grid, name, options.columns.values())
        self.headers, self._rows = self._split()
        if len(self._rows) > MAX_ROWS.get(name, len(self._rows)) + 100:
            cause = f"has {len(self._rows):,} rows; orsched plans at most {MAX_ROWS[name]:,} {name}"
            raise InputError([Fault(cause, self._place(), grid.file, kind="too_large")])
        self._drop([number for number, row in self._rows.items() if layout.is_remark(row)])
        choice = choose_columns(name, self.headers, list(self._rows.values()), options.columns)
        self.columns, self.mapped, self.vague = choice.columns, choice.mapped, choice.vague
        self.notes += choice.notes
        for field, cause in choice.doubts.items():
            self.give_up(field, cause, "ambiguous")
        if (key := _KEY_FIELDS.get(name, "")) in self.columns:
            self._drop(layout.footer_rows(self._rows, self.columns[key]))
        self.row_numbers = list(self._rows)
        self._refuse_long_rows()
        proven = numbers.decimal_mark(cell for field in _NUMERIC_FIELDS for cell in self.cells(field))
        self.mark = options.decimal or proven or self._usual_mark()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]] if field in self else ""

    def unit(self, field: str) -> str | None:
        return stated_unit(self.header(field))

    def cells(self, field: str) -> list[Cell]:
        column = self.columns.get(field)
        return [None if column is None else row[column] for row in self._rows.values()]

    def has_values(self, field: str) -> bool:
        return not all(map(is_nothing, self.cells(field)))

    def read(self, field: str, parse: Callable[[Cell], T], *, literally: bool = False) -> list[T | None]:
        """A value for each row; None where the cell is at fault, is empty or, unless `literally`, says so."""
        values: list[T | None] = []
        for row, cell in enumerate(self.cells(field)):
            values.append(None)
            try:
                if is_error(cell) and cell == UNSAVED_FORMULA:
                    raise UnreadableError(
                        "holds a formula with no result; open the workbook and save it again",
                        "spreadsheet_error",
                    )
                if is_error(cell):
                    raise UnreadableError(f"holds the spreadsheet error {cell}", "spreadsheet_error")
                if cell is not None and (literally or not is_nothing(cell)):
                    values[row] = parse(cell)
            except UnreadableError as error:
                self.refuse(row, field, str(error), error.kind)
                if isinstance(error, AmbiguousError):
                    self._given_up.add(field)
        return values

    def read_or_ignore(self, field: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """For a column that a plan can do without: one bad cell sets all of it aside, with a note."""
        values = self.read(field, parse)
        if not (faults := [self._faults.pop(key) for key in list(self._faults) if key[1] == field]):
            return values
        self.notes.append(f"A column is ignored for {faults[0].place}: {faults[0].cause}.")
        self.ignore(field)
        return [None] * len(self)

    def spare_columns(self) -> list[tuple[int, str]]:
        """Those that no field has taken, with their headers."""
        return [(k, header) for k, header in enumerate(self.headers) if k not in self.columns.values()]

    def origin(self, row: int, path: Sequence[str | int]) -> str:
        """The field that gave the value at this path in the row's record."""
        usual = "_".join(map(str, path)) if path[0] == "pin" else str(path[0])
        return self.origins.get((row, *path), usual)

    def note_rows(self, text: str, rows: Sequence[int]) -> None:
        if rows:
            self.notes.append(f"{text}: row {some(self.row_numbers[row] for row in rows)}.")

    def silence(self, *fields: str) -> None:
        """Report no more faults of these: another fault is their cause."""
        self._given_up.update(fields)

    def ignore(self, *fields: str) -> None:
        self.columns = {field: column for field, column in self.columns.items() if field not in fields}

    def require(self, field: str, alternative: str = "") -> None:
        if field not in self and len(self):
            found = ", ".join(repr(header) for header in self.headers if header)
            key = field if self.name == "patients" else f"{self.name}.{field}"
            fix = f'Name it with --column {key}="HEADER"{alternative}'
            self.give_up(
                field,
                f"no column for {field}; row {self.header_number} has the headers {found}. {fix}",
                "missing_column",
            )

    def give_up(self, field: str, cause: str, kind: FaultKind | Other) -> None:
        """Report a fault of the whole column, and none of its rows."""
        self.refuse(None, field, cause, kind)
        self._given_up.add(field)

    def refuse(self, row: int | None, field: str, cause: str, kind: FaultKind | Other) -> None:
        """Report a fault, unless its cell or column has one already."""
        if field not in self._given_up:
            number = 0 if row is None else self.row_numbers[row]
            if kind == "missing" and field in self and (cell := self._rows[number][self.columns[field]]):
                cause += f": the cell has only {cell!r}"
            if field not in self and row is not None:
                cause = f"{field}: {cause}"
            fault = Fault(cause, self._place(number, self.columns.get(field)), self.grid.file, kind=kind)
            self._faults.setdefault((number, field), fault)

    @property
    def faults(self) -> list[Fault]:
        """In row order. One that many rows of a column share is given once, with those rows."""
        alike = defaultdict(list)
        for (number, field), fault in sorted(self._faults.items(), key=lambda item: item[0][0]):
            alike[field, fault.cause].append((number, fault))
        listed = []
        for (number, first), *rest in alike.values():
            if len(rest) >= 5:
                others = some((number for number, _ in rest), 20)
                first, rest = evolve(first, cause=f"{first.cause} (the same in rows {others})"), []
            listed += [(number, first), *rest]
        return [fault for _, fault in sorted(listed, key=lambda item: item[0])]

    def account(self) -> list[str]:
        """What was read, ignored and assumed."""
        used = [
            field if squeezed(field) == squeezed(self.header(field)) else f"{field} = {self.header(field)!r}"
            for field in sorted(self.columns, key=self.columns.__getitem__)
            if self.has_values(field)
        ]
        ignored = [
            repr(header) if header else f"column {column_letter(k)}"
            for k, header in self.spare_columns()
            if header or any(row[k] for row in self._rows.values())
        ]
        empty = [self.header(field) for field in self.columns if not self.has_values(field)]
        lists = {"Used": used, "Empty": empty, "Ignored": ignored, "Defaults": self.defaults}
        lines = [f"{label}: {', '.join(items)}." for label, items in lists.items() if items] + self.notes
        return [
            f"{self.name.title()}: {counted(len(self), 'row')} from {self.grid}",
            *(f"  {x}" for x in lines),
        ]

    def _split(self) -> tuple[list[str], dict[int, list[Cell]]]:
        width = max(map(len, self.grid.rows.values()))
        padded = {number: row + [None] * (width - len(row)) for number, row in self.grid.rows.items()}
        header = padded[self.header_number]
        headers = list(map(as_text, header))
        if above := [number for number in padded if number < self.header_number]:
            self.notes.append(f"Skipped above the header: row {some(above)}.")
        # A long export repeats its header on each page.
        rows = {n: row for n, row in padded.items() if n > self.header_number and row != header}
        if layout.is_units_row(units := rows.get(self.header_number + 1, ["no"])):
            del rows[self.header_number + 1]
            self.notes.append(f"Read as units: row {self.header_number + 1}.")
            for k, unit in enumerate(map(as_text, units)):
                headers[k] += f" ({unit.strip('()[]')})" if squeezed(unit) else ""
        return headers, rows

    def _drop(self, remarks: list[int]) -> None:
        told = [f"row {number} {shown(layout.filled(self._rows.pop(number))[0])}" for number in remarks]
        if told:
            self.notes.append(f"Skipped as notes or totals: {some(told)}.")

    def _refuse_long_rows(self) -> None:
        """A separator inside an unquoted cell moves the rest of its row under the wrong headers."""
        width = len(self.grid.rows[self.header_number])
        long = [number for number in self._rows if len(self.grid.rows[number]) > width]
        for number in long if self.grid.separator else ():
            if layout.filled(self._rows[number][width:]) or 2 * len(long) < len(self):
                cause = (
                    f"has more cells than the header; put quotes round a value with {self.grid.separator!r}"
                )
                self._faults[number, None] = Fault(
                    cause, self._place(number), self.grid.file, kind="malformed_file"
                )

    def _usual_mark(self) -> str | None:
        """Nothing proves the mark, but a file with commas between its cells has points in its numbers."""
        has_commas = any("," in as_text(cell) for field in _NUMERIC_FIELDS for cell in self.cells(field))
        return "." if self.grid.separator in ("", ",") and not has_commas else None

    def _place(self, number: int = 0, column: int | None = None) -> str:
        header = "" if column is None else self.headers[column]
        return place(self.grid, number, column, header)


def place(grid: Grid, number: int = 0, column: int | None = None, header: str = "") -> str:
    parts = [f"sheet {grid.sheet}"] if grid.sheet else []
    parts += [f"row {number}"] if number else []
    if column is not None:
        parts.append(f"column {column_letter(column)}" + (f" ({header})" if header else ""))
    return ", ".join(parts)


def records(columns: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Rows from columns, each without its empty fields."""
    rows = zip(*columns.values(), strict=True)
    return [
        {key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows
    ]
