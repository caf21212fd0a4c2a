"""The theatre sessions."""

import datetime
from collections.abc import Mapping
from typing import Any

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, Exact, as_text, is_nothing
from orsched.files.tables.readers.clocks import days_between, require_later
from orsched.files.tables.readers.closures import Closure, read_closures
from orsched.files.tables.readers.costs import read_costs
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.optional import optional_rows
from orsched.files.tables.readers.rota import Days, Rota
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.names import keys_of, owners, specialties
from orsched.files.tables.vocabulary import ALL_DAY
from orsched.model import values
from orsched.model.clock import DAY, to_clock, to_minutes
from orsched.model.reading import SetAside

_MORNING, _AFTERNOON = 8 * 60, 13 * 60


def share_timestamps(table: Table) -> None:
    """A column of cells such as `2027-01-04 08:00` gives both the day and the start."""
    for given, lacking in ("start", "day"), ("day", "start"):
        if lacking not in table and any(map(dates.is_timestamp, table.cells(given))):
            table.columns[lacking] = table.columns[given]


def read_blocks(
    table: Table,
    closed: Table,
    horizon: Horizon,
    options: TableOptions,
    others: Mapping[str, Any],
    *,
    clip: bool,
) -> list[dict[str, Any]]:
    """The blocks that the `closed` rows leave. With `clip`, those outside the horizon are left out."""
    table.require("day")
    starts, ends = _times(table, options)
    known, surgeons = (
        keys_of(others, "patients.specialty"),
        keys_of(others, "patients.surgeon", "surgeons.id"),
    )
    rows = records(
        {
            "room": table.read("room", as_text),
            "start": [
                cell if isinstance(cell, Exact) else None if start is None else to_clock(start)
                for cell, start in zip(table.cells("start"), starts, strict=True)
            ],
            "minutes": _lengths(table, starts, ends, horizon.styles["blocks"], options),
            "shared": table.read("shared", numbers.flag),
            "specialties": table.read("specialties", lambda cell: specialties(cell, known)),
            "surgeons": table.read("surgeons", lambda cell: owners(cell, surgeons)),
            "max_cases": table.read("max_cases", lambda cell: numbers.whole(cell, table.mark)),
            "cost": read_costs(table, "cost", optional_rows(table, options)),
        }
    )
    blocks = _on_their_days(table, closed, rows, horizon, options, clip=clip)
    if (
        horizon.days > 7
        and not table.columns.keys() & {"week", "valid_from", "valid_to"}
        and any(dates.weekday(cell) is not None for cell in table.cells("day"))
    ):
        table.note("A block on a weekday repeats each week.")
    if "room" not in table and blocks:
        table.defaults.append(f"as few rooms as hold the blocks ({_assign_rooms(blocks)})")
    return blocks


def _on_their_days(
    table: Table,
    closed: Table,
    rows: list[dict[str, Any]],
    horizon: Horizon,
    options: TableOptions,
    *,
    clip: bool,
) -> list[dict[str, Any]]:
    rota = Rota(table, horizon, options)
    closed.columns = table.columns
    closures = read_closures(closed, rota, horizon, options)
    own_closures = table.read(
        "closed_on", lambda cell: [] if choices.says_no(cell) else horizon.every(cell, "blocks")
    )
    blocks, outside, table.record_rows = [], [], []
    for k, days in enumerate(rota.days(table)):
        inside = [day for day in days.positions if 0 <= day < horizon.days] if days else [None]
        outside += [k] if days and inside != days.positions else []
        shut = [*closures, Closure(f"closed by row {table.row_numbers[k]}", Days(own_closures[k] or [], 0))]
        for block in ({**rows[k], "day": day} for day in inside):
            if closure := next((each for each in shut if days and each.closes(block, days.breadth)), None):
                when = f"{horizon.start + datetime.timedelta(days=block['day']):%a %Y-%m-%d}"
                name = f"{block.get('room', 'the session')} on {when} at {block.get('start')}"
                table.left_out.append(SetAside(table.name, name, closure.reason, "closed"))
            else:
                blocks.append(block)
                table.record_rows.append(k)
    span = f"the plan's {horizon.days} days from {horizon.start}"
    if outside and clip and blocks:
        table.note_rows(f"Left out, as outside {span}", outside)
    elif outside and not blocks:
        cause = f"no block lies within {span}; see --start-date and --days"
        table.give_up("day", cause, "outside_horizon", Ask("start_date"))
    else:
        for k in outside:
            table.refuse(
                k, "day", f"lies outside {span}; see --start-date and --days", "outside_horizon", Ask("days")
            )
    return blocks


