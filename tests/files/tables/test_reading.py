"""What columns and cells mean, and what is asked when that isn't clear."""

import datetime

import pytest

import orsched
from builders import MONDAY, instance, patient
from orsched import Absence, Turnover
from spreadsheets import BLOCKS, PATIENTS, workbook


def column(header, *cells):
    return f"id;duration;{header}\n" + "".join(f"P{k};30;{cell}\n" for k, cell in enumerate(cells))


def blocks_of(week):
    return [(*block.key, block.minutes) for block in week.blocks]


@pytest.mark.parametrize(
    "header",
    [
        "CaseID,Speciality,ConsultantName,Expected Duration",
        "Encounter ID,Service,Primary Surgeon,Booked Time (min)",
        "SURGERY,TYPE,DOCTOR,EST_DURATION_MINS",
        "Cirurgia (c),Especialidade (e),Cirurgião (h),Duração (tc)",
        "Nº paciente,Servicio,Cirujano,Duración estimada",
        "Fall-Nr.,Fachabteilung,Operateur,Geplante OP-Dauer [min]",
        "N° patient,Spécialité,Chirurgien,Durée prévue",
        "Patiëntnummer,Specialisme,Chirurg,Verwachte duur",
    ],
)
def test_header_synonyms(desk, header):
    (read,) = desk.load(f"{header}\n12,ENT,Lee,60\n").patients
    assert (read.id, read.specialty, read.surgeon, read.duration) == ("12", "ENT", "Lee", 60)


def test_a_vague_header_is_settled_by_its_cells(desk):
    (read,) = desk.load("Surgery,Time,Duration,Surgery date\nHip replacement,08:00,60,2027-01-04\n").patients
    assert (read.id, read.procedure, read.duration) == ("row 2", "Hip replacement", 60)


def test_an_unknown_header_is_shown_with_the_option_that_maps_it(desk):
    text = "Lista\nTunnus,Kesto\nA,60\n"
    assert "'Tunnus', 'Kesto'. Name it with --column duration=" in desk.fault(text)
    assert desk.values("duration", text, columns={"duration": "kesto", "id": "A"}) == [60]
    assert "no column is headed 'Aika'" in desk.fault(columns={"surgeon": "Aika"})


def test_two_durations_need_a_choice(desk):
    text = "id,Expected duration,Planned duration\nA,60,90\n"
    assert "both fit duration" in desk.fault(text)
    assert desk.values("duration", text, columns={"duration": "Planned duration"}) == [90]


def test_the_account_names_used_ignored_and_defaulted_columns(desk):
    desk.load("Case No,Duration,Insurer\nA,60,X\n", "day,minutes\n2027-01-04,240\n")
    for told in "id = 'Case No'", "Ignored: 'Insurer'", "count equally", "start 08:00", "(--turnover)":
        assert told in desk.notes


def test_all_faults_come_at_once_with_their_cells(desk):
    patients = "Waiting list\nid,Service,Duration,Nights,Ward\nA,ENT,soon,0,\n\nA,ENT,-5,1,Nroth\n"
    blocks = "room,day,start,minutes\nR,2027-01-04,08:00,240\nR,Mon-Tue,09:00,60\nR,Funday,25:00,60\n"
    faults = desk.faults(patients, blocks, "ward,beds\nNorth,2.5\n")
    assert sorted(fault.rsplit("): ", 1)[0] + ")" for fault in faults) == [
        "blocks.csv: row 3, column C (start)",
        "blocks.csv: row 4, column B (day)",
        "blocks.csv: row 4, column C (start)",
        "patients.csv: row 3, column C (Duration)",
        "patients.csv: row 5, column A (id)",
        "patients.csv: row 5, column C (Duration)",
        "patients.csv: row 5, column E (Ward)",
        "wards.csv: row 2, column B (beds)",
    ]
    assert "also in row 3" in str(faults) and "did you mean 'North'" in str(faults)


def test_a_fault_of_many_rows_is_given_once(desk):
    assert "(the same in rows 3, 4, 5, 6, 7)" in desk.fault(column("mandatory", *["maybe"] * 6))


def test_small_whole_priorities_are_never_guessed(desk):
    text = column("Priority", 1, 4)
    assert "--priority class" in desk.fault(text)
    assert desk.values("priority", text, priority="score") == [1, 4]
    assert desk.values("priority", text, priority="class", day_costs=False) == [8, 1]


@pytest.mark.parametrize(
    "cells",
    [
        ("Urgency", 1, 3),
        ("Priority", "P1", "p3"),
        ("Priority", "A", "C"),
        ("Priority", "Cat I", "P3 - 90 days"),
    ],
)
def test_class_1_is_the_most_urgent(desk, cells):
    assert desk.values("priority", column(*cells), day_costs=False) == [8, 2]


