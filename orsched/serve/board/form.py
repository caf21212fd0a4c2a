"""The options that the board's form offers: those that are declared with a planner's label."""

from typing import Any

from orsched.model.options import OPTIONS, Settings

# The demands come first.
OFFERED = {one.name: one for one in sorted(OPTIONS.values(), key=lambda one: not one.phrase) if one.label}


def shown(settings: Settings) -> dict[str, Any]:
    """The value of each, as the form sends it back."""
    values = ((one, getattr(settings, name)) for name, one in OFFERED.items())
    return {
        one.name: one.off if value is None else list(value) if one.repeated else value
        for one, value in values
    }
