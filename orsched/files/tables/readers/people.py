"""Several surgeons in one cell, and one person on several rows."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Exact, squeezed, words
from orsched.files.tables.phrasing import some
from orsched.files.tables.rule_words import ANYONE, OR
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.choices import is_among, is_unknown
from orsched.files.tables.values.names import JOINTS, name_key
from orsched.files.tables.vocabulary import TITLES

ONLY_SPECIALTY = "surgery"
_EITHER = re.compile(rf" (?:{'|'.join(OR.split())}) ")
# The "y" of Ortega y Gasset and the comma of "Lee, Ann" are not among these.
_WITH = r"(?:with|con|com|avec|mit|met|assisted by|supervised by) |w/|(?:assist\w*|asst|aiuto|ayudante)[.:]+"
_SURELY = re.compile(rf"[;|&+]| (?:and|und|et) |,? (?:{_WITH})")
_BRACKETED = re.compile(r"(.+?) ?\((.+)\)")
_DASH = re.compile(" [-–—] ")


def surgeons_in(text: str, known: Collection[str]) -> list[str]:
    """The people that a cell names. `known` are the keys of names that stand alone elsewhere."""
    if isinstance(text, Exact):
        return [text]
    if is_among(text, ANYONE):
        return []
    pieces = (piece.strip() for piece in _SURELY.split(_unbracketed(text, known)))
    names = [name for piece in pieces if piece for name in _doubtful_split(piece, known)]
    return list({name_key(name): name for name in names}.values()) or [text]


def _unbracketed(text: str, known: Collection[str]) -> str:
    """`Lee (with Shah)` names two people, and `Lee (locum)` one."""
    if not (found := _BRACKETED.fullmatch(text)):
        return text
    if _SURELY.match(f" {found[2]}") or found[2][0] in "&+":
        return f"{found[1]} {found[2]}"
    return f"{found[1]}; {found[2]}" if name_key(found[2]) in known else text


def _doubtful_split(text: str, known: Collection[str]) -> list[str]:
    def is_someone(name: str) -> bool:
        return name_key(name) in known or (len(parts := words(name)) > 1 and parts[0] in TITLES.split())

    parts = [part.strip() for each in _EITHER.split(text) for part in JOINTS.split(each) if part.strip()]
    slashed = "/" in text and all(re.search(r"[^\W\d]\w", part) for part in parts)
    if len(parts) > 1 and (
        slashed or " or " in text or any(map(is_someone, parts[1:])) or name_key(parts[0]) in known
    ):
        return parts
    # After a dash may also come a specialty or a site.
    if len(parts := _DASH.split(text)) > 1 and all(map(is_someone, parts[1:])):
        return parts
    # The lines of a cell arrive joined by a space.
    halves = ([text[: gap.start()], text[gap.end() :]] for gap in re.finditer(" ", text))
    return next((pair for pair in halves if all(name_key(half) in known for half in pair)), [text])


def split_surgeons(
    table: Table, patients: list[dict[str, Any]], listed: set[str], options: TableOptions
) -> list[list[str]]:
    """Leave each patient the first surgeon of their cell, and return the others."""
    texts = {patient["surgeon"] for patient in patients if "surgeon" in patient}
    known = listed | set(map(name_key, texts))
    partners: list[list[str]] = [[] for _ in patients]
    shared, pooled = [], []
    for k, patient in enumerate(patients):
        if "surgeon" not in patient:
            continue
        names = surgeons_in(text := patient.pop("surgeon"), known)
        patient |= {"surgeon": names[0]} if names else {}
        pooled += [] if names else [k]
        if len(names) < 2:
            continue
        shared.append(k)
        partners[k] = [] if options.two_surgeons == "first" else names[1:]
        if options.two_surgeons is None and _EITHER.search(text):
            fix = "give --two-surgeons first to plan with the first, or --two-surgeons both to hold both"
            table.refuse(
                k,
                "surgeon",
                f"{text!r} leaves a choice; {fix}",
                "ambiguous",
                Ask("two_surgeons", ("first", "both")),
            )
    meaning = "only the first counts" if options.two_surgeons == "first" else "all are needed"
    table.note_rows(f"Of several surgeons in one cell, {meaning} (--two-surgeons)", shared)
    table.note_rows("Pooled, so planned with no surgeon of their own", pooled)
    return partners


def tell_cases_apart(table: Table, patients: list[dict[str, Any]]) -> None:
    """Where a hospital number is the id and repeats, each of its cases goes by what it is.

    So next week, when one is done, the other is not taken for it. Rows that are the same stay a fault.
    """
    if "person" not in fields_named(table.name, table.header("id")) or "person" in table:
        return
    by_number = defaultdict(list)
    for patient in (patient for patient in patients if "id" in patient):
        by_number[patient["id"]].append(patient)
    for number, cases in ((number, cases) for number, cases in by_number.items() if len(cases) > 1):
        facts = [
            (
                p.get("procedure"),
                p["details"].get("side"),
                p.get("specialty"),
                p.get("surgeon"),
                p.get("duration"),
            )
            for p in cases
        ]
        enough = next((n for n in range(1, 6) if len({fact[:n] for fact in facts}) == len(cases)), None)
        for patient, own in zip(cases, facts, strict=True) if enough else ():
            said = ", ".join(str(fact) for fact in own[:enough] if fact not in (None, ONLY_SPECIALTY))
            patient |= {"id": f"{number} ({said or 'other'})", "person": number}
            told = "A hospital number that repeats has the operation added to it, as an id"
            table.note(f"{told}. With a column of case ids, they would stay the same from week to week.")


def join_persons(table: Table, patients: list[dict[str, Any]]) -> None:
    """With no hospital number, the same name and birth date are the same person."""
    by_person = defaultdict(list)
    for k, patient in enumerate(patients):
        person = patient.get("person", "")
        if table.header("person") != "person" and (is_unknown(person) or set(person) <= set("0 ?")):
            patient.pop("person", None)
        who = [squeezed(str(patient["details"].get(label, ""))) for label in ("name", "birth date")]
        if "person" in patient:
            by_person[name_key(person), ""].append(k)
        elif all(who) and "person" not in table and "person" not in table.settled:
            by_person[who[0], who[1]].append(k)
    groups = [rows for rows in by_person.values() if len(rows) > 1]
    for rows in groups:
        for k in rows:
            patients[k].setdefault("person", f"as in row {table.row_numbers[rows[0]]}")
    if groups:
        listing = some(" and ".join(str(table.row_numbers[k]) for k in rows) for rows in groups)
        text = f"One person has several cases, which get different days; is one a duplicate? Rows {listing}."
        table.note(text, "doubtful_data")
