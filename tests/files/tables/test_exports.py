"""Lists as hospitals export them: columns that nothing reads, cells that say nothing, and odd ids."""

import re
import shlex

import pytest

import orsched
from builders import MONDAY
from cli_runner import command
from orsched import Pin
from orsched.report.commands import without_commands
from places import CASES
from spreadsheets import table


def load(case, patients="p.csv", **options):
    files = {"patients": CASES / case / patients, "blocks": CASES / case / "b.csv"}
    return orsched.load_tables(**files, start_date=MONDAY, **options)


def values(week, field):
    return [getattr(patient, field) for patient in week.patients]


def unread(week):
    return [note for note in week.notes if note.startswith("Patients: Not read")]


@pytest.mark.parametrize(("file", "need"), [("p.csv", "Anaesthetist"), ("p2.csv", "Robot")])
def test_a_person_or_thing_that_is_needed_has_its_option(file, need):
    (note,) = unread(load("anaesthetist-column", file))
    assert f"--column needs={need}." in note
    assert without_commands(note).endswith(f"{need!r}. Check the plan against it.")
    week = load("anaesthetist-column", file, columns=f"needs={need}")
    assert not unread(week) and orsched.solve(week, effort=1).metrics.scheduled == 1


@pytest.mark.parametrize(
    "cells",
    [("Y", "N", "N"), ("1", "0", ""), ("2027-01-04", "", ""), ("Van Elm", "Van Elm", "Van Elm")],
    ids=["flags", "digits", "few dates", "names"],
)
def test_every_option_of_a_note_can_be_pasted_and_settles_it(desk, cells):
    (note,) = unread(desk.load(table("Xy z", *cells)))
    options = re.findall(r'(--[a-z]+ (?:"[^"]*"|\S+))\.', note)
    assert {"--skip", "--column", "--detail", "--ignore"} == {option.split()[0] for option in options}
    files = "--patients", desk.folder / "patients.csv", "--blocks", desk.folder / "blocks.csv"
    for option in options:
        result = command("convert", *files, *shlex.split(option), "--out", desk.folder / "out.json")
        assert (option, result.code, "Not read" in result.err) == (option, 0, False)


def test_several_columns_can_each_give_a_need(desk):
    text, told = table("Equipment\tGasman\tRobot", "Laser\tElm\tyes", "\tElm\tno"), {}
    desk.load(text, on_unread=lambda _, header, answers: told.update({header: next(iter(answers.values()))}))
    assert told == {"Robot": ("columns", "needs2=Robot"), "Gasman": ("columns", "needs3=Gasman")}
    wanted = [("Laser", "Robot", "Elm"), ("Elm",)]
    for columns in [value for _, value in told.values()], ["needs=Equipment", "needs=Robot", "needs=Gasman"]:
        assert list(map(set, desk.values("needs", text, columns=columns))) == list(map(set, wanted))


def test_a_wide_export_gets_a_few_notes_and_a_column_can_be_ignored_for_good(desk):
    text = table("\t".join(f"Q{k}" for k in range(9)) + "\tCancelled", "\t".join("Y" * 10))
    settings = desk.file("settings.csv", "Setting,Value\nIgnore,Q0; cancelled; Gone\n")
    *first, rest = unread(week := desk.load(text, settings=settings, ignore="Q1"))
    assert (len(first), len(week.patients)) == (4, 1) and "plan: 'Q6', 'Q7', 'Q8'." in rest


def test_a_star_sets_aside_every_row_that_has_anything(desk):
    assert desk.values("id", table("Note 7", "x", "", "n/a"), skip="Note 7=*") == ["P1", "P2"]
    assert desk.values("id", table("Note 7", "x", "*"), skip="Note 7=*") == ["P0"]


@pytest.mark.parametrize(("file", "waited"), [("p.csv", 296), ("p2.csv", 296), ("p3.csv", None)])
def test_whoever_has_left_the_list_is_set_aside(file, waited):
    week = load("left-the-list", file)
    assert (values(week, "id"), values(week, "waited"), week.set_aside[0].id) == (["WAITS"], [waited], "GONE")
    assert file != "p2.csv" or week.patients[0].details == {"name": "Paciente, Uno"}


