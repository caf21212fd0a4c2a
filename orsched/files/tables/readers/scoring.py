"""Gives the patients their final scores and day costs, and records how."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from attrs import evolve

from orsched.files.table_options import TableOptions
from orsched.files.tables.readers.day_costs import FIELDS, add_day_costs
from orsched.files.tables.readers.urgency import Classes
from orsched.files.tables.structure.account import prefix
from orsched.model.aims import Scoring
from orsched.model.instance import Instance
from orsched.model.rescoring import can_be_scored, with_aim
from orsched.model.validation import is_sound


def standing_scoring(saved: Any) -> dict[str, Any]:
    """The options that an instance's `scoring` stands for. Validation reports a faulty one."""
    names = "class_weights", "waiting_scale", "due_window"
    given = {name: saved[name] for name in names if name in saved} if isinstance(saved, dict) else {}
    return given if given.get("class_weights") != {} and is_sound(Scoring(**given)) else {}


def with_scores(
    instance: Instance, rows: Sequence[Mapping[str, Any]], scored: Collection[int], options: TableOptions
) -> tuple[Instance, list[str]]:
    """The instance and its notes. `rows` are the patients as given, and the reader scored those `scored`."""
    made = len(scored) == len(rows) > 0 and all(row.get(field) is None for row in rows for field in FIELDS)
    before = instance.scoring or Scoring()
    scoring = Scoring(
        aim="throughput" if made else before.aim,
        by_default=options.aim is None and (made or before.by_default),
        class_weights=Classes(options.class_weights).by_number,
        waiting_scale=options.waiting_scale,
        due_window=options.due_window,
        day_costs=before.day_costs if options.day_costs is None else options.day_costs,
    )
    instance = evolve(instance, scoring=None if scoring == Scoring() else scoring)
    unused = options.aim and options.aim_is_standing and not can_be_scored(instance)
    if options.aim is None or unused or (made and options.aim == "throughput"):
        instance, notes = add_day_costs(instance, rows, scored, options.day_costs)
        ignored = "The Aim in Settings is ignored, as the list has no urgency classes and no due dates."
        return instance, notes + [prefix("patients") + ignored] * bool(unused and rows)
    # Beside scores that the reader makes, a session's cost is in their unit, whatever the aim.
    return with_aim(instance, options.aim, scale_costs=not made), []
