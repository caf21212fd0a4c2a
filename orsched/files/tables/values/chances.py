"""A patient's chances of still being in, night by night, in one cell."""

import re

from orsched.files.tables.cells import AmbiguousError, Cell, as_text, json_list
from orsched.files.tables.values import numbers


def chances(cell: Cell) -> list[object]:
    """`1; 0.8; 0,35` or `100%, 80%, 35%`. Validation judges the values."""
    if (exact := json_list(cell)) is not None:
        return exact
    text = re.sub(" +%", "%", as_text(cell)).strip("; ")
    if not re.search("[;|]|, ", text) and text.count(",") > 1 and not re.search(r"[.%\s]", text):
        raise AmbiguousError(f"the commas of {text!r} may be decimal marks; put ; between the nights")
    joint = " ?[;|] ?" if re.search("[;|]", text) else ", ?| " if re.search("[.%]", text) else ",? "
    return [_chance(part) for part in re.split(joint, text)]


def chances_of_each(cell: Cell) -> list[object]:
    """Of several patients, with a slash between two."""
    exact = json_list(cell)
    return exact if exact is not None else [chances(part.strip()) for part in as_text(cell).split("/")]


def _chance(text: str) -> float:
    value = numbers.number(text.removesuffix("%").replace(",", "."))
    return round(value / 100, 12) if text.endswith("%") else value
