import datetime
import json
import math
import os

import pytest

import orsched
from builders import instance, patient
from documents import INSTANCE_FILE, MISSING, ODD_VALUES, RULES_FILE, document, faults, paths
from orsched import Absence, Defaults, InputError, Patient, Pin, Resource, Ward
from orsched.files import json_text
from orsched.files.instance_json import instance_to_dict
from random_weeks import random_week


def faults_with(edits):
    return faults(orsched.load, document(INSTANCE_FILE, edits))


def test_the_version_1_sample_opens():
    week = orsched.load(INSTANCE_FILE)
    assert (week.name, week.start_date, week.weekend_days) == (
        "Frozen sample",
        datetime.date(2027, 1, 4),
        (2, 5, 6),
    )
    assert week.wards[0] == Ward(
        id="Ortopedia", beds=(3,) * 5 + (2, 2), weekend_beds=1, occupied=(1, 1) + (0,) * 5
    )
    assert week.surgeons[0].away == (Absence(day=4), Absence(day=1, start="13:00", end="17:00"))
    assert week.patients[1] == Patient(id="008", specialty="general", priority=2, duration=60, surgeon="S2")
    assert instance_to_dict(week) == document(INSTANCE_FILE)


def test_defaults(tmp_path):
    path = tmp_path / "week 12.json"
    left_out = dict.fromkeys(["name", "days", "weekend_days", "surgeons"], MISSING)
    path.write_text(json.dumps(document(INSTANCE_FILE, {**left_out, "patients.0.room": None})))
    week = orsched.load(path)
    assert (week.name, week.days, week.surgeons, week.patients[0].room) == ("week 12", 7, (), None)
    assert [day for day in range(7) if week.is_weekend(day)] == [5, 6]
    assert week.patient("009").ward_id == "general"


def test_a_file_name_that_is_not_unicode_still_names_the_instance(tmp_path):
    path = tmp_path / os.fsdecode(b"settimana\xe0.json")
    path.write_text(json.dumps(document(INSTANCE_FILE, {"name": MISSING})))
    assert orsched.load(path).name == "settimana?"


@pytest.mark.parametrize("seed", range(12))
def test_round_trip(seed, tmp_path):
    week = random_week(seed, mandatory=0.3)
    orsched.save(week, tmp_path / "week.json")
    assert orsched.load(tmp_path / "week.json") == week


@pytest.mark.parametrize("diagonal", [None, math.inf, -1, "-"])
def test_the_diagonal_is_ignored(diagonal, tmp_path):
    matrix = [[diagonal if a == b else 20 + a for b in range(4)] for a in range(4)]
    week = orsched.load(document(INSTANCE_FILE, {"turnover": {"matrix": matrix}}))
    orsched.save(week, tmp_path / "week.json")
    assert week.least_turnover == orsched.load(tmp_path / "week.json").least_turnover == 20


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_files_as_windows_saves_them(encoding, tmp_path):
    text = INSTANCE_FILE.read_text(encoding="utf-8").replace("\n", "\r\n").replace(": 93", ": 93.0")
    (tmp_path / "week.json").write_bytes(text.encode(encoding))
    assert orsched.load(tmp_path / "week.json") == orsched.load(INSTANCE_FILE)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "the file is empty"),
        (b'{\n"a": 1,\n}', "not valid JSON"),
        (b"id,priority\n", "line 1, column 1: not valid JSON"),
        (b'{\n"name": "\xe0"}', "line 2: not valid JSON: the text is not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 5000, "enormous number"),
        (b"[]", "must hold a JSON object"),
        (b'{"id": "p1", "los": 1, "los": 2}', "the entry with id 'p1': the field 'los' is given twice"),
    ],
    ids=range(8),
)
def test_not_json(content, words, tmp_path):
    path = tmp_path / "week.json"
    path.write_bytes(content)
    [fault] = faults(orsched.load, path)
    assert fault.startswith(f"{path}: ")
    assert words in fault


