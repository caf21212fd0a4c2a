"""What one table says of another: columns that are lacking, and names that match nothing."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

from orsched.files.tables.cells import words
from orsched.files.tables.phrasing import some
from orsched.files.tables.rule_words import ICU
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.choices import is_among
from orsched.files.tables.values.names import name_key, names_of, rows_of
from orsched.files.tables.vocabulary import TITLES
from orsched.model.instance import Instance
from orsched.model.patient import DEFAULT_ICU


def require_specialties(patients: Table, document: Mapping[str, Any]) -> None:
    """One message for a column that is lacking, in place of one for each patient."""
    if any(row.get("specialties") for name in ("rooms", "blocks") for row in rows_of(document, name)):
        patients.require("specialty")


def icu_ward(wards: Collection[str]) -> str | None:
    """The ward for intensive care may go by its local name, such as ITU."""
    fits = [ward for ward in wards if is_among(str(ward), ICU)]
    return DEFAULT_ICU if DEFAULT_ICU in wards else fits[0] if len(fits) == 1 else None


def find_icu(patients: Table, document: Mapping[str, Any]) -> None:
    unplaced = [row for row in document["patients"] if row.get("icu_nights") and "icu_ward" not in row]
    if unplaced and (ward := icu_ward(names_of(document, "wards.id"))) not in (None, DEFAULT_ICU):
        patients.defaults.append(f"intensive care in the ward {ward!r}")
        for row in unplaced:
            row["icu_ward"] = ward


def match_owners(blocks: Table, document: Mapping[str, Any]) -> None:
    """Sessions and lists often come from two systems. If they share no name, nobody could be planned."""
    owners, surgeons = (
        dict.fromkeys(names_of(document, place)) for place in ("blocks.surgeons", "patients.surgeon")
    )
    # Under the field's own name the column is no guess, and so every instance reads back.
    if not owners or not surgeons or blocks.header("surgeons") == "surgeons":
        return
    free = [surgeon for surgeon in surgeons if surgeon not in owners]
    fits = {owner: [s for s in free if _same_surgeon(owner, s)] for owner in owners if owner not in surgeons}
    same = {owner: names[0] for owner, names in fits.items() if len(names) == 1}
    same = {owner: name for owner, name in same.items() if list(same.values()).count(name) == 1}
    if same:
        blocks.note(f"Taken as the same: {some(f'{a!r} = {b!r}' for a, b in same.items())}.")
        for block in (block for block in document["blocks"] if block.get("surgeons")):
            block["surgeons"] = [same.get(str(owner), owner) for owner in block["surgeons"]]
    elif not owners.keys() & surgeons:
        here, there = (some(map(repr, names), 3) for names in (owners, surgeons))
        cause = f"names {here}, but the patients' surgeons are {there}"
        fix = "spell them alike, or let any surgeon use any block with --column blocks.surgeons="
        blocks.give_up("surgeons", f"{cause}; {fix}", "ambiguous", blocks.without("surgeons"))


def _name_parts(name: str) -> tuple[set[str], set[str]]:
    """A name's words and its initials, without titles."""
    parts = set(words(name)) - set(TITLES.split())
    return {part for part in parts if len(part) > 1}, {part for part in parts if len(part) == 1}


def _same_surgeon(first: str, second: str) -> bool:
    """`11` and `C011`, or `Abc` and `Mr J Abc`."""
    code = re.fullmatch(r"[A-Za-z]{1,3}0*(\d+)", second)
    if code and code[1] == first.lstrip("0"):
        return True
    (few, initials), (many, others) = sorted(
        map(_name_parts, (first, second)), key=lambda p: (len(p[0]), len(p[1]))
    )
    return bool(few) and few <= many and initials <= others | {word[0] for word in many - few}


def _likeness(name: str, others: Iterable[str]) -> str:
    """A hint that names another spelling. `Surgeon B` is none of `Surgeon D`, nor `C011` of `C012`."""

    def letters(text: str) -> str:
        return " ".join(sorted(word for word in _name_parts(text)[0] if word.isalpha()))

    for other in others:
        close = len(letters(name)) > 3 and difflib.get_close_matches(letters(name), [letters(other)], 1, 0.75)
        if close or _same_surgeon(name, other):
            return f"; is it {other!r}?"
    return ""


def _namesakes(surgeons: Iterable[str]) -> Iterator[str]:
    """Pairs that may hold one person: `Lee` and `Mr J Lee`, or `Lee, Shah` and `Shah, Abc`."""
    by_word = defaultdict(list)
    for name in (name for name in surgeons if not any(map(str.isdigit, name))):
        for word in sorted(_name_parts(name)[0]):
            by_word[word].append(name)
    for one, other in dict.fromkeys(
        pair for names in by_word.values() for pair in combinations(names[:20], 2)
    ):
        (a, *after_a), (b, *after_b) = (map(name_key, name.split(",")) for name in (one, other))
        if a in after_b or b in after_a or _same_surgeon(one, other):
            yield f"{one!r} and {other!r}"


def stranger_notes(instance: Instance) -> Iterator[str]:
    """A name that matches nothing is legal, and usually a slip that leaves patients out."""
    kinds = {(block.room, block.specialties): block for block in instance.blocks}.values()
    asked = dict.fromkeys(patient.specialty for patient in instance.patients)
    if kinds and (homeless := [s for s in asked if not any(instance.takes(block, s) for block in kinds)]):
        yield f"No block takes the specialty {some(map(repr, homeless))}; is it spelt otherwise there?"
    operating = dict.fromkeys(name for patient in instance.patients for name in instance.surgeons_of(patient))
    owners = dict.fromkeys(name for block in instance.blocks for name in block.surgeons or ())
    if alike := list(_namesakes(operating)):
        yield f"Taken as different surgeons, who may operate at the same time: {some(alike)}."
    known = {*owners, *(surgeon.id for surgeon in instance.surgeons)}
    strangers = [name for name in operating if name not in known][:200]
    unmatched = [s.id for s in instance.surgeons if s.id not in operating and s.id not in owners][:200]
    hints = {name: _likeness(name, strangers) for name in unmatched if strangers}
    unbound = "matches no patient, so their absences and limits don't apply"
    yield from (f"The listed surgeon {name!r} {unbound}{hint}" for name, hint in hints.items() if hint)
    # One surgeon may well have no patient this week, but hardly all.
    if hints and len(hints) == len(instance.surgeons) and not any(hints.values()):
        yield f"Each listed surgeon {unbound}: {some(map(repr, hints))}."
    if operating and (idle := [name for name in owners if name not in operating]):
        yield f"No patient has the surgeon {some(map(repr, idle))}, who has a block; spelt otherwise there?"
