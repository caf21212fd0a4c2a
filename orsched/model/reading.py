"""What an instance remembers of the files that it was read from: assumptions, and rows left out."""

from collections import defaultdict
from collections.abc import Iterable

from attrs import field, frozen

from orsched.model.kinds import Other, SetAsideKind
from orsched.model.notice import Notice
from orsched.model.wording import some_of

_WHY: dict[str, str] = {
    "status": "for their status",
    "closed": "as closed",
    "filtered": "by the row filter",
    "hidden": "as hidden in the workbook",
    "bad_row": "as their rows have faults",
    "outside_plan": "as outside the plan's days",
    "operated": "as an earlier plan booked them",
}


@frozen
class SetAside:
    """A row of the input that is no part of the instance. `id` is its place if it has no id."""

    table: str
    id: str
    reason: str
    kind: SetAsideKind | Other = "other"
    who: str = field(default="", eq=False)  # a patient's name and hospital number, to find them by


def set_aside_summary(entries: Iterable[SetAside]) -> list[Notice]:
    """A sentence for each table and kind."""
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.table, _WHY.get(entry.kind, "before planning")].append(entry.id)
    return [
        Notice(f"{table.title()}: {len(ids):,} set aside {why}: {some_of(ids)}.", "set_aside")
        for (table, why), ids in groups.items()
    ]
