"""Checks the keywords of `load_tables`."""

from collections.abc import Callable, Mapping
from typing import Any

from orsched.files.table_options import TABLE_OPTIONS, TableOptions
from orsched.files.table_options import File as File
from orsched.files.table_options import Keywords as Keywords
from orsched.files.table_options import Pairs as Pairs
from orsched.files.tables.cells import UnreadableError
from orsched.files.tables.option_values import PARSERS, start_date
from orsched.model.errors import InputError

Options = TableOptions


def parse_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `TableOptions` that the keywords set."""
    for name in keywords.keys() - TABLE_OPTIONS.keys():
        raise TypeError(f"load_tables() got an unexpected keyword argument {name!r}")
    parsed: dict[str, Any] = {}
    faults = []
    parsers: dict[str, Callable[[Any], object]] = {**PARSERS}
    parsers["start_date"] = lambda cell: start_date(cell, parsed.get("date_order"))
    for name, parse in parsers.items():
        try:
            if keywords.get(name) is not None:
                parsed[name] = parse(keywords[name])
        except UnreadableError as error:
            faults.append(error.fault(TABLE_OPTIONS[name].flag))
    if faults:
        raise InputError(faults)
    return parsed
