"""Joins the tables into one instance."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from orsched.files.instance_json import FORMAT, instance_from_dict
from orsched.files.json_text import VERSION, without_header
from orsched.files.source import faults_in
from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Grid, UnreadableError, as_text
from orsched.files.tables.phrasing import some
from orsched.files.tables.readers import links, remembered, turnover
from orsched.files.tables.readers.adjoining import adjoining_notes, joined_as_asked
from orsched.files.tables.readers.bedless import provide_wards
from orsched.files.tables.readers.blocks import read_blocks
from orsched.files.tables.readers.bookings import pin_to_blocks
from orsched.files.tables.readers.census import add_census, why_unusable
from orsched.files.tables.readers.estimates import with_estimates
from orsched.files.tables.readers.horizon import Horizon, find_horizon
from orsched.files.tables.readers.opening import open_table, unused_options
from orsched.files.tables.readers.optional import price_optional
from orsched.files.tables.readers.patients import read_patients
from orsched.files.tables.readers.peers import fill_from_peers
from orsched.files.tables.readers.resources import read_resources, read_rooms, read_surgeons, read_wards
from orsched.files.tables.readers.scoring import standing_scoring, with_scores
from orsched.files.tables.readers.status import closed_rows
from orsched.files.tables.readers.tracing import Tracer
from orsched.files.tables.structure.account import account, notes_of, used_columns
from orsched.files.tables.structure.faults import place
from orsched.files.tables.structure.table import Table
from orsched.files.tables.structure.unread import Answers, remedies
from orsched.files.tables.values.names import EMPTY_LIST, keys_of, name_key, names_of, rows_of, unify
from orsched.files.tables.vocabulary import HEADERS
from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.rescoring import but_of_scores, told_aim
from orsched.model.validation import MAX_DAYS

DEFAULT_TURNOVER = 15, 30


class Assembly:
    """`replaced` are the tables given as files of their own; `clip` is as in `read_blocks`."""

    def __init__(self, source: Path, *, replaced: set[str], clip: bool) -> None:
        self.notes: list[str] = []
        self.setting_places: dict[str, tuple[str, str]] = {}
        self._source, self._replaced, self._clip = source, replaced, clip
        self._document: dict[str, Any] = {}
        self._tables: dict[str, Table] = {}
        self._closed: Table | None = None
        self._told: list[Notice] = []
        self._learned: list[Notice] = []
        self._faults: list[Fault] = []

    def start_from(self, document: object) -> dict[str, Any]:
        """Take a JSON instance for what the tables lack, and return the options that it implies."""
        self._document = without_header(document, FORMAT)
        start, days = values.parsed_date(self._document.get("start_date")), self._document.get("days", 7)
        if isinstance(start, datetime.date) and not values.whole(1, MAX_DAYS)(days):
            return {"start_date": start, "days": days}
        # It raises with the right message, unless `days` is null.
        return {"start_date": instance_from_dict(document).start_date, "days": 7}

    def remember(self, grid: Grid | None, *, overruled: bool) -> dict[str, Any]:
        """Keep what still holds of an earlier reading, from its sheet or from the JSON instance.

        Returns the options by which that made the scores.
        """
        self._document |= remembered.read_remembered(grid) if grid else {}
        self._document |= remembered.still_true(self._document, self._replaced, overruled=overruled)
        return standing_scoring(self._document.get("scoring"))

    def build(self, grids: dict[str, Grid], options: TableOptions, bad_rows: Mapping[int, str]) -> Instance:
        matrix = self._matrix(grids, options)
        self._open(grids, options, bad_rows)
        horizon = find_horizon(self._tables, self._closed, options, self.notes)
        self._read_tables(horizon, options)
        self._set_calendar(horizon, options)
        self._set_book_from(horizon, options)
        change_over = self._change_over(options)
        self._set_turnover(matrix, grids.get("turnover"), options)
        if change_over is not None and isinstance(self._document["turnover"], dict):
            self._document["turnover"]["between_blocks"] = change_over
        if options.defaults:
            self._document["defaults"] = options.defaults
        if changes := unify(self._document, self._tables):
            self.notes.append(f"Taken as the same: {some(f'{a!r} = {b!r}' for a, b in changes.items())}.")
        self._add_rooms()
        if patients := self._tables.get("patients"):
            links.require_specialties(patients, self._document)
            if options.skip_bad_rows:
                fill_from_peers(patients, self._document)
            self.notes += provide_wards(patients, self._document)
            links.find_icu(patients, self._document)
            pin_to_blocks(patients, self._document)
        if blocks := self._tables.get("blocks"):
            links.match_owners(blocks, self._document)
        if options.history:
            self._learned = with_estimates(self._document, options.history, from_table=bool(patients))
        if census := self._tables.get("census"):
            add_census(census, horizon, options, self._document)
        name = self._source.resolve().name if self._source.is_dir() else self._source.stem
        try:
            instance = instance_from_dict(
                {"format": FORMAT, "version": VERSION, **_plain(self._document)}, name
            )
        except InputError as error:
            tracer = Tracer(str(self._source), self._document, self._tables, self.setting_places)
            self._faults += [fault for found in error.faults for fault in tracer.trace(found)]
        self._raise_faults()
        instance = self._with_costs(instance, options)
        self._raise_faults()
        return self._with_notes(instance, options, change_over_given=change_over is not None)

    def account(self) -> list[str]:
        """The lines that are also the instance's warnings are `Notice`s."""
        return [*(line for table in self._tables.values() for line in account(table)), *self._told]

    def columns(self) -> dict[str, dict[str, str]]:
        return {name: used_columns(table) for name, table in self._tables.items()}

    def unread(self) -> Iterator[tuple[str, str, Answers]]:
        for name, table in self._tables.items():
            yield from ((name, table.handle(one.column), answers) for one, answers in remedies(table))

    def bad_rows(self) -> dict[int, str]:
        """After a build that failed: those that can be set aside, unless that would leave nobody."""
        table = self._tables.get("patients")
        return table.bad_rows() if table and len(table.bad_rows()) < len(table) else {}

    def _raise_faults(self) -> None:
        if faults := [fault for table in self._tables.values() for fault in table.faults] + self._faults:
            raise InputError(faults)

    def _with_costs(self, instance: Instance, options: TableOptions) -> Instance:
        """The patients' come first, as a session's cost follows from their worth."""
        patients, blocks = self._tables.get("patients"), self._tables.get("blocks")
        rows, scored = rows_of(self._document, "patients"), patients.scored if patients else ()
        with faults_in(Path(patients.grid.file) if patients else self._source):
            instance, notes = with_scores(instance, rows, scored, options)
        self.notes += notes
        return price_optional(instance, blocks, options) if blocks else instance

    def _with_notes(self, instance: Instance, options: TableOptions, *, change_over_given: bool) -> Instance:
        instance, joined = joined_as_asked(instance, options)
        self.notes += joined
        notes = [note for table in self._tables.values() for note in notes_of(table)] + self._learned
        notes += [Notice(line, "assumption") for line in self.notes]
        notes += [Notice(line, "doubtful_data") for line in links.stranger_notes(instance)]
        notes += adjoining_notes(instance, change_over_given=change_over_given)
        left_out = (entry for table in self._tables.values() for entry in table.left_out)
        if told_aim(instance.notes):
            notes = but_of_scores(notes)
        self._told = list(dict.fromkeys((*instance.notes, *notes)))
        return evolve(instance, notes=tuple(self._told), set_aside=(*instance.set_aside, *left_out))

    def _matrix(self, grids: Mapping[str, Grid], options: TableOptions) -> turnover.Matrix | None:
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

    def _open(self, grids: Mapping[str, Grid], options: TableOptions, bad_rows: Mapping[int, str]) -> None:
        for name in (name for name in HEADERS if name in grids):
            if name == "turnover" and (options.turnover or turnover.is_matrix(grids[name])):
                continue
            table = open_table(name, grids[name], options, bad_rows, self._tables)
            if len(table) or table.left_out or name in ("patients", "blocks", *self._replaced):
                self._tables[name] = table
        if (blocks := self._tables.get("blocks")) is not None:
            self._closed = blocks.split_off(closed_rows(blocks, options), "closed")
        self._drop_unused_equipment()
        census = None if "census" in self._replaced else self._tables.get("census")
        if census and (why := why_unusable(census, options)):  # a sheet of that name may be a mere note
            self.notes.append(f"Ignored, as it {why}: {self._tables.pop('census').grid}.")
        self._faults += unused_options(self._tables.values(), options)

    def _drop_unused_equipment(self) -> None:
        """A sheet named Equipment may be a mere note. It has to be a table only if someone needs any."""
        table, patients = self._tables.get("resources"), self._tables.get("patients")
        needed = patients and patients.has_values("needs")
        if table and not needed and not ("id" in table and "count" in table):
            self.notes.append(f"Ignored, as it has no columns for id and count: {table.grid}.")
            del self._tables["resources"]

    def _read_tables(self, horizon: Horizon, options: TableOptions) -> None:
        document, tables = self._document, self._tables
        if "resources" in tables:
            document["resources"] = read_resources(tables["resources"])
        if "surgeons" in tables:
            document["surgeons"] = read_surgeons(tables["surgeons"], horizon)
        if "patients" in tables:
            named = (
                tables["blocks"].cells("surgeons")
                if "blocks" in tables
                else names_of(document, "blocks.surgeons")
            )
            owners = {name_key(as_text(name)) for name in named if name is not None}
            document["patients"] = read_patients(tables["patients"], horizon, options, document, owners)
        if self._closed is not None:
            document["blocks"] = read_blocks(
                tables["blocks"], self._closed, horizon, options, document, clip=self._clip
            )
        if "wards" in tables:
            document["wards"] = read_wards(tables["wards"], horizon, census="census" in tables)
        if "rooms" in tables:
            document["rooms"] = read_rooms(tables["rooms"], keys_of(document, "patients.specialty"))

    def _set_calendar(self, horizon: Horizon, options: TableOptions) -> None:
        self._document |= {"start_date": horizon.start.isoformat(), "days": horizon.days}
        if options.name is not None:
            self._document["name"] = options.name
        try:
            if (cell := options.weekend_days) is not None:
                days = [] if cell in (EMPTY_LIST, "none") else horizon.every(cell, "settings")
                self._document["weekend_days"] = [day for day in days if 0 <= day < horizon.days]
        except UnreadableError as error:
            file, where = self.setting_places["weekend_days"]
            self._faults.append(error.fault(where, file))

    def _set_book_from(self, horizon: Horizon, options: TableOptions) -> None:
        if options.book_from is None:
            return
        try:
            day = horizon.first(options.book_from, options.date_order)
            if day > MAX_DAYS:
                raise UnreadableError(f"is over {MAX_DAYS} days after the plan's start", "outside_horizon")
        except UnreadableError as error:
            file, where = self.setting_places["book_from"]
            self._faults.append(error.fault(where, file))
            return
        self._document["book_from"] = max(0, day)
        if day >= horizon.days:
            self.notes.append(
                "'Book from' is after the plan's last day, so only confirmed bookings are planned."
            )

    def _change_over(self, options: TableOptions) -> object:
        """It outlasts new turnovers between cases."""
        rule = self._document.get("turnover")
        standing = rule.get("between_blocks") if isinstance(rule, dict) else None
        return standing if options.between_blocks is None else options.between_blocks

    def _set_turnover(self, matrix: turnover.Matrix | None, grid: Grid | None, options: TableOptions) -> None:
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
                    error.fault(place(grid) if grid else "", grid.file if grid else str(self._source))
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
        named = dict.fromkeys(block.get("room") for block in document["blocks"])
        new = [room for room in named if room and room not in known]
        document["rooms"] = listed + [{"id": room} for room in new]
        if listed and new:
            self.notes.append(f"New rooms, which take any specialty: {some(map(repr, new))}.")


def _plain(value: Any) -> Any:
    """Without `Exact`, which is no business of the instance."""
    if isinstance(value, dict):
        return {
            key: item if key == "matrix" and isinstance(item, list) else _plain(item)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, str) else value
