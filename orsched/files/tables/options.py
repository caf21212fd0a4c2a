"""What a user may say about the tables, as a keyword, a command-line option or a row of Settings."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

from attrs import field, frozen

from orsched.files.table_flags import flag_of
from orsched.files.tables.cells import Cell, UnreadableError
from orsched.files.tables.option_values import PARSERS, start_date
from orsched.files.tables.readers.estimates import Estimating
from orsched.model.errors import InputError

File = str | os.PathLike[str]
# A mapping, or what the command line takes: one or several texts such as "KEY=VALUE".
Pairs = Mapping[str, Any] | Sequence[str] | str


class Keywords(TypedDict, total=False):
    """The keywords of `load_tables`. Each also takes the text that its command-line option takes."""

    columns: Pairs
    sheets: Pairs
    start_date: datetime.date | str
    days: int | str
    turnover: int | tuple[int, int] | File
    between_blocks: int | str
    block_start: datetime.time | str
    block_minutes: int | str
    duration_unit: float | str
    priority: str
    class_weights: Sequence[float] | Mapping[str, float] | str
    waiting_scale: float | str
    date_order: str
    days_from: int | str
    decimal: str
    encoding: str
    only: Pairs
    skip: Pairs
    statuses: Pairs
    skip_hidden: bool | str
    skip_bad_rows: bool | str
    details: Pairs
    default_durations: Pairs | int
    two_surgeons: str
    due_window: int | str
    closed: Sequence[datetime.date | str] | datetime.date | str
    rota_week: int | str
    join_sessions: bool | str


@frozen(kw_only=True)
class Options:
    columns: Mapping[str, str] = field(factory=dict)
    sheets: Mapping[str, str] = field(factory=dict)
    name: str | None = None
    start_date: datetime.date | None = None
    days: int | None = None
    weekend_days: Cell = None
    defaults: Mapping[str, object] = field(factory=dict)
    turnover: tuple[int, ...] | None = None
    between_blocks: int | None = None
    block_start: tuple[int, ...] | None = None
    block_minutes: int | None = None
    duration_unit: float | None = None
    priority: str | None = None
    class_weights: Mapping[str, float] = field(factory=lambda: {"1": 8, "2": 4, "3": 2, "4": 1})
    waiting_scale: float = 90
    date_order: str | None = None
    days_from: int | None = None
    decimal: str | None = None
    encoding: str | None = None
    only: Mapping[str, Sequence[str]] = field(factory=dict)
    skip: Mapping[str, Sequence[str]] = field(factory=dict)
    statuses: Mapping[str, str] = field(factory=dict)  # by the squeezed status
    skip_hidden: bool = False
    skip_bad_rows: bool = False
    details: Mapping[str, str] = field(factory=dict)  # the header of each label
    default_durations: Mapping[str, int] = field(factory=dict)  # by procedure or specialty; "" is any
    two_surgeons: str | None = None
    due_window: int = 28
    closed: Cell = None
    rota_week: str | None = None
    join_sessions: bool = False
    history: Estimating | None = None


def parse_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Options` that the keywords set."""
    for name in keywords.keys() - Keywords.__annotations__:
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
            faults.append(error.fault(flag_of(name)))
    if faults:
        raise InputError(faults)
    return parsed
