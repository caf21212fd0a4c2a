"""A titled table of text, for a terminal, a workbook or a page, where `templates/listing.html` draws it."""

from collections.abc import Container, Sequence
from itertools import compress

from attrs import frozen

from orsched.report.text import Heading, table, wrapped


@frozen
class Listing:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Container[int] = ()  # the columns that align to the right
    caption: str = ""  # how to read it

    def without_empty_columns(self) -> "Listing":
        kept = [any(row[k] for row in self.rows) for k in range(len(self.header))]
        header, *rows = (tuple(compress(row, kept)) for row in (self.header, *self.rows))
        numbers = {new for new, old in enumerate(compress(range(len(kept)), kept)) if old in self.numbers}
        return Listing(self.title, header, rows, numbers, self.caption)

    def lines(self, most: int | None = None) -> list[str]:
        body = table(self.header, self.rows[:most], self.numbers) if self.rows else []
        return [Heading(self.title), *wrapped(self.caption), *body]
