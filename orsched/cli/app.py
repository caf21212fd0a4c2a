"""Registers the commands, and turns their errors into messages and exit codes."""

import sys
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from orsched.cli.console import forgiving_streams, note, say
from orsched.cli.flags import GroupedCommand, with_flags
from orsched.cli.options import ExitCode
from orsched.model.errors import InputError, OrschedError

# Each is a function in the module of the same name.
COMMANDS = (
    "run",
    "serve",
    "check",
    "print",
    "explain",
    "simulate",
    "sweep",
    "forecast",
    "history",
    "template",
    "convert",
    "generate",
    "plugins",
)


def dispatch(args: list[str]) -> NoReturn:
    with forgiving_streams():
        try:
            _app(args)(args or ["--help"], prog_name="orsched")
        except OrschedError as error:
            note(*_error_lines(error))
            sys.exit(ExitCode.BAD_INPUT)
    sys.exit(ExitCode.DONE)


def _app(args: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_orsched)
    # A command pays for no other command's imports.
    for name in args[:1] if args and args[0] in COMMANDS else COMMANDS:
        command = getattr(import_module(f"orsched.cli.{name}"), name)
        summary = (command.__doc__ or "").partition("\n")[0]
        app.command(name, cls=GroupedCommand, short_help=summary)(with_flags(command))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"orsched {version('orsched')}")
        raise typer.Exit


def _orsched(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan a hospital's week of elective surgery.

    `orsched run` plans a bundled example. `orsched template` writes a workbook for your own week.
    `orsched COMMAND --help` lists a command's options.
    """


def _error_lines(error: OrschedError) -> list[str]:
    if isinstance(error, InputError) and len(error.faults) > 1:
        lines = (line for fault in error.faults for line in str(fault).split("\n"))
        return [f"Error: {len(error.faults)} faults were found.", *(f"  {line}" for line in lines)]
    return f"Error: {error}".split("\n")
