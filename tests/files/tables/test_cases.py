"""Small made-up lists, each with a trap that real ones have. The files are in cases/."""

import json

import pytest

import orsched
from builders import MONDAY
from cli_runner import command
from orsched import Pin
from orsched.model.notice import kinds_of
from places import CASES


def load(case, patients="p.csv", **options):
    files = {"patients": CASES / case / patients, "blocks": CASES / case / "b.csv"}
    return orsched.load_tables(**files, start_date=MONDAY, **options)


def question(case, **options):
    with pytest.raises(orsched.InputError) as error:
        load(case, **options)
    return {(fault.option, *fault.choices) for fault in error.value.faults}


def days(week):
    """The day of each patient who is planned."""
    plan = orsched.solve(week, effort=1)
    return {surgery.patient: block.day for block in plan.blocks for surgery in block.surgeries}


def values(week, field):
    return [getattr(patient, field) for patient in week.patients]


def noted(week, kind):
    return " ".join(note for note in week.notes if note.kind == kind)


def test_planned_minutes_go_before_actual_ones():
    week = load("actual-vs-planned")
    assert "beds are taken as unlimited" in noted(week, "assumption")
    assert (values(week, "duration"), values(week, "los")) == ([120, 90], [3, 2])
    assert "'Operatieduur' also fits" in noted(week, "ignored_column")


def test_a_confirmed_booking_is_kept():
    assert days(load("already-booked"))["BOOKED"] == 1


def test_a_long_case_is_offered_the_adjoining_sessions():
    assert "--join-sessions" in noted(load("am-pm"), "doubtful_data")
    assert days(load("am-pm", join_sessions=True)) == {"LONG": 0, "S1": 0}


def test_bad_rows_can_be_set_aside():
    assert question("bad-rows") == {("skip_bad_rows", "yes")}
    week = load("bad-rows", skip_bad_rows=True)
    assert values(week, "id") == ["A", "E"]
    assert [(each.id, each.kind) for each in week.set_aside] == [(id, "bad_row") for id in "BCD"]
    assert week.set_aside[2].reason == "row 5, column B (Minutes): is missing"


@pytest.mark.parametrize("case", ["bank-holiday", "bank-holiday-zero"])
def test_a_closed_monday_is_unused(case):
    week = load(case)
    assert ([block.day for block in week.blocks], {each.kind for each in week.set_aside}) == ([1], {"closed"})


def test_a_due_date_hurries_and_never_bars():
    week = load("due-date")
    assert (values(week, "due_day")[:2], set(values(week, "latest_day"))) == ([2, -20], {None})
    assert days(week) == {"DUEWED": 3, "OVERDUE": 3}


def test_the_template_s_surgeons_are_no_misspellings_of_each_other():
    template = CASES.with_name("samples") / "template-v1.xlsx"
    week = orsched.load_tables(template, patients=CASES / "false-surgeon-hint" / "export.csv")
    assert "Surgeon" not in " ".join(week.notes)


def test_hidden_rows_are_told_of_and_can_be_skipped():
    assert "hides 2 rows" in noted(load("filtered", "p.xlsx"), "hidden_rows")
    assert values(load("filtered", "p.xlsx", skip_hidden=True), "id") == ["C1"]


def test_name_birth_date_side_and_allergies_are_kept():
    assert values(load("names"), "details") == [
        {"name": "Patient One", "birth date": "1950-02-13", "side": "Left", "allergies": "Latex"},
        {"name": "Patient Two", "birth date": "1961-07-21", "side": "Right", "allergies": "None"},
    ]


def test_the_nhs_extract():
    assert question("nhs-extract") == {("default_durations",)}
    week = load("nhs-extract", default_durations={"W401": 120})
    assert [(p.id, p.specialty, p.procedure, p.urgency, p.pin) for p in week.patients] == [
        ("N1", "110", "W401", 1, None),
        ("N3", "110", "W401", 4, Pin(day=1)),
    ]
    assert [each.id for each in week.set_aside] == ["N2"]
    week = load("nhs-extract", default_durations=60, columns={"urgency": "Priority_Type_Code"})
    assert values(week, "urgency") == [2, 3]


