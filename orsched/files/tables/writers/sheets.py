"""An instance as the sheets that read back to the same instance."""

import datetime
import json
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import attrs

from orsched.files.instance_json import instance_to_dict
from orsched.files.tables.cells import Cell, UnreadableError, cleaned, is_error, is_nothing, squeezed
from orsched.files.tables.readers import remembered
from orsched.files.tables.readers.defaults import default_value
from orsched.files.tables.readers.demands import needs_in
from orsched.files.tables.readers.durations import could_be_other_unit
from orsched.files.tables.readers.people import surgeons_in
from orsched.files.tables.readers.priority import could_be_classes
from orsched.files.tables.readers.turnover import CORNER
from orsched.files.tables.structure import layout
from orsched.files.tables.values.dates import LONGEST_WAIT
from orsched.files.tables.values.names import (
    EMPTY_LIST,
    JOINTS,
    keys_of,
    lookalikes,
    name_key,
    owners,
    specialties,
)
from orsched.files.tables.vocabulary import HEADERS, WEEKDAYS
from orsched.model.instance import Absence, Instance
from orsched.model.notice import kinds_of
from orsched.model.patient import Pin
from orsched.model.validation import TABLES

Sheets = dict[str, list[list[Cell]]]

# How a list with one of these is split depends on the other names in the workbook.
_JOINED = re.compile(rf"{JOINTS.pattern}|\[")
ORDER_HEADER = "order (early or late)"
_MOST_DETAIL_COLUMNS = 50
# Columns that few instances need are written only if used, under headers that leave the reader no doubt.
_RARE = {
    "delay_cost": "delay_cost",
    "late_cost": "late_cost",
    "cost": "cost (score)",
    "rooms": "rooms at once",
    "max_weekly_minutes": "max_weekly_minutes",
    "stay_chances": "stay_chances",
    "staying": "staying (chances)",
    "counted_on": "staying counted on",
}


def _json(value: object) -> str:
    """With every doubtful character escaped, so that no tidying on the way back can touch it."""
    readable = f"[{json.dumps(value, ensure_ascii=False)}]"
    text = json.dumps(value, ensure_ascii=not readable.isprintable() or cleaned(readable) != readable)
    # In a workbook's XML, _x000D_ stands for a character.
    return text.replace("_x", "\\u005fx").replace("  ", " \\u0020").replace("\x7f", "\\u007f")


