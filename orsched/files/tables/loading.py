"""Finds the tables and the options that apply to them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Unpack

from orsched.files.json_text import read_json
from orsched.files.tables.cells import Grid
from orsched.files.tables.options import File, Keywords, Options, parse_keywords
from orsched.files.tables.readers.assembly import Assembly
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
    on_note: Callable[[str], object] | None = None,
    **options: Unpack[Keywords],
) -> Instance:
    """Read an instance from spreadsheets. `InputError` lists every fault with its file, row and column.

    `source` is a workbook, a folder of CSV files or a JSON instance. `patients`, `blocks` and `wards` replace
    its tables, or stand without it. `on_note` gets each line of the account of what was used, ignored and
    assumed. The other keywords are the options in docs/spreadsheets.md.
    """
    given = parse_keywords(options)
    named = {"patients": patients, "blocks": blocks, "wards": wards}
    files = {table: Path(file) for table, file in named.items() if file is not None}
    if source is None and (lacking := {"patients", "blocks"} - files.keys()):
        raise InputError(Fault(_LACKING[table], kind="missing_table") for table in sorted(lacking))
    path = files["patients"] if source is None else Path(source)
    assembly = Assembly(path, replaced=set(files), clip=bool({"start_date", "days"} & given.keys()))
    grids, faults = _table_grids(files, Options(**given))
    settings: dict[str, Any] = {}
    try:
        if source is not None and (path.is_dir() or path.suffix.lower() in SUFFIXES):
            own, ignored = instance_grids(path, Options(**given), set(files))
            grids |= own
            if ignored:
                assembly.notes.append(f"Ignored in {path}: {', '.join(map(repr, ignored))}.")
            if sheet := grids.pop("settings", None):
                settings, places = read_settings(sheet, given.get("date_order"))
                assembly.setting_places = {name: (sheet.file, place) for name, place in places.items()}
        elif source is not None:
            settings = assembly.start_from(read_json(path))
    except InputError as error:
        faults += error.in_file(path).faults
    if faults:
        raise InputError(faults)
    instance = assembly.build(grids, Options(**settings | given))
    if on_note:
        for line in assembly.account():
            on_note(line)
    return instance


def _table_grids(files: dict[str, Path], options: Options) -> tuple[dict[str, Grid], list[Fault]]:
    grids: dict[str, Grid] = {}
    faults: list[Fault] = []
    for table, file in files.items():
        try:
            grids[table] = table_grid(file, table, options)
        except InputError as error:
            faults += error.faults
    return grids, faults
