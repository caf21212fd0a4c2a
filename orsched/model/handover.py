"""What one plan hands to the next: beds that are still taken, and who has had their surgery."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from attrs import evolve, frozen

if TYPE_CHECKING:  # An instance holds a handover.
    from orsched.model.instance import Instance, Ward
    from orsched.model.patient import Patient

# The kinds of the notes that tell of a handover.
HANDOVER_NOTES = "carried_over", "carry_over_doubt"


@frozen(kw_only=True)
class HeldBed:
    """A patient's nights in a row in one ward. Dates, unlike day numbers, mean the same in every plan."""

    patient: str
    ward: str
    first_night: datetime.date
    last_night: datetime.date
    chances: tuple[float, ...] | None = None  # by night; None if each is taken as certain

    @property
    def nights(self) -> int:
        return (self.last_night - self.first_night).days + 1

    @property
    def expected_nights(self) -> float:
        return self.nights if self.chances is None else math.fsum(self.chances)

    def as_staying(self, start: datetime.date) -> tuple[float, ...]:
        """Its chances by night from `start`, which is not after its first."""
        return (*[0.0] * (self.first_night - start).days, *(self.chances or ()))


@frozen(kw_only=True)
class BookedStay:
    """One of `Patient.stays`, kept in a schedule since next week's list no longer has the patient."""

    patient: str
    ward: str
    first: int  # in days after the surgery
    nights: int
    chances: tuple[float, ...] | None = None  # by night; None if each is taken as certain

    def after(self, surgery: datetime.date) -> HeldBed:
        first = days_after(surgery, self.first)
        last = days_after(first, self.nights - 1)
        return HeldBed(
            patient=self.patient, ward=self.ward, first_night=first, last_night=last, chances=self.chances
        )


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
    stays = ((patient, stay) for patient in patients for stay in patient.stays)
    return tuple(BookedStay(patient=p.id, chances=p.chances_during(s), **s._asdict()) for p, s in stays)


def beds_of(instance: "Instance", operated: Iterable[tuple["Patient", int]]) -> list[HeldBed]:
    return [stay.after(instance.date(day)) for patient, day in operated for stay in booked_stays([patient])]


def from_night(beds: Iterable[HeldBed], night: datetime.date) -> Iterator[HeldBed]:
    """What is left of the stays from that night on."""
    for bed in beds:
        if bed.last_night >= (first := max(night, bed.first_night)):
            chances = bed.chances and bed.chances[(first - bed.first_night).days :]
            yield evolve(bed, first_night=first, chances=chances)


def staying_but(ward: "Ward", beds: Iterable[HeldBed], start: datetime.date) -> list[tuple[float, ...]]:
    """The ward's `staying`, without the entries that stand for these beds."""
    left = Counter(map(tuple, ward.staying))
    left -= Counter(b.as_staying(start) for b in from_night(beds, start) if b.ward == ward.id and b.chances)
    return list(left.elements())


def own_staying(instance: "Instance") -> tuple[HeldBed, ...]:
    """Whom the instance itself gives as `staying`. No earlier plan knows of them, and they have no id."""
    start, found = instance.start_date, list[HeldBed]()
    for ward in instance.wards:
        for chances in filter(any, staying_but(ward, (instance.after or Handover()).beds, start)):
            first, held = next(k for k, q in enumerate(chances) if q), tuple(filter(None, chances))
            name = f"in already on {start}, no. {len(found) + 1}"
            stay = BookedStay(patient=name, ward=ward.id, first=first, nights=len(held), chances=held)
            found.append(stay.after(start))
    return tuple(found)


def beds_past_end(instance: "Instance", operated: Iterable[tuple["Patient", int]]) -> tuple[HeldBed, ...]:
    """The nights after the plan's last day, those of patients from before it included."""
    beds = *beds_of(instance, operated), *(instance.after or Handover()).beds, *own_staying(instance)
    left = from_night(beds, instance.date(instance.days))
    return tuple(sorted(left, key=lambda bed: (bed.ward, bed.last_night, bed.patient)))


def is_taken_over(instance: "Instance", day: int) -> bool:
    """Whether the earlier plans that the instance follows reach that day."""
    last = (instance.after or Handover()).last_surgery
    return last is not None and last >= days_after(instance.start_date, day)