def test_a_default_duration_by_specialty():
    week = load("no-duration")
    assert (values(week, "duration"), "GUESSED" in noted(week, "assumption")) == ([72, 143], True)
    assert question("no-duration", default_durations="Uro=45") == {("default_durations",)}
    assert values(load("no-duration", default_durations=["90", "uro=45"]), "duration") == [45, 90]


def test_sessions_with_no_change_over_name_the_option():
    assert "--between-blocks 30" in noted(load("no-turnover-between-sessions"), "assumption")
    assert load("no-turnover-between-sessions", between_blocks=30).usable_minutes == (210, 240)


def test_a_placeholder_date_is_no_wait():
    week = load("placeholder-date")
    assert (values(week, "waited"), days(week)) == ([22, None], {"URGENT": 0})
    assert "row 3" in noted(week, "doubtful_data")


def test_one_person_is_never_in_two_rooms():
    week = load("same-person")
    assert len(days(week)) == 1 and "Rows 2 and 3" in noted(week, "doubtful_data")


def test_seconds():
    assert values(load("seconds"), "duration") == [90, 120]
    assert values(load("seconds", "p2.csv"), "duration") == [15, 20, 60]


def test_a_session_takes_its_owner_s_patients():
    assert days(load("session-owner")) == {"A1": 3, "A2": 3, "B1": 0, "B2": 0}


def test_spaces_as_separators():
    assert values(load("space-separated"), "specialty") == ["Urology", "General Surgery"]


@pytest.mark.parametrize("columns", [{}, {"duration": "Surgery Finish"}])
def test_start_and_finish_give_a_duration(columns):
    week = load("start-end", columns=columns)
    assert [(p.id, p.duration, p.procedure) for p in week.patients] == [("A", 30, None), ("B", 60, None)]


def test_the_cancelled_are_set_aside_and_the_plan_says_so_once():
    folder = CASES / "status-cancelled"
    tables = "--patients", folder / "p.csv", "--blocks", folder / "b.csv", "--start-date", MONDAY
    run = command("run", *tables, "--effort", 1, "--json")
    plan = json.loads(run.out)
    assert [surgery["patient"] for surgery in plan["blocks"][0]["surgeries"]] == ["C3"]
    assert "Patients: 3 set aside for their status: C1, C2 and C4." in plan["warnings"]
    assert [run.err.count(warning) for warning in plan["warnings"]] == [1] * len(plan["warnings"])


def test_summary_cells_beside_the_table():
    week = load("summary-rows")
    assert values(week, "duration") == [60, 90] and "row 4" in noted(week, "assumption")


def test_a_listed_surgeon_who_matches_no_patient():
    week = orsched.load_tables(CASES / "surgeon-leave-spelling" / "wk", start_date=MONDAY)
    assert "'Abc' matches no patient" in noted(week, "doubtful_data") and "'Mr J Abc'" in week.notes[-1]


def test_a_total_beside_knife_time_is_asked_about():
    assert question("total-vs-knife") == {("columns", "duration=Durata Intervento", "duration=Durata Totale")}
    assert values(load("total-vs-knife", columns="duration=Durata Totale"), "duration") == [100, 130]


def test_two_surgeons_in_a_cell_are_both_held():
    week = load("two-surgeons")
    assert (week.patients[0].holds, len(days(week))) == (("S1", "S2"), 1)


def test_a_two_week_rota():
    assert question("two-week-rota") == {("rota_week", "1", "2")}
    assert days(load("two-week-rota", rota_week=1)) == {"G1": 0}
    assert days(load("two-week-rota", rota_week=2, days=14)) == {"U1": 1, "G1": 7}


def test_unavailable_days():
    assert days(load("unavailable"))["C1"] in (3, 4)


@pytest.mark.parametrize("out", ["week.json", "week.xlsx", "week"])
def test_convert_keeps_what_was_assumed_and_set_aside(tmp_path, out):
    week = load("status-cancelled")
    orsched.save(week, tmp_path / "in.json")
    assert command("convert", tmp_path / "in.json", "--out", tmp_path / out).code == 0
    read = orsched.load(tmp_path / out)
    kept = read.notes[: len(week.notes)]
    assert (read.set_aside, kept, kinds_of(kept)) == (
        week.set_aside,
        week.notes,
        kinds_of(week.notes),
    )
    renewed = orsched.load_tables(tmp_path / out, patients=CASES / "names" / "p.csv")
    assert renewed.set_aside == () and "class weight" not in " ".join(renewed.notes)
