"""How long each case takes: as stated, from its start and finish, or by default."""

import statistics
from collections.abc import Iterable, Sequence

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text, is_nothing, words
from orsched.files.tables.duration_words import PAIRS
from orsched.files.tables.phrasing import some
from orsched.files.tables.readers.clocks import days_between, require_later
from orsched.files.tables.readers.typical import typical_durations
from orsched.files.tables.structure.headers import place_among, qualifiers
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.values.choices import is_unknown
from orsched.files.tables.values.names import name_key
from orsched.model.clock import DAY
from orsched.model.wording import counted

_UNITS = Ask("duration_unit", ("seconds", "minutes", "hours"))
CAVEATS = {
    "actual": "is what the cases really took, not what was planned",
    "knife": "leaves out anaesthesia and positioning, so lists may overrun unless --turnover allows for them",
}


def could_be_other_unit(durations: Sequence[float]) -> bool:
    """Whether bare numbers are too small or too large to be taken for minutes unasked."""
    if not durations:
        return False
    median = statistics.median(durations)
    return not 15 <= median <= DAY or (median > 600 and (max(durations) > DAY or min(durations) >= 900))


def find_times(table: Table, options: TableOptions) -> None:
    """Where no column holds lengths, take a start and a finish."""
    header = table.header("duration")
    if "duration" in table and not options.duration_unit:
        is_end = any(place_among(header, finishes) is not None for _, finishes in PAIRS)
        timed = [cell for cell in table.cells("duration") if not is_nothing(cell)]
        if not (dates.are_times_of_day(timed) or (is_end and any(":" in as_text(cell) for cell in timed))):
            return
        column = table.columns.pop("duration")
        if not _take_pair(table):
            table.columns["duration"] = column
            fix = 'name the start and finish with --column started="HEADER" --column finished="HEADER"'
            cause = (
                f"holds times of day, not lengths; {fix}, or give --duration-unit hours if they are lengths"
            )
            table.give_up("duration", cause, "ambiguous", Ask("duration_unit", ("hours",)))
    elif "duration" not in table:
        _take_pair(table)


def _take_pair(table: Table) -> bool:
    for listings in PAIRS:
        pair = {
            field: table.columns.get(
                field, None if field in table.settled else table.find(names, "pin_start")
            )
            for field, names in zip(("started", "finished"), listings, strict=True)
        }
        found = {field: column for field, column in pair.items() if column is not None}
        if len(found) == 2 and any(table.column(found["finished"])):
            table.columns |= found
            return True
    return False


def read_durations(table: Table, options: TableOptions) -> tuple[list[int | None], list[float | None]]:
    """The minutes of each case, and their standard deviations."""
    unit = _unit(table, options)
    if "duration" in table:
        table.ignore("started", "finished")
    timed = "started" in table and "finished" in table
    minutes = (
        _between(table, options.date_order)
        if timed
        else table.read("duration", lambda c: _length(c, unit, table.mark))
    )
    source = "finished" if timed else "duration"
    table.origins |= {(k, "duration"): source for k in range(len(table) if timed else 0)}
    for kind in sorted(qualifiers(table.header(source)) & CAVEATS.keys()):
        table.note(f"{table.header(source)!r} {CAVEATS[kind]}.")
    if options.history:
        if options.default_durations:
            table.note("The default durations are not used: the log's estimates go first.")
    elif options.default_durations:
        _fill(table, minutes, source, options)
    elif typical := typical_durations(table):
        return typical
    elif not timed:
        numeric = any(_could_be_minutes(table.column(k)) for k, _ in table.spare_columns())
        fix = ", or give --default-duration 60, or one for each procedure or specialty, as in Urology=45"
        fix += ", or learn them from past cases with --history LOG"
        table.require("duration", fix, None if numeric else Ask("default_durations"))
    own_unit = numbers.MINUTES_IN.get(table.unit("duration_sd") or "", unit)
    spreads = table.read("duration_sd", lambda cell: numbers.minutes(cell, own_unit, table.mark))
    return rounded_up(table, "duration", minutes), spreads


def _could_be_minutes(cells: list[Cell]) -> bool:
    return all(map(numbers.is_number, cells)) and not could_be_other_unit(list(map(numbers.number, cells)))


