"""The reader's faults and options in a planner's words: a fault that an option can answer is a question."""

from collections.abc import Iterable

from attrs import frozen

from orsched.files.table_options import LOG_OPTIONS, TABLE_OPTIONS
from orsched.files.tables.structure.columns import table_and_header
from orsched.model.errors import Fault
from orsched.report.commands import without_commands

ASKED = TABLE_OPTIONS | {f"log_{name}": option for name, option in LOG_OPTIONS.items() if option.question}
FIELDS = {
    "id": "Its number or name",
    "priority": "Priority",
    "urgency": "Urgency class",
    "listed": "Date listed",
    "waited": "Days waited",
    "duration": "Minutes of surgery",
    "duration_sd": "Spread of the minutes",
    "actual": "Real minutes",
    "los": "Nights in a bed",
    "due_day": "Due date",
    "room": "Theatre",
    "mandatory": "Must be planned",
    "stay_chances": "Chances of being in, by night",
    "operated_on": "Date of surgery",
    "icu_nights": "Nights in intensive care",
    "icu_ward": "Intensive care ward",
    "needs": "Equipment or staff",
    "person": "Hospital number",
    "pin_day": "Booked date",
    "pin_room": "Booked theatre",
    "pin_start": "Booked time",
    "order": "First or last",
    "max_cases": "Most cases",
    "max_minutes": "Most time a day",
    "max_weekly_minutes": "Most time a week",
    "valid_from": "Held from",
    "valid_to": "Held until",
}
_MISSING = {
    "patients": "Drop in the waiting list too.",
    "blocks": "Drop in the theatre sessions too: a row for each, with theatre, day, start and minutes.",
}


@frozen
class Question:
    title: str
    lines: list[str]
    option: str
    choices: tuple[str, ...]
    example: str


def questions(faults: Iterable[Fault]) -> list[Question]:
    groups: dict[tuple[str, tuple[str, ...]], list[Fault]] = {}
    for fault in faults:
        groups.setdefault((fault.option, fault.choices), []).append(fault)
    found = []
    for (option, values), group in groups.items():
        asked = ASKED.get(option)
        title = (asked and asked.question) or _MISSING.get(option, "This has to be mended first.")
        lines = [without_commands(str(fault)) for fault in group[:8] if fault.file or option not in _MISSING]
        lines += [f"... and {len(group) - 8:,} more."] * (len(group) > 8)
        example = (
            asked.example if asked and asked.question and (option == "duration_unit" or not values) else ""
        )
        found.append(Question(title, lines, option, values, example))
    return found


def field_name(field: str) -> str:
    name = field.rpartition(".")[2].split()[0].rstrip("0123456789")
    return FIELDS.get(name, name.replace("_", " ").capitalize())


def said(option: str, value: str) -> str:
    """An answer, as a choice and among those given."""
    key, _, rest = value.partition("=")
    if option in ("columns", "log_columns"):
        return f"{field_name(key)}: {f'“{rest}”' if rest else 'no column'}"
    if option == "statuses":
        status, _, action = value.rpartition("=")
        return f"“{status}”: {'plan them' if action == 'plan' else 'set them aside'}"
    if option == "log_statuses":
        status, _, action = value.rpartition("=")
        return f"“{status}”: {'not done' if action == 'skip' else 'operated on'}"
    if option == "ignore":
        return f"Ignore “{table_and_header(value)[1]}”"
    if option == "details":
        return f"Don't print “{key}”" if value.endswith("=") else f"Print “{rest or key}”"
    declared = ASKED[option]
    return declared.choices.get(value, f"{declared.label or declared.title.capitalize()}: {value}")