def _times(table: Table, options: TableOptions) -> tuple[list[int | None], list[int | None]]:
    morning, *later = options.block_start or (_MORNING,)
    halves = morning, later[0] if later else max(_AFTERNOON, morning + (options.block_minutes or 0))
    assumed = set()

    def span(cell: Cell) -> tuple[int, int | None]:
        if (half := 0 if choices.is_among(cell, ALL_DAY) else dates.half_day(cell)) is not None:
            assumed.add(half)
            return halves[half], None
        return dates.clock_range(cell) or (dates.clock(cell), None)

    spans = table.read("start", span)
    # One empty cell among start times is more likely a slip than a wish for the default.
    if options.block_start or not table.has_values("start"):
        assumed |= {0} if any(map(is_nothing, table.cells("start"))) else set()
        spans = [each or (morning, None) for each in spans]
    if assumed and len(options.block_start or ()) <= max(assumed):
        table.defaults.append(
            f"start {' or '.join(to_clock(halves[k]) for k in sorted(assumed))} (--block-start)"
        )
    if table.header("start") != "start":  # which a converted instance has
        early = [k for k, each in enumerate(spans) if each and 60 <= each[0] < 6 * 60 and each[0] != morning]
        told = "Taken to start in the small hours, as written; for the afternoon, write as in 13:30"
        table.note_rows(told, early, "doubtful_data")
    ends = table.read("end", dates.clock)
    return (
        [each[0] if each else None for each in spans],
        [each[1] if each and end is None else end for each, end in zip(spans, ends, strict=True)],
    )


def _lengths(
    table: Table,
    starts: list[int | None],
    ends: list[int | None],
    style: dates.DateStyle,
    options: TableOptions,
) -> list[int | None]:
    unit = table.unit("minutes")
    bare = [numbers.number(cell) for cell in table.cells("minutes") if numbers.is_number(cell)]
    if unit == "seconds" and max(bare, default=0) <= 2 * DAY:  # "Length(s)"
        unit = None
    if unit is None and bare and max(bare) <= 24:
        unit = "hours"
        table.note(f"{table.header('minutes')!r} is read as hours, as none is over 24.")
    per_unit = {**numbers.MINUTES_IN, "slots": options.duration_unit}.get(unit or "", 1)
    if per_unit is None:
        table.give_up(
            "minutes",
            "is in slots; give the minutes in one with --duration-unit",
            "ambiguous",
            Ask("duration_unit"),
        )
    stated = table.read(
        "minutes", lambda cell: int(round(numbers.minutes(cell, per_unit or 1, table.mark), 2) // 1)
    )
    if not (options.block_minutes or "minutes" in table or "end" in table or any(ends)):
        table.require(
            "minutes", ", or give one length for all, as in --block-minutes 480", Ask("block_minutes")
        )
    lengths, shorter, end_cells = [], [], table.cells("end")
    usual = _usual_lengths(table, stated, ends, options.block_minutes)
    lasts = table.cells(last := "end date" if "end date" in table else "end")
    firsts = table.cells("start" if any(map(dates.is_timestamp, table.cells("start"))) else "day")
    for k, (start, end, minutes) in enumerate(zip(starts, ends, stated, strict=True)):
        between = None if start is None or end is None else (end - start) % DAY or DAY
        days = days_between(firsts[k], lasts[k], style)
        if not minutes or (days or 0) > 1:
            require_later(table, k, last, (start, end), days)
        elif minutes > DAY and table.header("minutes") != "minutes":  # which a converted instance may have
            table.refuse(k, "minutes", "is over 24 hours; write a row for each day", "contradiction")
        elif between and between < minutes:
            cause = f"is {minutes} minutes, but from start to end there are only {between}"
            table.refuse(k, "minutes", cause, "contradiction")
        elif between and minutes < between:
            shorter.append(k)
        if start is None or (end is None and not is_nothing(end_cells[k])):
            between = 1  # The fault is reported at the time that can't be read.
        lengths.append(minutes if minutes is not None else between or usual[k])
    table.note_rows("The length is used, though start to end is longer", shorter)
    return lengths


def _usual_lengths(
    table: Table, stated: list[int | None], ends: list[int | None], usual: int | None
) -> list[int | None]:
    """Beside half days, the one length for all is a half day's."""
    starts = table.cells("start")
    if not usual or all(dates.half_day(cell) is None for cell in starts):
        return [usual] * len(table)
    whole = [k for k, cell in enumerate(starts) if choices.is_among(cell, ALL_DAY)]
    told = "A whole day is taken as two half days (--block-minutes)"
    table.note_rows(told, [k for k in whole if stated[k] is None and ends[k] is None])
    return [usual * (2 if k in whole else 1) for k in range(len(table))]


def _assign_rooms(blocks: list[dict[str, Any]]) -> int:
    def opens(block: dict[str, Any]) -> int:
        start = "0:00" if values.clock()(block.get("start")) else block["start"]
        return int(DAY * (block["day"] or 0) + to_minutes(start))

    free_from: list[int] = []
    for block in sorted(blocks, key=opens):
        room = next((k for k, time in enumerate(free_from) if time <= opens(block)), len(free_from))
        free_from[room : room + 1] = [opens(block) + block.get("minutes", 0)]
        block["room"] = f"Room {room + 1}"
    return len(free_from)
