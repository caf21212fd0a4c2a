"""What keeps each unscheduled patient out of each block of a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from attrs import frozen

from orsched.kernel.crowding import stocks_left
from orsched.kernel.plans import booked, operated_in
from orsched.kernel.positions import block_positions, positions
from orsched.kernel.reasons.bitsets import bits, grouped, union
from orsched.kernel.reasons.openings import Openings
from orsched.model.limit_words import WORDS, Words, form_of
from orsched.model.limits import Barred
from orsched.plugin_api import Bools, Cap, Ints, Plan, Problem


class Cause(NamedTuple):
    """Why some patients can't be in a block. With no name, it is their own surgeon, or needs none."""

    what: str  # the limit's form, or "too long" or "unpooled"
    kind: str = ""  # the limit's
    name: str = ""

    @property
    def words(self) -> Words:
        return WORDS[self.what, self.kind]


# The patients who are stopped, by cause.
Stopped = dict[Cause, int]
_BARRED = WeakKeyDictionary[Problem, list[tuple[Barred, Bools, set[int]]]]()


@frozen
class Verdict:
    """One block's answer to the waiting patients."""

    unsuited: Stopped  # whatever the plan is
    suits: int

    # Given the plan.
    has_time: int
    capped: Stopped
    may_join: int  # the policy lets them share the block with its list
    same_specialty: int  # as someone on the list
    lacking: Stopped  # a surgeon, a bed or anything else that blocks share

    @property
    def ready(self) -> int:
        """Those for whom only the block's own list could be in the way."""
        return self.suits & ~union(self.lacking.values())

    @property
    def open(self) -> int:
        """Those whom the list has a place for."""
        return self.suits & self.may_join & self.has_time & ~union(self.capped.values())

    @property
    def free(self) -> int:
        return self.ready & self.open