def test_a_missing_file(tmp_path):
    [fault] = faults(orsched.load, tmp_path / "none.json")
    assert "none.json" in fault


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("format", "orsched-schedule", "format: must be 'orsched-instance'"),
        ("version", 2, "version: version 2 is newer"),
        ("version", MISSING, "version: must be 1, but is missing"),
        ("start_date", MISSING, "start_date: is missing"),
        ("start_date", "04/01/2027", "start_date: must be a date"),
        ("days", 367, "days: must be a whole number from 1 to 366"),
        ("weekend_days", [7], "weekend_days: item 0 must be a whole number from 0 to 6"),
        ("patients", MISSING, "patients: is missing"),
        ("patients.1", "008", "patients[1]: must be a patient object"),
        ("patients.1.duration", MISSING, "patients[1].duration: is missing"),
        ("patients.1.mandatroy", True, "patients[1].mandatroy: unknown field; did you mean 'mandatory'?"),
        ("patients.1.id", "007", "patients[1].id: duplicate id '007'"),
        ("patients.1.id", 8, "patients[1].id: must be text"),
        ("patients.1.priority", -1, "patients[1].priority: must be a number"),
        ("patients.1.priority", math.nan, "patients[1].priority: must be a number"),
        ("patients.1.priority", math.inf, "patients[1].priority: must be a number"),
        ("patients.1.priority", True, "patients[1].priority: must be a number"),
        ("patients.1.duration", 0, "patients[1].duration: must be a whole number from 1"),
        ("patients.1.duration", 60.5, "patients[1].duration: must be a whole number"),
        ("patients.1.los", -1, "patients[1].los: must be a whole number"),
        ("patients.1.mandatory", "no", "patients[1].mandatory: must be true or false"),
        ("patients.0.ward", "Ortopedie", "patients[0].ward: unknown ward 'Ortopedie'; did you mean"),
        ("patients.3.los", 1, "patients[3].ward: unknown ward 'hip' (the patient stays a night"),
        ("patients.0.room", "C", "patients[0].room: unknown room 'C'"),
        ("patients.0.earliest_day", 2, "patients[0].latest_day: day 1 is before the earliest day"),
        ("blocks.0.room", "C", "blocks[0].room: unknown room 'C'"),
        ("blocks.0.day", 7, "blocks[0].day: must be a whole number from 0 to 6"),
        ("blocks.0.start", "8am", "blocks[0].start: must be a time"),
        ("blocks.0", {"room": "B", "day": 5, "start": "01:29", "minutes": 9}, "blocks[0].start: overlaps"),
        ("rooms.1.specialties", "hip", "rooms[1].specialties: must be a list"),
        ("wards.0.beds", [1, 2], "wards[0].beds: needs one number, or one for each of the 7 days"),
        ("surgeons.1.id", "S1", "surgeons[1].id: duplicate id"),
        ("surgeons.0.away.1.end", "13:00", "surgeons[0].away[1].end: 13:00 is not after"),
        ("turnover.other_surgeon", MISSING, "turnover.other_surgeon: is missing"),
        ("turnover.matrix", [[0] * 4] * 4, "turnover: give either"),
        ("turnover", {"matrix": [[0] * 4] * 3}, "turnover.matrix: needs a row for each of the 4 patients"),
        ("turnover", {"matrix": [[0] * 4] * 3 + [[0]]}, "turnover.matrix[3]: needs a number for each"),
        ("turnover", {"matrix": [[0] * 4] * 3 + [[0, -5, 0, 0]]}, "turnover.matrix[3][1]: must be a whole"),
    ],
)
def test_one_fault_with_its_place(path, value, expected):
    [fault] = faults_with({path: value})
    assert fault.startswith(expected)


