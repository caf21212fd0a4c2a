"""A small made-up week for a planner to overwrite."""

import datetime
from pathlib import Path

from orsched.files.tables.cells import Cell
from orsched.files.tables.readers.defaults import DEFAULTS
from orsched.files.tables.writers.sheets import ORDER_HEADER, Sheets
from orsched.files.tables.writers.writing import write_sheets

# Specialty, surgeon, procedure, minutes, nights and ward.
_CASES = (
    ("General", "Surgeon A", "Hernia repair", 60, 0, None),
    ("Orthopaedics", "Surgeon C", "Hip replacement", 120, 3, "Orthopaedic ward"),
    ("Urology", "Surgeon D", "Prostate resection", 90, 2, "Surgical ward"),
    ("General", "Surgeon B", "Bowel resection", 180, 4, "Surgical ward"),
    ("Orthopaedics", "Surgeon C", "Knee arthroscopy", 45, 0, None),
    ("General", "Surgeon A", "Gallbladder removal", 90, 1, "Surgical ward"),
    ("Urology", "Surgeon D", "Cystoscopy", 30, 0, None),
)
_COLUMNS = (
    *("id", "specialty", "urgency", "listed", "duration", "surgeon", "procedure", "los", "ward", "mandatory"),
    *("icu_nights", "nights_before", "needs", "second_surgeon", ORDER_HEADER, "unavailable"),
    *("pin_day", "pin_room", "pin_start", "person", "details: Side", "due_day", "earliest_day", "latest_day"),
    *("room", "icu_ward", "priority", "duration_sd"),
)
# What some rows show besides. Weekdays, unlike dates, stay right when the start date changes.
_EXAMPLES: dict[int, dict[str, Cell]] = {
    0: {"mandatory": "yes", ORDER_HEADER: "early"},
    1: {"needs": "Hip set", "details: Side": "Left"},
    2: {"needs": "Laser", "pin_day": "Tuesday", "pin_room": "Theatre 1", "pin_start": "08:00"},
    4: {"person": "H1005", "details: Side": "Right"},
    5: {"unavailable": "Monday; Thursday", ORDER_HEADER: "late"},
    11: {"person": "H1005", "details: Side": "Left"},
    17: {"icu_nights": 1, "nights_before": 1, "second_surgeon": "Surgeon A"},
}


def write_template(path: Path) -> None:
    today = datetime.date.today()
    write_sheets(template_sheets(today + datetime.timedelta(days=7 - today.weekday())), path)


def template_sheets(monday: datetime.date) -> Sheets:
    patients: list[list[Cell]] = [[*_COLUMNS]]
    for k in range(24):
        specialty, surgeon, procedure, minutes, nights, ward = _CASES[k % len(_CASES)]
        urgency = 1 + k % 4
        listed = monday - datetime.timedelta(days=urgency * (10 + 7 * k % 30))
        case = f"{k + 1:04d}", specialty, urgency, listed, minutes, surgeon, procedure, nights, ward
        patients.append([*case, *map(_EXAMPLES.get(k, {}).get, _COLUMNS[len(case) :])])
    unset: list[list[Cell]] = [[name, None] for name in ("between_blocks", *DEFAULTS)]
    return {
        "patients": patients,
        "blocks": [
            ["room", "day", "start", "minutes", "specialties", "shared", "surgeons", "max_cases"],
            ["Theatre 1", "Monday", "08:00", 480, "General", None, None, None],
            ["Theatre 2", "Monday", "08:00", 240, "Orthopaedics", None, "Surgeon C", None],
            ["Theatre 1", "Tuesday", "08:00", 240, "Urology", None, "Surgeon D", 4],
            ["Theatre 2", "Wednesday", "13:00", 240, "Orthopaedics", None, None, None],
            ["Theatre 1", "Thursday", "08:00", 480, None, "yes", None, None],
            ["Theatre 1", "Friday", "08:00", 240, "General; Urology", None, None, None],
        ],
        "wards": [
            ["id", "beds", "weekend_beds", "occupied"],
            ["Surgical ward", 6, 3, "2; 1; 1; 0; 0; 0; 0"],
            ["Orthopaedic ward", 3, 1, None],
            ["ICU", 1, None, None],
        ],
        "rooms": [["id", "specialties"], ["Theatre 1", "General; Urology"], ["Theatre 2", None]],
        "surgeons": [
            ["id", "max_minutes", "away"],
            ["Surgeon A", 360, None],
            ["Surgeon B", None, "Tuesday; Friday 08:00-12:00"],
        ],
        "resources": [["id", "count", "per"], ["Laser", 1, "block"], ["Hip set", 2, "day"]],
        "turnover": [["same_surgeon", "other_surgeon"], [15, 30]],
        "settings": [
            ["setting", "value"],
            ["name", "Theatre plan"],
            ["start_date", monday],
            ["days", 7],
            ["weekend_days", None],
            ["class_weights", "8; 4; 2; 1"],
            ["waiting_scale", 90],
            *unset,
        ],
    }
