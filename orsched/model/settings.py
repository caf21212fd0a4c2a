"""Names that are moving to `options` and `shares`."""

from collections.abc import Iterator, Mapping
from typing import Any

from orsched.model.instance import Instance
from orsched.model.options import DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT
from orsched.model.options import DEMANDS as DEMANDS
from orsched.model.options import OPTIONS, UNSTATED, Settings
from orsched.model.schedule import Schedule
from orsched.model.shares import parse_max_overrun as parse_max_overrun
from orsched.model.shares import parse_share as parse_share


def demanded(
    instance: Instance, given: Mapping[str, Any], schedule: Schedule | None = None
) -> dict[str, Any]:
    planned = None if schedule is None or schedule.settings is UNSTATED else schedule.settings

    def choices(name: str) -> Iterator[Any]:
        yield given.get(name)
        yield from (getattr(source, name, None) for source in (planned, instance.defaults, UNSTATED))

    return {name: next((one for one in choices(name) if one is not None), None) for name in DEMANDS}


def validate_settings(settings: Settings) -> None:
    for name, option in OPTIONS.items():
        if (value := getattr(settings, name)) is not None:
            option.parsed(value)
