"""Reads a log, and sets aside the rows that would teach something false."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np
from attrs import evolve

from orsched.files.table_options import LOG_OPTIONS, File, Pairs, TableOptions
from orsched.files.tables.cells import Cell, UnreadableError
from orsched.files.tables.log import doubts, emergencies, times
from orsched.files.tables.log.cases import NOBODY, WHY, Floats, Log
from orsched.files.tables.log.columns import NAMES, refused
from orsched.files.tables.log.fields import LogFields
from orsched.files.tables.log.lengths import lengths, real_minutes
from orsched.files.tables.log.rows import Mask
from orsched.files.tables.log.sheet import LogSheet
from orsched.files.tables.log.stays import LONGEST_STAY, sound_stays
from orsched.files.tables.option_values import PARSERS, key_value_pairs, parse_keywords
from orsched.files.tables.readers.durations import CAVEATS
from orsched.files.tables.structure.account import ignored
from orsched.files.tables.structure.headers import qualifiers, stated_unit
from orsched.files.tables.values import numbers
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError

# A case this many times longer or shorter than is usual for its procedure is a slip, or was abandoned.
ABSURD_FACTOR = 10
_ENOUGH_FOR_USUAL = 5
_DAYS_IN = {"hours": 1 / 24, "minutes": 1 / DAY, "seconds": 1 / DAY / 60, "weeks": 7}


class LogKeywords(TypedDict, total=False):
    """Each also takes the text that its command-line option takes."""

    columns: Pairs | None
    duration_unit: float | str | None
    sheet: str | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    statuses: Pairs | None
    skip: Pairs | None
    ignore: Sequence[str] | str | None
    skip_bad_rows: bool | str | None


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
    for why, marked in reader.unusable(log):
        if (hit := np.flatnonzero(marked & usable)).size:
            set_aside[why], usable[hit] = [reader.body.numbers[k] for k in hit], False
    if not usable.any():
        counts = ", ".join(f"{len(own):,} {WHY[why]}" for why, own in set_aside.items())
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
        for name in "duration_unit", "statuses", "skip", "ignore", "skip_bad_rows":
            flag = LOG_OPTIONS[name].flag
            shared |= {} if keywords.get(name) is None else {name: PARSERS[name](keywords[name])}
    except UnreadableError as error:
        raise InputError([error.fault(flag)]) from None
    sheets = {"patients": keywords["sheet"]} if keywords.get("sheet") else {}
    return TableOptions(columns={name.lower(): header for name, header in pairs}, sheets=sheets, **shared)


class _Reader(LogFields):
    def __init__(self, sheet: LogSheet, options: TableOptions, *, to_learn: bool) -> None:
        super().__init__(sheet, options, to_learn=to_learn)
        self._to_learn = to_learn

    def log(self, name: str) -> Log:
        stamps: dict[str, times.Moments] = {
            f: times.Moments(self.body.columns[self.at[f]]) for f in ("started", "finished") if f in self.at
        }
        dated = [self.column("date"), *(moments.dates for moments in stamps.values())]
        discharges = self.column("discharged")
        order = times.date_order([*dated, discharges], self.options.date_order)
        minutes = real_minutes(self, stamps, order)
        if "knife" in qualifiers(header := self.headers["actual" if "actual" in self.at else "finished"]):
            self.notes.append(f"{header!r} {CAVEATS['knife']}.")
        booked = lengths(self, "booked")
        sound = (booked > minutes / ABSURD_FACTOR) & (booked < minutes * ABSURD_FACTOR) & (booked <= DAY)
        if doubted := int((~sound & ~np.isnan(booked) & (minutes > 0) & (minutes <= DAY)).sum()):
            self.notes.append(f"Booked minutes that are zero or absurd are not used: {doubted:,} of them.")
        days = min((times.ordinals(column, order) for column in dated), key=lambda one: np.isnan(one).sum())
        nights, icu_nights = self._stays(days, times.ordinals(discharges, order))
        return Log(
            name=name,
            minutes=minutes,
            booked=np.where(sound, booked, np.nan),
            nights=nights,
            icu_nights=icu_nights,
            days=days,
            names={field: self.column(field).names() for field in NAMES},
            columns=self.headers,
            ignored=tuple(ignored(self.table)),
            notes=tuple(self.notes),
        )

    def _stays(self, operated: Floats, discharged: Floats) -> tuple[Floats, Floats]:
        """All the nights from surgery on, and those of them in intensive care."""
        # Dates go first, where any can be read: a length of stay may count from the admission.
        usable = "nights" not in self.at or not np.isnan(discharged - operated).all()
        by_dates, row_numbers = "discharged" in self.at and usable, self.body.numbers
        given = self.column("discharged" if by_dates else "nights").read(lambda _: 1)
        nights = discharged - operated if by_dates else self._nights("nights")
        nights, notes = sound_stays("Stays", nights, given, LONGEST_STAY, row_numbers)
        field = "discharged" if by_dates else "nights"
        if field in self.at and field not in self.options.columns and self._to_learn:
            filled = self.cases & ~np.isnan(given)
            doubts.require_plausible_stays(self.table, field, self.at[field], nights[filled])
        if (lacking := int(np.isnan(given).sum())) < len(given) and lacking:
            header = self.headers[field]
            notes.append(f"Cases with an empty {header!r} teach nothing of stays: {lacking:,} of them.")
        icu, given = self._nights("icu_nights"), self.column("icu_nights").read(lambda _: 1)
        if not np.isnan(icu).all():  # most logs leave it empty for whoever was not there
            icu = np.where(np.isnan(given), 0, icu)
        most = np.where(np.isnan(nights), LONGEST_STAY, nights + 1)  # days count both ends
        icu, more = sound_stays("Nights in intensive care", icu, given, most, row_numbers)
        self.notes += notes + more
        return nights, np.minimum(icu, nights)

    def _nights(self, field: str) -> Floats:
        mark = self.mark(column := self.column(field))

        def count(cell: Cell) -> float:
            says = field == "icu_nights" and not numbers.is_number(cell) and numbers.is_flag(cell)
            return numbers.flag(cell) if says else numbers.days(cell, mark)

        return column.read(count) * _DAYS_IN.get(stated_unit(self.headers.get(field, "")) or "", 1)

    def unusable(self, log: Log) -> Iterator[tuple[str, Mask]]:
        yield "filtered", self.filtered
        yield "not_done", self.not_done
        yield "unreadable", np.isnan(log.minutes)
        yield "not_positive", log.minutes <= 0
        yield "absurd", (log.minutes > DAY) | (log.minutes < 1) | (_far_from_usual(log) & self._to_learn)
        yield "repeated", _repeated(log)
        if self._to_learn:
            kinds, header = self.column("emergency"), self.headers.get("emergency", "")
            contrast = any(emergencies.is_elective(cell, header) for cell in kinds.distinct)
            marks = kinds.read(lambda cell: emergencies.is_emergency(cell, header, against_elective=contrast))
            yield "emergency", marks == 1
            yield (
                "unnamed",
                (log.names["procedure"].codes == NOBODY) & (log.names["specialty"].codes == NOBODY),
            )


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
