"""The new blocks worth trying."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count, islice

import numpy as np
from attrs import evolve, frozen

from orsched.analysis.explain.additions import Addition
from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.bitsets import members
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance, Room
from orsched.model.limits import Barred, Limit, ListCap
from orsched.model.schedule import Schedule

MAX_BLOCKS_TRIED = 3
MAX_BLOCKS_RATED = 200


@frozen
class _Candidate:
    # Nobody's own: the owner of the block it copies may be busy in that one. And free, so that its gain is
    # the most that it is worth paying.
    block: Block
    room: Room
    model: Block  # the block that it copies

    @property
    def in_twin(self) -> bool:
        return self.room.id != self.model.room


def more_blocks(trials: Trials, baseline: Schedule) -> Iterator[Addition]:
    instance = trials.instance
    anyone = ", any surgeon" * any(block.surgeons is not None for block in instance.blocks)
    free = ", at no cost" * bool(trials.problem.block_cost.any())
    for one in _most_wanted(trials, baseline):
        block, like = one.block, one.model.room
        place = f"a second room like {like}" if one.in_twin else f"room {like}"
        when = f"{instance.day_name(block.day)} {block.start}"
        words = f"one more block in {place} ({when}, {block.minutes} min{anyone}{free})"
        # The floor stays the same in minutes: otherwise more room could rule a plan out.
        floor = trials.min_utilization * instance.block_minutes / (instance.block_minutes + block.minutes)
        build = partial(_with_blocks, instance, [one])
        yield Addition("block", like, words, build, {"min_utilization": floor}, _limits_with(trials, [one]))


def _most_wanted(trials: Trials, baseline: Schedule) -> list[_Candidate]:
    """For each kind of room, the new block that waiting patients could best fill as things stand."""
    instance = trials.instance
    candidates = list(islice(_candidates(instance, _usual_blocks(trials)), MAX_BLOCKS_RATED))
    roomy = _with_blocks(instance, candidates)
    limits, costs = _limits_with(trials, candidates), trials.demands.costs
    demands = evolve(trials.demands_of(roomy, rules=()), limits=limits, costs=costs)
    problem = build_problem(roomy, demands)
    obstacles = Obstacles(problem, plan_of(roomy, baseline))
    by_day, duration = problem.worth[:, obstacles.waiting].clip(0), problem.cases.duration[obstacles.waiting]
    urgent = np.array(
        [instance.patients[p].urgency in trials.ranking.classes for p in obstacles.waiting], bool
    )

    def worth(group: int, block: Block) -> tuple[int, float]:
        gain = by_day[block.day]
        order = sorted(members(group), key=lambda k: (not urgent[k], -gain[k] / duration[k]))
        order = order[: block.max_cases]
        fit = np.cumsum(duration[order]) <= block.minutes
        return int(urgent[order][fit].sum()), float(gain[order][fit].sum())

    verdicts = islice(obstacles.verdicts(), len(instance.blocks), None)
    # With nobody to fill it, a block still gains by bringing the booked to a better day.
    day_worth = problem.worth.sum(axis=1).tolist()
    worths = [
        (worth(v.ready, c.block), worth(v.suits, c.block), day_worth[c.block.day])
        for c, v in zip(candidates, verdicts, strict=True)
    ]
    best: dict[object, _Candidate] = {}
    for k in sorted(range(len(candidates)), key=worths.__getitem__, reverse=True):
        best.setdefault(_kind(candidates[k].block, candidates[k].room), candidates[k])
    return list(best.values())[:MAX_BLOCKS_TRIED]


def _limits_with(trials: Trials, added: list[_Candidate]) -> tuple[Limit, ...]:
    """The rule plugins' limits, and what they have against the new blocks.

    They are asked about a new day of a room. A twin is no room that they know, so it is treated as its model.
    """
    own, days = trials.demands.limits, [one for one in added if not one.in_twin]
    asked = trials.demands_of(_with_blocks(trials.instance, days)).limits if days else ()
    twins = [(one.model, one.block) for one in added if one.in_twin]
    return (*own, *_passed_on(own, twins), *_passed_on(asked, [(one.block, one.block) for one in days]))


def _passed_on(limits: Iterable[Limit], pairs: list[tuple[Block, Block]]) -> Iterator[Limit]:
    """The limits on the first block of each pair, for the second."""
    for limit in (limit for limit in limits if isinstance(limit, Barred | ListCap)):
        if blocks := frozenset(new for model, new in pairs if model in (limit.blocks or ())):
            yield evolve(limit, blocks=blocks)


def _kind(block: Block, room: Room) -> object:
    return tuple(
        None if names is None else frozenset(names) for names in (block.specialties, room.specialties)
    )


def _usual_blocks(trials: Trials) -> list[Block]:
    """Those that take new bookings, less the optional ones unless all are."""
    costs = zip(trials.instance.blocks, trials.problem.block_cost.tolist(), strict=True)
    bookable = {block: cost for block, cost in costs if block.day >= trials.instance.book_from}
    return [block for block, cost in bookable.items() if not cost] or list(bookable)


def _candidates(instance: Instance, usual: list[Block]) -> Iterator[_Candidate]:
    """On a room's idle working days, then in its twin. Working days are those of the usual blocks."""
    by_room = defaultdict(list)
    for block in instance.blocks:
        by_room[block.room].append(block)
    working_days = sorted({block.day for block in usual})
    for name, blocks in by_room.items():
        longest = max(blocks, key=lambda block: block.minutes)
        # A block that opened within another's change-over would cut that one's list short.
        spans = [(b.span[0], b.span[1] + instance.turnover.between_blocks) for b in blocks]
        for day in sorted(set(working_days) - {block.day for block in blocks}):
            new = evolve(longest, day=day, surgeons=None, cost=0)
            if not any(overlap(new.span, span) for span in spans):
                yield _Candidate(new, instance.room_by_id[name], longest)
    twins = (name for k in count() if (name := f"extra {k}") not in instance.room_by_id)
    seen = set()
    for block in usual:
        room = instance.room_by_id[block.room]
        if (shift := (_kind(block, room), block.span)) not in seen:
            seen.add(shift)
            twin = evolve(room, id=next(twins))
            yield _Candidate(evolve(block, room=twin.id, surgeons=None, cost=0), twin, block)


def _with_blocks(instance: Instance, added: list[_Candidate]) -> Instance:
    rooms = {**instance.room_by_id, **{one.room.id: one.room for one in added}}
    return evolve(
        instance, rooms=tuple(rooms.values()), blocks=(*instance.blocks, *(one.block for one in added))
    )
