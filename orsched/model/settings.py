"""Where a run's settings come from, and the checks of their numbers."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.schedule import UNSTATED, Schedule, Settings

METHODS = ("cg", "compact")
DEFAULT_TIME_LIMIT = 30.0
# The settings that say which schedules are legal, and which of them is best.
DEMANDS = ("policy", "extra_weekend_beds", "min_utilization", "max_overrun", "urgent_first", "rules")

urgency_class = values.optional(values.whole())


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


def parse_max_overrun(chance: object) -> float | None:
    """None if there is no such limit. At 50% it asks for no margin, which is how a default is overruled."""
    if chance is None:
        return None
    with suppress(InputError):
        if 0 < (share := parse_share(chance, "")) <= 0.5:
            return share
    cause = f"must be a chance above 0% and at most 50%, such as 20% or 0.2, not {values.shown(chance)}"
    raise InputError([Fault(cause, "maximum overrun", kind="bad_value")])


def demanded(
    instance: Instance, given: Mapping[str, Any], schedule: Schedule | None = None
) -> dict[str, Any]:
    """Each of `DEMANDS`: as given, else as the schedule was planned, else the hospital's standing option."""
    planned = None if schedule is None or schedule.settings is UNSTATED else schedule.settings

    def choices(name: str) -> Iterator[Any]:
        yield given.get(name)
        yield from (getattr(source, name, None) for source in (planned, instance.defaults, UNSTATED))

    return {name: next((one for one in choices(name) if one is not None), None) for name in DEMANDS}


def _seconds(value: Any) -> str | None:
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf:
        return None
    return f"must be a number of seconds, 0 or more, not {values.shown(value)}"


def validate_settings(settings: Settings) -> None:
    causes = {
        "method": None if settings.method in METHODS else f"must be cg or compact, not {settings.method!r}",
        "time limit": values.optional(_seconds)(settings.time_limit),
        "effort": values.optional(values.whole(1, 10**9))(settings.effort),
        "urgent first": urgency_class(settings.urgent_first),
        "seed": values.whole(0, 2**63 - 1)(settings.seed),
        "threads": values.optional(values.whole(1, 256))(settings.threads),
    }
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)
