"""Checks the numbers among a run's settings."""

import math
from typing import Any

from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.schedule import Settings

METHODS = ("cg", "compact")
DEFAULT_TIME_LIMIT = 30.0


def parse_share(share: object, place: str) -> float:
    """A share from 0 to 1, given as such or as a percentage like `"90%"`."""
    number = math.nan
    try:
        if isinstance(share, str):
            text = share.strip()
            number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        elif isinstance(share, int | float) and not isinstance(share, bool):
            number = float(share)
    except (ValueError, OverflowError):
        pass
    if not 0 <= number <= 1:
        cause = f"must be a share from 0% to 100%, such as 90% or 0.9, not {values.shown(share)}"
        raise InputError([Fault(cause, place, kind="bad_value")])
    return round(number, 12)


def _seconds(value: Any) -> str | None:
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf:
        return None
    return f"must be a number of seconds, 0 or more, not {values.shown(value)}"


def validate_settings(settings: Settings) -> None:
    causes = {
        "method": None if settings.method in METHODS else f"must be cg or compact, not {settings.method!r}",
        "time limit": values.optional(_seconds)(settings.time_limit),
        "effort": values.optional(values.whole(1, 10**9))(settings.effort),
        "seed": values.whole(0, 2**63 - 1)(settings.seed),
        "threads": values.optional(values.whole(1, 256))(settings.threads),
    }
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)
