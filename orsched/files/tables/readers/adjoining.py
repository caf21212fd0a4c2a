"""Sessions of one room that follow each other: joining them, and the change-over between them."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from attrs import evolve

from orsched.files.table_options import TableOptions
from orsched.model.instance import Block, Instance
from orsched.model.notice import Notice
from orsched.model.opening_costs import suits
from orsched.model.patient import Patient
from orsched.model.wording import counted

LONGEST_BREAK = 120


def _in_turn(instance: Instance) -> list[Block]:
    return sorted(instance.blocks, key=lambda block: (block.room, block.span))


def _continues(first: Block, second: Block, pause: int = 0) -> bool:
    """Whether the second opens as the first closes, or within the pause, for the same patients."""
    resized = evolve(second, start=first.start, minutes=first.minutes, max_cases=first.max_cases)
    alike = evolve(resized, cost=first.cost) == first and bool(first.cost) == bool(second.cost)
    return alike and 0 <= second.span[0] - first.span[1] <= pause


def joined_as_asked(instance: Instance, options: TableOptions) -> tuple[Instance, list[str]]:
    """With its notes."""
    notes, before = [], len(instance.blocks)
    if options.join_sessions:
        instance = _joined(instance, _continues)
        told = f"Sessions that adjoin are joined: {before} became {len(instance.blocks)}."
        notes.append(told if len(instance.blocks) < before else "No sessions adjoin, so none are joined.")
    if options.through_breaks is not None:
        before = len(instance.blocks)
        instance = _through_breaks(instance, options.through_breaks, _too_long(instance))
        if breaks := before - len(instance.blocks):
            notes.append(
                f"For cases that fit no one session, sessions are joined across {counted(breaks, 'break')},"
                " which any list there may then run through (--through-breaks)."
            )
    return instance, notes


def _through_breaks(instance: Instance, pause: int, long: list[Patient]) -> Instance:
    """Only where that suits one of the `long` cases. The other sessions keep their breaks."""

    def needed(first: Block, second: Block) -> bool:
        return _continues(first, second, pause) and any(
            suits(instance, _as_one([first, second]), p) for p in long
        )

    return _joined(instance, needed)


def _joined(instance: Instance, joins: Callable[[Block, Block], bool]) -> Instance:
    runs: list[list[Block]] = []
    for block in _in_turn(instance):
        if runs and joins(runs[-1][-1], block):
            runs[-1].append(block)
        else:
            runs.append([block])
    whole = {block: _as_one(run) for run in runs for block in run}

    def repinned(patient: Patient) -> Patient:
        if (pin := patient.pin) is None or pin.start is None:
            return patient
        block = next(block for block in instance.blocks if pin.allows(block))
        moved = evolve(pin, start=whole[block].start, room=block.room)
        return patient if whole[block].start == block.start else evolve(patient, pin=moved)

    blocks = tuple(dict.fromkeys(whole[block] for block in instance.blocks))
    return evolve(instance, blocks=blocks, patients=tuple(map(repinned, instance.patients)))


def _as_one(run: list[Block]) -> Block:
    caps = [block.max_cases for block in run if block.max_cases is not None]
    minutes, cost = run[-1].span[1] - run[0].span[0], sum(block.cost for block in run)
    return evolve(run[0], minutes=minutes, cost=cost, max_cases=sum(caps) if len(caps) == len(run) else None)


def adjoining_notes(instance: Instance, *, change_over_given: bool) -> Iterator[Notice]:
    pairs = [(a, b) for a, b in pairwise(_in_turn(instance)) if a.room == b.room]
    pauses = sorted({b.span[0] - a.span[1] for a, b in pairs if _continues(a, b, LONGEST_BREAK)})
    long = _too_long(instance) if pauses else []
    for pause in pauses if long else ():
        joined = _through_breaks(instance, pause, long) if pause else _joined(instance, _continues)
        if gained := len(long) - len(_too_long(joined)):
            text = f"{counted(gained, 'case')} can fit only across sessions"
            fix = f"that a break of {pause} minutes parts; --through-breaks {pause} runs through it."
            fix = fix if pause else "that adjoin; --join-sessions makes one block of those."
            yield Notice(f"{text} {fix}", "doubtful_data")
            break
    needed = instance.turnover.other_surgeon or instance.least_turnover
    if not change_over_given and any(b.span[0] - a.span[1] < needed for a, b in pairs):
        text = "No time is kept between a list and the next session in its room; to keep some, give"
        yield Notice(f"{text} --between-blocks {needed}.", "assumption")


def _too_long(instance: Instance) -> list[Patient]:
    pairs = zip(instance.blocks, instance.usable_minutes, strict=True)
    blocks = {evolve(block, day=0, start="", minutes=usable) for block, usable in pairs}
    return [p for p in instance.patients if not any(suits(instance, block, p) for block in blocks)]
