"""Rotas as hospitals write them."""

import datetime

import pytest

import orsched
from builders import MONDAY
from places import CASES
from spreadsheets import workbook

LIST = "id,Minutes,Surgeon,Specialty\nA,60,Pine,Eyes\nB,60,Oak,Hips\n"


@pytest.fixture
def sessions(desk):
    def read(rota, *fields, patients=LIST, **options):
        blocks = desk.load(patients, rota, **{"start_date": MONDAY, **options}).blocks
        found = [tuple(getattr(block, field) for field in fields or ["day"]) for block in blocks]
        return sorted(found if fields else (day for (day,) in found), key=lambda one: str(one).zfill(3))

    return read


def test_a_grid_of_theatres_by_weekdays(desk, sessions):
    grid = CASES / "rota-grid" / "b.csv"
    assert sessions(grid, "day", "start", "surgeons", block_minutes=240) == [
        (0, "08:00", ("Pine",)),
        (0, "13:00", ("Pine",)),
        (1, "08:00", ("Oak",)),
        (1, "13:00", ("Oak",)),
        (2, "13:00", ("Oak",)),
    ]
    faults = desk.faults(LIST, "Theatre,Start,End,Mon,Tue\n1,08:00,noon,,Oak\n")
    assert faults == ["blocks.csv: row 2 (Tue), column C (End): must be a time such as 08:30, not 'noon'"]


@pytest.mark.parametrize(
    "grid",
    [
        "Rota for 2027\n\n,Mon AM,Mon PM,Tue AM\nTheatre 1,Pine,Hips,\nTheatre 2,-,,Oak (Hips)\n",
        "Theatre,Monday,,Tuesday,\n,AM,PM,AM,PM\nTheatre 1,Pine,Hips,,\nTheatre 2,,,Hips - Oak,Closed\n",
        "Theatre,Session,2027-01-04,2027-01-05\nTheatre 1,AM,Pine,Pine (on leave)\n"
        ",PM,Hips,\nTheatre 2,AM,,Oak/Hips\n",
        "Day,Time,Theatre 1,Theatre 2\nMon,08:00,Pine,\n,13:00,Hips,\nTue,08:00,,Oak: Hips\n",
        "Theatre,Mon,Tue\nTheatre 1,Pine 08:00-12:00,\nTheatre 1,13:00-17:00 Hips,\n"
        "Theatre 2,no,AM Oak; Hips\n",
    ],
)
def test_grids_of_other_shapes(sessions, grid):
    assert sessions(grid, "room", "day", "start", "surgeons", "specialties", block_minutes=240) == [
        ("Theatre 1", 0, "08:00", ("Pine",), None),
        ("Theatre 1", 0, "13:00", None, ("Hips",)),
        ("Theatre 2", 1, "08:00", ("Oak",), ("Hips",)),
    ]


def test_a_grid_of_lengths_of_surgeons_or_of_unknown_specialties(sessions, tmp_path):
    rows = [["Room", MONDAY, MONDAY + datetime.timedelta(1)], ["A", 8, 0], ["B", None, 4.5]]
    assert sessions(workbook(tmp_path / "w.xlsx", Rota=rows), "room", "minutes") == [("A", 480), ("B", 270)]
    by_surgeon = sessions("Surgeon,Mon,Tue\nPine,2,\nOak,,3\n", "room", "surgeons", block_minutes=240)
    assert by_surgeon == [("2", ("Pine",)), ("3", ("Oak",))]
    unknown = sessions("Room,Mon,Tue\nA,Eyes,Hearts\n", "specialties", block_minutes=240)
    assert unknown == [(("Eyes",),), (("Hearts",),)]


@pytest.mark.parametrize(("file", "days"), [("b.csv", [0, 8, 15]), ("b2.csv", [0, 8, 14, 22])])
def test_dates_of_validity_and_weeks_of_the_month(sessions, file, days):
    assert sessions(CASES / "rota-validity" / file, start_date="2027-01-11", days=28) == days


@pytest.mark.parametrize("header", ["Valid from,Valid until", "From,To", "Start date,End date", "Dal,Al"])
def test_validity_is_told_by_its_dates(desk, sessions, header):
    rota = f"Day,Start,End,{header}\nMon,08:00,12:00,10/01/2027,18/01/2027\nTue,08:00,12:00,19/01/2027,\n"
    assert sessions(rota, days=28) == [7, 14, 15, 22] and "also fits" not in desk.notes


def test_other_dates_and_words_bound_and_close_nothing(sessions):
    rota = "Day,Minutes,Surgeon,Last updated,Notes\nMon,240,Anna Lee (AL),2026-11-20,Leave time to clean\n"
    assert sessions(rota, patients="id,Minutes\nA,60\n") == [0]
    assert sessions("Date,Start,End\n2027-01-04,2000-01-01 08:00,2000-01-01 12:00\n", "minutes") == [(240,)]


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Week", "1st & 3rd", [0, 14, 28]),
        ("Frequency", "Last of the month", [21]),
        ("Week of month", "2-3, last", [7, 14, 21]),
        ("Week of month", "All", [0, 7, 14, 21, 28]),
    ],
)
def test_weeks_of_the_month_in_other_words(sessions, header, cell, days):
    assert sessions(f"Day\tMinutes\t{header}\nMon\t240\t{cell}\n", days=35) == days


