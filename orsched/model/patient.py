"""One operation on the waiting list, and the beds that it brings with it."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from attrs import field, frozen

from orsched.model.chances import CERTAIN, hundredths
from orsched.model.clock import to_minutes

if TYPE_CHECKING:  # An instance holds patients.
    from orsched.model.instance import Block

DEFAULT_ICU = "ICU"
RANKS = {"early": -1, None: 0, "late": 1}

# The detail of a patient who would stay but has no ward. Their `los` is 0, though they are no day case.
UNPLANNED_STAY = "usual stay"


@frozen(kw_only=True)
class Pin:
    """A confirmed booking: its day, and perhaps its room and the start of its block."""

    day: int
    room: str | None = None
    start: str | None = None

    def allows(self, block: "Block") -> bool:
        at_time = self.start is None or to_minutes(self.start) == to_minutes(block.start)
        return self.day == block.day and self.room in (None, block.room) and at_time


class Stay(NamedTuple):
    """Some nights in a row in one ward."""

    ward: str
    first: int  # in days after the surgery
    nights: int


@frozen(kw_only=True)
class Patient:
    id: str
    specialty: str
    priority: float
    duration: int
    surgeon: str | None = None
    los: int = 0
    ward: str | None = None
    duration_sd: float | None = None
    procedure: str | None = None
    earliest_day: int | None = None
    latest_day: int | None = None
    room: str | None = None
    mandatory: bool = False
    nights_before: int = 0
    icu_nights: int = 0  # the first of `los`
    icu_ward: str | None = None
    needs: tuple[str, ...] = ()  # resources and further surgeons
    unavailable: tuple[int, ...] = ()
    person: str | None = None
    pin: Pin | None = None
    order: Literal["early", "late"] | None = None
    urgency: int | None = None
    waited: int | None = None
    due_day: int | None = None
    details: Mapping[str, str] = field(factory=dict, hash=False)
    delay_cost: float = 0  # for each day after their earliest
    late_cost: float = 0  # for each day past their due day
    stay_chances: tuple[float, ...] | None = None  # of being in, by night from surgery. They overrule `los`

    def worth(self, day: int) -> float:
        """What surgery on this day adds to the objective. Days late before day 0 cost nothing."""
        late = 0 if self.due_day is None else max(0, day - max(0, self.due_day))
        return self.priority - self.delay_cost * (day - (self.earliest_day or 0)) - self.late_cost * late

    @property
    def required(self) -> bool:
        """Whether every schedule must hold them."""
        return self.mandatory or self.pin is not None

    @property
    def rank(self) -> int:
        """Ranks never fall along a list."""
        return RANKS[self.order]

    @cached_property
    def holds(self) -> tuple[str, ...]:
        """Every surgeon and resource that the case needs, each once, their own surgeon first."""
        return tuple(dict.fromkeys((self.surgeon, *self.needs) if self.surgeon else self.needs))

    @property
    def icu_ward_id(self) -> str:
        return self.icu_ward or DEFAULT_ICU

    @property
    def ward_id(self) -> str:
        return self.ward or self.specialty

    @cached_property
    def stays(self) -> tuple[Stay, ...]:
        """The beds that surgery brings with it, or may bring, in order of time."""
        return self.stays_if(self.longest_stay)

    @property
    def longest_stay(self) -> int:
        chances = self.stay_chances
        return self.los if chances is None else len(chances) - chances.count(0)

    def chances_during(self, stay: Stay) -> tuple[float, ...] | None:
        """By night of one of `stays`. None if those nights are taken as certain."""
        if self.stay_chances is None or stay.first < 0:
            return None
        return tuple(self.stay_chances[stay.first : stay.first + stay.nights])

    def shares_during(self, stay: Stay, most: int) -> tuple[int, ...]:
        """The hundredths of a bed that they hold on the first `most` nights of one of `stays`."""
        chances = self.chances_during(stay)
        return (CERTAIN,) * min(stay.nights, most) if chances is None else hundredths(chances[:most])

    def stays_if(self, los: int) -> tuple[Stay, ...]:
        """The same, were they to stay this many nights after surgery."""
        if not los and not self.nights_before:
            return ()
        ward, icu = self.ward_id, min(los, self.icu_nights)
        stays = (
            (ward, -self.nights_before, self.nights_before),
            (self.icu_ward_id, 0, icu),
            (ward, icu, los - icu),
        )
        return tuple(Stay(*stay) for stay in stays if stay[-1])

    def may_have_day(self, day: int) -> bool:
        return (self.earliest_day or 0) <= day and (self.latest_day is None or day <= self.latest_day)