class SheetMaker:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        document = instance_to_dict(instance)
        self._handover = document.get("after")
        self._scoring = document.get("scoring")
        self._lookalikes = lookalikes(document)
        known = {name_key(patient.specialty) for patient in instance.patients}
        surgeons = keys_of(document, "surgeons.id", "patients.surgeon")
        self._named_surgeons = surgeons | keys_of(document, "blocks.surgeons")
        self._list_readers: dict[str, Callable[[Cell], object]] = {
            "specialties": partial(specialties, known=known),
            "surgeons": partial(owners, known=surgeons),
            "needs": partial(needs_in, known=surgeons | keys_of(document, "resources.id")),
        }

    def sheets(self) -> Sheets:
        week = self._instance
        sheets = {name: self._table(TABLES[name], getattr(week, name)) for name in HEADERS if name in TABLES}
        # Where the numbers alone would make the reader ask, the header answers.
        header = sheets["patients"][0]
        if week.patients and could_be_classes(patient.priority for patient in week.patients):
            header[header.index("priority")] = "priority (score)"
        header[header.index("order")] = ORDER_HEADER
        if could_be_other_unit([patient.duration for patient in week.patients]):
            header[header.index("duration")] = "duration (min)"
        return {**sheets, "turnover": self._turnover(), "settings": self._settings(), **self._remembered()}

    def _remembered(self) -> Sheets:
        week = self._instance
        notes = zip(kinds_of(week.notes), week.notes, strict=True)
        texts = [
            *notes,
            *(
                (each.kind, each.reason, each.table, each.id, *filter(None, [each.who]))
                for each in week.set_aside
            ),
        ]
        rows: list[list[Cell]] = [[*map(self._text, row), *[None] * (5 - len(row))] for row in texts]
        if (after := self._handover) is not None:
            # A row for each entry, as a cell could not hold them all.
            parts = [{name: [one]} for name in after if isinstance(after[name], list) for one in after[name]]
            parts.append({"last_surgery": after.get("last_surgery")})
            rows += [["carried_over", _json(part), remembered.HANDOVER, None, None] for part in parts]
        if self._scoring is not None:
            rows.append(["assumption", _json(self._scoring), remembered.SCORING, None, None])
        return {remembered.SHEET: [remembered.HEADER, *rows]} if rows else {}

    def _table(self, kind: type, rows: Sequence[Any]) -> list[list[Cell]]:
        columns: dict[str, list[Cell]] = {}
        for field, declared in attrs.fields_dict(kind).items():
            values = [getattr(row, field) for row in rows]
            if field == "pin":
                for part in attrs.fields_dict(Pin):
                    columns[f"pin_{part}"] = [
                        self._cell(f"pin_{part}", getattr(pin, part, None)) for pin in values
                    ]
            elif field == "details":
                columns |= self._details(values)
            elif field in _RARE:
                cells = [None if value == declared.default else self._cell(field, value) for value in values]
                columns |= {_RARE[field]: cells} if any(cell is not None for cell in cells) else {}
            else:
                columns[field] = [self._cell(field, value) for value in values]
        return [[*columns], *map(list, zip(*columns.values(), strict=True))]

    def _details(self, details: Sequence[Mapping[str, str]]) -> dict[str, list[Cell]]:
        """A column for each label that a header can carry, and the others as JSON."""
        labels = dict.fromkeys(label for each in details for label in each)
        plain = [label for label in labels if self._text(label) == label][:_MOST_DETAIL_COLUMNS]
        columns: dict[str, list[Cell]] = {
            f"details: {label}": [self._detail(each.get(label)) for each in details] for label in plain
        }
        rest = [{label: text for label, text in each.items() if label not in plain} for each in details]
        return columns | ({"details": [_json(each) if each else None for each in rest]} if any(rest) else {})

    def _detail(self, text: str | None) -> Cell:
        # Details are read literally, so "None" needs no quotes.
        return text if text is None or (text.isalpha() and is_nothing(text)) else self._text(text)

    def _cell(self, field: str, value: Any) -> Cell:
        if value is None:
            return None
        if field == "day" or field.endswith("_day"):
            return self._day(value, weekday=field == "day")
        if field in self._list_readers:
            return None if field == "needs" and not value else self._names(value, self._list_readers[field])
        if field == "unavailable":
            return "; ".join(str(self._day(day, weekday=False)) for day in value) or None
        if field == "counted_on":
            return _json(str(value))
        if field == "staying" or (field == "stay_chances" and not value):
            return _json(value)
        if field == "away":
            return self._absences(value)
        if field == "surgeon" and (
            _JOINED.search(value) or surgeons_in(value, self._named_surgeons) != [value]
        ):
            return _json(value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return _json(value) if field in ("start", "pin_start") and len(value) < 5 else self._text(value)
        if isinstance(value, tuple | list):
            return "; ".join(map(str, value)) + (";" if len(value) == 1 else "")
        return float(value) if isinstance(value, float) else int(value)

    def _text(self, text: str) -> str:
        """In quotes, if it would otherwise be tidied, skipped, or run by a spreadsheet as a formula."""
        changed = cleaned(text) != text or text.startswith('"') or not text.isprintable()
        misread = changed or is_nothing(text) or is_error(text) or text in self._lookalikes
        skipped = not changed and (layout.is_remark([text]) or layout.is_units_row([text]))
        special = (
            text.startswith(("=", "+", "-", "@", "<r>")) or "_x" in text or squeezed(text) in ("id", "value")
        )
        return _json(text) if misread or skipped or special else text

    def _day(self, day: int, *, weekday: bool) -> Cell:
        """Weekday names where they are clear, so that the workbook serves for any week."""
        week = self._instance
        if weekday and day < week.days <= 7:
            return WEEKDAYS[week.date(day).weekday()].split()[0].title()
        dated = (
            (datetime.date.min - week.start_date).days <= day <= (datetime.date.max - week.start_date).days
        )
        # A date that is decades away would be read as a placeholder.
        return week.date(day) if dated and abs(day) <= LONGEST_WAIT else f"day {day}"

    def _names(self, names: Sequence[str], read: Callable[[Cell], object]) -> str:
        text = "; ".join(names) or EMPTY_LIST
        simple = all(self._text(name) == name for name in names) and not _JOINED.search(text)
        return text if simple and _reads_as(read, text, list(names)) else _json(names)

    def _absences(self, absences: Sequence[Absence]) -> str | None:
        if any(len(time) < 5 for away in absences for time in (away.start, away.end)):
            return _json([attrs.asdict(away) for away in absences])
        entries = [
            str(self._day(away.day, weekday=False))
            + ("" if away == Absence(day=away.day) else f" {away.start}-{away.end}")
            for away in absences
        ]
        return "; ".join(entries) or None

    def _turnover(self) -> list[list[Cell]]:
        rule = self._instance.turnover
        if rule.matrix is None:
            return [["same_surgeon", "other_surgeon"], [rule.same_surgeon, rule.other_surgeon]]
        # In every row and in the header too, a semicolon or a bar could pass for the file's separator.
        escapes = str.maketrans({";": "\\u003b", "|": "\\u007c"})
        ids = [
            _json(patient.id).translate(escapes) if re.search("[;|]", patient.id) else self._text(patient.id)
            for patient in self._instance.patients
        ]
        rows: list[list[Cell]] = [[CORNER, *ids]]
        for id, row in zip(ids, rule.matrix, strict=True):
            rows.append([id, *(minutes if type(minutes) is int else None for minutes in row)])
        return rows

    def _settings(self) -> list[list[Cell]]:
        week = self._instance
        days = (str(self._day(day, weekday=True)) for day in week.weekend_days or ())
        return [
            ["setting", "value"],
            ["name", self._text(week.name)],
            ["start_date", week.start_date],
            ["days", week.days],
            ["weekend_days", None if week.weekend_days is None else "; ".join(days) or EMPTY_LIST],
            *([["book_from", self._day(week.book_from, weekday=False)]] if week.book_from else []),
            ["between_blocks", week.turnover.between_blocks],
            *(
                [name, self._default(name, value)]
                for name, value in attrs.asdict(week.defaults, recurse=False).items()
            ),
        ]

    def _default(self, name: str, value: object) -> Cell:
        """As text: a workbook would save 1 and 100% alike."""
        if value is None:
            return None
        value = dict(value) if isinstance(value, Mapping) else value
        text = self._text(value) if isinstance(value, str) else _json(value)
        return text if _reads_as(partial(default_value, name), text, value) else _json(value)


def _reads_as(read: Callable[[Cell], object], text: str, value: object) -> bool:
    with suppress(UnreadableError):
        return read(text) == value
    return False
