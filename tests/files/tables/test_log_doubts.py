"""A log gets a list's care, and never teaches nonsense."""

import pytest

import orsched
from cli_runner import command
from orsched.files.tables.log import sheet
from orsched.files.tables.log.reading import read_log
from past_cases import written
from places import CASES


def question(path, **options):
    with pytest.raises(orsched.InputError) as refusal:
        read_log(path, **options)
    (fault,) = refusal.value.faults
    return fault


def log(tmp_path, header, *rows):
    return written(tmp_path, f"Procedure,{header}\n" + "".join(f"hip,{row}\n" for row in rows))


def test_seconds_are_not_read_as_clock_times():
    folder = CASES / "log-seconds-as-clock"
    asked = question(folder / "log.csv")
    assert asked.option == "log_duration_unit" and "28 of 40" in asked.cause
    history = orsched.load_history(folder / "log.csv", duration_unit="seconds")
    (patient,) = orsched.load_tables(
        patients=folder / "p.csv", blocks=folder / "b.csv", history=history
    ).patients
    assert len(history) == 40 and 110 < patient.duration < 130


@pytest.mark.parametrize(
    ("rows", "unit", "minutes"),
    [
        (["0,1930", "0,2040"], "seconds", 34),  # each could be a clock time
        (["-300,5100", "-60,7140"], "seconds", 120),
        (["1767261600,1767265200", "1767361600,1767368800"], "seconds", 120),
        (["480,575", "590,680"], "minutes", 90),
    ],
)
def test_other_counts_of_time_need_their_unit(tmp_path, rows, unit, minutes):
    path = log(tmp_path, "Start,End", *rows)
    assert question(path).option == "log_duration_unit"
    assert read_log(path, duration_unit=unit).minutes[-1] == minutes


def test_much_that_is_unreadable_is_a_question_but_untimed_cases_are_not(tmp_path):
    path = log(tmp_path, "Time in,Time out", *["08:00,09:00"] * 25, *["08:00,late"] * 10)
    assert (question(path).option, len(read_log(path, skip_bad_rows=True))) == ("log_skip_bad_rows", 25)
    assert "row 27, 28" in question(path).cause
    assert len(read_log(log(tmp_path, "Time in,Time out", "08:00,09:00", *["08:00,", "n/a,"] * 9))) == 1
    assert "typically take 900" in question(log(tmp_path, "Time in,Time out", "17:00,08:00")).cause
    assert question(log(tmp_path, "Duration (min)", 5400, 7200, 900)).option == "log_duration_unit"


def test_stays_that_cannot_be_so_are_a_question(tmp_path):
    path = log(tmp_path, "Minutes,LOS", *["90,72"] * 10)
    without, anyway = question(path).choices
    assert "nights" not in read_log(path, columns=without).columns
    assert read_log(path, columns=anyway).nights[0] == 72


@pytest.mark.parametrize("long_bytes", [0, 10**6])
def test_cancelled_cases_are_set_aside(monkeypatch, long_bytes):
    monkeypatch.setattr(sheet, "LONG_BYTES", long_bytes)
    assert read_log(CASES / "log-cancelled" / "log.csv").set_aside == {"not_done": [2, 6, 10, 14, 18]}


@pytest.mark.parametrize(
    ("header", "done", "other", "kept"),
    [
        ("Case status", "Completed", "Abandoned", 1),
        ("Stato", "Eseguito", "Annullato", 1),
        ("Cancelled", "N", "Y", 1),
        ("Abandoned", "N", "Y", 1),
        ("Result", "Done", "Aborted", 1),
        ("Date cancelled", "", "2026-03-01", 1),
        ("Outcome", "Home", "Died", 2),
        ("Deceased", "N", "Y", 2),
    ],
)
def test_a_status_says_whether_a_case_took_place(tmp_path, header, done, other, kept):
    assert len(read_log(log(tmp_path, f"Minutes,{header}", f"90,{done}", f"80,{other}"))) == kept


def test_an_unknown_status_is_asked_about(tmp_path):
    path = log(tmp_path, "Minutes,Status", "90,Done", "80,Z9", "70,Unknown")
    assert [len(read_log(path, statuses=answer)) for answer in question(path).choices] == [3, 2]
    assert len(read_log(path, ignore="Status")) == 3


@pytest.mark.parametrize("file", ["log.csv", "log2.csv"])
def test_unscheduled_cases_are_set_aside(file):
    read = read_log(CASES / "log-unscheduled" / file)
    assert (read.set_aside, read.notes) == ({"emergency": [2, 6, 10, 14, 18]}, ())


def test_a_short_code_alone_makes_no_emergency(tmp_path):
    assert len(read_log(log(tmp_path, "Minutes,Team", "90,PLA", "80,TRA", "70,ENT"))) == 3


def test_a_column_of_kinds_of_case_has_its_remedy(tmp_path):
    path = log(tmp_path, "Minutes,Readmitted as emergency", "90,N", "80,N", "70,Y")
    assert '--log-skip "Readmitted as emergency=Y"' in read_log(path).notes[0]
    read = read_log(path, skip="Readmitted as emergency=Y")
    assert (read.set_aside, read.notes) == ({"filtered": [4]}, ())
    sparse = log(tmp_path, "Minutes,Cancellation reason", "90,", "80,No bed", "70,Unwell")
    assert '--log-skip "Cancellation reason=*"' in read_log(sparse).notes[0]
    assert len(read_log(sparse, skip="Cancellation reason=*")) == 1
    path = log(tmp_path, "Minutes,Readmitted as emergency", "90,N", "80,N", "70,Y")
    assert read_log(path, ignore=["Readmitted as emergency"]).notes == ()


def test_room_time_the_date_and_the_stay_are_found_and_the_rest_is_listed():
    read = read_log(path := CASES / "log-unread-columns" / "log.csv")
    assert (read.minutes[0], read.nights[0], read.days[1] - read.days[0]) == (82, 2, 1)
    assert "Ignored: 'Anaesthetic Finish'." in command("history", path, "--weeks=0").err


def test_columns_with_no_header_can_be_named(tmp_path):
    assert read_log(CASES / "log-blank-header" / "log.csv", columns="actual=B").minutes.tolist() == [
        *range(60, 80)
    ]
    for text, column in (
        (",Duration\nhip,90\nhip,80\n", "procedure=A"),
        ("Procedure,\nhip,90\nhip,80\n", "actual=B"),
    ):
        assert read_log(written(tmp_path, text), columns=column).minutes.tolist() == [90, 80]
    bare = written(tmp_path, "hip,08:00,09:30,2\nhip,08:00,09:00,3\n")
    assert "actual=B" in question(bare).choices
    read = read_log(bare, columns=["procedure=A", "started=B", "finished=C", "nights=D"])
    assert (read.minutes.tolist(), read.nights.tolist()) == ([90, 60], [2, 3])


def test_hours_beside_minutes_and_offsets_from_utc_count(tmp_path):
    assert read_log(log(tmp_path, "Actual hours,Actual minutes", "2,30", ",45")).minutes.tolist() == [150, 45]
    times = "2026-03-01T08:00:00-07:00,2026-03-01T16:30:00Z"
    assert read_log(log(tmp_path, "Time in,Time out", times)).minutes.tolist() == [90]


@pytest.mark.parametrize(("form", "rows"), [("hhmm", ["0130", "0045"]), ("h.mm", ["1.30", "0.45"])])
def test_a_header_that_spells_hours_and_minutes_is_obeyed(tmp_path, form, rows):
    assert read_log(log(tmp_path, f"Duration ({form})", *rows)).minutes.tolist() == [90, 45]
