"""A small made-up week for a planner to overwrite."""

import datetime
from pathlib import Path

from orsched.files.tables.cells import Cell
from orsched.files.tables.writers.sheets import Sheets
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
_COLUMNS = """id specialty urgency listed duration surgeon procedure los ward mandatory earliest_day
    latest_day room priority duration_sd"""


def write_template(path: Path) -> None:
    today = datetime.date.today()
    write_sheets(template_sheets(today + datetime.timedelta(days=7 - today.weekday())), path)


def template_sheets(monday: datetime.date) -> Sheets:
    patients: list[list[Cell]] = [[*_COLUMNS.split()]]
    for k in range(24):
        specialty, surgeon, procedure, minutes, nights, ward = _CASES[k % len(_CASES)]
        urgency = 1 + k % 4
        listed = monday - datetime.timedelta(days=urgency * (10 + 7 * k % 30))
        case = f"{k + 1:04d}", specialty, urgency, listed, minutes, surgeon, procedure, nights, ward
        patients.append([*case, "yes" if k == 0 else None, *[None] * 5])
    return {
        "patients": patients,
        "blocks": [
            ["room", "day", "start", "minutes", "specialties", "shared"],
            ["Theatre 1", "Monday", "08:00", 480, "General", None],
            ["Theatre 2", "Monday", "08:00", 240, "Orthopaedics", None],
            ["Theatre 1", "Tuesday", "08:00", 240, "Urology", None],
            ["Theatre 2", "Wednesday", "13:00", 240, "Orthopaedics", None],
            ["Theatre 1", "Thursday", "08:00", 480, None, "yes"],
            ["Theatre 1", "Friday", "08:00", 240, "General; Urology", None],
        ],
        "wards": [
            ["id", "beds", "weekend_beds", "occupied"],
            ["Surgical ward", 6, 3, "2; 1; 1; 0; 0; 0; 0"],
            ["Orthopaedic ward", 3, 1, None],
        ],
        "rooms": [["id", "specialties"], ["Theatre 1", "General; Urology"], ["Theatre 2", None]],
        "surgeons": [
            ["id", "max_minutes", "away"],
            ["Surgeon A", 360, None],
            ["Surgeon B", None, "Tuesday; Friday 08:00-12:00"],
        ],
        "turnover": [["same_surgeon", "other_surgeon"], [15, 30]],
        "settings": [
            ["setting", "value"],
            ["name", "Theatre plan"],
            ["start_date", monday],
            ["days", 7],
            ["weekend_days", None],
            ["class_weights", "8; 4; 2; 1"],
            ["waiting_scale", 90],
        ],
    }
