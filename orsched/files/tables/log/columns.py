"""Gives each field of a log its column. What tells a log from a list is which minutes are the real ones."""

from collections.abc import Iterator, Mapping

from orsched.files.tables import duration_words
from orsched.files.tables.cells import NO_ASK, Ask, Cell, UnreadableError, as_text, attempt, words
from orsched.files.tables.log import words as log_words
from orsched.files.tables.log.values import is_unknown
from orsched.files.tables.structure.columns import find_column
from orsched.files.tables.structure.headers import VAGUE, fields_named, place_among, qualifiers
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.vocabulary import UNITS
from orsched.model.errors import Fault, InputError
from orsched.model.kinds import FaultKind
from orsched.model.values import suggestion

NAMES = "id", "specialty", "procedure", "surgeon"
FIELDS = (
    *(*NAMES, "actual", "started", "finished", "booked"),
    *("nights", "discharged", "icu_nights", "date", "emergency"),
)
_OWN_HEADERS = {
    "id": log_words.ID,
    "procedure": log_words.PROCEDURE,
    "nights": log_words.NIGHTS,
    "discharged": log_words.DISCHARGED,
    "booked": log_words.BOOKED,
    "date": log_words.DATE,
}
# The first pairs are the times in and out of the room, and the knife's come after them.
_PAIRS, _ROOM_PAIRS = (log_words.ROOM_PAIR, *duration_words.PAIRS, ("in", "out")), 3
_TENSES = {word for kind in ("planned", "actual") for word in duration_words.QUALIFIERS[kind].split()}
_UNITS = {word for unit in numbers.MINUTES_IN for word in UNITS[unit].split()}

Columns = dict[str, int]


def log_columns(table: Table, mapping: Mapping[str, str]) -> Columns:
    """`mapping` gives a field its header, or none with an empty one."""
    given = dict(_mapped(table, mapping))
    taken = {column for column in given.values() if column is not None}
    found: dict[str, int | None] = {name: table.columns.get(name) for name in (*NAMES, "icu_nights")}
    found["nights"] = next(iter(_fitting(table, "los", planned=False)), None)
    found["booked"] = next(iter(_fitting(table, "duration", planned=True)), None)
    found |= {name: _headed(table, own) for name, own in _OWN_HEADERS.items() if found.get(name) is None}
    found["date"] = _dated(table) if found["date"] is None else found["date"]
    if not any(given.get(name) is not None for name in ("actual", "started", "finished")):
        found |= _real_minutes(table, taken, by_column="actual" not in given)
    chosen = {name: column for name, column in found.items() if column not in taken | table.dismissed} | given
    columns = {name: chosen[name] for name in FIELDS if chosen.get(name) is not None}
    if "actual" not in columns and not {"started", "finished"} <= columns.keys():
        fix = ', or started="HEADER" and finished="HEADER"'
        raise _lacking(
            table, "the minutes that the cases really took, or their times in and out", "actual", fix
        )
    dated = columns.keys() & {"date", "started"}
    if given.get("discharged") is not None and not dated:
        raise _lacking(table, "the date of surgery, from which a stay counts", "date")
    if "discharged" not in given and (given.get("nights") is not None or not dated):
        columns.pop("discharged", None)
    return {name: column for name, column in columns.items() if column is not None}


def require_names(table: Table, columns: Columns) -> None:
    if not columns.keys() & {"procedure", "specialty"}:
        raise _lacking(table, "the procedure or the specialty", "procedure")


def require_ids(table: Table, columns: Columns) -> None:
    if "id" not in columns:
        raise _lacking(table, "the cases' ids", "id")


def refused(table: Table, cause: str, kind: FaultKind, ask: Ask = NO_ASK) -> InputError:
    """`ask` names a keyword of `load_history`, after `log_`."""
    place = table.grid.sheet and f"sheet {table.grid.sheet}"
    return InputError([UnreadableError(cause, kind, ask).fault(place, table.grid.file)])


def _lacking(table: Table, what: str, field: str, more: str = "") -> InputError:
    cause = f'no column for {what}; {table.headers_told}. Name it with --log-column {field}="HEADER"{more}'
    ask = Ask("log_columns", tuple(f"{field}={table.handle(k)}" for k in _filled(table)))
    return refused(table, cause, "missing_column", ask)


def column_headed(table: Table, header: str) -> int:
    if (column := find_column(header, table.headers)) is None:
        raise refused(table, f"no column is headed {header!r}; {table.headers_told}", "missing_column")
    return column


