"""Reading a log of past cases."""

import datetime

import openpyxl
import pytest

import orsched
from orsched.files.tables.log import sheet
from orsched.files.tables.log.reading import read_log
from past_cases import log_text, written


@pytest.mark.parametrize(
    ("header", "row", "minutes", "booked"),
    [
        ("Procedure,Duration", "hip,95", 95, None),
        ("Operation,Actual duration (s)", "hip,5700", 95, None),
        ("Specialty,Booked,Actual", "ortho,80,1:35", 95, 80),
        ("Intervento;Durata prevista;Durata effettiva (ore)", "anca;80;1,5", 90, 80),
        ("Eingriff;Geplante Dauer;Dauer", "Hüfte;80;95", 95, 80),
        ("Procedure,Knife to skin time,Theatre time", "hip,60,95", 95, None),
        ("Verrichting;Geplande duur (min);Werkelijke duur (min)", "CABG;80;95", 95, 80),
        ("Procedure,Sched Min,In OR,Out OR", "hip,80,2300,0035", 95, 80),
        ("Eingriff;Saal Einfahrt;Schnitt;Naht;Saal Ausfahrt", "Hüfte;23:00;23:20;00:20;00:35", 95, None),
        ("Procedure,In,Out", "hip,23:00,00:35", 95, None),
        (
            "Procedure,Scheduled start,Scheduled end,Actual start,Actual end",
            "hip,8:00,9:00,8:10,9:45",
            95,
            None,
        ),
        ("Procedure,Time in,Time out", "hip,2026-01-31T23:00:30Z,2026-02-01T00:35:00Z", 94.5, None),
        (
            "CPT code,Booked time (min),Wheels in,Start time,End time,Wheels out",
            "27130,80,1/3/22 11:00 AM,1/3/22 11:20 AM,1/3/22 12:20 PM,1/3/22 12:35 PM",
            95,
            80,
        ),
    ],
)
def test_the_real_minutes_are_told_from_the_booked(tmp_path, header, row, minutes, booked):
    log = read_log(written(tmp_path, f"{header}\n{row}\n"))
    assert log.minutes.tolist() == [minutes]
    assert (log.booked[0] if "booked" in log.columns else None) == booked


@pytest.mark.parametrize(
    ("header", "planned", "unplanned"),
    [
        ("Emergency", "0", "1"),
        ("Elective", "yes", "no"),
        ("Admission", "Elective", "Non-elective"),
        ("NCEPOD", "Elective", "Urgent"),
        ("Priority", "Urgent", "Emergency"),
        ("Status", "Elective", "Salvage"),
        ("Case class", "Scheduled", "Add-on"),
        ("Spoed/electief", "E", "S"),
        ("Elective or emergency", "EL", "EM"),
        ("Regime", "Elezione", "Urgenza"),
    ],
)
def test_emergencies_are_set_aside(tmp_path, header, planned, unplanned):
    path = written(tmp_path, f"Procedure,Minutes,{header}\nhip,90,{planned}\nhip,200,{unplanned}\n")
    assert read_log(path).set_aside == {"emergency": [3]}
    assert len(read_log(path, columns={"emergency": ""})) == 2


@pytest.mark.parametrize("long_bytes", [0, 10**6])
def test_bad_rows_are_counted_alike_in_short_and_long_files(tmp_path, monkeypatch, long_bytes):
    monkeypatch.setattr(sheet, "LONG_BYTES", long_bytes)
    header = "Case,Procedure,Minutes"
    rows = [
        "Theatre export",
        header,
        *(f"{k}, Hip ,{90 + k}" for k in range(5)),
        header,
        "",
        "5,HIP,0",
        "6,hip,-4",
    ]
    rows += ["7,hip,99999", "8,hip,1100", "9,hip,#N/A", "10,hip,left,90", "0,hip,90", "11,,50", "Total,,600"]
    log = read_log(written(tmp_path, "\r\n".join(rows)))
    assert log.minutes.tolist() == [90, 91, 92, 93, 94] and log.names["procedure"].labels[0] == "Hip"
    assert log.set_aside == {
        "not_positive": [10, 11],
        "absurd": [12, 13],
        "unreadable": [14, 15],
        "repeated": [16],
        "unnamed": [17],
    }


