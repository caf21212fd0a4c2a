"""The minutes that a log's cases took, and those that were booked."""

from collections.abc import Mapping

import numpy as np

from orsched.files.tables.log import doubts, times
from orsched.files.tables.log.cases import Floats
from orsched.files.tables.log.fields import LogFields
from orsched.files.tables.log.values import DistinctCells
from orsched.files.tables.readers.durations import could_be_other_unit
from orsched.files.tables.structure.headers import stated_unit
from orsched.files.tables.values import numbers
from orsched.model.clock import DAY


def real_minutes(log: LogFields, stamps: Mapping[str, times.Moments], order: str | None) -> Floats:
    """The real ones, if they can be."""
    fields = ["actual"] if "actual" in log.at else ["started", "finished"]
    if len(fields) == 1:
        minutes = lengths(log, "actual")
    else:
        minutes = times.minutes_between(stamps["started"], stamps["finished"], order)
    minutes[log.body.shifted] = np.nan
    # A case with no time at all is no sign of a wrong reading.
    timed = log.cases & ~np.isnan(minutes)
    lost = np.flatnonzero(log.cases & ~timed).tolist()
    cells = ([log.body.columns[log.at[field]][k] for k in lost] for field in fields)
    timed[lost] = np.all([DistinctCells(own, raw=log.raw).read(lambda _: 1) == 1 for own in cells], axis=0)
    if not (why := doubts.implausible(minutes[timed])):
        return minutes
    what, unit = " and ".join(repr(log.headers[field]) for field in fields), log.options.duration_unit
    bare = [log.column(field).read(numbers.number) for field in fields]
    numeric = 2 * np.isnan(np.sum(bare, axis=0)[timed]).sum() < timed.sum()
    if numeric and unit and len(fields) == 2:  # no clock times, but counts from some moment
        minutes = (bare[1] - bare[0]) * unit
        why = doubts.implausible(minutes[timed])
    if why and not log.options.skip_bad_rows:
        if numeric and not unit:
            reading = "as clock times" if len(fields) == 2 else "as they stand"
            raise doubts.unit_question(log.table, f"if the numbers under {what} are read {reading}, {why}")
        bad = np.flatnonzero(timed & ~((minutes >= 0) & (minutes <= DAY)))
        raise doubts.lengths_question(log.table, what, why, [log.body.numbers[k] for k in bad])
    return minutes


def lengths(log: LogFields, field: str) -> Floats:
    column, header = log.column(field), log.headers.get(field, "")
    if not log.options.duration_unit:
        column.distinct = [numbers.with_colon(cell, header) for cell in column.distinct]
    mark, named = log.mark(column), stated_unit(header)
    bare = column.read(lambda cell: numbers.number(cell, mark))
    if (hours := log.table.hours.get(log.at.get(field, -1))) is not None:
        whole = log.cells(hours).read(numbers.number)
        return np.where(np.isnan(whole), bare, 60 * whole + np.nan_to_num(bare))
    bare = bare[bare > 0]
    # The option is for the real minutes, and for booked ones that state no unit of their own.
    units = [log.options.duration_unit, numbers.MINUTES_IN.get(named or "")]
    unit = next(filter(None, units if field == "actual" else units[::-1]), None)
    if bare.size and not log.options.duration_unit and _is_unclear(named, bare):
        cause = f"the numbers under {header!r}, typically {np.median(bare):g}, are in no clear unit"
        raise doubts.unit_question(log.table, cause)
    return column.read(lambda cell: numbers.minutes(cell, unit or 1, mark))


def _is_unclear(unit: str | None, lengths: Floats) -> bool:
    if unit == "seconds":  # the s of "Duration(s)" may be a plural
        return bool(np.median(lengths) < 300)
    if unit is None:
        return could_be_other_unit(np.quantile(lengths, [0.05, 0.5, 0.95]).tolist())
    return unit not in numbers.MINUTES_IN
