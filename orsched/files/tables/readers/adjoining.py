"""Sessions of one room that follow each other with no gap: joining them, and the change-over between them."""

from collections.abc import Iterator
from itertools import pairwise

from attrs import evolve

from orsched.model.instance import Block, Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.wording import counted


def _in_turn(instance: Instance) -> list[Block]:
    return sorted(instance.blocks, key=lambda block: (block.room, block.span))


def _continues(first: Block, second: Block) -> bool:
    """Whether the second opens as the first closes, for the same patients."""
    resized = evolve(second, start=first.start, minutes=first.minutes, max_cases=first.max_cases)
    alike = evolve(resized, cost=first.cost) == first and bool(first.cost) == bool(second.cost)
    return alike and first.span[1] == second.span[0]


def joined_sessions(instance: Instance) -> Instance:
    runs: list[list[Block]] = []
    for block in _in_turn(instance):
        if runs and _continues(runs[-1][-1], block):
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
    minutes, cost = sum(block.minutes for block in run), sum(block.cost for block in run)
    return evolve(run[0], minutes=minutes, cost=cost, max_cases=sum(caps) if len(caps) == len(run) else None)


def adjoining_notes(instance: Instance, *, change_over_given: bool) -> Iterator[Notice]:
    pairs = [(a, b) for a, b in pairwise(_in_turn(instance)) if a.room == b.room]
    if any(_continues(*pair) for pair in pairs):
        joined = joined_sessions(instance)
        if gained := len(_too_long(instance) - _too_long(joined)):
            text = f"{counted(gained, 'case')} can fit only across sessions that adjoin"
            yield Notice(f"{text}; --join-sessions makes one block of those.", "doubtful_data")
    needed = instance.turnover.other_surgeon or instance.least_turnover
    if not change_over_given and any(b.span[0] - a.span[1] < needed for a, b in pairs):
        text = "No time is kept between a list and the next session in its room; to keep some, give"
        yield Notice(f"{text} --between-blocks {needed}.", "assumption")


def _too_long(instance: Instance) -> set[str]:
    blocks = sorted(zip(instance.usable_minutes, instance.blocks, strict=True), key=lambda each: -each[0])

    def fits(patient: Patient) -> bool:
        return any(
            instance.takes(block, patient.specialty)
            and patient.room in (None, block.room)
            and (block.surgeons is None or patient.surgeon in (None, *block.surgeons))
            for minutes, block in blocks
            if minutes >= patient.duration
        )

    return {patient.id for patient in instance.patients if not fits(patient)}