def test_a_fortnightly_session_needs_its_weeks(desk, sessions):
    rota = CASES / "rota-validity" / "b3.csv"
    assert desk.question(LIST, rota, start_date=MONDAY).choices == ("on", "off")
    assert sessions(rota, days=14, rota_week="on") == [0, 1, 7]
    assert sessions(rota, days=14, rota_week="off") == [0, 7, 8]
    dated = "Day,Minutes,Xyz,Effective from\nMon,240,Every other week,2026-12-28\n"
    dated += "Tue,240,Fortnightly,2027-01-04\n"
    assert sessions(dated, days=28) == [1, 7, 15, 21]
    assert "must say which weeks" in desk.fault(LIST, "Day,Minutes,Recurrence\nMon,240,Monthly\n")


@pytest.mark.parametrize("header", ["Interval (weeks)", "Frequency (weeks)", "Frequency", "Every n weeks"])
def test_a_number_under_an_interval_is_no_week_of_a_rota(desk, sessions, header):
    rota = f"Day,Minutes,{header}\nMon,240,2\nTue,240,1\n"
    assert desk.question(LIST, rota, start_date=MONDAY).choices == ("on", "off")
    assert sessions(rota, days=21, rota_week="on") == [0, 1, 8, 14, 15]


def test_other_numbers_under_a_frequency_stay_the_weeks_of_a_rota(sessions):
    assert sessions("Day,Minutes,Frequency\nMon,240,2\nTue,240,1\n", days=14, rota_week=1) == [1, 7]
    assert sessions("Day,Minutes,Frequency\nMon,240,1;2\nTue,240,2\n", days=14, rota_week=2) == [0, 1, 7]


@pytest.mark.parametrize(
    ("header", "cell"), [("Interval (weeks)", 3), ("Xyz", "3-weekly"), ("Notes", "Every 3 weeks")]
)
def test_a_longer_interval_counts_from_its_first_date(desk, sessions, header, cell):
    assert sessions(f"Day,Minutes,Valid from,{header}\nMon,240,2026-12-28,{cell}\n", days=42) == [14, 35]
    assert "first date" in desk.fault(LIST, f"Day,Minutes,{header}\nMon,240,{cell}\n", rota_week="on")


@pytest.mark.parametrize(("header", "first"), [("Week 1,Week 2", 1), ("Wk1,Wk2", 1), ("Week A,Week B", "A")])
def test_a_column_of_ticks_for_each_week(desk, sessions, header, first):
    rota = f"Day,Minutes,{header}\nMon,240,x,\nTue,240,Y,Y\nWed,240,no,yes\n"
    assert desk.question(LIST, rota, start_date=MONDAY).option == "rota_week"
    assert sessions(rota, days=14, rota_week=first) == [0, 1, 8, 9] and "Not read" not in desk.notes
    assert "row 5" in desk.fault(LIST, f"{rota}Thu,240,,\n", rota_week=first)
    assert sessions(f"Day,Minutes,{header}\nMon,240,x,x\n", days=14) == [0, 7]


@pytest.mark.parametrize(
    "rota",
    [
        "Theatre,Day,Session,Surgeon\n1,Mon,All day,Pine\n1,Tue,PM,Oak\n",
        "Theatre,Mon,Tue\n1,Pine (full day),Oak PM\n",
        "Theatre,Mon,Tue\n1,Pine AM/PM,PM Oak\n",
        "Theatre,Session,Mon,Tue\n1,All-day,Pine,\n1,PM,,Oak\n",
    ],
)
def test_a_whole_day_is_as_long_as_two_halves(desk, sessions, rota):
    found = sessions(rota, "start", "minutes", "surgeons", block_minutes=240)
    assert found == [("08:00", 480, ("Pine",)), ("13:00", 240, ("Oak",))] and "two half days" in desk.notes


def test_a_whole_day_keeps_a_length_that_is_given_for_it(sessions):
    assert sessions("Day,Session\nMon,All day\n", "minutes", block_minutes=450) == [(450,)]
    own = "Day,Session,Minutes\nMon,All day,450\nTue,AM,\n"
    assert sessions(own, "minutes", block_minutes=240) == [(240,), (450,)]


def test_a_grid_of_one_day_and_a_fault_in_a_part_of_a_cell(desk, sessions):
    assert sessions("Theatre,Tue\n1,Pine\n2,Oak\n", "day", "room", block_minutes=240) == [(1, "1"), (1, "2")]
    fault = desk.fault(LIST, "Theatre,Mon,Tue\n1,Pine,Oak PM\n", block_minutes=240)
    assert fault == "blocks.csv: row 2 (Mon), Start: is missing"


