"""An instance on other days, and one made of two."""

from attrs import evolve

from builders import block, instance, patient
from orsched import Absence, Pin, Surgeon, Ward
from orsched.model.calendar import on_calendar, spliced
from orsched.model.validation import validate

WEEKS = instance(
    [
        patient("a", surgeon="S", earliest_day=9, due_day=3, waited=5, unavailable=(2, 8), pin=Pin(day=10)),
        patient("b", latest_day=4, pin=Pin(day=1)),
    ],
    [block(day=1), block(day=10)],
    days=14,
    book_from=9,
    surgeons=[Surgeon(id="S", away=(Absence(day=2), Absence(day=12)), max_minutes=tuple(range(100, 114)))],
    wards=[Ward(id="general", beds=9, occupied=tuple(range(7)) * 2, staying=((1.0,) * 7 + (0.5,), (0.9,)))],
)


def test_every_date_stays_the_same_date_in_a_later_plan():
    later = on_calendar(WEEKS, WEEKS.date(7), 14)
    validate(later)
    a, b = later.patients
    assert (a.earliest_day, a.due_day, a.waited, a.unavailable, a.pin) == (2, -4, 12, (1,), Pin(day=3))
    assert (b.latest_day, b.pin, later.book_from, [one.day for one in later.blocks]) == (None, None, 2, [3])
    (surgeon,), (ward,) = later.surgeons, later.wards
    assert (surgeon.away, surgeon.max_minutes) == ((Absence(day=5),), (*range(107, 114), *range(100, 107)))
    assert (ward.occupied, ward.staying) == ((*range(7), *[0] * 7), ((0.5,),))


def test_an_earlier_first_day_and_back_again_loses_nothing():
    earlier = on_calendar(WEEKS, WEEKS.date(-7), 21)
    validate(earlier)
    back = on_calendar(earlier, WEEKS.start_date, 14)
    assert (back.blocks, back.wards, back.surgeons) == (WEEKS.blocks, WEEKS.wards, WEEKS.surgeons)
    assert back.patients[1] == WEEKS.patients[1]


def test_the_old_instance_tells_of_its_own_days():
    new = instance([], [block("B", day=1), block("B", day=11)], days=14, wards=[Ward(id="general", beds=4)])
    both = spliced(new, evolve(WEEKS, book_from=0), range(7))
    validate(both)
    assert [(one.room, one.day) for one in both.blocks] == [("A", 1), ("B", 11)]
    assert (both.wards[0].beds, both.wards[0].staying) == ((9,) * 7 + (4,) * 7, WEEKS.wards[0].staying)
