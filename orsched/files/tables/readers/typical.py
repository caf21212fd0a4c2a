"""Durations for a list that has none, where the published figures cover all its specialties.

They are the means and deviations of `orsched.analysis.generate.case_mix`, which names their source.
"""

import re

from orsched.files.tables.cells import Cell, as_text, squeezed
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.table import Table

# The minutes, their standard deviation, and the specialty's names.
TYPICAL = {
    "cardiology": (95, 44, "[ck]ardiolog.{1,2}"),
    "gastroenterology": (136, 76, "gastro(enterolog.{1,2})?"),
    "gynecology": (81, 51, "gyn(ae)?|g[yi]na?e?[ck]olog.{1,2}"),
    "orthopedics": (143, 58, "ortho?|orth?opa?e?d(ics?|ie|ia)"),
    "urology": (72, 37, "uro(l|log.{1,2})?"),
}


def typical_durations(table: Table) -> tuple[list[int | None], list[float | None]] | None:
    """None unless the list surely has no durations: an unread column with a digit in it may hold them."""
    if "duration" in table or any(field in table for field in ("started", "finished", "duration_sd")):
        return None
    unread = (as_text(cell) for column, _ in table.spare_columns() for cell in table.column(column))
    specialties = dict.fromkeys(table.cells("specialty"))
    known = {name: found for name in specialties if (found := _typical(name))}
    if not known or len(known) < len(specialties) or any(re.search(r"\d", text) for text in unread):
        return None
    table.note(
        "The list has no durations, so each case is GUESSED at its specialty's mean in one Norwegian "
        f"hospital ({some(f'{name} {minutes}' for name, (minutes, _) in known.items())} minutes). "
        "Give your own in a column, with --default-duration NAME=MINUTES, or with --history LOG."
    )
    rows = [known[name] for name in table.cells("specialty")]
    return [minutes for minutes, _ in rows], [deviation for _, deviation in rows]


def _typical(specialty: Cell) -> tuple[int, int] | None:
    name = squeezed(as_text(specialty))
    return next(((mean, sd) for mean, sd, names in TYPICAL.values() if re.fullmatch(names, name)), None)