def test_the_score_grows_with_waiting_and_duration(desk):
    text = "id,urgency,listed,duration\nA,2,2026-10-06,59\nB,2,2027-01-04,60\nC,2,,121\nD,2,2027-02-01,181\n"
    assert desk.values("priority", text, day_costs=False) == [8, 4.6, 5.4, 6.8]
    text = column("Urgency;Weeks waiting", "red;2", "green;0")
    assert desk.values("priority", text, class_weights="red=5,green=1", waiting_scale=7, day_costs=False) == [
        15,
        1,
    ]
    assert "--class-weights" in desk.fault(column("Urgency", 5))


def test_a_missing_priority_is_a_fault(desk):
    assert "row 3, column C (priority): is missing" in desk.fault(column("priority", 0.5, ""))


def test_durations_that_are_no_minutes_need_a_unit(desk):
    assert "--duration-unit" in desk.fault("id,duration\nA,6\nB,14\n")
    assert desk.values("duration", "id,duration\nA,6\n", duration_unit=15) == [90]
    assert desk.values("duration", "id,duration (h)\nA,1.1\nB,0:20\nC,1.6667\n") == [66, 20, 100]
    assert desk.values("duration", "id,duration\nA,60.2\n") == [61]
    assert "reads as 45 hours" in desk.fault("id,duration\nA,45:00\n")


def test_a_number_that_could_be_thousands_needs_a_decimal_mark(desk):
    assert "--decimal" in desk.fault(column("priority", "1,250"))
    assert desk.values("priority", column("priority", "1,250"), decimal="point") == [1250]
    assert desk.values("priority", column("priority", "1,250", "0,5")) == [1.25, 0.5]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-13", "2027/1/13", "20270113", "13/01/2027", "1/13/27", "13.01.2027", "46400", "13/01"),
        *("13 Jan 2027", "Jan 13th, 2027", "Wed 13-Jan-27", "13 de janeiro de 2027", "1/13/27 7:00", "9"),
    ],
)
def test_spellings_of_a_day(desk, cell):
    assert desk.values("due_day", column("deadline", cell), start_date=MONDAY) == [9]


def test_an_ambiguous_date_needs_another_date_or_the_option(desk):
    blocks = "room,date,start,minutes\nA,03/06/2020,08:00,240\nA,04/06/2020,08:00,240\n"
    assert "3 June or 6 March" in desk.fault(PATIENTS, blocks)
    assert desk.load(PATIENTS, blocks, date_order="mdy").start_date == datetime.date(2020, 3, 6)
    assert desk.load(PATIENTS, blocks + "A,25/06/2020,08:00,60\n").start_date == datetime.date(2020, 6, 3)
    assert desk.load(column("due", "25/06/2020"), blocks).start_date == datetime.date(2020, 6, 3)
    assert "different orders" in desk.fault(column("due", "25/06/2027", "06/25/2027"))


def test_an_overdue_patient_can_still_be_planned(desk):
    assert desk.values("latest_day", column("latest_day", "2026-12-01")) == [None]
    assert "past their latest day, so free to go on any day: row 2" in desk.notes


def test_dates_among_weekday_blocks_need_a_start_date(desk):
    assert "--start-date" in desk.fault(column("deadline", "2027-01-06"), "day,minutes\nMon,240\n")


@pytest.mark.parametrize(
    ("blocks", "options", "expected"),
    [
        ("Sala;Giorno;Inizio;Fine\n1;martedì;8.30;14.00", {}, [("1", 1, "08:30", 330)]),
        ("Theatre,Day,Time\nT,Wed,8:00 AM - 1:00 PM", {}, [("T", 2, "08:00", 300)]),
        ("room,day,start,end\nT,Fri,22:00,02:00", {}, [("T", 4, "22:00", 240)]),
        ("room,start,end\nT,2027-01-05 09:00,2027-01-05 10:30", {}, [("T", 1, "09:00", 90)]),
        ("room,day,length\nT,Mon,7.5", {"block_start": "7:30"}, [("T", 0, "07:30", 450)]),
        ("room,day,session\nT,Mon,PM", {"block_minutes": "4h"}, [("T", 0, "13:00", 240)]),
        ("room,day,minutes\nT,1,60", {"days_from": 1}, [("T", 0, "08:00", 60)]),
        ("room,day,minutes\nT,Tue,60", {"days": 14}, [("T", 1, "08:00", 60), ("T", 8, "08:00", 60)]),
        ("day,minutes\nMon,60\nMon,90", {}, [("Room 1", 0, "08:00", 60), ("Room 2", 0, "08:00", 90)]),
    ],
)
def test_forms_of_blocks(desk, blocks, options, expected):
    assert blocks_of(desk.load(PATIENTS, blocks, start_date=MONDAY, **options)) == expected