def test_the_sample_with_a_hospitals_own_rules_opens():
    week = orsched.load(RULES_FILE)
    first = week.patients[0]
    assert (first.nights_before, first.icu_nights, first.icu_ward, first.person) == (1, 2, "HDU", "H1")
    assert (first.needs, first.unavailable, first.order) == (("robot", "S2"), (2, 9), "early")
    assert (first.urgency, first.waited, first.due_day, first.details) == (1, 40, -3, {"Side": "Left"})
    assert first.pin == Pin(day=1, room="A", start="08:00")
    assert (week.blocks[0].surgeons, week.blocks[0].max_cases, week.turnover.between_blocks) == (
        ("S1",),
        3,
        20,
    )
    assert week.resources == (Resource(id="robot", count=1), Resource(id="set", count=(2, 1, 0), per="day"))
    assert week.defaults == Defaults(
        policy="open", extra_weekend_beds={"hip": (0, 1, 1)}, min_utilization="10%", urgent_first=1
    )
    assert instance_to_dict(week) == document(RULES_FILE)


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("patients.0.nights_before", -1, "patients[0].nights_before: must be a whole number"),
        ("patients.0.icu_nights", 4, "patients[0].icu_nights: 4 is more than the 3 nights"),
        ("patients.0.icu_ward", "CCU", "patients[0].icu_ward: unknown ward 'CCU'"),
        ("patients.0.icu_ward", MISSING, "patients[0].icu_ward: unknown ward 'ICU' (the patient has"),
        ("patients.1.nights_before", 1, "patients[1].ward: unknown ward 'eye'"),
        ("patients.0.needs", "robot", "patients[0].needs: must be a list"),
        ("patients.0.needs.1", "robot", "patients[0].needs[1]: names 'robot' twice"),
        ("patients.0.needs.0", "Robott", "patients[0].needs[0]: unknown resource 'Robott'; did you mean"),
        ("patients.0.unavailable", [-1], "patients[0].unavailable: item 0 must be a whole number"),
        ("patients.0.person", "", "patients[0].person: must not be empty"),
        ("patients.0.order", "first", "patients[0].order: must be early or late"),
        ("patients.0.urgency", 0, "patients[0].urgency: must be a whole number from 1"),
        ("patients.0.waited", 1.5, "patients[0].waited: must be a whole number"),
        ("patients.0.due_day", "2027-01-04", "patients[0].due_day: must be a whole number"),
        ("patients.0.details", "Left", "patients[0].details: must be an object of labels and text"),
        ("patients.0.details.Side", 1, "patients[0].details: 'Side' must be text"),
        ("patients.0.pin", 1, "patients[0].pin: must be an object with a day"),
        ("patients.0.pin.day", MISSING, "patients[0].pin.day: is missing"),
        ("patients.0.pin.rom", "A", "patients[0].pin.rom: unknown field; did you mean 'room'?"),
        ("patients.0.pin.day", 3, "patients[0].pin.day: day 3 (Thu 7 Jan) is outside the 3 days"),
        ("patients.0.latest_day", 0, "patients[0].pin.day: day 1 (Tue 5 Jan) is outside the patient's"),
        ("patients.0.pin.day", 2, "patients[0].pin.day: the patient is unavailable on day 2"),
        ("patients.0.room", "B", "patients[0].pin.room: the patient needs room 'B', not 'A'"),
        ("patients.0.pin.day", 0, "patients[0].pin.day: there is no block on day 0 (Mon 4 Jan)"),
        ("patients.0.pin.room", "B", "patients[0].pin.room: there is no block on day 1 (Tue 5 Jan) in room"),
        ("patients.0.pin.start", "09:00", "patients[0].pin.start: there is no block on day 1"),
        ("patients.0.pin.start", "9", "patients[0].pin.start: must be a time"),
        ("blocks.0.day", "Tue", "blocks[0].day: must be a whole number"),
        ("blocks.0.surgeons", "S1", "blocks[0].surgeons: must be a list"),
        ("blocks.0.max_cases", -1, "blocks[0].max_cases: must be a whole number"),
        ("resources.1.id", "robot", "resources[1].id: duplicate id"),
        ("resources.1.id", "S1", "resources[1].id: 'S1' is also a surgeon's id"),
        ("resources.0.count", MISSING, "resources[0].count: is missing"),
        ("resources.0.count", [1, 1, 1], "resources[0].count: must be one number"),
        ("resources.1.count", [1], "resources[1].count: needs one number, or one for each of the 3 days"),
        ("resources.1.per", "week", "resources[1].per: must be block or day"),
        ("resources", [None] * 1001, "resources: has 1,001 entries"),
        ("turnover.between_blocks", -1, "turnover.between_blocks: must be a whole number"),
        ("defaults", "open", "defaults: must be an object"),
        ("defaults.polcy", "open", "defaults.polcy: unknown field; did you mean 'policy'?"),
        ("defaults.policy", 1, "defaults.policy: must be text"),
        ("defaults.urgent_first", True, "defaults.urgent_first: must be a whole number"),
        ("defaults.min_utilization", 90, "defaults.min_utilization: must be a share"),
        ("defaults.extra_weekend_beds", "150%", "defaults.extra_weekend_beds: must be a share"),
        ("defaults.extra_weekend_beds", {"X": 1}, "defaults.extra_weekend_beds: unknown ward 'X'"),
    ],
)
def test_one_fault_of_a_hospitals_own_rules_with_its_place(path, value, expected):
    [fault] = faults(orsched.load, document(RULES_FILE, {path: value}))
    assert fault.startswith(expected)


