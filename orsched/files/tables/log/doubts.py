"""Stops at a log that can't be as it was read, as one wrong unit or column would teach nonsense."""

import numpy as np

from orsched.files.tables.cells import Ask
from orsched.files.tables.log.cases import Floats
from orsched.files.tables.log.columns import refused
from orsched.files.tables.log.stays import USUAL_NIGHTS
from orsched.files.tables.phrasing import some, typed
from orsched.files.tables.structure.table import Table
from orsched.model.clock import DAY
from orsched.model.errors import InputError

# Much of a file is over half of it, or over a quarter if that is this many rows.
MANY_ROWS = 10
# No hospital's typical case takes minutes outside these.
USUAL_MINUTES = 5, 600
_UNITS = Ask("log_duration_unit", ("seconds", "minutes", "hours"))


def is_much(bad: int, of: int) -> bool:
    return 2 * bad > of or (bad >= MANY_ROWS and 4 * bad > of)


def implausible(minutes: Floats) -> str:
    """Why these can't be the lengths of operations, if so. NaN is a cell that can't be read."""
    sound = minutes[(minutes >= 1) & (minutes <= DAY)]
    # Many logs have 0 for a case that was not timed.
    if is_much(bad := int(len(minutes) - len(sound) - (minutes == 0).sum()), int((minutes != 0).sum())):
        return f"{bad:,} of {len(minutes):,} are unreadable, negative or over 24 hours"
    if len(sound) and not USUAL_MINUTES[0] <= (usual := np.median(sound)) <= USUAL_MINUTES[1]:
        return f"a case would typically take {usual:,.0f} minutes"
    return ""


def unit_question(table: Table, cause: str) -> InputError:
    fix = "give --log-unit seconds, minutes, hours, or the minutes in one slot"
    return refused(table, f"{cause}; {fix}", "ambiguous", _UNITS)


def lengths_question(table: Table, what: str, why: str, rows: list[int]) -> InputError:
    fix = (
        'Mend them, name other columns with --log-column actual="HEADER" or started= and finished=,'
        " or give --log-skip-bad-rows to learn from the rest as it is"
    )
    cause = f"{what} can't be the cases' lengths: {why}{f' (row {some(rows, 5)})' if rows else ''}. {fix}"
    return refused(table, cause, "ambiguous", Ask("log_skip_bad_rows", ("yes",)))


def require_plausible_stays(table: Table, field: str, column: int, nights: Floats) -> None:
    """`nights` are those of the filled cells, and NaN where they were set aside."""
    sound = nights[~np.isnan(nights)]
    if len(nights) < MANY_ROWS:
        return
    if is_much(len(nights) - len(sound), len(nights)):
        why = f"{len(nights) - len(sound):,} of {len(nights):,} are unreadable, negative or over a year"
    elif np.median(sound) > USUAL_NIGHTS:
        why = (
            f"a patient would typically stay {np.median(sound):,.0f} nights. Put any other unit in the header"
        )
    else:
        return
    answers = f"{field}=", f"{field}={table.handle(column)}"
    fix = f"Give --log-column {answers[0]} to do without, or {typed('--log-column', answers[1])} to use it"
    cause = f"{table.label(column)} can't give the stays: {why}. {fix}"
    raise refused(table, cause, "ambiguous", Ask("log_columns", answers))
