"""From dropped files and the planner's answers to an instance, or to what is still in the way."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from attrs import evolve, frozen

import orsched
from orsched import api
from orsched.files.table_options import SHARED_WITH_LOG, TABLE_OPTIONS, TableOptions
from orsched.files.tables import load_tables
from orsched.files.tables.cells import Grid, as_text, column_letter, is_nothing, words
from orsched.files.tables.option_values import parse_keywords
from orsched.files.tables.readers.horizon import NEXT_MONDAY
from orsched.files.tables.readers.remembered import SHEET as NOTES
from orsched.files.tables.structure import sources
from orsched.files.tables.structure.grids import as_sessions
from orsched.files.tables.structure.table import Table
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.serve.board.draft import Answers, Intake, Upload
from orsched.serve.board.plan_files import holds_a_plan
from orsched.serve.board.questions import ASKED
from orsched.serve.board.store import WorkStore

ROLES = {
    "week": "Everything, in one file",
    "patients": "Waiting list",
    "blocks": "Theatre sessions",
    "wards": "Wards",
    "rooms": "Theatres",
    "surgeons": "Surgeons",
    "resources": "Equipment",
    "census": "Who is in a bed now",
    "turnover": "Turnovers",
    "settings": "Settings",
    NOTES: "Notes of a converted week",
    "history": "Log of past cases",
    "plan": "A plan that orsched wrote",
}
# These are of one week, and would be wrong for the next.
PASSING = "start_date", "census_date", "days", "closed", "rota_week", "skip_bad_rows", "log_skip_bad_rows"


@frozen
class ColumnPreview:
    header: str
    handle: str  # how an answer names it
    samples: tuple[str, ...]
    field: str  # "" if it is not read


@frozen
class Reading:
    instance: Instance | None
    faults: tuple[Fault, ...]
    columns: dict[str, list[ColumnPreview]]  # by table
    unread: tuple[tuple[str, str, Mapping[str, tuple[str, str]]], ...] = ()  # as `on_unread` is told

    @property
    def has_no_first_day(self) -> bool:
        """It was asked for, or guessed from the clock."""
        guessed = any(NEXT_MONDAY in note for note in (self.instance.notes if self.instance else ()))
        return guessed or any(fault.option == "start_date" for fault in self.faults)


def kept(store: WorkStore, name: str, content: bytes) -> Upload:
    """The name is only a label: no part of it can lead out of the file's own folder."""
    path = Path(re.sub(r"[^\w .,()=+&'-]", "_", PureWindowsPath(name).name).lstrip(". "))
    if (suffix := path.suffix.lower()) not in (".json", *sources.SUFFIXES):
        raise InputError(
            f"{name} is not a workbook, a CSV file or an orsched JSON file.", "unknown_extension"
        )
    name = path.stem[:60] + suffix
    key, role = store.keep(name, content), "week"
    if holds_a_plan(store.path(key, name)):
        role = "plan"
    elif {"log", "history"} & set(words(path.stem)):  # its headers are too like a waiting list's
        role = "history"
    elif suffix != ".json":
        try:
            role = sources.likely_table(store.path(key, name)) or "week"
        except InputError:  # which the reading will report, and an answer may mend
            role = "patients"
    return Upload(name, key, role if role in ROLES else "week")


def with_files(store: WorkStore, old: Intake, new: list[Upload], remembered: Iterable[Intake]) -> Intake:
    """A new file takes the place of the old one of its kind, and a whole week that of all."""
    roles = {file.role for file in new}
    whole = any(file.role == "week" for file in new if file.name.endswith(".json"))
    whole |= "week" in roles and "patients" in _headers(store, Intake(files=tuple(new)))
    staying = () if whole else old.files
    intake = evolve(old, files=(*(file for file in staying if file.role not in roles), *new))
    return recognised(store, intake, remembered) if whole or "patients" in roles else intake


def recognised(store: WorkStore, intake: Intake, remembered: Iterable[Intake]) -> Intake:
    """For a new waiting list: with the answers that were given about its like, and no others."""
    headers = _headers(store, intake).get("patients", ())
    known = next((one.answers for one in remembered if alike(one.headers, headers)), {})
    return evolve(intake, answers=known, headers=headers)


def alike(first: Iterable[str], second: Iterable[str]) -> bool:
    """An export may gain or lose a column from one week to the next."""
    one, other = set(first), set(second)
    return bool(one) and len(one & other) >= 0.75 * len(one | other)


def answered(answers: Answers, option: str, values: Iterable[str]) -> Answers:
    """Of an option that is given many times, a value replaces only the one with the same key."""
    if option not in ASKED:
        raise InputError(f"The reader has no option {option!r}.", "unknown_field")
    given = answers.get(option, ()) if ASKED[option].repeated else ()
    by_key = {
        value.partition("=")[0] if option not in ("only", "skip", "ignore") else value: value
        for value in (*given, *values)
    }
    answers = answers | {option: tuple(by_key.values())}
    parse_keywords(_keywords(answers))  # so `turnover` is minutes, and never a file of the server's
    return answers


