"""Plans a hospital's week of elective surgery. docs/embedding.md lists the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orsched.analysis.diagnose.causes import diagnose
    from orsched.analysis.explain.bottlenecks import Bottlenecks, bottlenecks
    from orsched.analysis.explain.patient import Explanation, explain
    from orsched.analysis.generate.recipe import generate
    from orsched.analysis.history.learning import History, load_history, with_history
    from orsched.analysis.history.review import HistoryReview, review_history
    from orsched.analysis.planning import solve_or_diagnose
    from orsched.analysis.replan.run import replan
    from orsched.analysis.restate import restate
    from orsched.analysis.simulate.replay import simulate
    from orsched.analysis.simulate.result import Simulation
    from orsched.analysis.sweep.result import Sweep, SweepRun
    from orsched.analysis.sweep.run import sweep
    from orsched.api import check, example, load, load_schedule, save, solve
    from orsched.files.tables import load_tables
    from orsched.model.carry_over import carry_over
    from orsched.model.changes import compare
    from orsched.model.edits import with_pins, without_blocks, without_patients
    from orsched.model.errors import Fault, InputError, OrschedError, PluginError
    from orsched.model.instance import (
        Absence,
        Block,
        Defaults,
        Instance,
        Patient,
        Pin,
        Resource,
        Room,
        Surgeon,
        Turnover,
        Ward,
    )
    from orsched.model.reading import SetAside
    from orsched.model.rules import Violation
    from orsched.model.schedule import (
        Change,
        Metrics,
        Progress,
        Schedule,
        ScheduledBlock,
        Settings,
        Surgery,
        Unscheduled,
    )
    from orsched.report.plan.export import export
    from orsched.report.sweep.export import export_sweep

# Names load on first use, so that a command or a worker process pays only for what it needs.
_HOMES = {
    "analysis.explain.bottlenecks": "Bottlenecks bottlenecks",
    "analysis.diagnose.causes": "diagnose",
    "analysis.explain.patient": "Explanation explain",
    "analysis.generate.recipe": "generate",
    "analysis.history.learning": "History load_history with_history",
    "analysis.history.review": "HistoryReview review_history",
    "analysis.planning": "solve_or_diagnose",
    "analysis.replan.run": "replan",
    "analysis.restate": "restate",
    "analysis.simulate.replay": "simulate",
    "analysis.simulate.result": "Simulation",
    "analysis.sweep.run": "sweep",
    "analysis.sweep.result": "Sweep SweepRun",
    "api": "check example load load_schedule save solve",
    "files.tables": "load_tables",
    "model.carry_over": "carry_over",
    "model.changes": "compare",
    "model.edits": "with_pins without_blocks without_patients",
    "model.errors": "Fault InputError OrschedError PluginError",
    "model.instance": "Absence Block Defaults Instance Patient Pin Resource Room Surgeon Turnover Ward",
    "model.reading": "SetAside",
    "model.rules": "Violation",
    "model.schedule": "Change Metrics Progress Schedule ScheduledBlock Settings Surgery Unscheduled",
    "report.plan.export": "export",
    "report.sweep.export": "export_sweep",
}

__all__ = [
    "Absence",
    "Block",
    "Bottlenecks",
    "Change",
    "Defaults",
    "Explanation",
    "Fault",
    "History",
    "HistoryReview",
    "InputError",
    "Instance",
    "Metrics",
    "OrschedError",
    "Patient",
    "Pin",
    "PluginError",
    "Progress",
    "Resource",
    "Room",
    "Schedule",
    "ScheduledBlock",
    "SetAside",
    "Settings",
    "Simulation",
    "Surgeon",
    "Surgery",
    "Sweep",
    "SweepRun",
    "Turnover",
    "Unscheduled",
    "Violation",
    "Ward",
    "bottlenecks",
    "carry_over",
    "check",
    "compare",
    "diagnose",
    "example",
    "explain",
    "export",
    "export_sweep",
    "generate",
    "load",
    "load_history",
    "load_schedule",
    "load_tables",
    "replan",
    "restate",
    "review_history",
    "save",
    "simulate",
    "solve",
    "solve_or_diagnose",
    "sweep",
    "with_history",
    "with_pins",
    "without_blocks",
    "without_patients",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"orsched.{module}"), name)
    raise AttributeError(f"module 'orsched' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
