"""Joins the tables into one instance, and traces its faults back to their cells."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from orsched.files.instance_json import FORMAT, instance_from_dict
from orsched.files.json_text import VERSION, without_header
from orsched.files.tables.cells import Grid, UnreadableError
from orsched.files.tables.options import Options
from orsched.files.tables.readers import turnover
from orsched.files.tables.readers.blocks import read_blocks, share_timestamps
from orsched.files.tables.readers.horizon import Horizon, find_horizon
from orsched.files.tables.readers.patients import read_patients
from orsched.files.tables.readers.resources import read_rooms, read_surgeons, read_wards
from orsched.files.tables.structure.table import Table, counted, place, some
from orsched.files.tables.values.names import EMPTY_LIST, name_key, rows_of, unify
from orsched.files.tables.vocabulary import HEADERS
from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.validation import MAX_DAYS

DEFAULT_TURNOVER = 15, 30


class Assembly:
    """`replaced` are the tables given as files of their own; `clip` is as in `read_blocks`."""

    def __init__(self, source: Path, *, replaced: set[str], clip: bool) -> None:
        self.notes: list[str] = []
        self.weekend_place = "", ""
        self._source, self._replaced, self._clip = source, replaced, clip
        self._document: dict[str, Any] = {}
        self._tables: dict[str, Table] = {}
        self._block_rows: list[int] = []
        self._faults: list[Fault] = []

    def start_from(self, document: object) -> dict[str, Any]:
        """Take a JSON instance for what the tables lack, and return the options that it implies."""
        self._document = without_header(document, FORMAT)
        start, days = self._document.get("start_date"), self._document.get("days", 7)
        with suppress(ValueError):
            if isinstance(start, str) and not values.whole(1, MAX_DAYS)(days):
                return {"start_date": datetime.date.fromisoformat(start), "days": days}
        instance_from_dict(document)  # It raises, and its message is the right one.
        return {"start_date": datetime.date.fromisoformat(str(start)), "days": 7}

    def build(self, grids: dict[str, Grid], options: Options) -> Instance:
        matrix = self._matrix(grids, options)
        self._open(grids, options)
        horizon = find_horizon(self._tables, options, self.notes)
        self._read_tables(horizon, options)
        self._set_calendar(horizon, options)
        self._set_turnover(matrix, grids.get("turnover"), options)
        if changes := unify(self._document, self._tables):
            self.notes.append(f"Taken as the same: {some(f'{a!r} = {b!r}' for a, b in changes.items())}.")
        self._add_rooms()
        self._check_links()
        name = self._source.resolve().name if self._source.is_dir() else self._source.stem
        try:
            instance = instance_from_dict(
                {"format": FORMAT, "version": VERSION, **_plain(self._document)}, name
            )
        except InputError as error:
            for fault in error.faults:
                self._trace(fault)
        if faults := [fault for table in self._tables.values() for fault in table.faults] + self._faults:
            raise InputError(faults)
        self._note_strangers(instance)
        return instance

    def account(self) -> list[str]:
        return [line for table in self._tables.values() for line in table.account()] + self.notes

    def _matrix(self, grids: Mapping[str, Grid], options: Options) -> turnover.Matrix | None:
        """The turnover matrix by patient id, if there is one and it may need another order."""
        if options.turnover:
            return None
        if "turnover" in grids and turnover.is_matrix(grids["turnover"]):
            return turnover.read_matrix(grids["turnover"], self._faults)
        rule = self._document.get("turnover")
        if "patients" not in grids or not isinstance(rule, dict) or "matrix" not in rule:
            return None
        ids = [str(row.get("id")) for row in rows_of(self._document, "patients")]
        with suppress(TypeError, ValueError):
            rows = zip(ids, rule["matrix"], strict=True)
            return {id: dict(zip(ids, row, strict=True)) for id, row in rows}
        return {}

    def _open(self, grids: Mapping[str, Grid], options: Options) -> None:
        for name in HEADERS:
            if name in grids and not (
                name == "turnover" and (options.turnover or turnover.is_matrix(grids[name]))
            ):
                table = Table(name, grids[name], options)
                if len(table) or name in ("patients", "blocks", *self._replaced):
                    self._tables[name] = table
        if "blocks" in self._tables:
            share_timestamps(self._tables["blocks"])
        for key in options.columns.keys() - {key for table in self._tables.values() for key in table.mapped}:
            owners = [t for t in self._tables.values() if key.removeprefix(f"{t.name}.") in HEADERS[t.name]]
            found = "; ".join(f"{t.grid} has {', '.join(map(repr, filter(None, t.headers)))}" for t in owners)
            cause = (
                f"no column is headed {options.columns[key]!r}: {found}"
                if owners
                else "no table has this field"
            )
            self._faults.append(
                Fault(cause, f"--column {key}", kind="missing_column" if owners else "unknown_field")
            )

    def _read_tables(self, horizon: Horizon, options: Options) -> None:
        document, tables = self._document, self._tables
        if "patients" in tables:
            document["patients"] = read_patients(tables["patients"], horizon, options)
        known = {name_key(str(row.get("specialty"))) for row in rows_of(document, "patients")}
        if "blocks" in tables:
            document["blocks"], self._block_rows = read_blocks(
                tables["blocks"], horizon, options, known, clip=self._clip
            )
        if "wards" in tables:
            document["wards"] = read_wards(tables["wards"])
        if "rooms" in tables:
            document["rooms"] = read_rooms(tables["rooms"], known)
        if "surgeons" in tables:
            document["surgeons"] = read_surgeons(tables["surgeons"], horizon)

    def _set_calendar(self, horizon: Horizon, options: Options) -> None:
        self._document |= {"start_date": horizon.start.isoformat(), "days": horizon.days}
        if options.name is not None:
            self._document["name"] = options.name
        try:
            if (cell := options.weekend_days) is not None:
                days = [] if cell in (EMPTY_LIST, "none") else horizon.every(cell, "settings")
                self._document["weekend_days"] = [day for day in days if 0 <= day < horizon.days]
        except UnreadableError as error:
            self._faults.append(
                Fault(str(error), self.weekend_place[1], self.weekend_place[0], kind=error.kind)
            )

    def _set_turnover(self, matrix: turnover.Matrix | None, grid: Grid | None, options: Options) -> None:
        same, other = (options.turnover or DEFAULT_TURNOVER)[0], (options.turnover or DEFAULT_TURNOVER)[-1]
        rule: dict[str, Any] = {"same_surgeon": same, "other_surgeon": other}
        if "turnover" in self._tables:
            rule = turnover.read_pair(self._tables["turnover"])
        elif matrix is not None:
            ids = [row.get("id") for row in rows_of(self._document, "patients")]
            try:
                rule = rule if None in ids else turnover.in_order(matrix, list(map(str, ids)))
            except UnreadableError as error:
                self._faults.append(
                    Fault(
                        str(error),
                        place(grid) if grid else "",
                        grid.file if grid else str(self._source),
                        kind=error.kind,
                    )
                )
        elif not options.turnover and "turnover" in self._document:
            return
        elif not options.turnover:
            self.notes.append(
                f"No turnover given: {same} minutes if the surgeon stays, {other} otherwise (--turnover)."
            )
        self._document["turnover"] = rule

    def _add_rooms(self) -> None:
        """Blocks name their rooms. Only beside its own list of rooms is an unlisted one a slip."""
        document = self._document
        if "blocks" not in self._tables or ("rooms" in self._tables and "blocks" not in self._replaced):
            return
        listed = rows_of(document, "rooms")
        known = {str(room.get("id")) for room in listed}
        new = [
            room
            for room in dict.fromkeys(b.get("room") for b in document["blocks"])
            if room and room not in known
        ]
        document["rooms"] = listed + [{"id": room} for room in new]
        if listed and new:
            self.notes.append(f"New rooms, which take any specialty: {some(map(repr, new))}.")

    def _check_links(self) -> None:
        """One message for a table or column that is lacking, in place of one for each patient."""
        patients, document = self._tables.get("patients"), self._document
        if not patients:
            return
        if any(row.get("specialties") for name in ("rooms", "blocks") for row in rows_of(document, name)):
            patients.require("specialty")
        staying = sum(row.get("los", 0) > 0 for row in document["patients"])
        if staying and not document.get("wards"):
            cause = f"beds are needed for {counted(staying, 'patient')}, but there are no wards"
            patients.give_up(
                "ward",
                f"{cause}; give --wards FILE, or plan without beds with --column los=",
                "missing_table",
            )

    def _trace(self, fault: Fault) -> None:
        name, *steps = fault.path or ("",)
        table = self._tables.get(str(name))
        if table is None:
            self._faults.append(evolve(fault, file=str(self._source)))
        elif name == "turnover":
            table.refuse(0, str(steps[0]), fault.cause, fault.kind)
        elif len(steps) < 2 or int(steps[0]) >= len(self._block_rows if name == "blocks" else table):
            table.refuse(None, "", fault.cause, fault.kind)
        else:
            row = self._block_rows[int(steps[0])] if name == "blocks" else int(steps[0])
            cause = fault.cause
            if fault.kind == "duplicate_id":
                ids = [each.get("id") for each in self._document[str(name)]]
                cause += f", also in row {table.row_numbers[ids.index(ids[row])]}"
            elif fault.kind == "unknown_room" and "rooms" in self._tables:
                cause += f" (the rooms are listed in {self._tables['rooms'].grid})"
            table.refuse(row, str(steps[1]), cause, fault.kind)

    def _note_strangers(self, instance: Instance) -> None:
        """A name that matches nothing is legal, and usually a slip that leaves patients out."""
        kinds = {(block.room, block.specialties): block for block in instance.blocks}.values()
        asked = dict.fromkeys(patient.specialty for patient in instance.patients)
        if kinds and (homeless := [s for s in asked if not any(instance.takes(block, s) for block in kinds)]):
            self.notes.append(
                f"No block takes the specialty {some(map(repr, homeless))}; is it spelt otherwise there?"
            )
        listed = [surgeon.id for surgeon in instance.surgeons]
        unlisted = dict.fromkeys(
            p.surgeon for p in instance.patients if p.surgeon and p.surgeon not in listed
        )
        for surgeon in list(unlisted)[:200]:
            if hint := values.suggestion(surgeon, set(listed) - {p.surgeon for p in instance.patients}):
                self.notes.append(f"The surgeon {surgeon!r} has no limits or absences listed{hint}")


def _plain(value: Any) -> Any:
    """Without `Exact`, which is no business of the instance."""
    if isinstance(value, dict):
        return {key: item if key == "matrix" else _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, str) else value
