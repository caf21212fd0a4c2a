"""What one table says of another: tables that are lacking, and names that match nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from orsched.files.tables.rule_words import ICU
from orsched.files.tables.structure.table import Table, counted, some
from orsched.files.tables.values.choices import is_among
from orsched.files.tables.values.names import names_of, rows_of
from orsched.model import values
from orsched.model.instance import DEFAULT_ICU, Instance


def require_links(patients: Table, document: Mapping[str, Any]) -> None:
    """One message for a table or column that is lacking, in place of one for each patient."""
    if any(row.get("specialties") for name in ("rooms", "blocks") for row in rows_of(document, name)):
        patients.require("specialty")
    nights = [field for field in ("los", "nights_before", "icu_nights") if patients.has_values(field)]
    staying = sum(any(row.get(field, 0) > 0 for field in nights) for row in document["patients"])
    if staying and not document.get("wards"):
        cause = f"beds are needed for {counted(staying, 'patient')}, but there are no wards"
        without = " ".join(f"--column {field}=" for field in nights)
        patients.give_up(
            "ward", f"{cause}; give --wards FILE, or plan without beds with {without}", "missing_table"
        )
        patients.silence("icu_ward", "icu_nights")


def find_icu(patients: Table, document: Mapping[str, Any]) -> None:
    """The ward for intensive care may go by its local name, such as ITU."""
    wards = names_of(document, "wards.id")
    fits = [ward for ward in wards if is_among(str(ward), ICU)]
    unplaced = [row for row in document["patients"] if row.get("icu_nights") and "icu_ward" not in row]
    if unplaced and DEFAULT_ICU not in wards and len(fits) == 1:
        patients.defaults.append(f"intensive care in the ward {fits[0]!r}")
        for row in unplaced:
            row["icu_ward"] = fits[0]


def match_owners(blocks: Table, document: Mapping[str, Any]) -> None:
    """Sessions and lists often come from two systems. If they share no name, nobody could be planned."""
    owners, surgeons = (
        dict.fromkeys(names_of(document, place)) for place in ("blocks.surgeons", "patients.surgeon")
    )
    # Under the field's own name the column is no guess, and so every instance reads back.
    if not owners or not surgeons or owners.keys() & surgeons or blocks.header("surgeons") == "surgeons":
        return
    by_number = defaultdict(list)
    for surgeon in surgeons:
        if code := re.fullmatch(r"[A-Za-z]{1,3}0*(\d+)", surgeon):
            by_number[code[1]].append(surgeon)
    same = {owner: fits[0] for owner in owners if len(fits := by_number[owner.lstrip("0")]) == 1}
    if same:
        blocks.notes.append(f"Taken as the same: {some(f'{a!r} = {b!r}' for a, b in same.items())}.")
        for block in (block for block in document["blocks"] if block.get("surgeons")):
            block["surgeons"] = [same.get(str(owner), owner) for owner in block["surgeons"]]
    else:
        here, there = (some(map(repr, names), 3) for names in (owners, surgeons))
        cause = f"names {here}, but the patients' surgeons are {there}"
        fix = "spell them alike, or let any surgeon use any block with --column blocks.surgeons="
        blocks.give_up("surgeons", f"{cause}; {fix}", "ambiguous")


def stranger_notes(instance: Instance) -> Iterator[str]:
    """A name that matches nothing is legal, and usually a slip that leaves patients out."""
    kinds = {(block.room, block.specialties): block for block in instance.blocks}.values()
    asked = dict.fromkeys(patient.specialty for patient in instance.patients)
    if kinds and (homeless := [s for s in asked if not any(instance.takes(block, s) for block in kinds)]):
        yield f"No block takes the specialty {some(map(repr, homeless))}; is it spelt otherwise there?"
    operating = dict.fromkeys(name for patient in instance.patients for name in instance.surgeons_of(patient))
    listed = {surgeon.id for surgeon in instance.surgeons}
    for surgeon in [name for name in operating if name not in listed][:200]:
        if hint := values.suggestion(surgeon, listed - operating.keys()):
            yield f"The surgeon {surgeon!r} has no limits or absences listed{hint}"
    owners = dict.fromkeys(name for block in instance.blocks for name in block.surgeons or ())
    if operating and (idle := [name for name in owners if name not in operating]):
        yield f"No patient has the surgeon {some(map(repr, idle))}, who has a block; spelt otherwise there?"
