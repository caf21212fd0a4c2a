"""The options that name a log of past cases, and say how to read it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from orsched.cli.console import note

if TYPE_CHECKING:
    from orsched.analysis.history.learning import History
    from orsched.files.tables.log.reading import LogKeywords

HistoryOption = Annotated[
    str | None,
    Option(
        "--history",
        metavar="LOG",
        help="Past cases to learn durations and stays from. Give it to each command that reads this list.",
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    Option(
        "--log-column",
        metavar="FIELD=HEADER",
        help='Where a field of the log is, as in actual="Time in room".',
    ),
]
UnitOption = Annotated[
    str | None,
    Option("--log-unit", metavar="UNIT", help="The unit of the log's durations: seconds, minutes or hours."),
]
SheetOption = Annotated[str | None, Option("--log-sheet", metavar="SHEET", help="Which sheet holds the log.")]
OPTIONS = {
    "history": HistoryOption,
    "log_column": ColumnOption,
    "log_unit": UnitOption,
    "log_sheet": SheetOption,
}


def log_keywords(given: Mapping[str, Any]) -> "LogKeywords":
    """From `OPTIONS`, and from those of the tables that say how a hospital writes its files."""
    return {
        "columns": given.get("log_column"),
        "duration_unit": given.get("log_unit"),
        "sheet": given.get("log_sheet"),
        "date_order": given.get("date_order"),
        "decimal": given.get("decimal"),
        "encoding": given.get("encoding"),
    }


def read_history(given: Mapping[str, Any]) -> "History | None":
    if given.get("history") is None:
        return None
    from orsched.analysis.history.learning import load_history

    return load_history(given["history"], on_note=note, **log_keywords(given))
