"""What a rule judges, and what it finds."""

from collections.abc import Container, Sequence
from functools import cached_property

from attrs import Factory, frozen

from orsched.model.beds import Spare, WardDay, ward_days
from orsched.model.chances import ANY_OVERFLOW
from orsched.model.instance import Block, ExtraBeds, Instance
from orsched.model.limits import Limit
from orsched.model.objective import Cost
from orsched.model.options import Settings
from orsched.model.patient import Patient

# For each block of the instance, the sets of patient ids who may share it.
Pools = Sequence[Sequence[frozenset[str]]]


@frozen
class Violation:
    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


@frozen
class Demands:
    """What is asked beyond the instance: the policy's pools, Θ1, Θ2, rule plugins' limits and margins."""

    pools: Pools
    extra_weekend_beds: ExtraBeds = 0
    min_utilization: float = 0.0
    limits: tuple[Limit, ...] = ()
    max_overrun: float | None = None
    costs: tuple[Cost, ...] = ()  # of the rule plugins
    book_from: str | None = None  # the option, which may close more days than the instance does
    max_overflow: float | None = None
    spare: Spare = Factory(dict)  # only within a run

    @classmethod
    def of(cls, settings: Settings, pools: Pools, stated: Sequence[Limit | Cost] = ()) -> "Demands":
        """`stated` is what the rule plugins gave."""
        limits = tuple(one for one in stated if isinstance(one, Limit))
        costs = tuple(one for one in stated if isinstance(one, Cost))
        beds, floor = settings.extra_weekend_beds, settings.min_utilization
        overflow = None if settings.max_overflow == ANY_OVERFLOW else settings.max_overflow
        return cls(pools, beds, floor, limits, settings.max_overrun, costs, settings.book_from, overflow)


def any_mix(instance: Instance) -> Pools:
    """The pools of a policy that bars nothing."""
    return [[frozenset(instance.patient_index)]] * len(instance.blocks)


@frozen
class Booking:
    """One block's list, with ids resolved."""

    block: Block
    patients: tuple[Patient, ...]
    offsets: tuple[int, ...]

    @cached_property
    def end(self) -> int:
        """Of the last case, in minutes from the block's start."""
        return max((at + p.duration for p, at in zip(self.patients, self.offsets, strict=True)), default=0)


@frozen
class Diary:
    """The booked lists, with all that a rule judges them by."""

    instance: Instance
    demands: Demands
    bookings: tuple[Booking, ...]

    @cached_property
    def cases(self) -> list[tuple[Patient, Block]]:
        return [(patient, booking.block) for booking in self.bookings for patient in booking.patients]

    @cached_property
    def wards(self) -> list[WardDay]:
        operated = ((patient, block.day) for patient, block in self.cases)
        return ward_days(self.instance, self.demands.extra_weekend_beds, operated)

    def most_at_once(self, patients: Container[str]) -> list[Block]:
        """The largest group of blocks that are open at one moment and each have one of these patients."""
        spans = {b.block: b.block.span for b in self.bookings if any(p.id in patients for p in b.patients)}
        moments = dict.fromkeys(opens for opens, _ in spans.values())
        groups = ([b for b, (opens, closes) in spans.items() if opens <= now < closes] for now in moments)
        return max(groups, key=len, default=[])

    @cached_property
    def surgeons(self) -> list[tuple[str, Patient, Block]]:
        """Each case once for each of its surgeons."""
        return [(name, p, block) for p, block in self.cases for name in self.instance.surgeons_of(p)]
