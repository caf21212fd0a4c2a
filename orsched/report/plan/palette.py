"""Tells specialties apart in three ways, so that none has to rely on seeing colour."""

import re
from collections.abc import Iterable

from attrs import frozen

# Okabe and Ito's colours for colour-blind readers, each with an ink that reads on it.
COLOURS = (
    ("#56b4e9", "#000"),
    ("#e69f00", "#000"),
    ("#009e73", "#000"),
    ("#f0e442", "#000"),
    ("#0072b2", "#fff"),
    ("#d55e00", "#000"),
    ("#cc79a7", "#000"),
)
PATTERNS = 5  # drawn in plan.css; the first is plain


@frozen
class Look:
    number: int
    code: str  # a short form of the name that no other specialty has

    @property
    def classes(self) -> str:
        turn, colour = divmod(self.number, len(COLOURS))
        pattern = turn % PATTERNS
        return f"colour{colour}" + (f" patterned pattern{pattern}" if pattern else "")


def looks(specialties: Iterable[str]) -> dict[str, Look]:
    found: dict[str, Look] = {}
    uses: dict[str, int] = {}
    for number, name in enumerate(specialties):
        code = _short(name)
        uses[code] = uses.get(code, 0) + 1
        found[name] = Look(number, code if uses[code] == 1 else f"{code}.{uses[code]}")
    return found


def _short(name: str) -> str:
    """`cardiology-2` is `Car2`, `General surgery` is `GenS`."""
    words: list[str] = re.findall(r"[^\W\d_]+|\d+", name)
    first, *others = words or ["?"]
    last = "".join(word[-3:] if word.isdigit() else word[0].upper() for word in others[-1:])
    return first[0].upper() + first[1:3] + last
