"""Reads the work that was saved as version 1: one JSON file, beside a folder for each large part."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from orsched.serve.board.draft import DraftPlan, Intake, converter

INDEX = "orsched-board.json"


def read(
    folder: Path, put: Callable[[object], str]
) -> tuple[Intake, tuple[Intake, ...], list[DraftPlan], int]:
    """The dropped files, the remembered answers, every draft, and the position of the one on the board."""
    old = json.loads((folder / INDEX).read_bytes())

    def part(field: str, name: str) -> Any:
        return json.loads((folder / old[field] / name).read_bytes()) if old.get(field) else None

    week, last = part("week", "week.json"), part("last", "last-plan.json")
    shared = {"week": put(week), "last": put(last) if last else "", "used": old.get("used")}

    def draft(fields: dict[str, Any]) -> DraftPlan:
        kept_off = dict.fromkeys(fields.get("kept_off", ()), week["days"] - 1)  # it was for that plan
        return converter.structure(fields | shared | {"kept_off": kept_off}, DraftPlan)

    return (
        converter.structure(old.get("intake", {}), Intake),
        converter.structure(old.get("remembered", ()), tuple[Intake, ...]),
        [draft(fields) for fields in (old["drafts"] if week else ())],
        old.get("at", 0),
    )