def _mapped(table: Table, mapping: Mapping[str, str]) -> Iterator[tuple[str, int | None]]:
    for name, header in mapping.items():
        if name not in FIELDS:
            hint = suggestion(name, FIELDS) or f"; those of a log are {', '.join(FIELDS)}"
            raise InputError([Fault(f"unknown field {name!r}{hint}", "--log-column", kind="unknown_field")])
        yield name, column_headed(table, header) if header else None


def _cells(table: Table, column: int) -> list[Cell]:
    return [cell for cell in table.column(column) if not is_unknown(cell)]


def _filled(table: Table) -> list[int]:
    gone = {*table.dismissed, *table.hours.values()}
    return [
        k for k in range(len(table.headers)) if k not in gone and not all(map(is_unknown, table.column(k)))
    ]


def _dated(table: Table) -> int | None:
    """Dates under a header that names the operation, such as `Surgery start date`."""
    for column in _filled(table):
        parts = set(words(table.headers[column])) - _TENSES - {"of", "start"}
        if place_among(" ".join(sorted(parts)), log_words.DATE) is not None:
            return column
    return None


def _headed(table: Table, listing: str) -> int | None:
    fits = ((place_among(header, listing), k) for k, header in enumerate(table.headers))
    return min(((place, k) for place, k in fits if place is not None), default=(0, None))[1]


def _fitting(table: Table, field: str, *, planned: bool) -> list[int]:
    """The columns of lengths that were planned, or else were not, the best first."""
    fits = []
    for column, header in ((k, table.headers[k]) for k in _filled(table)):
        kinds, rank = qualifiers(header), fields_named("patients", header).get(field)
        # In a log, "Booked" and "Actual" need no noun.
        bare = field == "duration" and set(words(header)) & _TENSES and set(words(header)) <= _TENSES | _UNITS
        if (rank or bare) and planned == ("planned" in kinds) and _are_lengths(_cells(table, column)):
            fits.append((_preference(header), rank is None or rank[0] == VAGUE, column))
    return [column for *_, column in sorted(fits)]


def _preference(header: str) -> tuple[bool, ...]:
    """A plan has to hold all of a case's time in the room."""
    kinds = qualifiers(header)
    return "knife" in kinds, "actual" not in kinds, "room" not in kinds


def _are_lengths(cells: list[Cell]) -> bool:
    def is_length(cell: Cell) -> bool:
        unit = as_text(cell).rpartition(" ")[-1].lower()
        return attempt(numbers.minutes, cell) is not None or unit in UNITS["days"].split()

    return 2 * sum(map(is_length, cells)) > len(cells) and not dates.are_times_of_day(cells)


def _real_minutes(table: Table, taken: set[int], *, by_column: bool) -> Columns:
    lengths = [k for k in _fitting(table, "duration", planned=False) if by_column and k not in taken]
    kinds = qualifiers(table.headers[lengths[0]]) if lengths else {"knife"}
    place, pair = next(_pairs(table), (0, {}))
    stated = bool(kinds & {"actual", "room"}) and "knife" not in kinds
    if not lengths or (pair and not stated and (place < _ROOM_PAIRS or "knife" in kinds)):
        return pair
    first, *others = (table.headers[k] for k in lengths)
    if rival := next((h for h in others if _preference(h) == _preference(first) and _is_clear(h)), None):
        fix = f'choose with --log-column actual="{first}", and name any booked minutes with booked="HEADER"'
        ask = Ask("log_columns", (f"actual={first}", f"actual={rival}"))
        raise refused(
            table, f"{first!r} and {rival!r} could both be the real minutes; {fix}", "ambiguous", ask
        )
    return {"actual": lengths[0]}


def _is_clear(header: str) -> bool:
    return fields_named("patients", header).get("duration", (VAGUE, 0))[0] < VAGUE


def _pairs(table: Table) -> Iterator[tuple[int, Columns]]:
    """The real starts and finishes, first the pair that is nearest to the time in the room."""
    filled = _filled(table)
    plain = {
        k: (header, " ".join(word for word in words(header) if word not in _TENSES))
        for k, header in enumerate(table.headers)
        if "planned" not in qualifiers(header) and k in filled
    }
    found = [
        [
            [k for k, names in plain.items() if any(place_among(n, end) is not None for n in names)]
            for end in pair
        ]
        for pair in _PAIRS
    ]
    for place, own in enumerate(found):
        if all(own):
            # A log may time only one end of the stay in the room, which still goes before any other.
            ends = own if place < 2 else [found[0][end] or found[1][end] or own[end] for end in (0, 1)]
            started, finished = (min(fits, key=lambda k: _preference(table.headers[k])) for fits in ends)
            yield place, {"started": started, "finished": finished}
