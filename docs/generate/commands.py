"""The commands, as `--help` describes them."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from docs.generate.markdown import code, table
from orsched.cli.app import _app
from orsched.files.table_options import FILE_OPTIONS, LOG_OPTIONS, TABLE_OPTIONS

# Most commands take all of these, so they are listed once, among the options.
READING = {option.flag for one in (FILE_OPTIONS, TABLE_OPTIONS, LOG_OPTIONS) for option in one.values()}


def page() -> Iterator[str]:
    yield "# Commands"
    yield (
        "[Plan in a terminal](../commands.md) is the guide, and has the exit codes. `python -m orsched` is\n"
        "the same program, and `orsched --version` prints its version."
    )
    app: Any = typer.main.get_command(_app([]))
    links = ((f"[`orsched {name}`](#orsched-{name})", one.short_help) for name, one in app.commands.items())
    yield table(("Command", "What it does"), links)
    for name, command in app.commands.items():
        yield from _section(f"orsched {name}", command)


def _section(name: str, command: Any) -> Iterator[str]:
    context = command.context_class(command)
    reads_tables = {flag for parameter in command.params for flag in parameter.opts} >= READING
    own = (one for one in command.params if not (reads_tables and READING.intersection(one.opts)))
    records = filter(None, (parameter.get_help_record(context) for parameter in own))
    yield f"## {name}"
    yield inspect.cleandoc(command.help)
    yield table(("Argument", "Meaning"), ((code(usage), _sentences(words)) for usage, words in records))
    if reads_tables:
        yield "It also takes the options for [reading tables and a log](options.md#reading-tables)."


def _sentences(words: str) -> str:
    words = re.sub(r"\[\d+<=x[^]]*\]", "", words)  # a number's range
    return re.sub(r"\[default: (.+?)\]", r"Default: \1.", words).replace("[required]", "Required.")
