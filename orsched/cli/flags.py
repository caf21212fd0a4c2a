"""Makes a command's flags from declared options, and groups them in its help."""

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Annotated, Any

import typer
from attrs import evolve
from typer.core import TyperCommand

from orsched.model.declaration import MAIN, Option

Command = Callable[..., Any]
_TYPES = {"integer": int, "number": float, "boolean": bool}


class Flags:
    """Marks a parameter that gets, by name, those of these options that were given."""

    def __init__(self, table: Mapping[str, Option], names: Iterable[str] = (), **reworded: Option) -> None:
        self.options = [reworded.get(name, table[name]) for name in names or table]


def flag(option: Option) -> Any:
    shown = option.default if isinstance(option.default, int | str) and not option.phrase else False
    words = f"{option.description}{' Repeatable.' * option.repeated}"
    return typer.Option(
        *option.flag.split(),
        metavar=option.metavar or "|".join(option.one_of) or None,
        help=words if shown is False else f"{words}  [default: {shown}]",
        show_default=False,
        rich_help_panel=option.group,
    )


def several(option: Option) -> Option:
    """As an axis of a grid."""
    words = f"{option.help} Give several, with commas between them."
    return evolve(option, takes="array", metavar=f"{option.metavar},...", help=words)


def keyword(name: str, kind: Any, info: object) -> inspect.Parameter:
    annotation = Annotated[kind | None, info]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def with_parameters(wrapper: Command, parameters: Iterable[inspect.Parameter]) -> Command:
    """Has typer see these in place of the wrapped command's own."""
    named = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    vars(wrapper)["__signature__"] = inspect.Signature(named)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in named}
    del vars(wrapper)["__wrapped__"]
    return wrapper


def with_flags(command: Command) -> Command:
    """Swaps each parameter that is marked with `Flags` for one parameter an option."""
    own = inspect.signature(command).parameters
    marks = (
        (name, mark) for name, one in own.items() for mark in getattr(one.annotation, "__metadata__", ())
    )
    bundles = {name: mark.options for name, mark in marks if isinstance(mark, Flags)}

    @functools.wraps(command)
    def wrapper(**given: Any) -> Any:
        for bundle, options in bundles.items():
            values = ((option.name, given.pop(f"{bundle}_{option.name}")) for option in options)
            given[bundle] = {name: value for name, value in values if value not in (None, [], ())}
        return command(**given)

    def parameters() -> Iterator[inspect.Parameter]:
        for name, parameter in own.items():
            if name not in bundles:
                yield parameter
            for option in bundles.get(name, ()):
                kind = list[str] if option.repeated else _TYPES.get(option.takes, str)
                yield keyword(f"{name}_{option.name}", kind, flag(option))

    return with_parameters(wrapper, parameters())


class GroupedCommand(TyperCommand):
    """typer groups only in its rich help, which takes as long to import as everything else together."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], MAIN: []}
        for parameter in self.get_params(ctx):
            heading = "Arguments" if parameter.param_type_name == "argument" else MAIN
            if record := parameter.get_help_record(ctx):
                groups.setdefault(getattr(parameter, "rich_help_panel", None) or heading, []).append(record)
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)
