"""A small made-up week for a planner to overwrite."""

import datetime
from pathlib import Path

from orsched.files.tables.cells import Cell
from orsched.files.tables.writers.drop_downs import DAY_NAMES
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
_COLUMNS = (
    *("Case ID", "Specialty", "Urgency", "Date listed", "Minutes", "Surgeon", "Procedure", "Nights", "Ward"),
    *("Patient name", "Date of birth", "Side", "Allergies", "Status", "Due date", "Must schedule"),
    *("Dates unavailable", "Booked date", "Booked theatre", "Booked start time", "First or last"),
    *("Hospital number", "Equipment", "Second surgeon", "ICU nights", "Nights before"),
    *("Not before", "Not after", "Required theatre", "Delay cost", "Late cost"),
)
# What some rows show besides. Weekdays, unlike dates, stay right when the start date changes.
_EXAMPLES: dict[int, dict[str, Cell]] = {
    0: {"Must schedule": "yes", "First or last": "first", "Allergies": "Latex"},
    1: {"Equipment": "Hip set", "Side": "Left"},
    2: {
        "Equipment": "Laser",
        "Booked date": "Tuesday",
        "Booked theatre": "Theatre 1",
        "Booked start time": "08:00",
    },
    4: {"Side": "Right"},
    5: {"Dates unavailable": "Monday; Thursday", "First or last": "last"},
    8: {"Side": "Right", "Due date": "Friday"},
    11: {"Side": "Left"},
    17: {"ICU nights": 1, "Nights before": 1, "Second surgeon": "Surgeon A"},
}
_OCCUPIED = [f"Occupied {day[:3]}" for day in DAY_NAMES]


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
        row: dict[str, Cell] = {"Patient name": f"Sample patient {k + 1}", **_EXAMPLES.get(k, {})}
        patients.append([*case, *map(row.get, _COLUMNS[len(case) :])])
    return {
        "patients": patients,
        "blocks": [
            [
                "Theatre",
                "Day",
                "Start",
                "Minutes",
                "Specialties",
                "Surgeons",
                "Max cases",
                "Shared",
                "Status",
                "Optional",
                "Cost (score)",
            ],
            ["Theatre 1", "Monday", "08:00", 480, "General"],
            ["Theatre 2", "Monday", "08:00", 240, "Orthopaedics"],
            ["Theatre 1", "Tuesday", "08:00", 240, "Urology", None, 4],
            ["Theatre 2", "Wednesday", "13:00", 240, "Orthopaedics"],
            ["Theatre 1", "Thursday", "08:00", 480, None, None, None, "yes"],
            ["Theatre 1", "Friday", "08:00", 240, "General; Urology"],
            ["Theatre 2", "Saturday", "08:00", 240, "Orthopaedics", None, None, None, None, "yes"],
        ],
        "wards": [
            ["Ward", "Beds", "Weekend beds", *_OCCUPIED],
            ["Surgical ward", 6, 3, 2, 1, 1, 0, 0, 0, 0],
            ["Orthopaedic ward", 3, 1],
            ["ICU", 1],
        ],
        "rooms": [["Theatre", "Specialties"], ["Theatre 1", "General; Urology"], ["Theatre 2"]],
        "surgeons": [
            ["Surgeon", "Minutes per day", "Away", "Rooms at once"],
            ["Surgeon A", 360],
            ["Surgeon B", None, "Tuesday; Friday 08:00-12:00"],
        ],
        "resources": [
            ["Equipment", "How many", "Counted per"],
            ["Laser", 1, "session"],
            ["Hip set", 2, "day"],
        ],
        "turnover": [["Same surgeon", "Other surgeon"], [15, 30]],
        "settings": [
            ["Setting", "Value"],
            ["Name", "Theatre plan"],
            ["Start date", monday],
            ["Days", 7],
            ["Book from", None],
            ["Closed days", None],
            ["Weekend days", None],
            ["Urgent first", 1],
            ["Max chance of overrunning", "20%"],
            ["Change-over between sessions", 30],
            ["Policy", None],
            ["Extra weekend beds", None],
            ["Minimum utilization", None],
            ["Aim", "in-turn"],
            ["Class weights", "8; 4; 2; 1"],
            ["Waiting scale", 90],
            ["Due window", 28],
            ["Day costs", None],
        ],
    }
