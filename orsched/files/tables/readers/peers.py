"""An empty cell that would cost a patient their place on the list, filled from the rows like theirs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.names import names_of

_STAYS = "los", "nights_before", "stay_chances"


def fill_from_peers(table: Table, document: Mapping[str, Any]) -> None:
    patients, wards = document["patients"], set(names_of(document, "wards.id"))
    for like in "surgeon", "procedure":
        _fill(table, patients, range(len(patients)), "specialty", like)
    # With no ward a patient sleeps in that of their specialty's name, if there is one.
    bedless = [
        k
        for k, patient in enumerate(patients)
        if wards and patient.get("specialty") not in wards and any(map(patient.get, _STAYS))
    ]
    _fill(table, patients, bedless, "ward", "specialty")


def _fill(table: Table, patients: list[dict[str, Any]], rows: Sequence[int], field: str, like: str) -> None:
    """Only where all the others agree."""
    seen = defaultdict(set)
    for patient in (patient for patient in patients if field in patient and like in patient):
        seen[patient[like]].add(patient[field])
    filled = [k for k in rows if field not in patients[k] and len(seen[patients[k].get(like)]) == 1]
    for k in filled:
        (patients[k][field],) = seen[patients[k][like]]
    told = f"An empty {table.header(field)!r} is taken as that of all others with the same {like}"
    table.note_rows(told, filled, "doubtful_data")
