"""How many beds each ward has open, and how many a schedule fills."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from attrs import frozen

from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import ExtraBeds, Instance, Patient, Ward, on_day
from orsched.model.notice import Notice

# The `beds` of a ward that limits nothing. Such beds are no part of any figure.
UNLIMITED = values.MAX_WHOLE


@frozen
class WardDay:
    ward: str
    day: int
    weekend: bool
    beds: int
    target: int  # `weekend_beds` on a weekend day, else `beds`
    open: int  # the target plus the extra weekend beds
    occupied: int  # by patients from before the plan
    new: int  # patients of the plan

    @property
    def limited(self) -> bool:
        return self.open < UNLIMITED

    @property
    def places(self) -> int:
        """How many patients of the plan the ward can hold."""
        return max(0, self.open - self.occupied)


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
    new = Counter(bed for patient, day in operated for bed in instance.beds_taken(patient, day))
    weekends = [instance.is_weekend(day) for day in range(instance.days)]
    result = []
    for ward in instance.wards:
        for day, weekend in enumerate(weekends):
            beds = on_day(ward.beds, day)
            target = min(beds, ward.weekend_beds) if weekend and ward.weekend_beds is not None else beds
            opened = target + _reopened(extra, ward, day, beds - target)
            held = on_day(ward.occupied, day)
            result.append(WardDay(ward.id, day, weekend, beds, target, opened, held, new[ward.id, day]))
    return result


def overfull_warnings(instance: Instance, extra: ExtraBeds) -> list[Notice]:
    return [
        Notice(
            f"Ward {w.ward} already holds {w.occupied} patients on {instance.day_name(w.day)} with "
            f"{w.open} beds open: it takes nobody new that day.",
            "ward_overfull",
        )
        for w in ward_days(instance, extra)
        if w.occupied > w.open
    ]