@pytest.mark.parametrize(
    ("header", "gone", "waits"),
    [
        ("Do not book", "Y", "N"),
        ("Don't schedule", "x", ""),
        ("Ready", "No", "Yes"),
        ("Ready", "Not ready", "Ready"),
        ("Not ready for care", "1", "0"),
        ("Medically fit?", "false", "true"),
        ("OK to book", "N", ""),
        ("Patient available", "No", "Yes"),
        ("Already treated", "Yes", ""),
        ("Date off list", "2026-11-20", ""),
        ("ON_HOLD_FLAG", "Y", "N"),
        ("Date removed from list", "2026-11-20", ""),
        ("Date of death", "2026-11-20", "01/01/1900"),
        ("DT_SAIDA", "20/11/2026", ""),
        ("Not available", "Y", "N"),
        ("Reason for removal", "Deceased", ""),
    ],
)
def test_a_header_that_plainly_bars_a_patient_is_obeyed(desk, header, gone, waits):
    assert desk.values("id", table(header, gone, waits)) == ["P1"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Implant removal", "YN"),
        ("Cancellation list", "YN"),
        ("Previously cancelled", "YN"),
        ("Notes ready", "NY"),
        ("Implant available", "NY"),
        ("Do not resuscitate", "YN"),
        ("Left", "YN"),
        ("Do not call", "YN"),
        ("Do not book on", ("2027-01-05", "")),
        ("Fit until", ("2026-11-20", "")),
        ("Booked before", ("2026-11-20", "")),
        ("Cancellation reason", ("Unwell", "")),
        ("Salida", ("2026-11-20", "2026-11-21")),
    ],
)
def test_a_header_that_only_resembles_one_bars_nobody(desk, header, cells):
    week = desk.load(table(header, *cells))
    assert len(week.patients) == 2 and repr(header) in unread(week)[0]


@pytest.mark.parametrize(
    ("header", "field", "value"),
    [
        ("Do not book before", "earliest_day", 2),
        ("Ready for care from", "earliest_day", 2),
        ("Don't schedule after", "latest_day", 2),
        ("Not fit until", "unavailable", (0, 1, 2)),
        ("Hold from", "unavailable", (2, 3, 4, 5, 6)),
    ],
)
def test_a_bar_with_a_date_holds_on_its_side_of_it(desk, header, field, value):
    week = desk.load(table(header, "2027-01-06", ""))
    assert values(week, field) == [value, () if field == "unavailable" else None] and not unread(week)


def test_an_unknown_reason_for_removal_is_a_question(desk):
    text = table("Removal reason", "Moved away", "")
    assert desk.question(text).option == "statuses"
    assert desk.values("id", text, statuses="Moved away=skip") == ["P1"]


def test_outpatients_of_the_nhs_extract_are_set_aside():
    assert values(load("nhs-outpatient-rows", default_durations=60), "id") == ["THEATRE"]
    assert len(load("nhs-outpatient-rows", default_durations=60, statuses="ORTT=plan").patients) == 2


@pytest.mark.parametrize("skip", [False, True])
def test_an_unknown_stay_or_class_costs_no_patient(desk, skip):
    assert values(load("nhs-blank-priority", default_durations=60, skip_bad_rows=skip), "urgency") == [4, 1]
    week = load("unknown-stay", skip_bad_rows=skip)
    assert values(week, "los") == [2, 0] and any("is taken as empty: row 3" in note for note in week.notes)
    text = table("Urgency", "2", "", "?", "Unknown")
    assert desk.values("priority", text, skip_bad_rows=skip, day_costs=False) == [4, 1, 1, 1]
    assert "scored as the least urgent; check that they are: row 3, 4, 5" in desk.notes


def test_skipping_bad_rows_keeps_a_patient_whose_stay_class_or_score_cannot_be_read(desk):
    text = table("Urgency\tLOS", "1\t2-3", "later\t0", "2\t0")
    assert len(desk.faults(text)) == 2
    assert desk.values("urgency", text, skip_bad_rows=True) == [1, None, 2]
    assert desk.values("priority", table("Score", 70, "", 50), skip_bad_rows=True) == [70, 50, 50]
    assert "--class-weights" in desk.faults(table("Urgency", "red", "green"), skip_bad_rows=True)[0]


