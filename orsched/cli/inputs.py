"""Gives a command its instance: from INSTANCE, from table files, or from both."""

import functools
import inspect
import io
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any, get_args

import typer
from attrs import evolve
from typer.models import ArgumentInfo

from orsched.cli.console import note
from orsched.cli.flags import Command, Flags, keyword, with_parameters
from orsched.files.table_options import FILE_OPTIONS, LOG_OPTIONS, SHARED_WITH_LOG, TABLE_OPTIONS
from orsched.model.errors import InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice

_INSTANCE_HELP = "A JSON file, a workbook or a folder of CSV files. Not needed with --patients and --blocks."


def reads_instance(*, optional: bool = False, notes: bool = True) -> Callable[[Command], Command]:
    """Swap a command's first parameter, `instance: Instance`, for INSTANCE and the table options.

    INSTANCE may always be left out when the tables stand alone; the command's other arguments then move up.
    With `optional`, giving no input at all means the bundled example. A command that ends with its schedule's
    warnings, which repeat the instance's notes, asks for no `notes`. The parameters `log_options` and
    `table_options` get the keywords that say how to read those. `--anonymous` silences the reader's account.
    """
    return functools.partial(_wrap, optional=optional, notes=notes)


def _wrap(command: Command, *, optional: bool, notes: bool) -> Command:
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    wanted = {parameter.name for parameter in own} & {"log_options", "table_options"}
    own = [parameter for parameter in own if parameter.name not in wanted]
    arguments = [
        parameter for parameter in own if isinstance(get_args(parameter.annotation)[-1], ArgumentInfo)
    ]

    @functools.wraps(command)
    def wrapper(**given: Any) -> Any:
        options = {name: value for name, value in given.pop("tables").items() if value}
        log = given.pop("log") | {name: options[name] for name in SHARED_WITH_LOG if name in options}
        words = [given.pop(name, None) for name in ("instance", *(each.name for each in arguments))]
        if (
            arguments
            and words[-1] is None
            and options.keys() & FILE_OPTIONS.keys()
            and _is_schedule(words, options)
        ):
            words = [None, *words[:-1]]
        source = words[0]
        for parameter, word in zip(arguments, words[1:], strict=True):
            given[parameter.name] = _argument_value(parameter, word)
        protect_inputs(
            [source, *map(options.get, (*FILE_OPTIONS, "turnover")), log.get("history")], given.get("out")
        )
        with redirect_stderr(io.StringIO() if given.get("anonymous") else sys.stderr):
            options |= learned_from(log.pop("history", None), log)
            instance = load_input(source, options, optional, notes=notes)
        given |= {name: log if name == "log_options" else options | {"source": source} for name in wanted}
        return command(instance, **given)

    parameters = [
        keyword("instance", str, typer.Argument(metavar="INSTANCE", help=_INSTANCE_HELP)),
        *(_movable(each) if each in arguments else each for each in own),
        keyword("tables", dict, Flags(FILE_OPTIONS | TABLE_OPTIONS)),
        keyword("log", dict, Flags(LOG_OPTIONS)),
    ]
    return with_parameters(wrapper, parameters)


def learned_from(log: str | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword `history` of `load_tables`, if there is a log."""
    if log is None:
        return {}
    from orsched.analysis.history.learning import load_history

    return {"history": load_history(log, on_note=note, **keywords)}


def _movable(argument: inspect.Parameter) -> inspect.Parameter:
    """The argument as optional text, because which word it gets depends on whether INSTANCE was given."""
    _, info = get_args(argument.annotation)
    metavar = info.metavar.strip("[]")
    return keyword(argument.name, str, typer.Argument(metavar=metavar, help=info.help, show_default=False))


def _argument_value(argument: inspect.Parameter, word: str | None) -> object:
    if word is not None:
        return Path(word) if Path in get_args(argument.annotation) else word
    if argument.default is argument.empty:
        raise InputError(
            f"{argument.name.split('_')[0].upper()} is missing; --help shows the arguments", "missing"
        )
    return argument.default


def _is_schedule(words: list[str | None], options: dict[str, Any]) -> bool:
    """Whether the first word is SCHEDULE. A workbook is, if the tables stand alone and no plan follows."""
    from orsched.api import WORKBOOKS
    from orsched.files.json_text import read_json

    first, second = (Path(word or "") for word in words[:2])
    # A page or a CSV file can't be read back, which the schedule's reader explains.
    plans = (*WORKBOOKS, ".csv", ".html", ".htm")
    if first.suffix.lower() in plans:
        return {"patients", "blocks"} <= options.keys() and second.suffix.lower() not in (*plans, ".json")
    document = read_json(first) if first.suffix.lower() == ".json" else None
    return isinstance(document, dict) and document.get("format") == "orsched-schedule"


def protect_inputs(inputs: Iterable[str | Path | None], out: Path | list[Path] | None) -> None:
    """A waiting list is often the only copy: never write over an input."""
    sources = [Path(source) for source in inputs if source and Path(source).exists()]
    for folder in list(filter(Path.is_dir, sources)):
        from orsched.files.tables.structure.sources import table_files

        sources += [path for table, path in table_files(folder) if table]
    for target in [out] if isinstance(out, Path) else out or ():
        if target.exists() and any(map(target.samefile, sources)):
            cause = "is an input of this command; choose another --out"
            raise InputError(cause, "would_overwrite").in_file(target)


def load_input(
    source: str | None, options: dict[str, Any], optional: bool, *, notes: bool = True
) -> Instance:
    """Tell how the tables were read. Without `notes`, leave out what the schedule's warnings will say."""
    from orsched import api

    if source is None and not options.keys() & FILE_OPTIONS.keys():
        if not optional:
            raise InputError("give an INSTANCE, or --patients and --blocks", "missing")
        _tell("No INSTANCE given: using the bundled example.")
        source = str(api.EXAMPLE)
    if source is not None and not options and Path(source).suffix.lower() == ".json":
        return api.load(source)

    from orsched.files.tables import load_tables

    def tell(line: str) -> None:
        if notes or not isinstance(line, Notice):
            _tell(line)

    try:
        return load_tables(source, on_note=tell, **options)
    except InputError as error:
        *faults, last = error.faults
        if options.get("skip_bad_rows") or not any(fault.option == "skip_bad_rows" for fault in error.faults):
            raise
        advice = "Mend the waiting list's rows, or give --skip-bad-rows to set them aside and list them."
        if any(fault.kind == "missing" for fault in error.faults):
            advice += " If durations are missing, --default-duration fills them in."
        raise InputError([*faults, evolve(last, cause=f"{last.cause}\n{advice}")]) from None


def _tell(note: str) -> None:
    typer.echo("".join(c if c.isprintable() else ascii(c)[1:-1] for c in note), err=True)
