"""The errors orsched raises on purpose."""

from collections.abc import Iterable

from attrs import evolve, field, frozen

from orsched.model.kinds import FaultKind, Other

Path = tuple[str | int, ...]


@frozen
class Fault:
    """One thing wrong with the input. `path` leads to it in the data, `place` says the same in words.

    If a keyword of `load_tables` can answer it, that is `option`; one of `load_history` has `log_` before it.
    `choices` are its values, if few.
    """

    cause: str
    place: str = ""
    file: str = ""
    path: Path = ()
    kind: FaultKind | Other = field(default="other", eq=False)
    option: str = field(default="", eq=False, kw_only=True)
    choices: tuple[str, ...] = field(default=(), eq=False, kw_only=True)

    @classmethod
    def at(cls, path: Path, cause: str, kind: FaultKind | Other = "other") -> "Fault":
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
        return cls(cause, place.removeprefix("."), path=path, kind=kind)

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class OrschedError(Exception):
    """Base of every error that is meant to be shown to a user."""


class InputError(OrschedError, ValueError):
    """Bad data or settings. `faults` lists everything that was found."""

    def __init__(self, faults: Iterable[Fault] | str, kind: FaultKind | Other = "other") -> None:
        """`kind` goes with a single cause that is given as text."""
        self.faults = (Fault(faults, kind=kind),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    def in_file(self, file: object) -> "InputError":
        return InputError(evolve(fault, file=fault.file or str(file)) for fault in self.faults)


class PluginError(OrschedError):
    """A plugin is unknown, not installed, raised, or broke its contract."""


class SolverLimitError(PluginError):
    """A solver refuses a model, say for its licence. A run that has a schedule keeps it and warns."""


class SolverFailureError(PluginError):
    """A solver broke down on one model, say numerically. The run goes on without its answer, and warns."""