def test_a_block_length_is_never_invented(desk):
    assert "--block-minutes" in desk.fault(PATIENTS, "room,day\nA,Mon\n")
    assert "only 120" in desk.fault(PATIENTS, "room,day,start,end,minutes\nA,Mon,8:00,10:00,240\n")
    assert "not after the start" in desk.fault(PATIENTS, "room,day,start,end\nA,Mon,8:00,5:00\n")


def test_options_pick_one_week_of_a_long_calendar(desk):
    blocks = BLOCKS + "A,2027-01-12,08:00,60\nA,2027-01-19,08:00,90\n"
    assert desk.load(PATIENTS, blocks).days == 21
    assert blocks_of(desk.load(PATIENTS, blocks, start_date="2027-01-11", days=7)) == [("A", 1, "08:00", 60)]
    assert "Left out" in desk.notes and "row 2, 4" in desk.notes


def test_commas_in_specialties_follow_the_waiting_list(desk):
    patients = 'id,specialty,duration\nA,"Ear, nose",60\nB,Eye,60\n'
    blocks = 'day,minutes,specialty\nMon,60,"ear, nose"\nTue,60,"Eye, Skin"\nWed,60,any\n'
    assert [b.specialties for b in desk.load(patients, blocks).blocks] == [
        ("Ear, nose",),
        ("Eye", "Skin"),
        None,
    ]
    desk.load(patients, "day,minutes,specialty\nMon,60,Eye\n")
    assert "No block takes the specialty 'Ear, nose'" in desk.notes


def test_nights_without_wards_are_planned_with_a_note(desk):
    text = column("nights", 2, 1)
    assert desk.values("los", text) == [2, 1]
    assert "To count them, give --wards FILE." in desk.notes
    assert desk.values("los", text, columns={"los": ""}) == [0, 0]


def test_a_new_list_on_a_standing_json_set_up(desk, tmp_path):
    matrix = Turnover(matrix=((0, 1, 2), (3, 0, 4), (5, 6, 0)))
    orsched.save(instance(map(patient, "ABC"), turnover=matrix), source := tmp_path / "setup.json")
    week = desk.load("id,duration\nC,60\nA,60\n", None, source=source)
    assert week.turnover.matrix == ((0, 5), (2, 0)) and week.name == "test"
    assert "lacks the patients 'Z'" in desk.fault("id,duration\nZ,60\n", None, source=source)
    week = desk.load(
        "id,duration\nZ,60\n", "room,day,minutes\na,Mon,60\nB,Tue,60\n", source=source, turnover="5,9"
    )
    assert [room.id for room in week.rooms] == ["A", "B"]
    assert week.turnover == Turnover(same_surgeon=5, other_surgeon=9)


def test_a_typed_workbook(tmp_path):
    sheets = {
        "Waiting list": [["id", "specialty", "priority", "duration", "los"], ["A", "ENT", 2, 30, 1]],
        "SESSIONS": [["room", "day", "minutes"], [1, "Mon", 240]],
        "Wards": [["ward", "beds", "occupied"], ["ent", 4, "2, 1, 0, 0, 0, 0, 0"]],
        "Surgeons": [
            ["surgeon", "max hours", "away"],
            ["Lee", 6, "Thu-Fri; 2027-01-05 8:00-12:00; 2026-01-01"],
        ],
        "Settings": [["Start date", MONDAY], ["Priority", "class"], ["Weekend days", "Sun; 2027-01-06"]],
    }
    week = orsched.load(workbook(tmp_path / "week.xlsx", **sheets))
    assert (week.name, week.weekend_days, week.patients[0].worth(7)) == ("week", (6, 2), pytest.approx(4))
    assert (week.wards[0].id, week.wards[0].occupied) == (week.patients[0].specialty, (2, 1, 0, 0, 0, 0, 0))
    assert week.surgeons[0].max_minutes == 360
    assert week.surgeons[0].away == (
        Absence(day=3),
        Absence(day=4),
        Absence(day=1, start="08:00", end="12:00"),
    )
    sheets["Settings"].append(["Strat date", 1])
    with pytest.raises(orsched.InputError, match=r"sheet Settings, row 4, column A: .* mean 'start_date'"):
        orsched.load(workbook(tmp_path / "week.xlsx", **sheets))


def test_bad_options_are_all_named(desk):
    faults = desk.faults(days="many", turnover="1,2,3", columns={"duraton": "x"}, start_date="03/06/2020")
    assert [fault.split(":")[0] for fault in faults] == ["--column", "--days", "--turnover", "--start-date"]
