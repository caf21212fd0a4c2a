"""An instance as the seven sheets that read back to the same instance."""

import datetime
import json
from collections.abc import Sequence
from typing import Any

import attrs

from orsched.files.instance_json import instance_to_dict
from orsched.files.tables.cells import Cell, cleaned, is_error, is_nothing, squeezed
from orsched.files.tables.readers.patients import could_be_other_unit
from orsched.files.tables.readers.priority import could_be_classes
from orsched.files.tables.readers.turnover import CORNER
from orsched.files.tables.structure import layout
from orsched.files.tables.values.names import EMPTY_LIST, lookalikes, name_key, specialties
from orsched.files.tables.vocabulary import WEEKDAYS
from orsched.model.instance import Absence, Block, Instance, Patient, Room, Surgeon, Ward

Sheets = dict[str, list[list[Cell]]]

_KINDS: dict[str, type] = {
    "patients": Patient,
    "blocks": Block,
    "wards": Ward,
    "rooms": Room,
    "surgeons": Surgeon,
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
        self._lookalikes = lookalikes(instance_to_dict(instance))
        self._known = {name_key(patient.specialty) for patient in instance.patients}

    def sheets(self) -> Sheets:
        week = self._instance
        sheets = {name: self._table(kind, getattr(week, name)) for name, kind in _KINDS.items()}
        # Where the numbers alone would make the reader ask, the header answers.
        header = sheets["patients"][0]
        if week.patients and could_be_classes(patient.priority for patient in week.patients):
            header[header.index("priority")] = "priority (score)"
        if could_be_other_unit([patient.duration for patient in week.patients]):
            header[header.index("duration")] = "duration (min)"
        return {**sheets, "turnover": self._turnover(), "settings": self._settings()}

    def _table(self, kind: type, rows: Sequence[object]) -> list[list[Cell]]:
        fields = list(attrs.fields_dict(kind))
        return [[*fields], *([self._cell(field, getattr(row, field)) for field in fields] for row in rows)]

    def _cell(self, field: str, value: Any) -> Cell:
        if value is None:
            return None
        if field in ("day", "earliest_day", "latest_day"):
            return self._day(value, weekday=field == "day")
        if field == "specialties":
            return self._specialties(value)
        if field == "away":
            return self._absences(value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return _json(value) if field == "start" and len(value) < 5 else self._text(value)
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
        return week.date(day) if day <= (datetime.date.max - week.start_date).days else f"day {day}"

    def _specialties(self, names: Sequence[str]) -> str:
        text = "; ".join(names) or EMPTY_LIST
        simple = all(self._text(name) == name and not set(name) & set(",/+[") for name in names)
        return text if simple and specialties(text, self._known) == list(names) else _json(names)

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
        ids = [self._text(patient.id) for patient in self._instance.patients]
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
        ]
