"""Turns the keywords of a call into the one checked object that travels through a run."""

import datetime
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, TypedDict, TypeVar, get_args

from attrs import asdict, evolve, frozen

from orsched.model.book_from import inherited_book_from
from orsched.model.errors import Fault, InputError
from orsched.model.instance import ExtraBeds, Instance
from orsched.model.options import DEFAULT_TIME_LIMIT, DEMANDS, OPTIONS, UNSTATED, Settings
from orsched.model.schedule import Progress, Schedule
from orsched.plugin_api import Adjuster, Improver, Initial, Master, Policy, Pricer, Rule
from orsched.registry import KINDS, name_of

Rules = Iterable[str | Rule] | str | Rule
Call = TypeVar("Call", bound=Callable[..., Any])


class Cancel(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


# What Python callers may pass for each field of `Settings`. None leaves it unsaid.
class RuleKeywords(TypedDict, total=False):
    rules: Rules | None
    book_from: int | str | datetime.date | None


class CheckKeywords(RuleKeywords, total=False):
    policy: str | Policy | None
    extra_weekend_beds: ExtraBeds | None
    min_utilization: float | str | None
    max_overrun: float | str | None
    max_overflow: float | str | None


class SweepKeywords(RuleKeywords, total=False):
    urgent_first: int | None
    method: str
    master: str | Master
    pricer: str | Pricer
    initial: str | Initial
    improver: str | Improver
    adjuster: str | Adjuster
    time_limit: float | None
    gap: float | str
    effort: int | None
    seed: int


class ForecastKeywords(SweepKeywords, CheckKeywords, total=False):
    pass


FORECAST_SETTINGS = tuple(name for name in OPTIONS if name in ForecastKeywords.__annotations__)


class SolveKeywords(ForecastKeywords, total=False):
    release_sessions: bool
    threads: int | None
    start: Schedule | None
    progress: Callable[[Progress], object] | None
    cancel: Cancel | None


@frozen
class RunOptions:
    settings: Settings
    plugins: Mapping[str, Any]  # as given, since `settings` has only their names. Under "rules", several
    start: Schedule | None = None
    progress: Callable[[Progress], object] | None = None
    cancel: Cancel | None = None

    @classmethod
    def of(
        cls,
        instance: Instance | None,
        keywords: Mapping[str, Any],
        schedule: Schedule | None = None,
        seconds: float = DEFAULT_TIME_LIMIT,
    ) -> "RunOptions":
        """A demand that is not given is as the schedule was planned, else the hospital's standing one.

        `seconds` is the time limit if neither that nor an effort is given.
        """
        planned = None if schedule is None or schedule.settings is UNSTATED else schedule.settings
        asked = asdict(UNSTATED) | {"time_limit": seconds if keywords.get("effort") is None else None}
        for source in instance and instance.defaults, planned:
            asked |= _stated({name: getattr(source, name, None) for name in DEMANDS})
        if instance and asked["book_from"] is not None:
            asked["book_from"] = inherited_book_from(
                OPTIONS["book_from"].parsed(asked["book_from"]), instance
            )
        return cls(UNSTATED, {}).but(instance, **asked | _stated(keywords))

    def but(self, instance: Instance | None, /, **keywords: Any) -> "RunOptions":
        """With these keywords of `solve` in place of its own. The instance is the one they are for."""
        refuse_unknown(keywords, SolveKeywords)
        plugins, settings, faults = dict(self.plugins), dict[str, Any](), list[Fault]()
        for name in (name for name in OPTIONS if name in keywords):
            value = keywords.pop(name)
            if name == "rules":
                plugins[name] = _distinct(value)
                settings[name] = tuple(map(name_of, plugins[name]))
            elif name in KINDS:
                plugins[name], settings[name] = value, name_of(value)
            else:
                try:
                    settings[name] = None if value is None else OPTIONS[name].parsed(value, instance)
                except InputError as error:
                    faults += error.faults
        if faults:
            raise InputError(faults)
        return evolve(self, settings=evolve(self.settings, **settings), plugins=plugins, **keywords)

    def keywords(self) -> dict[str, Any]:
        """To pass on to a public call."""
        steering = {"start": self.start, "progress": self.progress, "cancel": self.cancel}
        return {**asdict(self.settings, recurse=False), **self.plugins, **steering}

    def cancelled(self) -> bool:
        return bool(self.cancel and self.cancel.is_set())


def _stated(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value is not None}


def _distinct(rules: Any) -> tuple[Any, ...]:
    """`rules` is one name or object, or several. A generator of them can be read only once."""
    several = isinstance(rules, Iterable) and not isinstance(rules, str) and not hasattr(rules, "limits")
    distinct = {one if isinstance(one, str) else id(one): one for one in (rules if several else [rules])}
    return tuple(distinct.values())


def refuse_unknown(keywords: Mapping[str, Any], known: type) -> None:
    for name in keywords.keys() - known.__annotations__:
        raise TypeError(f"got an unexpected keyword argument {name!r}")


def spelled_out(call: Call) -> Call:
    """Has `help()` and `inspect` list each keyword that `**options: Unpack[...]` stands for."""
    signature = inspect.signature(call)
    *own, rest = signature.parameters.values()
    for name, kind in get_args(rest.annotation)[0].__annotations__.items():
        default = OPTIONS[name].default if name in OPTIONS and name not in DEMANDS else None
        own.append(inspect.Parameter(name, rest.KEYWORD_ONLY, default=default, annotation=kind))
    vars(call)["__signature__"] = signature.replace(parameters=own)
    return call
