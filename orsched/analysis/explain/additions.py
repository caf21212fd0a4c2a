"""The beds and blocks worth trying, each as a change to the instance or its settings."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count
from typing import Any, Literal

import numpy as np
from attrs import evolve, field, frozen

from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.bitsets import members
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.model.beds import ward_days
from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance, Room, Ward
from orsched.model.schedule import Schedule
from orsched.model.values import MAX_WHOLE

MAX_BLOCKS_TRIED = 3
MAX_BLOCKS_RATED = 200


@frozen(eq=False)
class Addition:
    kind: Literal["bed", "weekend_bed", "block"]
    where: str
    words: str
    instance: Callable[[], Instance] | None  # None: plainly of no use
    settings: Mapping[str, Any] = field(factory=dict)

    def includes(self, other: "Addition") -> bool:
        return (self.kind, other.kind, self.where) == ("bed", "weekend_bed", other.where)


def additions(trials: Trials, baseline: Schedule) -> list[Addition]:
    """The likeliest first, in case time runs out."""
    blocks = list(_blocks(trials, baseline))
    return [*blocks[:1], *_beds(trials, baseline), *blocks[1:]]


def _beds(trials: Trials, baseline: Schedule) -> Iterator[Addition]:
    instance = trials.instance
    days = defaultdict(list)
    for w in ward_days(instance, trials.extra_weekend_beds, baseline.operated(instance)):
        days[w.ward].append(w)
    # Θ1 by ward and day, because a share would be rounded anew.
    reopened = {ward: tuple(w.open - w.target for w in week) for ward, week in days.items()}
    staying = Counter(patient.ward_id for patient in instance.patients if patient.los)
    for ward in sorted(instance.wards, key=lambda ward: -sum(w.new >= w.places for w in days[ward.id])):
        week = days[ward.id]
        useful = staying[ward.id] > min(w.places for w in week)
        if any(w.open < w.beds for w in week):
            extra = {"extra_weekend_beds": {**reopened, ward.id: tuple(n + 1 for n in reopened[ward.id])}}
            words = f"one more bed in ward {ward.id} at the weekend"
            yield Addition("weekend_bed", ward.id, words, (lambda: instance) if useful else None, extra)
        build = partial(_with_bed, instance, ward) if useful else None
        yield Addition("bed", ward.id, f"one more bed in ward {ward.id} on every day", build)


def _with_bed(instance: Instance, ward: Ward) -> Instance:
    def more(beds: int) -> int:
        return min(MAX_WHOLE, beds + 1)

    beds = more(ward.beds) if isinstance(ward.beds, int) else tuple(map(more, ward.beds))
    larger = evolve(
        ward, beds=beds, weekend_beds=None if ward.weekend_beds is None else more(ward.weekend_beds)
    )
    return evolve(instance, wards=tuple(larger if one is ward else one for one in instance.wards))


def _blocks(trials: Trials, baseline: Schedule) -> Iterator[Addition]:
    """For each kind of room, the new block that waiting patients could best fill as things stand."""
    instance = trials.instance
    candidates = list(_candidates(instance))[:MAX_BLOCKS_RATED]
    roomy = _with_blocks(instance, *((block, room) for block, room, _ in candidates))
    problem = build_problem(roomy, trials.demands_of(roomy))
    obstacles = Obstacles(problem, plan_of(roomy, baseline))
    priority, duration = problem.priority[obstacles.waiting], problem.cases.duration[obstacles.waiting]
    best: dict[object, tuple[tuple[float, float], Block, Room, str]] = {}
    verdicts = list(obstacles.verdicts())[len(instance.blocks) :]
    for (block, room, like), verdict in zip(candidates, verdicts, strict=True):
        worths = []
        for group in members(verdict.ready), members(verdict.suits):
            order = sorted(group, key=lambda k: -priority[k] / duration[k])
            worths.append(priority[order][np.cumsum(duration[order]) <= block.minutes].sum())
        kind = _kind(block, room)
        if kind not in best or tuple(worths) > best[kind][0]:
            best[kind] = (worths[0], worths[1]), block, room, like
    for _, block, room, like in sorted(best.values(), key=lambda one: one[0], reverse=True)[
        :MAX_BLOCKS_TRIED
    ]:
        place = f"room {like}" if room.id == like else f"a second room like {like}"
        when = f"{instance.day_name(block.day)} {block.start}"
        words = f"one more block in {place} ({when}, {block.minutes} min)"
        # The floor stays the same in minutes: otherwise more room could rule a plan out.
        floor = trials.min_utilization * instance.block_minutes / (instance.block_minutes + block.minutes)
        yield Addition(
            "block", like, words, partial(_with_blocks, instance, (block, room)), {"min_utilization": floor}
        )


def _kind(block: Block, room: Room) -> object:
    return tuple(
        None if names is None else frozenset(names) for names in (block.specialties, room.specialties)
    )


def _candidates(instance: Instance) -> Iterator[tuple[Block, Room, str]]:
    """New blocks, their room, and the room they copy: on a room's idle working days, then in its twin."""
    by_room = defaultdict(list)
    for block in instance.blocks:
        by_room[block.room].append(block)
    working_days = sorted({block.day for block in instance.blocks})
    for name, blocks in by_room.items():
        longest, spans = max(blocks, key=lambda block: block.minutes), [block.span for block in blocks]
        for day in sorted(set(working_days) - {block.day for block in blocks}):
            if not any(overlap((new := evolve(longest, day=day)).span, span) for span in spans):
                yield new, instance.room_by_id[name], name
    twins = (name for k in count() if (name := f"extra {k}") not in instance.room_by_id)
    seen = set()
    for block in instance.blocks:
        room = instance.room_by_id[block.room]
        if (shift := (_kind(block, room), block.span)) not in seen:
            seen.add(shift)
            twin = evolve(room, id=next(twins))
            yield evolve(block, room=twin.id), twin, room.id


def _with_blocks(instance: Instance, *added: tuple[Block, Room]) -> Instance:
    rooms = {**instance.room_by_id, **{room.id: room for _, room in added}}
    return evolve(
        instance, rooms=tuple(rooms.values()), blocks=(*instance.blocks, *(block for block, _ in added))
    )
