"""The four kinds of limit. Nearly every rule, built in or from a plugin, is data for one of them.

A limit's `name` is what a planner calls it. Its `kind` is "rule" for a plugin's, and lets reports use their
own words for the built-in ones.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from attrs import evolve, field, frozen

from orsched.model.instance import Block


@frozen
class Use:
    """A patient takes `amount` of a stock on each of `days` days, from `first` days after their surgery."""

    patient: str
    amount: int = 1
    first: int = 0
    days: int = 1


def _as_uses(uses: Iterable[Use] | Mapping[str, int]) -> Sequence[Use]:
    return [Use(*item) for item in uses.items()] if isinstance(uses, Mapping) else list(uses)


@frozen(eq=False)
class Stock:
    """What is used in each period may not exceed `capacity`: one number, or one for each period.

    Periods are `period` days long and count from day 0. What falls outside the horizon is free.
    """

    name: str
    capacity: int | Sequence[int]
    uses: Sequence[Use] = field(converter=_as_uses)  # or amounts by patient id, for the day of surgery
    period: int = 1
    kind: str = field(default="rule", kw_only=True)
    unit: int = field(default=1, kw_only=True)  # 100 in a ward whose beds are counted in hundredths

    def in_units(self, amount: int) -> float:
        return amount / self.unit if amount % self.unit else amount // self.unit

    def capacities(self, days: int) -> Sequence[int]:
        """One for each period of a horizon."""
        return [self.capacity] * -(-days // self.period) if isinstance(self.capacity, int) else self.capacity


@frozen(eq=False)
class Held:
    """At most `count` of the blocks that are open at one moment have any of these patients."""

    name: str
    count: int
    patients: Collection[str]
    kind: str = field(default="rule", kw_only=True)


@frozen(eq=False)
class Barred:
    """None of these patients may be in any of these blocks."""

    name: str
    patients: Collection[str]
    blocks: Collection[Block]
    kind: str = field(default="rule", kw_only=True)


@frozen(eq=False)
class ListCap:
    """The `amounts` of one list's patients add up to at most `capacity`, in each of these blocks.

    Without `amounts` everyone counts as one. Without `blocks` it holds in all.
    """

    name: str
    capacity: int
    amounts: Mapping[str, int] | None = None
    blocks: Collection[Block] | None = None
    kind: str = field(default="rule", kw_only=True)


Limit = Stock | Held | Barred | ListCap


def among(limits: Iterable[Limit], patients: Collection[str]) -> Iterator[Limit]:
    """The limits as they bear on a shorter waiting list."""
    for limit in limits:
        if isinstance(limit, Stock):
            yield evolve(limit, uses=[use for use in limit.uses if use.patient in patients])
        elif not isinstance(limit, ListCap):
            yield evolve(limit, patients=frozenset(name for name in limit.patients if name in patients))
        elif limit.amounts is None:
            yield limit
        else:
            yield evolve(limit, amounts={name: n for name, n in limit.amounts.items() if name in patients})
