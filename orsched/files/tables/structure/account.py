"""What reading a table took, ignored and assumed."""

import re
from itertools import filterfalse, islice

from orsched.files.tables.cells import as_text, column_letter, is_nothing, squeezed, words
from orsched.files.tables.detail_words import HARMLESS
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.model.notice import Notice
from orsched.model.wording import counted

_SAMPLE = 200
_MERE_NAMES = {"id", "person", "procedure"}


def used_columns(table: Table) -> dict[str, str]:
    """The header of each field, from left to right."""
    return {field: table.header(field) for field in sorted(table.columns, key=table.columns.__getitem__)}


def account(table: Table) -> list[str]:
    """What only the person who gave the file needs to know."""
    used = [
        field if squeezed(field) == squeezed(header) else f"{field} = {header!r}"
        for field, header in used_columns(table).items()
        if table.has_values(field)
    ]
    ignored = [_label(table, k) for k, header in table.spare_columns() if header or any(table.column(k))]
    empty = [table.header(field) for field in table.columns if not table.has_values(field)]
    lists = {"Used": used, "Empty": empty, "Ignored": ignored}
    lines = [f"{label}: {', '.join(items)}." for label, items in lists.items() if items]
    if table.grid.separator and table.grid.note:
        # The code page was guessed. The sample may be a patient's name, so the plan's note goes without.
        texts = (as_text(cell) for row in table.grid.rows.values() for cell in row)
        lines += [f"Letters read as in {text[:40]!r}." for text in islice(filterfalse(str.isascii, texts), 1)]
    if table.left_out:
        lines.append(f"Set aside: {some(f'{each.id} ({each.reason})' for each in table.left_out)}.")
    title = f"{table.name.title()}: {counted(len(table), 'row')} from {table.grid}"
    return [title, *(f"  {line}" for line in lines)]


def notes_of(table: Table) -> list[Notice]:
    """What the reader of the plan needs to know too."""
    notes = [Notice(table.grid.note, "assumption")] if table.grid.note else []
    limiting = [
        _label(table, k) for k, _ in table.spare_columns() if k not in table.heeded and _limits(table, k)
    ]
    if limiting:
        text = f"Not read, though it may limit the plan: {some(limiting, 40)}. Check the plan against it."
        notes.append(Notice(text, "ignored_column"))
    assumed = [Notice(f"Assumed: {', '.join(table.defaults)}.", "assumption")] if table.defaults else []
    return [Notice(f"{prefix(table.name)}{note}", note.kind) for note in (*notes, *table.notes, *assumed)]


def prefix(table: str) -> str:
    """What each note on the table starts with."""
    return f"{table.title()}: "


def _label(table: Table, column: int) -> str:
    return repr(table.headers[column]) if table.headers[column] else f"column {column_letter(column)}"


def _limits(table: Table, column: int) -> bool:
    """Whether a spare column's header or cells suggest a rule."""
    header = table.headers[column]
    cells = [cell for cell in dict.fromkeys(table.column(column)) if not is_nothing(cell)]
    parts, named = words(header), fields_named(table.name, header).keys()
    if any(statuses.is_telling(table.name, cell) for cell in cells) and not named & _MERE_NAMES:
        return True
    if all(map(choices.says_no, cells)) or set(parts) & set(HARMLESS.split()) or named & _MERE_NAMES:
        return False
    # The other tables hold little but rules.
    if table.name != "patients" and not all(map(numbers.is_number, cells)):
        return True
    if named or statuses.may_limit(header):
        return True
    texts = set(map(as_text, cells))
    if all(re.fullmatch("P ?[1-6][ab]?", text) for text in texts) and len(texts) < len(
        table
    ):  # classes, not ids
        return True
    ticks = texts in ({"1"}, {"0", "1"}) or all(choices.says_yes(c) or choices.says_no(c) for c in cells)
    return (
        ticks
        or dates.weekday(header) is not None
        or any(dates.looks_dated(as_text(c)) for c in cells[:_SAMPLE] if not numbers.is_number(c))
    )
