"""From the sheets to a schedule. Times and totals are worked out again, and no proof is kept."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from attrs import evolve

from orsched.files.plan_workbook.placing import Placer
from orsched.files.plan_workbook.record import WorkbookRecord
from orsched.files.plan_workbook.rows import KnownIds, Row, read_rows
from orsched.files.plan_workbook.summary import record_of
from orsched.files.source import MAX_BYTES, faults_in
from orsched.files.tables.cells import Grid, as_text, cleaned, squeezed
from orsched.files.tables.formats.workbooks import read_workbook
from orsched.model.clock import DAY, to_clock, to_minutes
from orsched.model.errors import InputError
from orsched.model.handover import BookedStay, booked_stays
from orsched.model.instance import BlockKey, Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.schedule import Schedule, ScheduledBlock, Surgery, Unscheduled, booked_ids, lay_out, only
from orsched.model.wording import some_of

# Columns that repeat the waiting list, with their fields there.
_REPEATED = {
    "minutes": "duration",
    "surgeon": "surgeon",
    "nights": "los",
    "specialty": "specialty",
    "ward": "ward_id",
}


def read_plan_workbook(path: Path, instance: Instance | None) -> Schedule:
    """With an instance, days count from its start and edited lists are timed by its minutes."""
    with faults_in(path):
        return _schedule(_sheets(path), instance)


def _sheets(path: Path) -> dict[str, Grid]:
    if path.stat().st_size > MAX_BYTES:
        raise InputError("is far larger than any plan", "too_large")
    sheets = {squeezed(grid.sheet): grid for grid in read_workbook(str(path), path.read_bytes())}
    if "lists" not in sheets:
        raise InputError("has no sheet Lists, so it holds no plan from `run --out`", "missing_table")
    return sheets


def _schedule(sheets: dict[str, Grid], instance: Instance | None) -> Schedule:
    notes: list[str] = []
    record = record_of(sheets, notes.append)
    written = record.plan
    listed = [*booked_ids(written.blocks), *(entry.patient for entry in written.unscheduled)]
    patients = KnownIds([*listed, *(instance.patient_index if instance else ())])
    rooms = KnownIds([*(block.room for block in written.blocks), *(instance.room_by_id if instance else ())])
    first = instance.start_date if instance else written.start_date
    rows = read_rows(sheets["lists"], patients, rooms, first, notes.append)
    first = first or min((row.date for row in rows), default=datetime.date.min)
    written = written.counted_from(first)
    placer = Placer(instance, written, notes.append)
    lists = sorted(placer.lists(rows).items(), key=lambda item: (item[0][1], item[1][0].number))
    unchanged = {(block.key, *booked_ids([block])): block for block in written.blocks}
    over = {block.key: block for block in (written.past.blocks if written.past else ())}
    blocks = [
        unchanged.get((key, *(r.patient for r in own)))
        or _thinned(over.get(key), own)
        or _timed(instance, key, own)
        for key, own in lists
    ]
    booked = set(booked_ids(blocks))
    if taken_off := [name for name in placer.was if name not in booked]:
        notes.append(
            f"Taken off the lists by hand: {some_of(taken_off)}. While they are on the waiting list, "
            "a new plan may book them again."
        )
    if struck := [f"row {row.number}" for row in rows if row.number in sheets["lists"].struck]:
        notes.append(
            f"Struck through, but still booked: {some_of(struck)}. To take a case off, delete its row."
        )
    if instance:
        notes += _ignored_times(placer, [own for _, own in lists], blocks)
        notes += _ignored_cells(instance, record, rows)
    return evolve(
        written,
        status="feasible",
        blocks=tuple(blocks),
        unscheduled=tuple(Unscheduled(patient=name) for name in listed if name not in booked),
        stays=tuple(_stays(record, set(listed), rows, instance, notes.append)),
        warnings=tuple(Notice(text, "hand_edit") for text in notes),
    )


def _thinned(past: ScheduledBlock | None, rows: Sequence[Row]) -> ScheduledBlock | None:
    """A list of the past that has only lost rows. Its other cases took place when they did."""
    names = [row.patient for row in rows]
    rest = only([past] if past else [], names)
    return rest[0] if booked_ids(rest) == names else None


def _timed(instance: Instance | None, key: BlockKey, rows: Sequence[Row]) -> ScheduledBlock:
    if instance and key in instance.block_index and all(r.patient in instance.patient_index for r in rows):
        block = instance.blocks[instance.block_index[key]]
        return lay_out(instance, block, [instance.patient(row.patient) for row in rows])
    # The list can't be timed, but `--from` still needs to know what its patients were told.
    room, day, start = key
    offsets = (0 if row.start is None else (row.start - to_minutes(start)) % DAY for row in rows)
    surgeries = (
        Surgery(patient=row.patient, offset=offset) for row, offset in zip(rows, offsets, strict=True)
    )
    return ScheduledBlock(room=room, day=day, start=start, surgeries=tuple(surgeries))


def _ignored_times(
    placer: Placer, lists: Sequence[Sequence[Row]], blocks: Sequence[ScheduledBlock]
) -> Iterator[str]:
    for rows, block in zip(lists, blocks, strict=True):
        for row, surgery in zip(rows, block.surgeries, strict=True):
            if placer.new_start(row) and surgery.start not in ("", typed := to_clock(row.start or 0)):
                moved = f"{row.patient} starts at {surgery.start}, not {typed}"
                yield f"Row {row.number}: {moved}, as cases run back to back."


def _ignored_cells(instance: Instance, record: WorkbookRecord, rows: Sequence[Row]) -> Iterator[str]:
    known = [(row, instance.patient(row.patient)) for row in rows if row.patient in instance.patient_index]
    for heading, field in _REPEATED.items():
        cells = ((row, as_text(row.cells.get(heading)), getattr(patient, field)) for row, patient in known)
        if differ := [
            f"row {row.number}" for row, text, own in cells if text not in ("", as_text(cleaned(own)))
        ]:
            yield f"{heading.title()} in {some_of(differ)} is ignored: the waiting list says otherwise."
    if record.columns is not None:
        filled = {heading for row in rows for heading, cell in row.cells.items() if cell is not None}
        if added := sorted(filled - set(map(squeezed, record.columns))):
            yield f"Columns added by hand are ignored: {some_of(added)}."


def _stays(
    record: WorkbookRecord,
    listed: set[str],
    rows: Sequence[Row],
    instance: Instance | None,
    note: Callable[[str], object],
) -> Iterator[BookedStay]:
    """From the waiting list if there is one, else from the record, else from the row's own cells."""
    recorded, unknown = set(), []
    for name, row in {row.patient: row for row in rows}.items():
        nights, ward = row.cells.get("nights"), as_text(row.cells.get("ward"))
        if instance and name in instance.patient_index:
            yield from booked_stays([instance.patient(name)])
        elif record.plan.stays is not None and name in listed:
            recorded.add(name)
        elif isinstance(nights, int) and (nights == 0 or (nights > 0 and ward)):
            yield from booked_stays([Patient(id=name, specialty=ward, priority=0, duration=0, los=nights)])
        else:
            unknown.append(name)
    yield from (stay for stay in record.plan.stays or () if stay.patient in recorded)
    if unknown and not instance:
        note(f"No bed is counted for these, whose rows lack Nights or Ward: {some_of(unknown)}.")
