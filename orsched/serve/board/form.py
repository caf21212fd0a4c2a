"""The options that the board's form offers: those that are declared with a planner's label."""

from typing import Any

from orsched.model.options import OPTIONS, Settings
from orsched.serve.board.draft import PRACTICE

# The demands come first.
OFFERED = {one.name: one for one in sorted(OPTIONS.values(), key=lambda one: not one.phrase) if one.label}
NOTICES = {0: "None: from today", 1: "From tomorrow"} | {
    days: f"{days} days" for days in (2, 3, 5, 7, 14, 21)
}
NOTICES[PRACTICE] = "For practice: even past days"


def shown(settings: Settings) -> dict[str, Any]:
    """The value of each, as the form sends it back."""
    values = ((one, getattr(settings, name)) for name, one in OFFERED.items())
    return {
        one.name: one.off if value is None else list(value) if one.repeated else value
        for one, value in values
    }
