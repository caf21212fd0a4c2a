"""Finds the tables and the options that apply to them."""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Unpack

from orsched.files.json_text import read_json
from orsched.files.table_options import TABLE_OPTIONS, File, Keywords, TableOptions
from orsched.files.tables.cells import Grid
from orsched.files.tables.option_values import parse_keywords
from orsched.files.tables.readers.assembly import Assembly
from orsched.files.tables.readers.estimates import Estimating, require_history
from orsched.files.tables.readers.remembered import SHEET
from orsched.files.tables.readers.settings import read_settings
from orsched.files.tables.structure.sources import SUFFIXES, instance_grids, table_grid
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance

_LACKING = {
    "patients": "there is no waiting list: give --patients FILE, or an INSTANCE",
    "blocks": "there are no blocks: give --blocks FILE (columns: room, day, start, minutes), or an INSTANCE",
}


def load_tables(
    source: File | None = None,
    *,
    patients: File | None = None,
    blocks: File | None = None,
    wards: File | None = None,
    rooms: File | None = None,
    surgeons: File | None = None,
    resources: File | None = None,
    census: File | None = None,
    settings: File | None = None,
    history: Estimating | None = None,
    on_note: Callable[[str], object] | None = None,
    on_columns: Callable[[str, Mapping[str, str]], object] | None = None,
    on_unread: Callable[[str, str, Mapping[str, tuple[str, str]]], object] | None = None,
    **options: Unpack[Keywords],
) -> Instance:
    """Read an instance from spreadsheets. `InputError` lists every fault with its file, row and column.

    `source` is a workbook, a folder of CSV files or a JSON instance. `patients` to `settings`, and `turnover`
    if it is a file, replace its tables or stand without it. `on_note` gets each line of the account of what
    was used, ignored and assumed. `on_columns` gets each table's name and the header of each of its fields,
    also if there are faults. `on_unread` gets the table and header of each unread column that may change the
    plan, and by each meaning that it may have, a keyword and its value. The other keywords are in
    docs/reference/options.md. With a `history`, as in `with_history`, the list needs no durations, and a
    `census` of who is in a bed now gives `staying`.
    """
    named = {"patients": patients, "blocks": blocks, "wards": wards, "rooms": rooms, "surgeons": surgeons}
    named |= {"resources": resources, "census": census, "settings": settings}
    keywords: dict[str, Any] = {**options}
    if Path(str(keywords.get("turnover"))).suffix.lower() in SUFFIXES:
        named["turnover"] = keywords.pop("turnover")
    given = parse_keywords(keywords)
    if history is not None:
        require_history(history)
    files = {table: Path(file) for table, file in named.items() if file is not None}
    if source is None and (lacking := {"patients", "blocks"} - files.keys()):
        raise InputError(Fault(_LACKING[name], kind="missing_table", option=name) for name in sorted(lacking))
    assembly, grids, standing = _gather(None if source is None else Path(source), files, given)
    asked = TableOptions(**_overruled(standing, given), history=history, aim_is_standing="aim" not in given)
    assembly, outcome = _build(assembly, grids, asked)
    if on_columns:
        for table, columns in assembly.columns().items():
            on_columns(table, columns)
    if isinstance(outcome, InputError):
        raise outcome
    if on_unread:
        for unread in assembly.unread():
            on_unread(*unread)
    if on_note:
        for line in assembly.account():
            on_note(line)
    return outcome


def _gather(
    source: Path | None, files: dict[str, Path], given: dict[str, Any]
) -> tuple[Assembly, dict[str, Grid], dict[str, Any]]:
    """An assembly that is yet to be built, the tables, and the options that the files themselves set."""
    path = source or files["patients"]
    assembly = Assembly(path, replaced=set(files), clip=bool({"start_date", "days"} & given.keys()))
    grids, faults = _table_grids(files, TableOptions(**given))
    standing: dict[str, Any] = {}
    try:
        if source is not None and (path.is_dir() or path.suffix.lower() in SUFFIXES):
            own, ignored = instance_grids(path, TableOptions(**given), set(files))
            grids |= own
            if ignored:
                assembly.notes.append(f"Ignored in {path.name}: {', '.join(map(repr, ignored))}.")
        elif source is not None:
            standing = assembly.start_from(read_json(path))
        standing |= assembly.remember(grids.pop(SHEET, None), overruled=bool(files or given))
        if sheet := grids.pop("settings", None):
            stated, places = read_settings(sheet, given.get("date_order"))
            standing |= stated
            assembly.setting_places = {name: (sheet.file, place) for name, place in places.items()}
    except InputError as error:
        faults += error.in_file(path).faults
    if faults:
        raise InputError(faults)
    return assembly, grids, standing


def _overruled(standing: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """One more status or detail adds to those of the Settings sheet."""
    both = {
        name: standing[name] | given[name]
        for name in standing.keys() & given.keys()
        if TABLE_OPTIONS[name].repeated and name not in ("closed", "ignore")
    }
    both["ignore"] = (*standing.get("ignore", ()), *given.get("ignore", ()))
    if "closed" in standing and "closed" in given:
        both["closed"] = f"{standing['closed']}; {given['closed']}"
    return standing | given | both


def _build(
    fresh: Assembly, grids: dict[str, Grid], options: TableOptions
) -> tuple[Assembly, Instance | InputError]:
    """Bad rows show only in the reading, so to skip them it starts again without them."""
    bad_rows: dict[int, str] = {}
    while True:
        assembly = copy.deepcopy(fresh) if options.skip_bad_rows else fresh
        try:
            return assembly, assembly.build(grids, options, bad_rows)
        except InputError as error:
            if not (options.skip_bad_rows and (found := assembly.bad_rows())):
                return assembly, error
            bad_rows |= found


def _table_grids(files: dict[str, Path], options: TableOptions) -> tuple[dict[str, Grid], list[Fault]]:
    grids: dict[str, Grid] = {}
    faults: list[Fault] = []
    for table, file in files.items():
        try:
            if (grid := table_grid(file, table, options)).rows:
                grids[table] = grid
        except InputError as error:
            faults += error.faults
    return grids, faults
