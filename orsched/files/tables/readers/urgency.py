"""Urgency classes, and the days that patients have waited."""

import math
import re
from collections.abc import Mapping
from functools import cached_property

from attrs import evolve, frozen

from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text, squeezed
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.vocabulary import URGENCY_WORDS

_CLASS = re.compile(
    r"(?:p|u|c|cat|category|class|classe|priority|prio)?(\d{1,2}|[a-h]|i{1,3}|iv)(?:(?<=\d)[ab])?"
)
_RANKS = {
    **{letter: k for k, letter in enumerate("abcdefgh", 1)},
    **{numeral: k for k, numeral in enumerate(("i", "ii", "iii", "iv"), 1)},
    **{word: k for k, spellings in enumerate(URGENCY_WORDS, 1) for word in spellings.split()},
}


def _labels(cell: Cell) -> list[str]:
    """The names under which the cell's class may be listed, the most literal first."""
    if numbers.is_number(cell):
        return [as_text(numbers.number(cell))]
    label = squeezed(as_text(cell))
    # "P2 - within a month" is class 2.
    head = squeezed(re.split(r" ?[-–:(]", as_text(cell))[0])
    ranks = [match[1] for text in (label, head) if (match := _CLASS.fullmatch(text))]
    return [name for key in (label, *ranks[:1]) for name in (key, str(_RANKS.get(key, key)))]


def class_number(cell: Cell) -> int | None:
    """The class that a label such as `2`, `P2`, `B` or `soon` stands for by itself."""
    return next((int(label) for label in _labels(cell) if re.fullmatch("[1-9][0-9]{0,6}", label)), None)


@frozen
class Classes:
    """The hospital's urgency classes, each with its weight."""

    weights: Mapping[str, float]

    @cached_property
    def renumbered(self) -> dict[str, int]:
        """A number for each label, heaviest first; none if the labels' own numbers already run that way."""
        ranked = sorted(self.weights, key=lambda label: (-self.weights[label], class_number(label) or 0))
        own = [class_number(label) or 0 for label in ranked]
        return {} if all(own) and own == sorted(own) else {label: k for k, label in enumerate(ranked, 1)}

    @property
    def by_number(self) -> dict[str, float]:
        """Of labels that share a number, such as 1a and 1b, the heaviest counts."""
        lightest_first = sorted(self.weights, key=self.weights.__getitem__)
        found = {self.number(label): self.weights[label] for label in lightest_first}
        return {str(number): found[number] for number in sorted(found)}

    def weight(self, cell: Cell) -> float:
        return self.weights[self._label(cell)]

    def number(self, cell: Cell) -> int:
        if renumbered := self.renumbered:
            return renumbered[self._label(cell)]
        return class_number(cell) or class_number(self._label(cell)) or 1

    def _label(self, cell: Cell) -> str:
        for label in _labels(cell):
            if label in self.weights:
                return label
        raise UnreadableError(
            f"{as_text(cell)!r} is none of the urgency classes {', '.join(self.weights)};"
            " name yours with --class-weights, as in 16,8,4,2,1 or red=8,amber=3,green=1",
            ask=Ask("class_weights"),
        )


def waits(table: Table, horizon: Horizon, *, needed: bool) -> list[float | None]:
    """Days waited on the plan's first day. `needed` is whether the scores rest on them."""

    style = evolve(horizon.styles[table.name], near=horizon.start)

    def since(cell: Cell) -> float | None:
        if dates.is_placeholder(cell, style):
            return None
        listed = dates.date(cell, horizon.styles[table.name])
        if listed is None:
            raise numbers.refusal(cell, "a date")
        return max(0, (horizon.start - listed).days)

    def waited(cell: Cell) -> float:
        if (count := numbers.days(cell, table.mark)) < 0:
            raise numbers.refusal(cell, "0 or more")
        return count * (7 if table.unit("waited") == "weeks" else 1)

    read = table.read if needed else table.read_or_ignore
    pairs = zip(read("listed", since), read("waited", waited), strict=True)
    days = [stated if dated is None else dated for dated, stated in pairs]
    # Under the field's own name a wait is as it was written, however long.
    longest = math.inf if table.header("waited") == "waited" else dates.LONGEST_WAIT
    absurd = {k for k, count in enumerate(days) if count is not None and count > longest}
    blank = {k for k, cell in enumerate(table.cells("listed")) if dates.is_placeholder(cell, style)}
    told = "A listing date or wait that is over 20 years off is a placeholder, and is not used"
    table.note_rows(told, sorted(absurd | blank), "doubtful_data")
    return [None if k in absurd else count for k, count in enumerate(days)]
