"""The plan as it was written, kept in hidden rows of its workbook so that edits can be told from it."""

import base64
import json
import zlib
from collections.abc import Sequence

from attrs import evolve, frozen

from orsched.files.schedule_json import schedule_from_dict, schedule_to_dict
from orsched.model.handover import booked_stays
from orsched.model.instance import Instance
from orsched.model.schedule import Schedule, Unscheduled

LABEL = "Record for orsched"
_CELL = 30_000  # a cell holds 32,767 characters
_MOST_BYTES = 100_000_000


@frozen
class WorkbookRecord:
    plan: Schedule  # its `stays` are those of everyone listed, since anyone may be put in by hand
    columns: tuple[str, ...] | None  # of the sheet Lists; None where the record is only inferred


def record_cells(instance: Instance, schedule: Schedule, columns: Sequence[str]) -> list[str]:
    """Packed, so that a spreadsheet's Replace All can't change the record along with the lists."""
    booked = {surgery.patient for block in schedule.blocks for surgery in block.surgeries}
    plan = Schedule(
        status=schedule.status,
        settings=schedule.settings,
        start_date=instance.start_date,
        days=instance.days,
        blocks=schedule.blocks,
        unscheduled=tuple(Unscheduled(patient=p.id) for p in instance.patients if p.id not in booked),
        after=schedule.after,
        anonymous=schedule.anonymous,
        past=schedule.past,
        staying=schedule.staying,
    )
    document = schedule_to_dict(evolve(plan, stays=booked_stays(instance.patients)))
    packed = base64.b64encode(
        zlib.compress(json.dumps(document | {"columns": list(columns)}).encode())
    ).decode()
    return [packed[k : k + _CELL] for k in range(0, len(packed), _CELL)]


def read_record(cells: Sequence[str]) -> WorkbookRecord | None:
    """None if it is missing or damaged."""
    try:
        document = json.loads(zlib.decompressobj().decompress(base64.b64decode("".join(cells)), _MOST_BYTES))
        return WorkbookRecord(schedule_from_dict(document), tuple(map(str, document["columns"])))
    except (ValueError, KeyError, TypeError, zlib.error):
        return None
