"""Priority scores: as the list gives them, or from urgency classes and waiting."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from orsched.files.tables.cells import is_nothing, words
from orsched.files.tables.options import Options
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.urgency import Classes, waits
from orsched.files.tables.structure.table import Table, counted
from orsched.files.tables.values import numbers


def could_be_classes(scores: Iterable[float]) -> bool:
    return all(score in range(11) for score in scores)


def duration_multiplier(minutes: int) -> float:
    """From Cambiaghi et al.: without it, a plan that maximises the sum would keep putting off long cases."""
    return 1.7 if minutes > 180 else 1.35 if minutes > 120 else 1.15 if minutes >= 60 else 1.0


def priorities(
    table: Table, durations: Sequence[int | None], horizon: Horizon, options: Options
) -> dict[str, list[Any]]:
    """The columns `priority`, `urgency` and `waited`."""
    if options.priority == "score" and "urgency" in table and "priority" not in table:
        table.columns["priority"] = table.columns.pop("urgency")
    kind = _kind(table, options) if table.has_values("priority") else None
    if kind == "class":
        table.ignore("urgency")
    field = "priority" if kind == "class" else "urgency"
    scores: list[float | None] = [None] * len(table)
    if kind == "score":
        scores = table.read("priority", lambda cell: numbers.number(cell, table.mark))
    open_rows = [k for k, cell in enumerate(table.cells("priority")) if kind != "score" or is_nothing(cell)]
    needed = bool(open_rows) and table.has_values(field)
    classes = Classes(options.class_weights)
    urgencies = (table.read if needed else table.read_or_ignore)(field, classes.number)
    waited = waits(table, horizon, needed=needed)
    if any(urgencies) and classes.renumbered:
        numbered = ", ".join(f"{label} = {number}" for label, number in classes.renumbered.items())
        table.notes.append(f"Urgency classes are numbered by their weights: {numbered}.")
    if needed:
        weights = table.read(field, classes.weight)
        for k in open_rows:
            if weights[k] is None:
                table.refuse(k, field, "is missing", "missing")
            growth = 1 + (waited[k] or 0) / options.waiting_scale
            scores[k] = round((weights[k] or 0) * growth * duration_multiplier(durations[k] or 0), 4)
        _tell_rule(table, open_rows, waited, options)
    elif kind is None and len(table):
        table.notes.append("No priority or urgency: all patients count equally.")
        if options.priority:
            table.require("priority")
        scores = [1] * len(table)
    whole_days = [None if days is None else int(days) for days in waited]
    return {"priority": scores, "urgency": urgencies, "waited": whole_days}


def _tell_rule(table: Table, open_rows: list[int], waited: list[float | None], options: Options) -> None:
    listing = ", ".join(f"{label}: {weight:g}" for label, weight in options.class_weights.items())
    table.notes.append(
        f"Score = class weight ({listing}) × (1 + days waited / {options.waiting_scale:g})"
        " × duration multiplier (--class-weights, --waiting-scale)."
    )
    if len(open_rows) < len(table):
        table.notes.append(
            f"That rule scores {counted(len(open_rows), 'patient')}; the others keep their own score."
        )
    if unknown := sum(waited[k] is None for k in open_rows):
        table.notes.append(
            f"No listing date or days waited for {counted(unknown, 'patient')}: taken as 0 days."
        )


def _kind(table: Table, options: Options) -> str:
    if options.priority:
        return options.priority
    cells = [cell for cell in table.cells("priority") if not is_nothing(cell)]
    scores = [numbers.number(cell, table.mark or ".") for cell in cells if numbers.is_number(cell)]
    if "score" in words(table.header("priority")):
        return "score"
    if "class" in words(table.header("priority")) or 2 * len(scores) <= len(cells):
        return "class"
    if could_be_classes(scores):
        table.give_up(
            "priority",
            f"holds only whole numbers from {min(scores)} to {max(scores)}. If 1 is the most urgent, give"
            " --priority class; if a higher number goes first, give --priority score",
            "ambiguous",
        )
    elif statistics.median_low(scores) in range(1, 5):
        table.notes.append(
            "Priority is read as a score, higher first. If 1 is the most urgent, give --priority class."
        )
    return "score"
