"""Plans a hospital's week of elective surgery. docs/embedding.md lists the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orsched.api import check, example, load, load_schedule, save, solve
    from orsched.model.errors import Fault, InputError, OrschedError, PluginError
    from orsched.model.instance import Absence, Block, Instance, Patient, Room, Surgeon, Turnover, Ward
    from orsched.model.rules import Violation
    from orsched.model.schedule import (
        Metrics,
        Progress,
        Schedule,
        ScheduledBlock,
        Settings,
        Surgery,
        Unscheduled,
    )

# Names load on first use, so that a command or a worker process pays only for what it needs.
_HOMES = {
    "api": "check example load load_schedule save solve",
    "model.errors": "Fault InputError OrschedError PluginError",
    "model.instance": "Absence Block Instance Patient Room Surgeon Turnover Ward",
    "model.rules": "Violation",
    "model.schedule": "Metrics Progress Schedule ScheduledBlock Settings Surgery Unscheduled",
}

__all__ = [
    "Absence",
    "Block",
    "Fault",
    "InputError",
    "Instance",
    "Metrics",
    "OrschedError",
    "Patient",
    "PluginError",
    "Progress",
    "Room",
    "Schedule",
    "ScheduledBlock",
    "Settings",
    "Surgeon",
    "Surgery",
    "Turnover",
    "Unscheduled",
    "Violation",
    "Ward",
    "check",
    "example",
    "load",
    "load_schedule",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"orsched.{module}"), name)
    raise AttributeError(f"module 'orsched' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