class Obstacles:
    """Its sets have a bit for each of `waiting`, which defaults to all who are not in the plan."""

    def __init__(self, problem: Problem, plan: Plan, waiting: Ints | None = None) -> None:
        self._problem, self._plan = problem, plan
        self.waiting = np.flatnonzero(~booked(problem, plan)) if waiting is None else waiting
        self.everyone = (1 << len(self.waiting)) - 1
        self._of_surgeon = grouped(problem.instance.patients[p].surgeon for p in self.waiting)
        self.left = stocks_left(problem, operated_in(problem, plan))
        self.short = problem.stocks.short(self.left)  # [day, use]

    def verdicts(self, blocks: Sequence[int] | None = None) -> Iterator[Verdict]:
        """One for each of these blocks, or for every block, in order."""
        blocks = range(len(self._plan)) if blocks is None else blocks
        problem, patients = self._problem, self._problem.instance.patients
        openings, short = Openings(problem, self.waiting), self._short_by_day()
        of_specialty = grouped(patients[p].specialty for p in self.waiting)
        over = cache(lambda cap, left: bits(cap.amount[self.waiting] > left))

        def capped(caps: Iterable[Cap], own: tuple[int, ...]) -> Stopped:
            return _gathered((Cause("capped", cap.kind, cap.name), over(cap, cap.left(own))) for cap in caps)

        rows = zip(
            blocks, self._bars(blocks), self._pooled(blocks), self._held_elsewhere(blocks), strict=True
        )
        for b, bars, (pooled, may_join), held in rows:
            own = self._plan[b]
            unsuited = {cause: group for cause, group in bars.items() if cause.words.unsuited}
            unsuited[Cause("too long")] = self.everyone ^ openings.no_longer_than(int(problem.minutes[b]))
            unsuited |= {**capped(problem.caps[b], ()), Cause("unpooled"): self.everyone ^ pooled}
            away = {cause: group for cause, group in bars.items() if not cause.words.unsuited}
            yield Verdict(
                unsuited=unsuited,
                suits=self.everyone & ~union(unsuited.values()),
                has_time=openings.have_time(b, own),
                capped=capped(problem.caps[b], own),
                may_join=may_join,
                same_specialty=union(of_specialty[name] for name in {patients[p].specialty for p in own}),
                lacking=away | held | short[problem.day[b]],
            )

    def _of(self, patients: Iterable[str]) -> int:
        flags = np.zeros(len(self._problem.priority), dtype=np.bool_)
        flags[positions(self._problem.instance, patients)] = True
        return bits(flags[self.waiting])

    def _blamed(self, what: str, kind: str, name: str, group: int) -> list[tuple[Cause, int]]:
        """Names are kept only where a reason must tell them, since each is more work for every block."""
        words = WORDS[what, kind]
        if words.lack == "surgeon":
            own = group & self._of_surgeon[name]
            parts = [(Cause(what, kind), own), (Cause(what, kind, name), group ^ own)]
        else:
            parts = [(Cause(what, kind, name * (kind == "rule" or not words.unsuited)), group)]
        return [part for part in parts if part[1]]

    def _bars(self, blocks: Sequence[int]) -> Iterable[Stopped]:
        bars: dict[int, Stopped] = {block: defaultdict(int) for block in blocks}
        for limit, patients, barred in _barred(self._problem):
            if own := bars.keys() & barred:
                for cause, group in self._blamed(
                    "barred", limit.kind, limit.name, bits(patients[self.waiting])
                ):
                    for block in own:
                        bars[block][cause] |= group
        return bars.values()

    def _short_by_day(self) -> list[Stopped]:
        stocks = self._problem.stocks
        kinds = np.array([limit.kind for limit in stocks.limits], dtype=np.str_)[stocks.stock]
        lacking = {
            Cause("short", kind): stocks.by_patient(self.short & (kinds == kind))[:, self.waiting] > 0
            for kind in np.unique(kinds).tolist()
        }
        return [{cause: bits(table[day]) for cause, table in lacking.items()} for day in range(stocks.days)]

    def _pooled(self, blocks: Sequence[int]) -> Iterator[tuple[int, int]]:
        """For each block: who is in one of its pools, and who in a pool that holds its whole list."""
        problem = self._problem
        waiting = [bits(np.isin(self.waiting, pool, kind="table")) for pool in problem.pools]
        holds = [set(pool.tolist()) for pool in problem.pools]
        in_any = cache(lambda pools: union(waiting[pool] for pool in pools))
        for pools, patients in ((problem.block_pools[b], self._plan[b]) for b in blocks):
            shared = tuple(pool for pool in pools if holds[pool].issuperset(patients)) if patients else pools
            yield in_any(pools), in_any(shared)

    def _held_elsewhere(self, blocks: Sequence[int]) -> Iterator[Stopped]:
        problem, held = self._problem, self._problem.held

        @cache
        def blamed(h: int) -> list[tuple[Cause, int]]:
            return self._blamed(form_of(held[h]), held[h].kind, held[h].name, self._of(held[h].patients))

        here = [problem.cases.held(patients) for patients in self._plan]
        met = {group for b in blocks for group in problem.overlaps_of[b]}
        holders = ((g, Counter(h for b in problem.overlaps[g] for h in here[b])) for g in met)
        taken = {g: {h for h, n in counts.items() if n >= held[h].count} for g, counts in holders}
        lacking = {h for h, limit in enumerate(held) if not limit.count}
        # Most that is held is a patient's one own surgeon. Those are summed by group, not by block.
        own = Cause("held", "surgeon")
        patients_of = cache(lambda h: dict(blamed(h)).get(own, 0))
        by_group = {g: union(map(patients_of, busy)) for g, busy in taken.items()}
        named = {
            g: {h for h in busy if any(cause != own for cause, _ in blamed(h))} for g, busy in taken.items()
        }
        for b, groups in ((b, problem.overlaps_of[b]) for b in blocks):
            busy = lacking.union(*(named[group] for group in groups)) - here[b]
            stopped = _gathered(part for h in busy for part in blamed(h))
            stopped[own] = union(by_group[group] for group in groups) & ~union(map(patients_of, here[b]))
            yield stopped


def _barred(problem: Problem) -> list[tuple[Barred, Bools, set[int]]]:
    """Each bar with its patients and blocks. A board asks about one problem again and again."""
    if problem not in _BARRED:
        numbered, found = block_positions(problem.instance), []
        for limit in problem.limits:
            if isinstance(limit, Barred) and limit.blocks and limit.patients:
                flags = np.zeros(len(problem.priority), dtype=np.bool_)
                flags[positions(problem.instance, limit.patients)] = True
                found.append((limit, flags, set(numbered(limit.blocks))))
        _BARRED[problem] = found
    return _BARRED[problem]


def _gathered(parts: Iterable[tuple[Cause, int]]) -> Stopped:
    stopped: Stopped = defaultdict(int)
    for cause, group in parts:
        stopped[cause] |= group
    return stopped
