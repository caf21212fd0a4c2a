"""What reading a table took, ignored and assumed."""

from itertools import filterfalse, islice

from orsched.files.tables.cells import as_text, squeezed
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.table import Table
from orsched.files.tables.structure.unread import unread_notes
from orsched.model.notice import Notice
from orsched.model.wording import counted


def used_columns(table: Table) -> dict[str, str]:
    """The header of each field, from left to right."""
    return {field: table.header(field) for field in sorted(table.columns, key=table.columns.__getitem__)}


def account(table: Table) -> list[str]:
    """What only the person who gave the file needs to know."""
    used = [
        field if squeezed(field) == squeezed(header) else f"{field} = {table.label(table.columns[field])}"
        for field, header in used_columns(table).items()
        if table.has_values(field)
    ]
    empty = [table.header(field) for field in table.columns if not table.has_values(field)]
    lists = {"Used": used, "Empty": empty, "Ignored": ignored(table)}
    lines = [f"{label}: {', '.join(items)}." for label, items in lists.items() if items]
    if table.grid.separator and table.grid.note:
        # The code page was guessed. The sample may be a patient's name, so the plan's note goes without.
        texts = (as_text(cell) for row in table.grid.rows.values() for cell in row)
        lines += [f"Letters read as in {text[:40]!r}." for text in islice(filterfalse(str.isascii, texts), 1)]
    if table.left_out:
        lines.append(f"Set aside: {some(f'{each.id} ({each.reason})' for each in table.left_out)}.")
    title = f"{table.name.title()}: {counted(len(table), 'row')} from {table.grid}"
    return [title, *(f"  {line}" for line in lines)]


def ignored(table: Table) -> list[str]:
    unused = sorted({k for k, _ in table.spare_columns()} | table.dismissed - {*table.columns.values()})
    return [table.label(k) for k in unused if table.headers[k] or any(table.column(k))]


def notes_of(table: Table) -> list[Notice]:
    """What the reader of the plan needs to know too."""
    notes = [Notice(table.grid.note, "assumption")] if table.grid.note else []
    notes += unread_notes(table)
    assumed = [Notice(f"Assumed: {', '.join(table.defaults)}.", "assumption")] if table.defaults else []
    return [Notice(f"{prefix(table.name)}{note}", note.kind) for note in (*notes, *table.notes, *assumed)]


def prefix(table: str) -> str:
    """What each note on the table starts with."""
    return f"{table.title()}: "