def test_skipping_bad_rows_fills_a_specialty_or_ward_on_which_the_other_rows_agree(tmp_path):
    texts = {
        "patients": """id,Specialty,Surgeon,Procedure,Duration,LOS,Ward
            A,Urology,Ash,TURP,60,1,East
            B,General,Elm,Hernia,60,1,East
            C,General,Elm,Biopsy,60,1,West
            D,Urology,Elm,Biopsy,60,0,
            by surgeon,,Ash,Biopsy,60,1,
            by procedure,,Elm,Hernia,60,1,West
            either specialty,,Elm,Biopsy,60,0,
            either ward,General,Elm,Hernia,60,1,""",
        "blocks": "Day,Theatre,Start,End\nMonday,T1,08:00,16:00",
        "wards": "Ward,Beds\nEast,5\nWest,5",
    }
    files = {name: tmp_path / f"{name}.csv" for name in texts}
    for name, file in files.items():
        file.write_text(texts[name])
    with pytest.raises(orsched.InputError, match=r"row 6, column B \(Specialty\): is missing"):
        orsched.load_tables(**files, start_date=MONDAY)
    week = orsched.load_tables(**files, start_date=MONDAY, skip_bad_rows=True)
    assert [(p.id, p.specialty, p.ward) for p in week.patients[3:]] == [
        ("D", "Urology", None),
        ("by surgeon", "Urology", "East"),
        ("by procedure", "General", "West"),
    ]
    assert [entry.id for entry in week.set_aside] == ["either specialty", "either ward"]
    for ending in "surgeon: row 6.", "procedure: row 7.", "specialty: row 6.":
        assert any(note.endswith(f"all others with the same {ending}") for note in week.notes)


def test_values_that_cannot_be_so_are_a_question(desk):
    stays = table("Length of stay", 24, 48, 48, 72, 96)
    assert desk.question(stays).choices == ("los=Length of stay", "los=")
    assert desk.values("los", stays, columns="los=Length of stay")[1] == 48
    assert desk.question("id,Duration (hours)\nA,90\n").option == "duration_unit"


@pytest.mark.parametrize("file", ["p.csv", "p2.csv"])
def test_hours_and_minutes_are_added(file):
    assert values(load("hours-and-minutes", file), "duration") == [150, 45, 255]


def test_hours_that_restate_the_minutes_are_not_added(desk):
    assert desk.values("duration", "id,Duration (h),Duration (m)\nA,2,\nB,,45\n") == [120, 45]
    assert desk.values("duration", "id,Hours,Minutes\nA,2,120\nB,1,60\n") == [120, 60]
    assert desk.load(blocks="day,Hours,Minutes\nMon,3,30\n").blocks[0].minutes == 210


def test_a_time_of_day_may_be_in_two_columns(desk):
    rota = "Day,Start hour,Start minute,End hour,End minute\nMon,8,30,12,45\nTue,{},15,17,\n"
    blocks = desk.load(blocks=rota.format(9)).blocks
    assert [(block.start, block.minutes) for block in blocks] == [("08:30", 255), ("09:15", 465)]
    assert "row 3, column C" in desk.fault("id,Minutes\nA,60\n", rota.format(""))


def test_a_date_goes_before_its_weekday(desk):
    week = load("day-beside-date")
    assert (values(week, "pin"), values(week, "earliest_day")) == ([Pin(day=1), None, None], [None, 16, None])
    assert not unread(week) and unread(desk.load(table("Status\tDay\tDate", "Booked\tFriday\t2027-01-04")))


@pytest.mark.parametrize("file", ["p.csv", "p2.csv"])
def test_an_identifier_goes_before_a_name(file):
    assert values(load("name-as-id", file), "id") == ["X1", "X2"]


def test_no_other_number_takes_the_place_of_a_name_or_an_id(desk):
    assert desk.values("id", "Identifier,Minutes\nX1,60\n") == ["X1"]
    assert desk.values("id", "Patient,Minutes,Phone number,Bed no,WL no\nAnn,60,0123,4,W7\n") == ["W7"]
    assert desk.values("id", "Name,Minutes,UR\nAnn,60,1001\nAnn,60,1002\n") == ["1001", "1002"]
    assert desk.values("id", "id,Minutes,WL no\nAnn,60,W7\n") == ["Ann"]


def test_a_hospital_number_that_repeats_is_one_person_with_two_cases(desk):
    text = "MRN,Minutes,Procedure\nH1,60,Hip\nH2,60,Hip\nH1,90,Knee\n"
    assert desk.values("id", text) == ["H1 (Hip)", "H2", "H1 (Knee)"]
    assert desk.values("person", text) == ["H1", None, "H1"]
    assert "duplicate id 'H2'" in desk.fault(text + "H2,60,Hip\n")
    assert "duplicate id 'H1'" in desk.fault(text.replace("MRN", "Case ID"))


