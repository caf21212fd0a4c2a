"""Gives a command its instance: from INSTANCE, from table files, or from both."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args, overload

import typer
from attrs import evolve
from typer.models import ArgumentInfo

from orsched.cli import logs
from orsched.files.table_flags import REPEATED, flag_of
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice

Command = Callable[..., Any]

_INSTANCE_HELP = "A JSON file, a workbook or a folder of CSV files. Not needed with --patients and --blocks."
_FILES = "patients", "blocks", "wards", "rooms", "surgeons", "resources", "settings"
_SWITCHES = "skip_hidden", "skip_bad_rows", "join_sessions"
# These end with their schedule's warnings, which repeat the instance's notes.
_WARNING_COMMANDS = {"run", "print"}
# The keywords of `load_tables`, each with its placeholder and help.
_OPTIONS = {
    "patients": ("FILE", "The waiting list: CSV, TSV, XLSX, XLS or ODS. Replaces that of INSTANCE."),
    "blocks": ("FILE", "The theatre sessions. Replaces those of INSTANCE."),
    "wards": ("FILE", "The wards and their beds. Replaces those of INSTANCE."),
    "rooms": ("FILE", "The theatres and their specialties. Replaces those of INSTANCE."),
    "surgeons": ("FILE", "The surgeons' limits and absences. Replaces those of INSTANCE."),
    "resources": ("FILE", "The equipment. Replaces that of INSTANCE."),
    "settings": ("FILE", "A name and a value in each row. Replaces the Settings of INSTANCE."),
    "only": ("HEADER=VALUE", "Plan only such rows of the waiting list; blocks.HEADER=VALUE for sessions."),
    "skip": ("HEADER=VALUE", "Set such rows aside."),
    "statuses": ("STATUS=plan|skip", "What to do with the rows that have this status."),
    "skip_hidden": ("", "Set aside the rows that a workbook hides or filters out."),
    "skip_bad_rows": ("", "Set aside, and list, the rows of the waiting list that have faults."),
    "details": ("[LABEL=]HEADER", "Print this column of the waiting list on the theatre lists too."),
    "columns": ("FIELD=HEADER", 'Where a field is, as in duration="Booked Time". FIELD= reads no column.'),
    "sheets": ("TABLE=SHEET", 'Which sheet holds a table, as in patients="Week 12".'),
    "start_date": ("DATE", "The plan's first day, as in 2027-01-04. Default: the first block's date."),
    "days": ("N", "Days to plan. Default: whole weeks up to the last block."),
    "turnover": ("MIN[,MIN]", "Minutes between cases: one number, same surgeon,other surgeon, or a FILE."),
    "between_blocks": ("MIN", "Minutes from the end of a list to its room's next block. Default: 0."),
    "block_start": ("HH:MM", "When blocks with no start time open. Default: 08:00."),
    "block_minutes": ("MIN", "The length of blocks that have no length or end."),
    "closed": ("DAYS", "Days with no sessions, as in 2027-01-04."),
    "rota_week": ("WEEK", "In a rota of several weeks, the one in which the plan starts."),
    "join_sessions": ("", "Make one block of a room's sessions that adjoin and take the same patients."),
    "duration_unit": ("UNIT", "The unit of durations: seconds, minutes, hours, or the minutes in a slot."),
    "default_durations": (
        "[NAME=]MIN",
        "Minutes of cases that have none: all, or of a procedure or specialty.",
    ),
    "two_surgeons": ("both|first", "Who of two surgeons in one cell is needed. Default: both."),
    "priority": ("score|class", "The priority column: a score (higher first) or a class (1 first)."),
    "class_weights": ("W,W,...", "The weight of each urgency class. Default: 8,4,2,1."),
    "waiting_scale": ("DAYS", "Days of waiting that double a class's weight. Default: 90."),
    "due_window": ("DAYS", "How long before its due date a score starts to rise. Default: 28."),
    "date_order": ("dmy|mdy", "Whether 03/06 is 3 June (dmy) or 6 March (mdy)."),
    "days_from": ("0|1", "The number of the first day, where days are numbers. Default: 0."),
    "decimal": ("point|comma", "The decimal mark, where 1,234 could be either."),
    "encoding": ("NAME", "The code page of text files that aren't Unicode, as in cp1250."),
}


@overload
def reads_instance(command: Command, /) -> Command: ...
@overload
def reads_instance(*, optional: bool = False) -> Callable[[Command], Command]: ...
def reads_instance(command: Command | None = None, /, *, optional: bool = False) -> Command:
    """Swap a command's first parameter, `instance: Instance`, for INSTANCE and the table options.

    INSTANCE may always be left out when the tables stand alone; the command's other arguments then move up.
    With `optional`, giving no input at all means the bundled example. A parameter `log_options` gets the
    keywords that say how to read a log.
    """
    if command is None:
        return functools.partial(_wrap, optional=optional)
    return _wrap(command, optional=optional)


def _wrap(command: Command, *, optional: bool) -> Command:
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    wants_log = any(parameter.name == "log_options" for parameter in own)
    own = [parameter for parameter in own if parameter.name != "log_options"]
    arguments = [parameter for parameter in own if _is_argument(parameter)]

    @functools.wraps(command)
    def wrapper(**given: Any) -> Any:
        options = {name: value for name in _OPTIONS if (value := given.pop(f"table_{name}", None))}
        words = [given.pop(name, None) for name in ("instance", *(each.name for each in arguments))]
        if arguments and words[-1] is None and options.keys() & _FILES and _is_schedule(words, options):
            words = [None, *words[:-1]]
        source = words[0]
        for parameter, word in zip(arguments, words[1:], strict=True):
            given[parameter.name] = _argument_value(parameter, word)
        log = {**options, **{name: given.pop(name, None) for name in logs.OPTIONS}}
        protect_inputs([source, *map(log.get, (*_FILES, "turnover", "history"))], given.get("out"))
        options |= {"history": history} if (history := logs.read_history(log)) else {}
        given |= {"log_options": logs.log_keywords(log)} if wants_log else {}
        return command(
            load_input(source, options, optional, notes=command.__name__ not in _WARNING_COMMANDS), **given
        )

    parameters = [
        _keyword("instance", str, typer.Argument(metavar="INSTANCE", help=_INSTANCE_HELP)),
        *(_movable(each) if each in arguments else each.replace(kind=each.KEYWORD_ONLY) for each in own),
        *(_keyword(name, *get_args(option)) for name, option in logs.OPTIONS.items()),
        *map(_option, _OPTIONS),
    ]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del wrapper.__wrapped__
    return wrapper


def _keyword(name: str, kind: Any, info: object) -> inspect.Parameter:
    annotation = Annotated[kind | None, info]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _option(name: str) -> inspect.Parameter:
    metavar, text = _OPTIONS[name]
    flag = flag_of(name)
    info = typer.Option(
        flag, metavar=metavar or None, help=text, rich_help_panel="Spreadsheets", show_default=False
    )
    return _keyword(
        f"table_{name}", list[str] if name in REPEATED else bool if name in _SWITCHES else str, info
    )


def _is_argument(parameter: inspect.Parameter) -> bool:
    extras = getattr(parameter.annotation, "__metadata__", None)
    return isinstance(extras[-1], ArgumentInfo) if extras else parameter.default is parameter.empty


def _movable(argument: inspect.Parameter) -> inspect.Parameter:
    """The argument as optional text, because which word it gets depends on whether INSTANCE was given."""
    (*_, info) = getattr(argument.annotation, "__metadata__", [typer.Argument()])
    metavar = (info.metavar or argument.name.upper()).strip("[]")
    return _keyword(argument.name, str, typer.Argument(metavar=metavar, help=info.help, show_default=False))


def _argument_value(argument: inspect.Parameter, word: str | None) -> object:
    kind = getattr(argument.annotation, "__origin__", argument.annotation)
    if word is not None:
        return Path(word) if Path in (kind, *get_args(kind)) else word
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


def protect_inputs(inputs: list[str | None], out: Path | list[Path] | None) -> None:
    """A waiting list is often the only copy: never write over an input."""
    sources = [Path(source) for source in inputs if source and Path(source).exists()]
    for folder in list(filter(Path.is_dir, sources)):
        from orsched.files.tables.structure.sources import table_files

        sources += [path for table, path in table_files(folder) if table]
    for target in map(Path, out if isinstance(out, list | tuple) else [out] if out else []):
        if target.exists() and any(map(target.samefile, sources)):
            raise InputError(
                [
                    Fault(
                        "is an input of this command; choose another --out",
                        file=str(target),
                        kind="would_overwrite",
                    )
                ]
            )


def load_input(
    source: str | None, options: dict[str, Any], optional: bool, *, notes: bool = True
) -> Instance:
    """Tell how the tables were read. Without `notes`, leave out what the schedule's warnings will say."""
    from orsched import api

    if source is None and not options.keys() & _FILES:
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
