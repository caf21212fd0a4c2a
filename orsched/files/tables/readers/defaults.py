"""A hospital's standing options, as rows of Settings. Validation judges the values."""

import re
from collections.abc import Callable

from orsched.files.tables.cells import AmbiguousError, Cell, Exact, as_text, json_object
from orsched.files.tables.readers.urgency import class_number
from orsched.files.tables.rule_words import ANY
from orsched.files.tables.values import choices, numbers
from orsched.model.options import STANDING


def _share(cell: Cell) -> object:
    """`90%` stays text. A workbook hands a cell that shows 90% over as 0.9."""
    text = as_text(cell)
    return numbers.number(cell) if numbers.is_number(cell) else text.replace(",", ".").replace(" %", "%")


def _extra_beds(cell: Cell) -> object:
    text = as_text(cell)
    if (exact := json_object(cell)) is not None:
        return exact
    if "=" in text:
        pairs = (pair.rpartition("=") for pair in text.split(";") if pair.strip())
        return {ward.strip(): numbers.whole(count.strip()) for ward, _, count in pairs}
    if cell == 1:
        raise AmbiguousError("could be 100% or one bed, which a workbook saves alike; write all, or 1 bed")
    value = "100%" if choices.is_among(cell, ANY) else _share(re.sub(r"(?i) beds?$", "", text))
    return f"{100 * value:g}%" if isinstance(value, float) and 0 < value < 1 else value


def _last_class(cell: Cell) -> int:
    if choices.says_yes_or_no(cell):
        return int(choices.says_yes(cell))
    return class_number(cell) or numbers.whole(cell)


# The cells that are not a share or a number.
_READERS: dict[str, Callable[[Cell], object]] = {
    "policy": lambda cell: as_text(cell).lower(),
    "extra_weekend_beds": _extra_beds,
    "urgent_first": _last_class,
}
DEFAULTS = {name: _READERS.get(name, _share) for name in STANDING}


def default_value(name: str, cell: Cell) -> object:
    return cell if isinstance(cell, Exact) else DEFAULTS[name](cell)
