"""Reads a log, and sets aside the rows that would teach something false."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from orsched.files.table_options import File, Pairs, TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError
from orsched.files.tables.log import emergencies, times
from orsched.files.tables.log.cases import NOBODY, WHY, Floats, Log
from orsched.files.tables.log.columns import NAMES, log_columns, refused, require_ids, require_names
from orsched.files.tables.log.sheet import LogSheet
from orsched.files.tables.log.stays import LONGEST_STAY, sound_stays
from orsched.files.tables.log.values import DistinctCells
from orsched.files.tables.option_values import PARSERS, key_value_pairs, parse_keywords
from orsched.files.tables.readers.durations import CAVEATS, could_be_other_unit
from orsched.files.tables.structure.headers import qualifiers, stated_unit
from orsched.files.tables.values import numbers
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError

# A case this many times longer or shorter than is usual for its procedure is a slip, or was abandoned.
ABSURD_FACTOR = 10
_ENOUGH_FOR_USUAL = 5
_UNITS = "seconds", "minutes", "hours"
_DAYS_IN = {"hours": 1 / 24, "minutes": 1 / DAY, "seconds": 1 / DAY / 60, "weeks": 7}

Mask = NDArray[np.bool_]


class LogKeywords(TypedDict, total=False):
    """Each also takes the text that its command-line option takes."""

    columns: Pairs | None
    duration_unit: float | str | None
    sheet: str | None
    date_order: str | None
    decimal: str | None
    encoding: str | None


def read_log(file: File, *, to_learn: bool = True, **keywords: Unpack[LogKeywords]) -> Log:
    """A log that is not `to_learn` from is one to replay: it needs ids, and keeps every real case."""
    options = _options(keywords)
    try:
        sheet = LogSheet(Path(file), options)
    except InputError as error:
        raise InputError(map(_of_the_log, error.faults)) from None
    reader = _Reader(sheet, options, to_learn=to_learn)
    log = reader.log(Path(file).name)
    usable, set_aside = np.ones(len(log), bool), {}
    for why, rows in reader.unusable(log):
        if (hit := np.flatnonzero(rows & usable)).size:
            set_aside[why], usable[hit] = [reader.body.numbers[k] for k in hit], False
    if not usable.any():
        counts = ", ".join(f"{len(rows):,} {WHY[why]}" for why, rows in set_aside.items())
        raise refused(sheet.sample, f"has no case to go by{counts and ': it has '}{counts}", "missing")
    return evolve(log.only(np.flatnonzero(usable)), set_aside=set_aside)


def _of_the_log(fault: Fault) -> Fault:
    """A log is opened as a waiting list would be, but has an option of its own for its sheet."""
    fault = evolve(fault, cause=fault.cause.replace("--sheet patients=", "--log-sheet "))
    sheets = tuple(choice.removeprefix("patients=") for choice in fault.choices)
    return evolve(fault, option="log_sheet", choices=sheets) if fault.option == "sheets" else fault


def _options(keywords: Mapping[str, Any]) -> TableOptions:
    for name in keywords.keys() - LogKeywords.__annotations__:
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    shared = parse_keywords({name: keywords.get(name) for name in ("date_order", "decimal", "encoding")})
    flag = "--log-column"
    try:
        pairs = key_value_pairs(keywords.get("columns") or (), "FIELD=HEADER")
        flag, unit = "--log-unit", keywords.get("duration_unit")
        shared["duration_unit"] = None if unit is None else PARSERS["duration_unit"](unit)
    except UnreadableError as error:
        raise InputError([error.fault(flag)]) from None
    sheets = {"patients": keywords["sheet"]} if keywords.get("sheet") else {}
    return TableOptions(columns={name.lower(): header for name, header in pairs}, sheets=sheets, **shared)


class _Reader:
    def __init__(self, sheet: LogSheet, options: TableOptions, *, to_learn: bool) -> None:
        self._table, self._options, self._raw, self._to_learn = sheet.sample, options, sheet.raw, to_learn
        if not len(self._table):
            raise refused(self._table, "has no case below its header", "missing")
        self._at = at = log_columns(self._table, options.columns)
        (require_names if to_learn else require_ids)(self._table, at)
        self._notes = list[str]()
        if "emergency" not in options.columns:
            taken = set(at.values())
            found = emergencies.emergency_column(self._table, taken)
            at |= {} if found is None else {"emergency": found}
            if to_learn and found is None and (unread := emergencies.unread_column(self._table, taken)):
                self._notes.append(
                    f"The cells under {unread!r} are not understood, so no emergency is set aside."
                )
        self._headers = {name: self._table.headers[column] for name, column in at.items()}
        self.body = sheet.body(set(at.values()))

    def log(self, name: str) -> Log:
        stamps = {
            f: times.Moments(self.body.columns[self._at[f]]) for f in ("started", "finished") if f in self._at
        }
        dated = [self._column("date"), *(moments.dates for moments in stamps.values())]
        discharges = self._column("discharged")
        order = times.date_order([*dated, discharges], self._options.date_order)
        if "actual" in self._at:
            minutes = self._lengths("actual")
        else:
            minutes = times.minutes_between(stamps["started"], stamps["finished"], order)
        minutes[self.body.shifted] = np.nan
        if "knife" in qualifiers(header := self._headers.get("actual") or self._headers["finished"]):
            self._notes.append(f"{header!r} {CAVEATS['knife']}.")
        booked = self._lengths("booked")
        sound = (booked > minutes / ABSURD_FACTOR) & (booked < minutes * ABSURD_FACTOR) & (booked <= DAY)
        if doubted := int((~sound & ~np.isnan(booked) & (minutes > 0) & (minutes <= DAY)).sum()):
            self._notes.append(f"Booked minutes that are zero or absurd are not used: {doubted:,} of them.")
        days = min((times.ordinals(column, order) for column in dated), key=lambda one: np.isnan(one).sum())
        nights, icu_nights = self._stays(days, times.ordinals(discharges, order))
        return Log(
            name=name,
            minutes=minutes,
            booked=np.where(sound, booked, np.nan),
            nights=nights,
            icu_nights=icu_nights,
            days=days,
            names={field: self._column(field).names() for field in NAMES},
            columns=self._headers,
            notes=tuple(self._notes),
        )

    def _stays(self, operated: Floats, discharged: Floats) -> tuple[Floats, Floats]:
        """All the nights from surgery on, and those of them in intensive care."""
        # Dates go first, where any can be read: a length of stay may count from the admission.
        usable = "nights" not in self._at or not np.isnan(discharged - operated).all()
        by_dates, rows = "discharged" in self._at and usable, self.body.numbers
        given = self._column("discharged" if by_dates else "nights").read(lambda _: 1)
        nights = discharged - operated if by_dates else self._nights("nights")
        nights, notes = sound_stays("Stays", nights, given, LONGEST_STAY, rows)
        if (lacking := int(np.isnan(given).sum())) < len(given) and lacking:
            header = self._headers["discharged" if by_dates else "nights"]
            notes.append(f"Cases with an empty {header!r} teach nothing of stays: {lacking:,} of them.")
        icu, given = self._nights("icu_nights"), self._column("icu_nights").read(lambda _: 1)
        if not np.isnan(icu).all():  # most logs leave it empty for whoever was not there
            icu = np.where(np.isnan(given), 0, icu)
        most = np.where(np.isnan(nights), LONGEST_STAY, nights + 1)  # days count both ends
        icu, more = sound_stays("Nights in intensive care", icu, given, most, rows)
        self._notes += notes + more
        return nights, np.minimum(icu, nights)

    def _nights(self, field: str) -> Floats:
        mark = self._mark(column := self._column(field))

        def count(cell: Cell) -> float:
            says = field == "icu_nights" and not numbers.is_number(cell) and numbers.is_flag(cell)
            return numbers.flag(cell) if says else numbers.days(cell, mark)

        return column.read(count) * _DAYS_IN.get(stated_unit(self._headers.get(field, "")) or "", 1)

    def unusable(self, log: Log) -> Iterator[tuple[str, Mask]]:
        yield "unreadable", np.isnan(log.minutes)
        yield "not_positive", log.minutes <= 0
        yield "absurd", (log.minutes > DAY) | (log.minutes < 1) | (_far_from_usual(log) & self._to_learn)
        yield "repeated", _repeated(log)
        if self._to_learn:
            kinds, header = self._column("emergency"), self._headers.get("emergency", "")
            contrast = any(emergencies.is_elective(cell, header) for cell in kinds.distinct)
            marks = kinds.read(lambda cell: emergencies.is_emergency(cell, header, against_elective=contrast))
            yield "emergency", marks == 1
            yield (
                "unnamed",
                (log.names["procedure"].codes == NOBODY) & (log.names["specialty"].codes == NOBODY),
            )

    def _column(self, field: str) -> DistinctCells:
        cells = self.body.columns[self._at[field]] if field in self._at else [None] * len(self.body.numbers)
        return DistinctCells(cells, raw=self._raw)

    def _mark(self, column: DistinctCells) -> str:
        return numbers.decimal_mark(column.distinct) or self._options.decimal or self._table.mark or "."

    def _lengths(self, field: str) -> Floats:
        column, header = self._column(field), self._headers.get(field, "")
        mark, named = self._mark(column), stated_unit(header)
        bare = column.read(lambda cell: numbers.number(cell, mark))
        bare = bare[bare > 0]
        # The option is for the real minutes, and for booked ones that state no unit of their own.
        units = [self._options.duration_unit, numbers.MINUTES_IN.get(named or "")]
        unit = next(filter(None, units if field == "actual" else units[::-1]), None)
        if bare.size and not self._options.duration_unit and _is_unclear(named, bare):
            cause = f"the numbers under {header!r}, typically {np.median(bare):g}, are in no clear unit"
            fix = "give --log-unit seconds, minutes, hours, or the minutes in one slot"
            raise refused(self._table, f"{cause}; {fix}", "ambiguous", Ask("log_duration_unit", _UNITS))
        return column.read(lambda cell: numbers.minutes(cell, unit or 1, mark))


def _is_unclear(unit: str | None, lengths: Floats) -> bool:
    if unit == "seconds":  # the s of "Duration(s)" may be a plural
        return bool(np.median(lengths) < 300)
    if unit is None:
        return could_be_other_unit(np.quantile(lengths, [0.05, 0.5, 0.95]).tolist())
    return unit not in numbers.MINUTES_IN


def _far_from_usual(log: Log) -> Mask:
    codes = log.names["procedure"].codes
    cases = np.flatnonzero((codes != NOBODY) & (log.minutes > 0))
    cases = cases[np.lexsort((log.minutes[cases], codes[cases]))]
    _, firsts, counts = np.unique(codes[cases], return_index=True, return_counts=True)
    ratio = log.minutes[cases] / np.repeat(log.minutes[cases[firsts + counts // 2]], counts)
    far = np.zeros(len(log), bool)
    far[cases] = (np.maximum(ratio, 1 / ratio) > ABSURD_FACTOR) & np.repeat(
        counts >= _ENOUGH_FOR_USUAL, counts
    )
    return far


def _repeated(log: Log) -> Mask:
    """An export may have a row for each of a case's procedures or surgeons."""
    ids = log.names["id"].codes
    repeated: Mask = (ids != NOBODY) & (
        4 * len(log.names["id"].labels) > len(log)
    )  # or the column holds no ids
    keys = np.nan_to_num(np.stack([ids, log.days, log.minutes]))
    order = np.lexsort(keys)
    repeated[order] &= np.concatenate([[False], (keys[:, order[1:]] == keys[:, order[:-1]]).all(axis=0)])[
        : len(log)
    ]
    return repeated
