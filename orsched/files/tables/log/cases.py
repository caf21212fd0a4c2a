"""The usable cases of a log, by column."""

from collections.abc import Mapping

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import NDArray

from orsched.files.tables.values.names import name_key

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

NOBODY = -1
# Why a row is set aside, in the order in which that is decided.
WHY = {
    "filtered": "by the row filter",
    "not_done": "cancelled or not done",
    "unreadable": "with no readable time",
    "not_positive": "of zero or negative length",
    "absurd": "of absurd length",
    "repeated": "repeating another row",
    "emergency": "marked as an emergency",
    "unnamed": "with no procedure or specialty",
}


def key_of(name: str) -> str:
    """`CABG + AVR` is the same operation as `AVR + CABG`."""
    return "+".join(sorted(map(name_key, name.split("+"))))


@frozen(eq=False)
class Factor:
    """A column of names, as numbers. Spellings that differ only in case, accents or spaces share one."""

    codes: Ints  # `NOBODY` where the cell is empty
    labels: tuple[str, ...]
    by_key: Mapping[str, int]

    def code(self, name: str | None) -> int:
        return NOBODY if name is None else self.by_key.get(key_of(name), NOBODY)

    def counts(self) -> Ints:
        """The cases of each name."""
        return np.bincount(self.codes[self.codes != NOBODY], minlength=len(self.labels))


@frozen(eq=False, repr=False, kw_only=True)
class Log:
    """A number that the log lacks is NaN."""

    name: str
    minutes: Floats
    booked: Floats
    nights: Floats  # from surgery to discharge
    icu_nights: Floats
    days: Floats  # the date, as its ordinal
    names: Mapping[str, Factor]  # id, specialty, procedure and surgeon
    columns: Mapping[str, str] = field(factory=dict)  # the header of each field
    ignored: tuple[str, ...] = ()  # the other columns
    set_aside: Mapping[str, list[int]] = field(factory=dict)  # row numbers, by the keys of `WHY`
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.minutes)

    def only(self, cases: Ints) -> "Log":
        fields = "minutes", "booked", "nights", "icu_nights", "days"
        numbers = {name: getattr(self, name)[cases] for name in fields}
        names = {name: evolve(column, codes=column.codes[cases]) for name, column in self.names.items()}
        return evolve(self, names=names, **numbers)
