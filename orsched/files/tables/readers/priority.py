"""Priority scores: as the list gives them, or from urgency classes and waiting."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, words
from orsched.files.tables.readers import nhs
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.urgency import Classes, waits
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers
from orsched.files.tables.values.choices import is_unknown
from orsched.model.aims import due_multiplier, for_throughput
from orsched.model.wording import counted


def could_be_classes(scores: Iterable[float]) -> bool:
    return all(score in range(11) for score in scores)


def priorities(
    table: Table,
    durations: Sequence[int | None],
    due_days: Sequence[int | None],
    horizon: Horizon,
    options: TableOptions,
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
    open_rows = [k for k, score in enumerate(scores) if score is None]
    needed = bool(open_rows) and table.has_values(field)
    classes = Classes(options.class_weights)
    # Weights that rise from 1 to 3 have turned the types round already.
    typed = nhs.has_priority_types(table, field) and not classes.renumbered
    label = nhs.class_of_type if typed else lambda cell: cell
    if typed and table.has_values(field):
        table.note(f"{table.header(field)!r} {nhs.PRIORITY_TYPE_NOTE}.")
    if needed and not typed and not classes.renumbered:
        _fill_classes(table, field)
    urgencies = (table.read if needed else table.read_or_ignore)(
        field, lambda cell: classes.number(label(cell))
    )
    nearness = [due_multiplier(day, options.due_window) for day in due_days]
    waited = waits(table, horizon, needed=needed)
    if any(urgencies) and classes.renumbered:
        numbered = ", ".join(f"{label} = {number}" for label, number in classes.renumbered.items())
        table.note(f"Urgency classes are numbered by their weights: {numbered}.")
    if needed:
        weights = table.read(field, lambda cell: classes.weight(label(cell)))
        lowest = min(options.class_weights.values())
        told = "With no urgency class, so scored as the least urgent; check that they are"
        table.note_rows(told, [k for k in open_rows if weights[k] is None], "doubtful_data")
        for k in open_rows:
            factors = (
                lowest if (weight := weights[k]) is None else weight,
                waited[k] or 0,
                nearness[k],
                durations[k] or 0,
            )
            scores[k] = for_throughput(*factors, options.waiting_scale)
        _tell_rule(table, open_rows, waited, options)
        table.scored = set(open_rows)
    elif kind == "score" and options.skip_bad_rows and len(open_rows) < len(table):
        table.note_rows("With no score, so given the lowest; check that it fits", open_rows, "doubtful_data")
        scores = [min(s for s in scores if s is not None) if score is None else score for score in scores]
    elif kind is None and len(table):
        but = ", but for their due dates" if max(nearness) > 1 else ""
        table.note(f"No priority or urgency: all patients count equally{but}.")
        if options.priority:
            table.require("priority")
        scores = [round(factor, 4) for factor in nearness]
        if options.due_window and any(day is not None for day in due_days):
            table.scored = set(open_rows)
    if (needed or kind is None) and any(nearness[k] > 1 for k in open_rows):
        table.note(
            f"A score starts to rise {options.due_window} days before the due date: it is tripled on that"
            " date, and at most four times as high after it (--due-window)."
        )
    whole_days = [None if days is None else int(days) for days in waited]
    return {"priority": scores, "urgency": urgencies, "waited": whole_days}


def _fill_classes(table: Table, field: str) -> None:
    """An empty or unknown class is taken from the NHS's priority type."""
    pairs = list(zip(table.cells(field), nhs.classes_by_type(table), strict=True))
    filled = [k for k, (own, other) in enumerate(pairs) if is_unknown(own) and other]
    table.write(field, [other if is_unknown(own) and other else own for own, other in pairs])
    table.note_rows(f"With no {table.header(field)!r}, so classed by their priority type", filled)


def _tell_rule(table: Table, open_rows: list[int], waited: list[float | None], options: TableOptions) -> None:
    listing = ", ".join(f"{label}: {weight:g}" for label, weight in options.class_weights.items())
    table.note(
        f"Score = class weight ({listing}) × (1 + days waited / {options.waiting_scale:g})"
        " × duration multiplier (--class-weights, --waiting-scale)."
    )
    if len(open_rows) < len(table):
        table.note(f"That rule scores {counted(len(open_rows), 'patient')}; the others keep their own score.")
    if unknown := sum(waited[k] is None for k in open_rows):
        table.note(f"No listing date or days waited for {counted(unknown, 'patient')}: taken as 0 days.")


def _kind(table: Table, options: TableOptions) -> str:
    if options.priority:
        return options.priority
    cells = [cell for cell in table.cells("priority") if not is_unknown(cell)]
    scores = [numbers.number(cell, table.mark or ".") for cell in cells if numbers.is_number(cell)]
    if "score" in words(table.header("priority")):
        return "score"
    if (
        nhs.has_priority_types(table, "priority")
        or "class" in words(table.header("priority"))
        or 2 * len(scores) <= len(cells)
    ):
        return "class"
    if could_be_classes(scores):
        table.give_up(
            "priority",
            f"holds only whole numbers from {min(scores)} to {max(scores)}. If 1 is the most urgent, give"
            " --priority class; if a higher number goes first, give --priority score",
            "ambiguous",
            Ask("priority", ("class", "score")),
        )
    elif statistics.median_low(scores) in range(1, 5):
        table.note(
            "Priority is read as a score, higher first. If 1 is the most urgent, give --priority class."
        )
    return "score"