def test_a_first_row_that_is_a_patient_is_no_header(desk):
    assert values(load("no-header-row", columns=["id=A", "duration=C"]), "id") == ["R101", "R102", "R103"]
    asked = desk.question("My list\nR1,Surgery,120\nR2,Ward,90\n")
    assert "no row looks like a header" in asked.cause and "duration=C" in asked.choices
    for days in "Mon,Tue", "1,2":
        assert (
            desk.load(surgeons=desk.file("s.csv", f"Surgeon,{days}\nLee,240,240\n")).surgeons[0].id == "Lee"
        )


def test_a_surgeons_limits_by_day_and_by_week(desk):
    surgeons = CASES / "surgeon-limits-unflagged" / "s.csv"
    week = load("surgeon-limits-unflagged", surgeons=surgeons)
    notes = " ".join(week.notes)
    assert [surgeon.id for surgeon in week.surgeons] == ["Pine", "Oak"]
    options = "surgeons.max_minutes=Tmaxd", "surgeons.max_weekly_minutes=Tmaxw"
    assert all(f"--column {option}" in notes for option in options)
    pine = load("surgeon-limits-unflagged", surgeons=surgeons, columns=options).surgeons[0]
    assert (pine.max_minutes, pine.max_weekly_minutes) == (240, 1200)
    for header in "Max hours (day),Max hours (week)", "Hours per day,Weekly hours":
        (own,) = desk.load(surgeons=desk.file("s.csv", f"Surgeon,{header}\nLee,4,10\n")).surgeons
        assert (own.max_minutes, own.max_weekly_minutes) == (240, 600)
    (own,) = desk.load(surgeons=desk.file("s.csv", "Surgeon,Mon,Tue,Max hours Fri\nLee,240,0,3\n")).surgeons
    assert own.max_minutes == (240, 0, 1440, 1440, 180, 1440, 1440)


@pytest.mark.parametrize(
    ("header", "field", "cell", "minutes"),
    [("Max per day", "max_minutes", "7.5", 450), ("Weekly limit", "max_weekly_minutes", "30", 1800)],
)
def test_a_limit_that_is_too_low_for_minutes_is_a_question(desk, header, field, cell, minutes):
    def limit(text, **options):
        return getattr(desk.load(surgeons=desk.file("s.csv", text), **options).surgeons[0], field)

    text = f"Surgeon,{header}\nLee,{cell}\n"
    hours, none = desk.question(surgeons=desk.file("s.csv", text)).choices
    assert limit(text, columns=hours) == minutes and "is read as hours" in desk.notes
    assert limit(text, columns=none) is None and repr(header) in desk.notes
    assert limit(f"Surgeon,{header}\nLee,240\n") == 240
    assert limit(f"Surgeon,{header} (min)\nLee,20\n") == 20


@pytest.mark.parametrize(
    ("form", "cells"),
    [("hhmm", "0130 45 1005 2:00"), ("h.mm", "1.3 0.45 10.05 2"), ("HH.MM", "01.30 .45 10.05 2.00")],
)
def test_a_header_that_spells_hours_and_minutes_is_obeyed(desk, form, cells):
    rows = "".join(f"P{k},{cell}\n" for k, cell in enumerate(cells.split()))
    assert desk.values("duration", f"id,Duration ({form})\n{rows}") == [90, 45, 605, 120]
    rota = f"Day,Length ({form})\nMon,{cells.split()[2]}\n"
    assert desk.load("id,Minutes\nA,60\n", rota).blocks[0].minutes == 605
    assert "row 2" in desk.fault(f"id,Duration ({form})\nA,1.75\n")


@pytest.mark.parametrize(
    ("cells", "unit", "minutes"),
    [(("1.5", "2"), "hours", [90, 120]), (("3600", "5400"), "seconds", [60, 90])],
)
def test_durations_that_belie_their_header_are_a_question(desk, cells, unit, minutes):
    patients = "id,Minutes\nA,{}\nB,{}\n".format(*cells)
    assert desk.question(patients).option == "duration_unit"
    assert desk.values("duration", patients, duration_unit=unit) == minutes
