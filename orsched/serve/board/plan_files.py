"""A plan's own file, dropped on the board: its bookings take the place of those on its days."""

from contextlib import suppress
from pathlib import Path

from attrs import evolve

from orsched import api
from orsched.files.json_text import read_json
from orsched.files.schedule_json import FORMAT
from orsched.files.tables.cells import squeezed
from orsched.files.tables.formats.workbooks import read_workbook
from orsched.model.errors import InputError
from orsched.model.schedule import booked_ids
from orsched.model.wording import counted, some_of
from orsched.serve.board.draft import DraftPlan, but
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.parts import Parts


def holds_a_plan(path: Path) -> bool:
    with suppress(InputError):
        if path.suffix == ".json":
            return isinstance(document := read_json(path), dict) and document.get("format") == FORMAT
        if path.suffix in api.WORKBOOKS:
            return {"lists", "summary"} <= {
                squeezed(g.sheet) for g in read_workbook(str(path), path.read_bytes())
            }
    return False


def with_plan(parts: Parts, now: JudgedDraft, path: Path) -> DraftPlan:
    """One that starts earlier is followed too, if the diary follows none. Past lists stay as they are."""
    draft, instance = now.draft, now.instance
    try:
        plan = api.load_schedule(path, instance if path.suffix != ".json" and _is_of(now, path) else None)
    except InputError as error:
        raise InputError(evolve(fault, file=path.name) for fault in error.faults) from None
    if not plan.found or plan.anonymous:
        raise InputError(f"{path.name} is an anonymous copy, or holds no schedule.", "no_schedule")
    follows = not draft.last and plan.start_date is not None and plan.start_date < instance.start_date
    lists = plan.counted_from(instance.start_date).blocks
    first = ((plan.start_date or instance.start_date) - instance.start_date).days
    # A diary that starts in mid-week has no past of its own yet.
    days = range(max(0, first, now.week.today * bool(now.homes)), first + (plan.days or instance.days))
    done = {name for name, key in now.homes.items() if key[1] < now.week.today}
    given = [entry for entry in lists if entry.day in days]
    taken = {
        entry.key: [
            s for s in entry.surgeries if s.patient in instance.patient_index and s.patient not in done
        ]
        for entry in given
        if entry.key in instance.block_index
    }
    starts = {surgery.patient: surgery.offset for own in taken.values() for surgery in own}
    if not starts and not follows:
        raise InputError(f"{path.name} books nobody on this list, on a day that is open.", "schedule_misfit")
    if len(starts) < sum(map(len, taken.values())):
        raise InputError(f"{path.name} books a patient twice.", "schedule_misfit")
    kept = [
        (key, tuple(n for n in names if n not in starts)) for key, names in draft.lists if key[1] not in days
    ]
    label = f"Took {counted(len(starts), 'booking')} from {path.name}{', and follows it' * follows}."
    if lost := [name for name in booked_ids(given) if name not in starts]:
        label += f" Left out, as they or their sessions are not on the board: {some_of(lost)}."
    earlier = evolve(plan, blocks=tuple(b for b in plan.blocks if b.day + first < 0))
    return draft.edited(
        label,
        lists=(*kept, *((key, tuple(s.patient for s in own)) for key, own in taken.items())),
        starts=draft.starts | starts,
        kept_off=but(draft.kept_off, *starts),
        last=parts.put_plan(earlier) if follows else draft.last,
        reasons=draft.reasons | dict.fromkeys((*starts, *now.homes), ("As in a dropped plan.", "by_hand")),
    ).but_told(now.slots)


def _is_of(now: JudgedDraft, path: Path) -> bool:
    """Whether a workbook's lists can be timed by this week. Reading it so would lose its earlier days."""
    return (api.load_schedule(path).start_date or now.instance.start_date) >= now.instance.start_date
