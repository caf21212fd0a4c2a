"""Priority scores: as the list gives them, or from urgency classes and waiting."""

import re
import statistics
from collections.abc import Iterable, Mapping, Sequence

from orsched.files.tables.cells import Cell, UnreadableError, as_text, is_nothing, squeezed, words
from orsched.files.tables.options import Options
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.structure.table import Table, counted
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.vocabulary import URGENCY_WORDS

_CLASS = re.compile(r"(?:p|u|c|cat|category|class|classe|priority|prio)?(\d{1,2}|[a-h]|i{1,3}|iv)")
_RANKS = {
    **{letter: k for k, letter in enumerate("abcdefgh", 1)},
    **{numeral: k for k, numeral in enumerate(("i", "ii", "iii", "iv"), 1)},
    **{word: k for k, spellings in enumerate(URGENCY_WORDS, 1) for word in spellings.split()},
}


def could_be_classes(scores: Iterable[float]) -> bool:
    return all(score in range(11) for score in scores)


def duration_multiplier(minutes: int) -> float:
    """From Cambiaghi et al.: without it, a plan that maximises the sum would keep putting off long cases."""
    return 1.7 if minutes > 180 else 1.35 if minutes > 120 else 1.15 if minutes >= 60 else 1.0


def priorities(
    table: Table, durations: Sequence[int | None], horizon: Horizon, options: Options
) -> list[float | None]:
    if options.priority == "score" and "urgency" in table and "priority" not in table:
        table.columns["priority"] = table.columns.pop("urgency")
    kind = _kind(table, options) if table.has_values("priority") else None
    classes = "priority" if kind == "class" else "urgency" if table.has_values("urgency") else None
    scores: list[float | None] = [None] * len(table)
    if kind == "score":
        scores = table.read("priority", lambda cell: numbers.number(cell, table.mark))
    open_rows = [k for k, cell in enumerate(table.cells("priority")) if kind != "score" or is_nothing(cell)]
    if classes is None or not open_rows:
        table.ignore("urgency", "listed", "waited")
        if kind is None and len(table):
            table.notes.append("No priority or urgency: all patients count equally.")
            if options.priority:
                table.require("priority")
            return [1] * len(table)
        return scores
    if kind == "class":
        table.ignore("urgency")
    weights = table.read(classes, lambda cell: _weight(cell, options.class_weights))
    waits = _waits(table, horizon)
    for k in open_rows:
        if (weight := weights[k]) is None:
            table.refuse(k, classes, "is missing", "missing")
            weight = 0
        growth = 1 + (waits[k] or 0) / options.waiting_scale
        scores[k] = round(weight * growth * duration_multiplier(durations[k] or 0), 4)
    listing = ", ".join(f"{label}: {weight:g}" for label, weight in options.class_weights.items())
    table.notes.append(
        f"Score = class weight ({listing}) × (1 + days waited / {options.waiting_scale:g})"
        " × duration multiplier (--class-weights, --waiting-scale)."
    )
    if len(open_rows) < len(table):
        table.notes.append(
            f"That rule scores {counted(len(open_rows), 'patient')}; the others keep their own score."
        )
    if unknown := sum(waits[k] is None for k in open_rows):
        table.notes.append(
            f"No listing date or days waited for {counted(unknown, 'patient')}: taken as 0 days."
        )
    return scores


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


def _weight(cell: Cell, weights: Mapping[str, float]) -> float:
    label = as_text(numbers.number(cell)) if numbers.is_number(cell) else squeezed(as_text(cell))
    # "P2 - within a month" is class 2.
    head = squeezed(re.split(r" ?[-–:(]", as_text(cell))[0])
    ranks = [match[1] for text in (label, head) if (match := _CLASS.fullmatch(text))]
    for key in (label, *ranks[: not numbers.is_number(cell)]):
        if (found := weights.get(key, weights.get(str(_RANKS.get(key))))) is not None:
            return found
    raise UnreadableError(
        f"{as_text(cell)!r} is none of the urgency classes {', '.join(weights)};"
        " name yours with --class-weights, as in 16,8,4,2,1 or red=8,amber=3,green=1"
    )


def _waits(table: Table, horizon: Horizon) -> list[float | None]:
    """Days waited on the plan's first day."""

    def since(cell: Cell) -> float:
        listed = dates.date(cell, horizon.styles[table.name])
        if listed is None:
            raise numbers.refusal(cell, "a date")
        return max(0, (horizon.start - listed).days)

    def waited(cell: Cell) -> float:
        if (count := numbers.days(cell, table.mark)) < 0:
            raise numbers.refusal(cell, "0 or more")
        return count * (7 if table.unit("waited") == "weeks" else 1)

    pairs = zip(table.read("listed", since), table.read("waited", waited), strict=True)
    return [stated if dated is None else dated for dated, stated in pairs]
