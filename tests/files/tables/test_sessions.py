"""Closed sessions, rotas of several weeks, and the tables that stand beside the waiting list."""

import datetime

import pytest

from builders import MONDAY
from orsched import Absence, Pin, Resource
from spreadsheets import PATIENTS, table

ROTA = "room,day,start,minutes,Status\nA,Mon-Tue,08:00,240,\nA,Mon,13:00,240,\nB,Mon,08:00,240,\n"
ALL = {"A0 08", "A1 08", "A0 13", "B0 08"}


def held(desk, blocks, **options):
    week = desk.load(blocks=blocks, start_date=MONDAY, **options)
    assert week.days == options.get("days", 7)
    return {f"{block.room}{block.day} {block.start[:2]}" for block in week.blocks}


@pytest.mark.parametrize(
    ("row", "closed"),
    [
        ("A,2027-01-04,08:00,0,", {"A0 08"}),
        ("A,2027-01-04,PM,,Chiusa", {"A0 13"}),
        ("A,2027-01-04,08:00,480,Fermée", {"A0 08", "A0 13"}),
        ("a,2027-01-04,geschlossen,,", {"A0 08", "A0 13"}),
        (",2027-01-04,,,Feriado", {"A0 08", "A0 13", "B0 08"}),
        ("A,Tue,08:00,240,Gesloten", {"A1 08"}),
        ("all,2027-12-25,,,Cerrado", set()),
    ],
)
def test_a_closed_row_closes_its_date_of_a_weekly_rota(desk, row, closed):
    assert held(desk, ROTA + row) == ALL - closed


def test_a_weekly_session_can_name_its_own_closed_dates(desk):
    blocks = "room,day,minutes,Closed,Lead\nA,Mon-Tue,60,2027-01-04,Lee\nB,Mon,60,,\n"
    assert held(desk, blocks) == {"A1 08", "B0 08"}
    assert "may limit the plan: 'Lead'" in desk.notes


def test_closed_days_as_an_option(desk):
    assert held(desk, ROTA, closed=["2027-01-04", "25 Dec"]) == {"A1 08"}
    assert "--closed" in desk.fault(PATIENTS, ROTA, closed="soon")
    assert desk.question(PATIENTS, ROTA + "A,2027-01-04,,0,").option == "start_date"


def test_a_cancelled_session_leaves_its_replacement_and_the_start_of_the_week(desk):
    rows = "A,2027-01-04,240,yes\nA,2027-01-05,240,yes\nA,2027-01-05,200,\n"
    week = desk.load(blocks=f"room,date,minutes,Cancelled\n{rows}")
    assert (week.start_date, [(b.day, b.minutes) for b in week.blocks]) == (MONDAY, [(1, 200)])


@pytest.mark.parametrize(
    ("header", "first", "second", "every"),
    [
        ("Week", "Week 1", "wk2", "1 & 2"),
        ("Settimana", "dispari", "pari", "tutte"),
        ("Semana", "A", "B", "ambas"),
        ("Semaine", "impaire", "paire", ""),
        ("Woche", "1;3", "2;4", "1-4"),
        ("Weken", "oneven", "even", "wekelijks"),
    ],
)
def test_rotas_of_several_weeks(desk, header, first, second, every):
    blocks = f"room,day,minutes,{header}\nA,Mon,60,{first}\nB,Mon,60,{second}\nC,Tue,60,{every}\n"
    start = desk.question(PATIENTS, blocks).choices[1]
    assert held(desk, blocks, rota_week=start, days=14) == {"B0 08", "C1 08", "A7 08", "C8 08"}


def test_weeks_that_need_no_question(desk):
    assert held(desk, "room,date,minutes,Week\nA,2027-01-04,60,1\nA,2027-01-05,60,2\n") == {"A0 08", "A1 08"}
    blocks = "room,day,minutes,Week commencing\nA,Mon,60,2027-01-04\nA,Tue,60,2027-01-11\n"
    assert held(desk, blocks, days=14) == {"A0 08", "A8 08"}
    assert [block.day for block in desk.load(blocks=blocks).blocks] == [0, 8]
    assert "which weeks" in desk.fault(PATIENTS, "day,minutes,Frequency\nMon,60,fortnightly\n")


def test_only_like_sessions_are_joined_and_bookings_follow(desk):
    blocks = "room,date,start,minutes,Consultant\n" + "".join(
        f"A,2027-01-04,{start},120,{who}\n"
        for start, who in (("8:00", "Lee"), ("10:00", "Lee"), ("12:00", "Bo"))
    )
    week = desk.load(table("Booked date\tConfirmed time", "Mon\t10:00"), blocks, join_sessions=True)
    assert [(b.start, b.minutes) for b in week.blocks] == [("08:00", 240), ("12:00", 120)]
    assert week.patients[0].pin == Pin(day=0, room="A", start="08:00")


def test_an_owner_is_matched_without_titles_and_initials(desk):
    week = desk.load(
        table("Surgeon", "Mr J Abc", "Ms Lee", "Mr K Bo"), "day,minutes,Surgeon\nMon,60,Abc; J Bo\n"
    )
    assert week.blocks[0].surgeons == ("Mr J Abc", "J Bo")


def test_a_column_for_each_day_s_beds(desk):
    wards = (
        "Ward,Beds,Beds Fri,Occupied (Mon),occupati martedì,Occupied 2027-01-06\nEast,4,2,3,1,2\nWest,2,,,,\n"
    )
    east, west = desk.load(wards=wards).wards
    assert (east.beds, east.occupied) == ((4, 4, 4, 4, 2, 4, 4), (3, 1, 2, 0, 0, 0, 0))
    assert (west.beds, west.occupied) == (2, 0)


def test_each_table_can_be_a_file(desk):
    texts = {
        "surgeons": "Consultant,From,To\nLee,2027-01-04,2027-01-05\nlee,2027-01-08,2027-01-08\n",
        "rooms": "Theatre,Specialty\nA,Urology\n",
        "resources": "Equipment,Quantity\nRobot,1\n",
        "turnover": "Same surgeon,Other surgeon\n5,10\n",
        "settings": "Urgent first,1\nStart date,2027-01-04\nStatus,Pending=plan; Away=skip\n",
    }
    week = desk.load(**{name: desk.file(f"{name}.csv", text) for name, text in texts.items()})
    assert [s.away for s in week.surgeons] == [(Absence(day=0), Absence(day=1), Absence(day=4))]
    assert (week.rooms[0].specialties, week.resources) == (("Urology",), (Resource(id="Robot", count=1),))
    assert (week.turnover.other_surgeon, week.defaults.urgent_first) == (10, 1)
    assert week.start_date == datetime.date(2027, 1, 4)
