"""Plans a hospital's week of elective surgery. docs/reference/python.md lists the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orsched.analysis.diagnose.causes import diagnose as diagnose
    from orsched.analysis.explain.bottlenecks import Bottlenecks as Bottlenecks
    from orsched.analysis.explain.bottlenecks import bottlenecks as bottlenecks
    from orsched.analysis.explain.patient import Explanation as Explanation
    from orsched.analysis.explain.patient import explain as explain
    from orsched.analysis.forecast.result import Forecast as Forecast
    from orsched.analysis.forecast.run import forecast as forecast
    from orsched.analysis.generate.recipe import generate as generate
    from orsched.analysis.history.learning import History as History
    from orsched.analysis.history.learning import load_history as load_history
    from orsched.analysis.history.learning import with_history as with_history
    from orsched.analysis.history.review import HistoryReview as HistoryReview
    from orsched.analysis.history.review import review_history as review_history
    from orsched.analysis.planning import solve_or_diagnose as solve_or_diagnose
    from orsched.analysis.replan.run import replan as replan
    from orsched.analysis.restate import restate as restate
    from orsched.analysis.simulate.replay import simulate as simulate
    from orsched.analysis.simulate.result import Simulation as Simulation
    from orsched.analysis.sweep.result import Sweep as Sweep
    from orsched.analysis.sweep.result import SweepRun as SweepRun
    from orsched.analysis.sweep.run import sweep as sweep
    from orsched.api import check as check
    from orsched.api import example as example
    from orsched.api import load as load
    from orsched.api import load_schedule as load_schedule
    from orsched.api import save as save
    from orsched.api import solve as solve
    from orsched.files.tables import load_tables as load_tables
    from orsched.model.carry_over import carry_over as carry_over
    from orsched.model.changes import compare as compare
    from orsched.model.edits import with_pins as with_pins
    from orsched.model.edits import without_blocks as without_blocks
    from orsched.model.edits import without_patients as without_patients
    from orsched.model.errors import Fault as Fault
    from orsched.model.errors import InputError as InputError
    from orsched.model.errors import OrschedError as OrschedError
    from orsched.model.errors import PluginError as PluginError
    from orsched.model.instance import Absence as Absence
    from orsched.model.instance import Block as Block
    from orsched.model.instance import Defaults as Defaults
    from orsched.model.instance import Instance as Instance
    from orsched.model.instance import Resource as Resource
    from orsched.model.instance import Room as Room
    from orsched.model.instance import Surgeon as Surgeon
    from orsched.model.instance import Turnover as Turnover
    from orsched.model.instance import Ward as Ward
    from orsched.model.options import Settings as Settings
    from orsched.model.patient import Patient as Patient
    from orsched.model.patient import Pin as Pin
    from orsched.model.reading import SetAside as SetAside
    from orsched.model.rules import Violation as Violation
    from orsched.model.schedule import Change as Change
    from orsched.model.schedule import Metrics as Metrics
    from orsched.model.schedule import Progress as Progress
    from orsched.model.schedule import Schedule as Schedule
    from orsched.model.schedule import ScheduledBlock as ScheduledBlock
    from orsched.model.schedule import Surgery as Surgery
    from orsched.model.schedule import Unscheduled as Unscheduled
    from orsched.report.forecast.export import export_forecast as export_forecast
    from orsched.report.plan.export import export as export
    from orsched.report.sweep.export import export_sweep as export_sweep

# Names load on first use, so that a command or a worker process pays only for what it needs.
_HOMES = {
    "analysis.explain.bottlenecks": "Bottlenecks bottlenecks",
    "analysis.diagnose.causes": "diagnose",
    "analysis.explain.patient": "Explanation explain",
    "analysis.forecast.result": "Forecast",
    "analysis.forecast.run": "forecast",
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
    "model.instance": "Absence Block Defaults Instance Resource Room Surgeon Turnover Ward",
    "model.patient": "Patient Pin",
    "model.options": "Settings",
    "model.reading": "SetAside",
    "model.rules": "Violation",
    "model.schedule": "Change Metrics Progress Schedule ScheduledBlock Surgery Unscheduled",
    "report.forecast.export": "export_forecast",
    "report.plan.export": "export",
    "report.sweep.export": "export_sweep",
}

__all__ = sorted(" ".join(_HOMES.values()).split())


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"orsched.{module}"), name)
    raise AttributeError(f"module 'orsched' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
