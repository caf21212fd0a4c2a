"""A waiting list that has stays, given with no wards."""

from typing import Any

from orsched.files.tables.cells import Ask
from orsched.files.tables.phrasing import counted
from orsched.files.tables.structure.headers import is_first_stay_header
from orsched.files.tables.structure.table import Table
from orsched.model.beds import UNLIMITED
from orsched.model.instance import DEFAULT_ICU
from orsched.model.notice import Notice


def provide_wards(patients: Table, document: dict[str, Any]) -> list[Notice]:
    """Ask for wards, unless the first release ran on such a file: then they get beds without limit."""
    nights = [field for field in ("los", "nights_before", "icu_nights") if patients.has_values(field)]
    staying = [row for row in document["patients"] if any(row.get(field, 0) > 0 for field in nights)]
    if not staying or document.get("wards"):
        return []
    cause = f"beds are needed for {counted(len(staying), 'patient')}, but there are no wards"
    if patients.settled & {*nights} or ("los" in nights and any(map(is_first_stay_header, patients.headers))):
        without = " ".join(f"--column {field}=" for field in nights)
        fix = f"give --wards FILE, or plan without beds with {without}"
        patients.give_up("ward", f"{cause}; {fix}", "missing_table", Ask("wards"))
        patients.silence("icu_ward", "icu_nights")
        return []
    wards = [row.get("ward") or row.get("specialty") for row in staying]
    wards += [row.get("icu_ward", DEFAULT_ICU) for row in staying if row.get("icu_nights")]
    document["wards"] = [{"id": ward, "beds": UNLIMITED} for ward in dict.fromkeys(wards) if ward]
    text = f"Wards: {cause.capitalize()}, so beds are taken as unlimited. To count them, give --wards FILE."
    return [Notice(text, "assumption")]