def test_a_workbook_gives_times_and_dates(tmp_path):
    book, enters = openpyxl.Workbook(), datetime.datetime(2026, 3, 2, 22, 25)
    book.active.append(["Procedure", "Wheels in", "Wheels out", "Length of stay"])
    book.active.append(["hip", enters, enters + datetime.timedelta(minutes=95), "2 days"])
    book.save(tmp_path / "log.xlsx")
    log = read_log(tmp_path / "log.xlsx")
    assert (log.minutes[0], log.days[0], log.nights[0]) == (95, enters.toordinal(), 2)


@pytest.mark.parametrize(
    ("text", "options", "kind", "says"),
    [
        ("Procedure,Booked minutes\nhip,90", {}, "missing_column", "really took"),
        ("Room,Minutes\nA,90", {}, "missing_column", "procedure or the specialty"),
        ("Procedure,Duration\nhip,1.5", {}, "ambiguous", "--log-unit"),
        ("Procedure,Duration,Minutes\nhip,90,80", {}, "ambiguous", "--log-column actual="),
        ("Procedure,Minutes\nhip,0", {}, "missing", "1 of zero or negative length"),
        ("Procedure,Minutes\n", {}, "missing", "no case"),
        ("Procedure,Minutes\nhip,90", {"columns": "actual=Took"}, "missing_column", "'Took'"),
        ("Procedure,Minutes\nhip,90", {"columns": "acutal=Minutes"}, "unknown_field", "actual"),
        ("Procedure,Minutes\nhip,90", {"duration_unit": "furlongs"}, "bad_value", "--log-unit"),
    ],
)
def test_an_unusable_log_is_refused_with_its_cause(tmp_path, text, options, kind, says):
    with pytest.raises(orsched.InputError) as refusal:
        orsched.load_history(written(tmp_path, text), **options)
    assert [fault.kind for fault in refusal.value.faults] == [kind] and says in str(refusal.value)


def test_options_name_the_columns_and_the_unit(tmp_path):
    path = written(tmp_path, "What,Took\nhip,1.5\n")
    assert read_log(path, columns=["procedure=What", "actual=Took"], duration_unit="hours").minutes == [90]


def test_the_account_names_rows_and_no_patient(tmp_path):
    lines = []
    orsched.load_history(
        written(tmp_path, log_text(20) + "secret,ortho,hip,Slow,100,0,1"), on_note=lines.append
    )
    assert "1 of zero or negative length: row 22" in lines[2] and "secret" not in "".join(lines)


def test_unknown_is_no_name_and_hides_no_column(tmp_path):
    rows = "CABG;Onbekend;90;Nee;1;6", "Onbekend;A;90;Nee;1;Onbekend", "AVR;A;90;Ja;1;Onbekend"
    header = "Operatietype;Chirurg;Operatieduur;Spoed;Nachten IC;Nachten ziekenhuis"
    log = read_log(written(tmp_path, "\n".join((header, *rows, "AVR;A;80;Onbekend;1;7"))))
    assert log.set_aside == {"emergency": [4], "unnamed": [3]}
    assert (log.names["surgeon"].labels, log.nights.tolist()) == (("A",), [6, 7])


def test_emergency_codes_that_are_not_understood_are_named(tmp_path):
    log = read_log(written(tmp_path, "Procedure,Minutes,Elective/Emergency\nhip,90,E\nhip,200,X\n"))
    assert len(log) == 2 and "'Elective/Emergency' are not understood" in log.notes[0]


def test_a_combined_procedure_is_the_same_in_any_order(tmp_path):
    names = read_log(written(tmp_path, "Procedure,Minutes\nCABG + AVR,90\nAVR+CABG,95\n")).names["procedure"]
    assert (names.counts().tolist(), names.code("avr + cabg")) == ([2], 0)
