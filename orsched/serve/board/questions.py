"""The reader's faults and options in a planner's words: a fault that an option can answer is a question."""

import re
from collections.abc import Iterable

from attrs import frozen

from orsched.model.errors import Fault

FIELDS = {
    "id": "Its number or name",
    "priority": "Priority",
    "urgency": "Urgency class",
    "listed": "Date listed",
    "waited": "Days waited",
    "duration": "Minutes of surgery",
    "duration_sd": "Spread of the minutes",
    "los": "Nights in a bed",
    "due_day": "Due date",
    "room": "Theatre",
    "mandatory": "Must be planned",
    "icu_nights": "Nights in intensive care",
    "icu_ward": "Intensive care ward",
    "needs": "Equipment",
    "person": "Hospital number",
    "pin_day": "Booked date",
    "pin_room": "Booked theatre",
    "pin_start": "Booked time",
    "order": "First or last",
    "max_cases": "Most cases",
    "max_minutes": "Most minutes a day",
}
# By option: the question, and an example of an answer that has to be typed.
_ASKED = {
    "patients": ("Drop in the waiting list too.", ""),
    "blocks": ("Drop in the theatre sessions too: a row for each, with theatre, day, start and minutes.", ""),
    "wards": ("Patients stay the night. Drop in the wards too: a row for each, with its beds.", ""),
    "columns": ("Which column is meant?", ""),
    "sheets": ("Which sheet is meant?", ""),
    "priority": ("Which patients go first?", ""),
    "date_order": ("How are dates written?", ""),
    "decimal": ("How are decimals written?", ""),
    "statuses": ("Should these rows be planned?", ""),
    "two_surgeons": ("Who of two surgeons is needed?", ""),
    "rota_week": ("Which week of the rota is this?", ""),
    "skip_bad_rows": (
        "Some rows can't be read. Mend them and drop the file again, or go on without them.",
        "",
    ),
    "duration_unit": ("What unit are the lengths in? For slots, give the minutes in one.", "15"),
    "start_date": ("What is the first day to plan?", "2027-01-04"),
    "days": ("How many days should be planned?", "7"),
    "default_durations": ("How many minutes does an operation take, where the file doesn't say?", "60"),
    "block_minutes": ("How many minutes long is a session?", "480"),
    "turnover": ("How many minutes lie between two cases?", "20"),
    "class_weights": ("How much does each urgency class count?", "red=8, amber=3, green=1"),
    "encoding": ("Which code page is the text in?", "cp1252"),
    "only": ("Which rows should be planned?", "Site=North"),
}
# What the reader does not ask, as it has a default: the label and an example.
UNASKED = {
    "turnover": ("Minutes between cases: same surgeon, another surgeon", "15, 30"),
    "between_blocks": ("Minutes free before a theatre's next session", "30"),
    "days": ("Days to plan", "7"),
    "closed": ("Days with no sessions", "2027-01-06"),
    "only": ("Plan only the rows with", "Site=North"),
    "skip": ("Set aside the rows with", "Fit=No"),
    "skip_hidden": ("Set aside the rows that the workbook hides", "yes"),
    "join_sessions": ("Join a theatre's sessions that adjoin", "yes"),
    "default_durations": ("Minutes of surgery where none are given", "60"),
    "class_weights": ("Weight of each urgency class", "8, 4, 2, 1"),
}
_CHOICES = {
    ("priority", "class"): "1 is the most urgent",
    ("priority", "score"): "A higher number goes first",
    ("date_order", "dmy"): "Day first: 03/06 is 3 June",
    ("date_order", "mdy"): "Month first: 03/06 is 6 March",
    ("decimal", "point"): "With a point: 1.5",
    ("decimal", "comma"): "With a comma: 1,5",
    ("two_surgeons", "first"): "Only the first",
    ("two_surgeons", "both"): "Both surgeons",
    **{("duration_unit", unit): f"Lengths in {unit}" for unit in ("seconds", "minutes", "hours")},
    ("skip_bad_rows", "yes"): "Set those rows aside, and list them in the plan",
}
_WITHOUT_BEDS = "Plan without beds", "columns", ("los=", "icu_nights=", "nights_before=")


@frozen
class Question:
    title: str
    lines: list[str]
    option: str
    choices: list[tuple[str, str, tuple[str, ...]]]  # the label, and the option and values that it gives
    example: str


def questions(faults: Iterable[Fault]) -> list[Question]:
    groups: dict[tuple[str, tuple[str, ...]], list[Fault]] = {}
    for fault in faults:
        groups.setdefault((fault.option, fault.choices), []).append(fault)
    found = []
    for (option, values), group in groups.items():
        title, example = _ASKED.get(option, ("This has to be mended first.", ""))
        choices: list[tuple[str, str, tuple[str, ...]]] = [(said(option, v), option, (v,)) for v in values]
        choices += [_WITHOUT_BEDS] * (option == "wards")
        lines = [
            without_commands(str(fault))
            for fault in group[:8]
            if fault.file or option not in ("patients", "blocks")
        ]
        lines += [f"... and {len(group) - 8:,} more."] * (len(group) > 8)
        found.append(
            Question(title, lines, option, choices, "" if values and option != "duration_unit" else example)
        )
    return found


def field_name(field: str) -> str:
    name = field.rpartition(".")[2].split()[0]
    return FIELDS.get(name, name.replace("_", " ").capitalize())


def said(option: str, value: str) -> str:
    """An answer, as a choice and among those given."""
    key, _, rest = value.partition("=")
    if option == "columns":
        return f"{field_name(key)}: {f'“{rest}”' if rest else 'no column'}"
    if option == "statuses":
        status, _, action = value.rpartition("=")
        return f"“{status}”: {'plan them' if action == 'plan' else 'set them aside'}"
    if option == "details":
        return f"Don't print “{key}”" if value.endswith("=") else f"Print “{rest or key}”"
    label = UNASKED[option][0] if option in UNASKED else option.replace("_", " ").capitalize()
    return _CHOICES.get((option, value), f"{label}: {value}")


def without_commands(text: str) -> str:
    """Leaves out the advice on what to type, as the board has its own ways."""
    text = re.sub(r" \(--[a-z-]+[^)]*\)|(?<![\w-])--[a-z-]+(?: [\w.]+)?: ", "", text)
    clauses = re.split(r"(?<=[.;?]) |\n", text)
    kept = [clause for clause in clauses if not re.search(r"(?<![\w-])--[a-z]|`orsched ", clause)]
    return re.sub(r"[;,]$", ".", " ".join(kept)) or text