def _unit(table: Table, options: TableOptions) -> float:
    stated = table.unit("duration")
    unit = options.duration_unit or numbers.MINUTES_IN.get(stated or "")
    bare = [numbers.number(cell) for cell in table.cells("duration") if numbers.is_number(cell)]
    bare = [number for number in bare if number > 0]
    # The s of "Duration(s)" may be a plural.
    unlikely = stated == "seconds" and "s" in words(table.header("duration")) and max(bare, default=0) < 900
    unlikely |= stated == "hours" and statistics.median(bare or [0]) > 24
    if stated == "minutes" and bare:  # A converted instance may have any whole numbers.
        unlikely |= max(bare) < 10 and any(number % 1 for number in bare)
        unlikely |= statistics.median(bare) > DAY and table.header("duration") != "duration (min)"
    if (
        bare
        and not options.duration_unit
        and (unlikely or (not unit and (stated or could_be_other_unit(bare))))
    ):
        seeming = stated if unlikely else "minutes"
        cause = f"the durations, {min(bare):g} to {max(bare):g}, don't look like {seeming}"
        fix = "give --duration-unit seconds, minutes, hours, or the minutes in one slot, such as 15"
        table.give_up("duration", f"{cause}; {fix}", "ambiguous", _UNITS)
    elif bare and unit is None:
        table.defaults.append("durations in minutes")
    elif bare and unit and unit != 1:
        table.note("Durations are in seconds." if unit < 1 else f"A duration of 1 is {unit:g} minutes.")
    return unit or 1


def _length(cell: Cell, unit: float, mark: str | None) -> float:
    minutes = numbers.minutes(cell, unit, mark)
    if minutes > DAY and ":" in as_text(cell):
        raise UnreadableError(f"reads as {minutes / 60:g} hours; write minutes as 45 or 0:45")
    return minutes


def _between(table: Table, order: str | None) -> list[float | None]:
    table.note(f"A duration is the time from {table.header('started')!r} to {table.header('finished')!r}.")
    lengths: list[float | None] = []
    starts, ends = (table.read(field, dates.clock) for field in ("started", "finished"))
    stamps = list(zip(table.cells("started"), table.cells("finished"), strict=True))
    for k, (start, end) in enumerate(zip(starts, ends, strict=True)):
        lengths.append(None if start is None or end is None else (end - start) % DAY)
        if start is None and end is not None:
            table.refuse(k, "started", "is missing", "missing")
            lengths[k] = 1  # The fault is reported at the start.
        require_later(table, k, "finished", (start, end), days_between(*stamps[k], dates.DateStyle(order)))
    return lengths


def _fill(table: Table, minutes: list[float | None], source: str, options: TableOptions) -> None:
    """A procedure's default goes before its specialty's, and that before the one for all."""
    defaults = {name_key(name) if name else None: value for name, value in options.default_durations.items()}
    filled, lacking = [], list[str]()
    names = zip(table.cells("procedure"), table.cells("specialty"), table.cells(source), strict=True)
    for k, (procedure, specialty, stated) in enumerate(names):
        keys = [*(name_key(as_text(name)) for name in (procedure, specialty) if name is not None), None]
        if is_unknown(stated):
            minutes[k] = next((defaults[key] for key in keys if key in defaults), None)
            filled.append(k)
            lacking += [] if minutes[k] else [as_text(specialty or procedure) or table.row_id(k)]
    if lacking:
        fix = "add --default-duration NAME=MINUTES, or one for all"
        cause = f"no duration for {some(map(repr, dict.fromkeys(lacking)))}; {fix}"
        table.give_up(source, cause, "missing", Ask("default_durations"))
    given = some(f"{name or 'any other'} {value}" for name, value in options.default_durations.items())
    table.note_rows(
        f"{counted(len(filled), 'patient')} with no duration got the default minutes ({given})", filled
    )


def rounded_up(table: Table, field: str, values: Iterable[float | None]) -> list[int | None]:
    pairs = [(value, None if value is None else numbers.rounded_up(value)) for value in values]
    if changed := sum(value is not None and round(value, 2) != whole for value, whole in pairs):
        table.note(f"Rounded up to a whole number: {field} of {counted(changed, 'patient')}.")
    # A negative fraction stays negative, for validation to refuse.
    return [-1 if value and value < 0 and whole == 0 else whole for value, whole in pairs]
