"""What a sheet shows its user and calamine doesn't pass on."""

from attrs import Factory, define

from orsched.files.tables.cells import Cell
from orsched.model.errors import InputError

_MAX_CELLS = 30_000_000

Place = tuple[int, int]  # row and column, from 0


@define
class Amendments:
    cells: dict[Place, Cell] = Factory(dict)
    merged: list[tuple[Place, Place]] = Factory(list)  # each range's first and last cell
    hidden: set[int] = Factory(set)  # rows, from 1
    struck: set[int] = Factory(set)  # rows with a cell that is struck through
    # A sum of times can fall a hair short of 24:00, which calamine rounds to 00:00.
    nearly_one: list[Place] = Factory(list)


def ensure_modest(height: int, width: int) -> None:
    """calamine makes a cell for every place up to the last one that is filled."""
    if height * width > _MAX_CELLS:
        raise InputError(
            f"has a sheet of {height:,} rows by {width:,} columns; clear the cells far outside the table",
            "too_large",
        )