def test_blocks_may_touch():
    touching = {"room": "B", "day": 5, "start": "01:30", "minutes": 9}
    assert len(orsched.load(document(INSTANCE_FILE, {"blocks.0": touching})).blocks) == 2


def test_all_faults_are_listed_at_once():
    found = faults_with(
        {"patients.0.los": -1, "patients.1.lenght": 1, "patients.2.id": "007", "blocks.1.room": "C"}
    )
    places = {fault.partition(":")[0] for fault in found}
    assert places == {"patients[0].los", "patients[1].lenght", "patients[2].id", "blocks[1].room"}


@pytest.mark.parametrize(
    ("table", "most"),
    [("patients", 20_000), ("blocks", 5_000), ("rooms", 1_000), ("wards", 1_000), ("surgeons", 5_000)],
)
def test_a_table_past_its_limit_is_refused_unread(table, most):
    [fault] = faults_with({table: [None] * (most + 1)})
    assert fault == f"{table}: has {most + 1:,} entries; orsched plans at most {most:,}"


def test_a_table_at_its_limit_is_read():
    rooms = [{"id": name} for name in ("A", "B", *map(str, range(998)))]
    assert len(orsched.load(document(INSTANCE_FILE, {"rooms": rooms})).rooms) == 1000


def test_a_matrix_has_a_limit_of_its_own():
    week = instance([patient(str(k)) for k in range(5001)])
    [fault] = faults(orsched.load, instance_to_dict(week) | {"turnover": {"matrix": []}})
    assert "at most 5,000 patients" in fault


def test_a_huge_file_is_refused(monkeypatch):
    monkeypatch.setattr("orsched.files.source.MAX_BYTES", 100)
    assert "is larger than" in faults(orsched.load, INSTANCE_FILE)[0]


@pytest.mark.parametrize("file", [INSTANCE_FILE, RULES_FILE], ids=["plain", "rules"])
def test_any_value_anywhere_is_refused_with_a_place_or_survives_a_round_trip(file):
    refused = 0
    for path in paths(document(file)):
        for value in ODD_VALUES:
            try:
                week = orsched.load(document(file, {path: value}))
            except InputError as error:
                refused += 1
                assert all(fault.place for fault in error.faults)
                assert str(error).encode()
            else:
                assert orsched.load(json.loads(json_text.json_text(instance_to_dict(week)).encode())) == week
    assert refused > 1000
