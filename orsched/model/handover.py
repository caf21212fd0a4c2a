"""What one plan hands to the next: beds that are still taken, and who has had their surgery."""

import datetime
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from attrs import evolve, frozen

if TYPE_CHECKING:  # An instance holds a handover.
    from orsched.model.instance import Instance, Patient

# The kinds of the notes that tell of a handover.
HANDOVER_NOTES = "carried_over", "carry_over_doubt"


@frozen(kw_only=True)
class HeldBed:
    """A patient's nights in a row in one ward. Dates, unlike day numbers, mean the same in every plan."""

    patient: str
    ward: str
    first_night: datetime.date
    last_night: datetime.date

    @property
    def nights(self) -> int:
        return (self.last_night - self.first_night).days + 1


@frozen(kw_only=True)
class BookedStay:
    """One of `Patient.stays`, kept in a schedule since next week's list no longer has the patient."""

    patient: str
    ward: str
    first: int  # in days after the surgery
    nights: int

    def after(self, surgery: datetime.date) -> HeldBed:
        first = days_after(surgery, self.first)
        last = days_after(first, self.nights - 1)
        return HeldBed(patient=self.patient, ward=self.ward, first_night=first, last_night=last)


@frozen(kw_only=True)
class Operated:
    patient: str
    date: datetime.date


@frozen(kw_only=True)
class Handover:
    """What a plan took over from those before it."""

    operated: tuple[Operated, ...] = ()  # only those who were still on its list
    beds: tuple[HeldBed, ...] = ()
    doubts: tuple[str, ...] = ()  # what the earlier plans could not tell
    last_surgery: datetime.date | None = None


def days_after(date: datetime.date, days: int) -> datetime.date:
    """Stops at the ends of the calendar, which a placeholder such as 999999 would pass."""
    return datetime.date.fromordinal(min(max(1, date.toordinal() + days), datetime.date.max.toordinal()))


def booked_stays(patients: Iterable["Patient"]) -> tuple[BookedStay, ...]:
    return tuple(BookedStay(patient=p.id, **stay._asdict()) for p in patients for stay in p.stays)


def from_night(beds: Iterable[HeldBed], night: datetime.date) -> Iterator[HeldBed]:
    """What is left of the stays from that night on."""
    left = (bed for bed in beds if bed.last_night >= max(night, bed.first_night))
    return (evolve(bed, first_night=max(night, bed.first_night)) for bed in left)


def beds_past_end(instance: "Instance", operated: Iterable[tuple["Patient", int]]) -> tuple[HeldBed, ...]:
    """The nights after the plan's last day, those of earlier plans' patients included."""
    beds = [stay.after(instance.date(day)) for patient, day in operated for stay in booked_stays([patient])]
    beds += (instance.after or Handover()).beds
    left = from_night(beds, instance.date(instance.days))
    return tuple(sorted(left, key=lambda bed: (bed.ward, bed.last_night, bed.patient)))


def is_taken_over(instance: "Instance", day: int) -> bool:
    """Whether the earlier plans that the instance follows reach that day."""
    last = (instance.after or Handover()).last_surgery
    return last is not None and last >= days_after(instance.start_date, day)
