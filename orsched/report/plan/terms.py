"""The terms on which a case or a block is booked, in a few words each."""

import datetime

from orsched.model.chances import usual_stay
from orsched.model.clock import to_clock
from orsched.model.patient import UNPLANNED_STAY, Patient
from orsched.model.schedule import Late
from orsched.model.wording import counted, listed
from orsched.report.plan.agenda import Session
from orsched.report.text import score

CLOSED = "closed to new bookings"


def theatre(room: str) -> str:
    """A bare 1 or B would not read as a place."""
    return f"Theatre {room}" if room.isdigit() or len(room) == 1 else room


def day(date: datetime.date) -> str:
    return f"{date:%a} {date.day} {date:%b}"


def long_date(date: datetime.date) -> str:
    return f"{date.day} {date:%b} {date.year}"


def detail(patient: Patient, label: str) -> str:
    """The label is in lower case; a JSON file may spell it otherwise."""
    return next((text for own, text in patient.details.items() if own.casefold() == label), "")


def name(patient: Patient) -> str:
    return detail(patient, "name")


def surname(patient: Patient) -> str:
    """Of `Ford, Ed`, `FORD Ed`, `Ed Ford` or `Ed de Vries`. Nothing if they have no name."""
    family, comma, _ = name(patient).partition(",")
    parts = family.split()
    capitals = [part for part in parts if part.isupper() and len(part.strip(".")) > 2]
    if comma or 0 < len(capitals) < len(parts):
        return " ".join(parts if comma else capitals)
    whole = [part for part in parts if len(part.replace(".", "")) > 1] or parts  # as in `Ford E.`
    particle = next((k for k, part in enumerate(whole) if k and part.islower() and part.isalpha()), -1)
    return " ".join(whole[particle:])


def hospital_number(patient: Patient) -> str:
    """Not the reader's own mark on cases that share a name and a birth date."""
    return "" if (patient.person or "").startswith("as in row ") else patient.person or ""


def lateness(late: Late) -> str:
    if late.kind == "booked_late":
        return f"{counted(late.days, 'day')} late"
    return "already overdue" if late.kind == "overdue" else "will breach"


def usual_nights(patient: Patient) -> int:
    return patient.los or usual_stay(patient.stay_chances or ())


def stay(patient: Patient) -> str:
    """Such as `1 night before, 3 after (1 in ICU), East`. The specialty's ward goes unsaid."""
    usual, usually = usual_nights(patient), "usually " * bool(patient.stay_chances)
    nights = usually + (counted(usual, "night") if usual else detail(patient, UNPLANNED_STAY) or "day case")
    if patient.nights_before:
        nights = f"{_before(patient)}, {usually}{usual or 'none'} after"
    if patient.icu_nights:
        nights += f" ({patient.icu_nights} in {patient.icu_ward_id})"
    elsewhere = patient.ward_id != patient.specialty and any(s.ward == patient.ward_id for s in patient.stays)
    return f"{nights}, {patient.ward_id}" if elsewhere else nights


def _before(patient: Patient) -> str:
    return f"{counted(patient.nights_before, 'night')} before"


def placing(patient: Patient) -> list[str]:
    """What to know before moving the case."""
    return [word for word in (patient.order and f"goes {patient.order}", patient.pin and "pinned") if word]


def of_case(patient: Patient) -> list[str]:
    """All that sets the case apart, where there is no room for columns."""
    found = [*placing(patient), *(f"with {need}" for need in patient.needs)]
    if patient.nights_before:
        found.append(_before(patient))
    if patient.icu_nights:
        found.append(f"{counted(patient.icu_nights, 'night')} in {patient.icu_ward_id}")
    return found


def of_block(session: Session) -> list[str]:
    block, found = session.block, []
    if session.cost:
        found.append(f"optional at a cost of {score(session.cost)}{'' if session.cases else ', stays shut'}")
    if block.surgeons is not None:
        found.append(f"reserved for {' or '.join(block.surgeons) or 'nobody'}")
    if block.max_cases is not None:
        found.append(f"at most {counted(block.max_cases, 'case')}")
    if session.ends_by < session.closes:
        found.append(f"change-over from {to_clock(session.ends_by)}")
    return found + elsewhere(session)


def owners(session: Session) -> str:
    return ", ".join(session.block.surgeons or session.block.specialties or ())


def marks(session: Session) -> str:
    """For the little room under a list on a timeline."""
    optional = "optional" if session.cases else "optional, shut"
    return ", ".join(["⇄"] * bool(session.also_in) + [optional] * bool(session.cost))


def elsewhere(session: Session) -> list[str]:
    return [f"{who} is also in {listed(list(map(theatre, rooms)))}" for who, rooms in session.also_in.items()]