def _keywords(answers: Answers, *, log: bool = False) -> dict[str, Any]:
    """Of `load_tables`, or of `load_history`."""

    def meant(name: str) -> bool:
        return name.startswith("log_") or name in SHARED_WITH_LOG if log else name in TABLE_OPTIONS

    return {
        name.removeprefix("log_"): list(given)
        if ASKED[name].repeated and name != "closed"
        else ";".join(given)
        for name, given in answers.items()
        if given and meant(name)
    }


def read(store: WorkStore, intake: Intake) -> Reading:
    given_files = [file for file in intake.files if file.role != "plan"]
    paths: dict[str, Any] = {file.role: store.path(file.key, file.name) for file in given_files}
    fields: dict[str, Mapping[str, str]] = {}
    unread: list[Any] = []
    instance: Instance | None = None
    faults: tuple[Fault, ...] = ()
    try:
        if len(paths) < len(given_files) or {"week", NOTES} <= paths.keys():
            raise InputError(
                "Two files hold the same thing. Say what each holds, or remove one.", "ambiguous"
            )
        if paths.keys() == {"week"} and paths["week"].suffix == ".json" and not any(intake.answers.values()):
            instance = api.load(paths["week"])
        else:
            with _reunited(paths) as files:
                given = _keywords(intake.answers) | files
                if "history" in paths:
                    given["history"] = orsched.load_history(
                        paths["history"], **_keywords(intake.answers, log=True)
                    )
                given |= {"on_columns": fields.__setitem__, "on_unread": lambda *one: unread.append(one)}
                instance = load_tables(given.pop("week", None), **given)
    except InputError as error:
        faults = tuple(evolve(fault, file=Path(fault.file).name) for fault in error.faults)
    tables = _tables(store, intake)
    previews = {name: _columns(table, fields.get(name)) for name, table in tables.items()}
    return Reading(instance, faults, previews, tuple(unread))


@contextmanager
def _reunited(paths: dict[str, Path]) -> Iterator[dict[str, Any]]:
    """A converted folder's notes are read only beside its tables, so those files become one folder again."""
    if NOTES not in paths:
        yield paths
        return
    with tempfile.TemporaryDirectory(prefix="orsched-") as scratch:
        (folder := Path(scratch, "week")).mkdir()
        files = {"week": folder}
        for role, path in paths.items():
            if role == NOTES:
                shutil.copyfile(path, folder / f"{NOTES}{path.suffix}")
            elif (role, path) in sources.table_files(path.parent):
                shutil.copy(path, folder)
            else:  # under another name, so it replaces the table that the notes tell of
                files[role] = path
        yield files


def _tables(store: WorkStore, intake: Intake) -> dict[str, Table]:
    """Those that can be opened at all."""
    options, tables = TableOptions(**parse_keywords(_keywords(intake.answers))), {}
    grids: dict[str, Grid] = {}
    for file in sorted(intake.files, key=lambda file: file.role != "week"):
        with suppress(InputError):
            if (path := store.path(file.key, file.name)).suffix == ".json" or file.role in (
                "history",
                "plan",
            ):
                continue
            if file.role == "week":
                grids |= sources.instance_grids(path, options, {one.role for one in intake.files})[0]
            else:
                grids[file.role] = sources.table_grid(path, file.role, options)
    for name in (name for name in HEADERS if name in grids and grids[name].rows and name != "turnover"):
        with suppress(InputError):
            tables[name] = Table(name, as_sessions(grids[name]) if name == "blocks" else grids[name], options)
    return tables


def _headers(store: WorkStore, intake: Intake) -> dict[str, tuple[str, ...]]:
    return {name: tuple(table.headers) for name, table in _tables(store, evolve(intake, answers={})).items()}


def _columns(table: Table, fields: Mapping[str, str] | None) -> list[ColumnPreview]:
    """`fields` are those that the reader took in the end, if it got that far."""
    first = {k: field for field, k in table.columns.items()}
    taken, found = {header: field for field, header in (fields or {}).items()}, []
    for k, header in enumerate(table.headers):
        samples = tuple(dict.fromkeys(as_text(cell) for cell in table.column(k)[:40] if not is_nothing(cell)))
        unique = bool(header) and table.headers.count(header) == 1
        field = taken.get(header, "") if unique and fields is not None else first.get(k, "")
        if header or samples:
            handle = header if unique else column_letter(k)
            found.append(ColumnPreview(header or f"Column {handle}", handle, samples[:3], field))
    return found
