"""The Settings sheet: a name and a value in each row."""

from collections.abc import Callable
from functools import partial
from typing import Any

from orsched.files.tables.cells import Cell, Grid, UnreadableError, as_text, is_nothing, squeezed
from orsched.files.tables.option_values import DATES, PARSERS, calendar_date
from orsched.files.tables.readers.defaults import DEFAULTS, default_value
from orsched.files.tables.rule_words import SETTINGS
from orsched.files.tables.structure.faults import place
from orsched.files.tables.structure.layout import is_remark
from orsched.model.errors import Fault, InputError
from orsched.model.options import OPTIONS
from orsched.model.values import suggestion

# These are needed before the sheet can be read.
_ONLY_OPTIONS = {"columns", "sheets", "encoding"}
_MAY_SAY_NOTHING = {
    *DEFAULTS,
    "between_blocks",
    "closed",
    "rota_week",
    "book_from",
    "day_costs",
    "aim",
    "through_breaks",
    "census_date",
}
_NAMES = {
    squeezed(each): name
    for name in (
        "name",
        "weekend_days",
        "book_from",
        *DATES,
        *(PARSERS.keys() - _ONLY_OPTIONS),
        *DEFAULTS,
    )
    for each in (name, *SETTINGS.get(name, name).split(","))
} | {squeezed(OPTIONS[name].title): name for name in DEFAULTS}


def setting_named(label: str) -> str | None:
    return _NAMES.get(squeezed(label))


def read_settings(grid: Grid, date_order: str | None) -> tuple[dict[str, Any], dict[str, str]]:
    """The fields of `Options` that the sheet sets, and the place of each."""
    settings: dict[str, Any] = {}
    parsers: dict[str, Callable[[Any], object]] = {
        "name": as_text,
        "weekend_days": lambda cell: cell,
        "book_from": lambda cell: cell,
        **{name: parse for name, parse in PARSERS.items() if name not in _ONLY_OPTIONS},
        **dict.fromkeys(DATES, lambda cell: calendar_date(cell, date_order or settings.get("date_order"))),
        **{name: partial(default_value, name) for name in DEFAULTS},
    }
    cells: dict[str, Cell] = {}
    places, faults = {}, []
    for number, row in grid.rows.items():
        column = next(k for k, cell in enumerate(row) if cell is not None)
        key, value, *_ = *row[column:], None
        name = setting_named(as_text(key))
        is_header = type(value) is str and squeezed(value) == "value"
        if value is None or is_remark(row) or (name in (None, "name") and is_header):
            continue
        if name in _MAY_SAY_NOTHING and is_nothing(value):
            continue
        where = place(grid, number, column)
        if name is None:
            hint = suggestion(as_text(key), parsers) or f"; the settings are {', '.join(parsers)}"
            cause = f"unknown setting {as_text(key)!r}{hint}"
            faults.append(Fault(cause, where, grid.file, kind="unknown_field"))
        elif name in cells:
            faults.append(Fault(f"{name} is given twice", where, grid.file, kind="given_twice"))
        else:
            cells[name], places[name] = value, place(grid, number, column + 1, name)
    for name, parse in parsers.items():
        try:
            settings |= {name: parse(cells[name])} if name in cells else {}
        except UnreadableError as error:
            faults.append(error.fault(places[name], grid.file))
    if faults:
        raise InputError(faults)
    defaults = {name: settings.pop(name) for name in DEFAULTS if name in settings}
    return settings | {"defaults": defaults}, places
