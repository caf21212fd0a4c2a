"""How many beds each ward has open, and how many a schedule fills."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from orsched.model import values
from orsched.model.chances import CERTAIN, Counts, chance_above, counts_of, hundredths, likely_range
from orsched.model.errors import Fault, InputError
from orsched.model.instance import ExtraBeds, Instance, Ward, on_day
from orsched.model.notice import Notice
from orsched.model.patient import Patient

# The `beds` of a ward that limits nothing. Such beds are no part of any figure.
UNLIMITED = values.MAX_WHOLE

# By ward and day: the hundredths of a bed that a run holds back, to keep `max_overflow`.
Spare = Mapping[str, Sequence[int]]


@frozen
class WardDay:
    ward: str
    day: int
    weekend: bool
    beds: int
    target: int  # `weekend_beds` on a weekend day, else `beds`
    open: int  # the target plus the extra weekend beds
    occupied: int  # for certain, by patients from before the plan
    # The hundredths of a bed that each holds: other patients from before the plan, and those of the plan.
    staying: tuple[int, ...]
    guests: tuple[int, ...]

    @property
    def limited(self) -> bool:
        return self.open < UNLIMITED

    @property
    def places(self) -> int:
        """How many of those who are staying, and of the plan's patients, the ward can hold."""
        return max(0, self.open - self.occupied)

    # These four are means. Each is an `int` if it is whole.
    @property
    def before(self) -> float:
        return in_beds(CERTAIN * self.occupied + sum(self.staying))

    @property
    def new(self) -> float:
        return in_beds(sum(self.guests))

    @property
    def held(self) -> float:
        return in_beds(CERTAIN * self.occupied + sum(self.staying) + sum(self.guests))

    @property
    def free(self) -> float:
        """Below zero if the plan has too many."""
        return in_beds(max(0, CERTAIN * self.places - sum(self.staying)) - sum(self.guests))

    @property
    def counts(self) -> Counts:
        """Of the patients beyond `occupied`."""
        return counts_of((*self.staying, *self.guests))

    @property
    def likely(self) -> tuple[int, int]:
        """The range of the beds held."""
        low, high = likely_range(self.counts)
        return self.occupied + low, self.occupied + high

    @property
    def chance_over(self) -> float:
        """That there are more patients than open beds."""
        return chance_above(self.counts, self.open - self.occupied) if self.limited else 0.0

    def above(self, beds: int) -> float:
        """The mean number of patients beyond so many beds."""
        return sum(chance * max(0, k - beds) for k, chance in enumerate(self.counts, self.occupied) if chance)


def in_beds(shares: int) -> float:
    return shares / CERTAIN if shares % CERTAIN else shares // CERTAIN


def staying_by_day(ward: Ward, days: int) -> list[tuple[int, ...]]:
    """The hundredths of a bed that each of the ward's `staying` holds."""
    curves = [hundredths(chances[:days]) for chances in ward.staying]
    return [tuple(own[day] for own in curves if day < len(own) and own[day]) for day in range(days)]


def parse_extra_beds(extra: object, instance: Instance | None = None) -> ExtraBeds:
    """Θ1 in the form it is saved in. With an instance, ward ids and list lengths are checked too."""
    place = "extra weekend beds"
    if isinstance(extra, Mapping):
        per_day = values.per_day(instance.days if instance else None)
        wrong = [(per_day(n), f"{place} of {ward!r}") for ward, n in extra.items()]
        wrong += [(f"a ward id {cause}", place) for cause in map(values.text, extra) if cause]
        faults = [Fault(cause, where, kind="bad_value") for cause, where in wrong if cause]
        if instance:
            known = {ward.id for ward in instance.wards}
            unknown = (ward for ward in extra if ward not in known)
            faults += [Fault(f"unknown ward {ward!r}", place, kind="unknown_ward") for ward in unknown]
        if faults:
            raise InputError(faults)
        return {ward: n if isinstance(n, int) else tuple(n) for ward, n in extra.items()}
    text = str(extra).strip() if type(extra) in (str, int) else ""
    if re.fullmatch("[0-9]{1,6}", text):
        return int(text)
    if (share := re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?%", text)) and float(share[1]) <= 100:
        return f"{share[1]}%"
    cause = f"must be a share from 0% to 100% or a whole number of beds, not {values.shown(extra)}"
    raise InputError([Fault(cause, place, kind="bad_value")])


def _reopened(extra: ExtraBeds, ward: Ward, day: int, closed: int) -> int:
    if isinstance(extra, str):
        return int(float(extra.removesuffix("%")) / 100 * closed + 1e-9)
    count = extra if isinstance(extra, int) else extra.get(ward.id, 0)
    return min(closed, count if isinstance(count, int) else count[day])


def ward_days(
    instance: Instance, extra: ExtraBeds, operated: Iterable[tuple[Patient, int]] = ()
) -> list[WardDay]:
    """Every ward on every day, ward by ward, given the patients operated on and their days."""
    guests = defaultdict(list)
    for patient, day in operated:
        for name, night, share in instance.bed_shares(patient, day) if patient.stays else ():
            guests[name, night].append(share)
    weekends = [instance.is_weekend(day) for day in range(instance.days)]
    result = []
    for ward in instance.wards:
        staying = staying_by_day(ward, instance.days)
        for day, weekend in enumerate(weekends):
            beds = on_day(ward.beds, day)
            target = min(beds, ward.weekend_beds) if weekend and ward.weekend_beds is not None else beds
            opened = target + _reopened(extra, ward, day, beds - target)
            held = on_day(ward.occupied, day), staying[day], tuple(guests.get((ward.id, day), ()))
            result.append(WardDay(ward.id, day, weekend, beds, target, opened, *held))
    return result


def overfull_warnings(instance: Instance, extra: ExtraBeds) -> list[Notice]:
    return [
        Notice(
            f"Ward {w.ward} {'is expected to hold' if w.staying else 'already holds'} {w.before} patients "
            f"on {instance.day_name(w.day)} with {w.open} beds open: it takes nobody new that day.",
            "ward_overfull",
        )
        for w in ward_days(instance, extra)
        if w.before > w.open
    ]
