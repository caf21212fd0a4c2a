"""What the API can do, as a table. The functions run in a worker."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from attrs import asdict, frozen

import orsched
from orsched.files.schedule_json import schedule_to_dict
from orsched.model.instance import Instance
from orsched.model.options import FORECAST_OPTIONS, LEGALITY, OPTIONS, OUTPUT_OPTIONS, SIMULATION_OPTIONS
from orsched.model.schedule import Progress, Schedule
from orsched.run_options import FORECAST_SETTINGS
from orsched.serve.options import FORMATS


class Download(NamedTuple):
    name: str
    content: bytes

    @property
    def media_type(self) -> str:
        return FORMATS[self.name.rpartition(".")[2]]


@frozen
class Operation:
    summary: str
    call: Callable[..., Any]  # takes the parts in order, and the options by name
    parts: tuple[str, ...]
    options: tuple[str, ...]
    returns: str  # a schema's name

    @property
    def searches(self) -> bool:
        return "time_limit" in self.options


def plan(instance: Instance, old: Schedule | None = None, **options: Any) -> Schedule:
    return orsched.solve_or_diagnose(instance, old, **options)


def explain(instance: Instance, schedule: Schedule, patient: str, **options: Any) -> "orsched.Explanation":
    return orsched.explain(instance, schedule, patient, **options)


def _check(
    instance: Instance, schedule: Schedule, *, progress: object, cancel: object, **options: Any
) -> Any:
    violations = orsched.check(instance, schedule, **options)
    return {"valid": not violations, "violations": [asdict(violation) for violation in violations]}


def _simulate(
    instance: Instance, schedule: Schedule, *, progress: object, cancel: object, **options: Any
) -> "orsched.Simulation":
    return orsched.simulate(instance, schedule, **options)


def _forecast(instance: Instance, *, progress: Callable[[Progress], object], **options: Any) -> Any:
    from orsched.report.forecast.export import forecast_document

    began = time.monotonic()

    def count(done: int, total: int) -> None:
        progress(Progress(f"{done} of {total} weeks' plans", None, None, None, time.monotonic() - began))

    return forecast_document(orsched.forecast(instance, progress=count, **options))


def export(
    instance: Instance,
    schedule: Schedule,
    *,
    format: str = "html",
    anonymous: bool = False,
    simulate: bool = False,
    commands: bool = True,
    **_: object,
) -> Download:
    from orsched.report.plan.export import write_plan  # only a worker needs it

    simulation = orsched.simulate(instance, schedule) if simulate and schedule.found else None
    with tempfile.TemporaryDirectory(prefix="orsched-") as folder:
        path = Path(folder, f"plan-{instance.start_date}{'-anonymous' * anonymous}.{format}")
        write_plan(instance, schedule, path, simulation, anonymous=anonymous, commands=commands)
        return Download(path.name, path.read_bytes())


_BOTH, _SEARCH = ("instance", "schedule"), tuple(OPTIONS)
OPERATIONS = {
    "solve": Operation(
        "Plan the week, or say why it has no plan", plan, ("instance",), (*_SEARCH, "start"), "Schedule"
    ),
    "replan": Operation("Plan changed input, keeping booked days", plan, _BOTH, _SEARCH, "Schedule"),
    "explain": Operation(
        "Say why a patient waits, and who would make way",
        explain,
        (*_BOTH, "patient"),
        _SEARCH,
        "Explanation",
    ),
    "check": Operation("List every broken rule and false claim", _check, _BOTH, LEGALITY, "Verdict"),
    "simulate": Operation(
        "Replay with random durations and stays", _simulate, _BOTH, (*SIMULATION_OPTIONS,), "Simulation"
    ),
    "forecast": Operation(
        "Plan week after week while patients arrive",
        _forecast,
        ("instance",),
        (*FORECAST_OPTIONS, "aim", *FORECAST_SETTINGS),
        "Forecast",
    ),
    "export": Operation("Write the plan for people", export, _BOTH, ("format", *OUTPUT_OPTIONS), "File"),
}
# A job's result stands inside JSON.
AS_JOBS = tuple(name for name, operation in OPERATIONS.items() if operation.returns != "File")


def document(result: Any) -> Any:
    """A result as the command of the same name prints it with --json."""
    if isinstance(result, Schedule):
        return schedule_to_dict(result)
    return result if isinstance(result, dict) else asdict(result)
