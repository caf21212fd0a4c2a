"""Which rows count: those that the workbook shows, and those that the user's filters keep."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, as_text
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.columns import find_column, table_and_header
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.choices import is_unknown
from orsched.files.tables.values.names import name_key
from orsched.model.wording import counted


def skip_hidden(table: Table, options: TableOptions) -> None:
    if table.grid.hidden is None:
        if options.skip_hidden:
            cause = "orsched can't tell which rows an XLS or XLSB file hides; save it as XLSX"
            table.give_up("hidden rows", cause, "wrong_format")
        return
    rows = [k for k, number in enumerate(table.row_numbers) if number in table.grid.hidden]
    if options.skip_hidden:
        table.set_aside({k: f"row {table.row_numbers[k]} is hidden" for k in rows}, "hidden")
    else:
        hides = f"The workbook hides {counted(len(rows), 'row')}, read like the others"
        table.note_rows(f"{hides} (--skip-hidden leaves hidden rows out)", rows, "hidden_rows")


def note_struck(table: Table) -> None:
    """A line through a cell may cancel the row, or only an old value in it."""
    rows = [k for k, number in enumerate(table.row_numbers) if number in table.grid.struck]
    told = "Struck through, but read like the others; delete what no longer holds"
    table.note_rows(told, rows, "doubtful_data")


def matcher(wanted: Sequence[str], texts: Iterable[str]) -> Callable[[str], bool]:
    """A star is anything at all, unless the column has stars of its own."""
    keys, anything = set(map(name_key, wanted)), "*" in wanted and "*" not in texts
    return lambda text: name_key(text) in keys or (anything and not is_unknown(text or None))


def filter_rows(table: Table, options: TableOptions) -> None:
    for option, filters in ("only", options.only), ("skip", options.skip):
        by_column: dict[int, list[str]] = defaultdict(list)
        for key, wanted in filters.items():
            name, header = table_and_header(key)
            if name != table.name:
                continue
            column = find_column(header, table.headers)
            if (column := table.columns.get(header) if column is None else column) is None:
                cause = f"--{option}: no column is headed {header!r}; the headers are {table.quoted_headers}"
                table.give_up(f"{option} {header}", cause, "missing_column", Ask(option))
            else:
                by_column[column] += wanted
        for column, wanted in by_column.items():
            _filter(table, column, wanted, option)


def _filter(table: Table, column: int, wanted: Sequence[str], option: str) -> None:
    header, texts = table.headers[column], list(map(as_text, table.column(column)))
    matches, present = matcher(wanted, texts), {"*", *map(name_key, texts)}
    table.heeded.add(column)
    table.picked |= {column} if option == "only" else set()
    if option == "only" and texts and not any(map(matches, texts)):
        cause = f"--only keeps no row: {header!r} has {some(map(repr, dict.fromkeys(texts)))}"
        table.give_up(f"only {header}", cause, "bad_value", Ask(option))
        return
    if absent := [value for value in wanted if name_key(value) not in present]:
        table.note(f"--{option}: no row has {some(map(repr, absent))} under {header!r}.", "doubtful_data")
    out = [k for k, text in enumerate(texts) if matches(text) == (option == "skip")]
    table.set_aside({k: f"{header}: {texts[k] or 'empty'}" for k in out}, "filtered")