@pytest.mark.parametrize(
    ("cell", "owners"),
    [
        ("Pine (on leave)", None),
        ("Pine - A/L", None),
        ("Pine on leave", None),
        ("Pine [on leave]", None),
        ("Annual leave", None),
        ("Pine (sick); Oak", ("Oak",)),
        ("Oak & Pine (away)", ("Oak",)),
        ("Pine (locum)", ("Pine",)),
        ("Pine (2nd)", ("Pine",)),
    ],
)
def test_a_surgeon_on_leave_has_no_session(sessions, cell, owners):
    found = sessions(f"Day,Minutes,Surgeon\nMon,240,{cell}\nTue,240,Oak\n", "day", "surgeons")
    assert dict(found).get(0) == owners


def test_leave_on_some_days_is_a_question(desk, sessions):
    rota = "Day,Minutes,Surgeon\nMon,240,Pine (on leave until 6 Jan)\n"
    plan, _ = desk.question(LIST, rota, start_date=MONDAY).choices
    assert sessions(rota, "surgeons", statuses=plan) == [(("Pine",),)]


def test_a_long_case_may_run_through_lunch(desk, sessions):
    patients, rota = (CASES / "lunch-gap" / name for name in ("p.csv", "b.csv"))
    desk.load(patients, rota, join_sessions=True)
    assert "a break of 60 minutes parts; --through-breaks 60" in desk.notes and "2 became 2" not in desk.notes
    assert orsched.solve(desk.load(patients, rota, through_breaks=60), effort=1).metrics.scheduled == 1
    two = "Day,Start,Minutes,Surgeon\nMon,08:00,240,Pine\nMon,13:00,240,Pine\n"
    two += "Tue,08:00,240,Oak\nTue,13:00,240,Oak\n"
    joined = sessions(two, "day", "minutes", patients=patients, through_breaks=60)
    assert joined == [(0, 540), (1, 240), (1, 240)]
    assert len(sessions(two, patients=patients, through_breaks=59)) == 4


@pytest.mark.parametrize(
    "rota",
    [
        CASES / "block-over-days" / "b.csv",
        "Start date,Start,End date,End\n2027-01-04,08:00,2027-01-08,16:00\n",
        "Date,Start,End\n2027-01-04,08:00,2027-01-03 16:00\n",
        "Date,Start,Minutes\n2027-01-04,08:00,1920\n",
    ],
)
def test_a_session_that_spans_days_is_refused(desk, rota):
    assert "row 2" in desk.fault(LIST, rota) and "a row for each day" in desk.fault(LIST, rota)


def test_a_night_session_and_a_case_may_pass_one_midnight(desk, sessions):
    assert sessions("Start,End\n2027-01-04 20:00,2027-01-05 02:00\n", "minutes") == [(360,)]
    assert "over 24 hours" in desk.fault("id,Start,End\nA,2027-01-04 08:00,2027-01-05 09:00\n")


def test_times_with_different_offsets_need_the_hospitals_clock(desk, sessions):
    rota = CASES / "utc-offset" / "b.csv"
    assert desk.question(LIST, rota).choices == ("UTC-07:00", "UTC", "as-written")
    starts = {zone: sessions(rota, "start", time_zone=zone) for zone in ("UTC-07:00", "-07:00", "as-written")}
    assert starts["UTC-07:00"] == starts["-07:00"] == [("08:30",)] * 2 and ("15:30",) in starts["as-written"]
    assert "a zone that this computer knows" in desk.fault(LIST, rota, time_zone="../Mars")
    summer = "Start,Minutes\n2027-03-26T08:00+01:00,240\n2027-03-29T08:00+02:00,240\n"
    assert sessions(summer, "start", start_date=None) == [("08:00",)] * 2 and "own clock" in desk.notes


def test_weekday_numbers_need_their_start(desk, sessions):
    rota = CASES / "weekday-numbers" / "b.csv"
    assert desk.question(LIST, rota).option == "monday_is"
    assert [sessions(rota, monday_is=k) for k in (0, 1)] == [[0, 1, 5], [0, 4, 6]]
    assert sessions(rota, days_from=0) == [0, 1, 5]
    assert sessions("Weekday (1=Sun),Minutes\n2-3,240\n", days=14) == [0, 1, 7, 8]


@pytest.mark.parametrize(
    ("rota", "options", "days"),
    [
        ("Day,Minutes\n1st Monday,240\n2nd and 4th Tue,240\nWed,240\n", {}, [0, 2, 8, 9, 16, 22, 23]),
        ("Day,Minutes\nMon (fortnightly),240\n", {"rota_week": "off"}, [7, 21]),
        ("Day,Minutes,Notes\nMon,240,alternate weeks\n", {"rota_week": "on"}, [0, 14]),
        (
            "OK;ma;di;wo\n1;Pine (wk 1);Oak [week 2];\n",
            {"rota_week": 1, "block_minutes": 240},
            [0, 8, 14, 22],
        ),
    ],
)
def test_weeks_that_are_written_within_another_cell(sessions, rota, options, days):
    assert sessions(rota, days=28, **options) == days


def test_a_session_in_the_small_hours_is_doubted(desk, sessions):
    assert sessions("Day,Start,End\nMon,8:00,12:00\nTue,1:30,5:00\n", "start") == [("01:30",), ("08:00",)]
    assert "for the afternoon, write as in 13:30: row 3." in desk.notes
