"""How each room's lists run when durations vary."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np
from attrs import frozen

from orsched.analysis.simulate.draws import Draws, Samples
from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule, ScheduledBlock
from orsched.model.wording import some_of


@frozen
class Replayed:
    """How one block went."""

    block: Block
    waiting: Samples
    idle: Samples
    busy: Samples
    ends: Samples  # the last case, in minutes from the block's start

    @property
    def overtime(self) -> Samples:
        return np.maximum(0, self.ends - self.block.minutes)


def replay_rooms(draws: Draws, schedule: Schedule, early: float = 0) -> Iterator[Replayed]:
    """A patient is ready `early` minutes before their planned start, though never before the block opens."""
    instance = draws.instance
    used = [(instance.blocks[instance.block_index[e.key]], e) for e in schedule.blocks if e.surgeries]
    used.sort(key=lambda pair: (pair[0].room, pair[0].span))
    for _, in_room in groupby(used, key=lambda pair: pair[0].room):
        # A morning that overruns keeps the room from the afternoon's list: a change-over is never cut.
        free = np.zeros(draws.scenarios)
        for block, entry in in_room:
            opens, _ = block.span
            session = _replay(draws, block, entry, np.maximum(0, free - opens), early)
            free = opens + session.ends + instance.turnover.between_blocks
            yield session


def unstaggered(instance: Instance, schedule: Schedule) -> Iterator[Notice]:
    """Rooms are replayed apart, which flatters a plan that has a surgeon in several at once."""
    spans = defaultdict(list)
    for entry in schedule.blocks:
        needed = {name for s in entry.surgeries for name in instance.patient(s.patient).holds}
        for name in needed & instance.rooms_at_once.keys():
            spans[name].append(instance.blocks[instance.block_index[entry.key]].span)
    if names := sorted(n for n, own in spans.items() if any(overlap(*two) for two in pairwise(sorted(own)))):
        text = f"In the replay no case waits for a surgeon who has several lists at once: {some_of(names)}."
        yield Notice(text, "not_staggered")


def _replay(draws: Draws, block: Block, entry: ScheduledBlock, ready: Samples, early: float) -> Replayed:
    waiting, idle, busy = np.zeros((3, draws.scenarios))
    previous = None
    for surgery in entry.surgeries:
        patient = draws.instance.patient(surgery.patient)
        turnover = draws.instance.turnover_between(previous, patient) if previous else 0
        starts = np.maximum(ready + turnover, surgery.offset - early)
        waiting += np.maximum(0, starts - surgery.offset)
        idle += starts - (ready + turnover)
        minutes = draws.minutes(patient)
        busy += turnover + minutes
        ready, previous = starts + minutes, patient
    return Replayed(block, waiting, idle, busy, ready)
