"""A waiting list that has stays, given with no wards."""

from typing import Any

from orsched.files.tables.structure.table import Table
from orsched.model.beds import UNLIMITED
from orsched.model.patient import DEFAULT_ICU
from orsched.model.wording import counted


def provide_wards(patients: Table, document: dict[str, Any]) -> list[str]:
    """Give those who stay beds without limit, and return the note that says so."""
    nights = [field for field in ("los", "nights_before", "icu_nights") if patients.has_values(field)]
    staying = [
        row
        for row in document["patients"]
        if any(row.get(field, 0) > 0 for field in nights)
        or (patients.has_values("stay_chances") and any(row.get("stay_chances", ())))
    ]
    if not staying or document.get("wards"):
        return []
    wards = [row.get("ward") or row.get("specialty") for row in staying]
    wards += [row.get("icu_ward", DEFAULT_ICU) for row in staying if row.get("icu_nights")]
    document["wards"] = [{"id": ward, "beds": UNLIMITED} for ward in dict.fromkeys(wards) if ward]
    cause = f"Beds are needed for {counted(len(staying), 'patient')}, but there are no wards"
    return [f"Wards: {cause}, so beds are taken as unlimited. To count them, give --wards FILE."]
