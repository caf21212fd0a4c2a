import json
import math

import pytest
from attrs import evolve

import orsched
from documents import INSTANCE_FILE, MISSING, ODD_VALUES, SCHEDULE_FILE, document, faults, paths
from orsched import OrschedError, Schedule, Settings, Surgery
from orsched.files.schedule_json import schedule_text, schedule_to_dict


def test_the_version_1_sample_opens_and_keeps_the_rules():
    plan = orsched.load_schedule(SCHEDULE_FILE)
    assert (plan.status, plan.objective, plan.settings.extra_weekend_beds) == ("optimal", 7.5, "50%")
    assert plan.blocks[1].surgeries == (Surgery(patient="009", offset=0, start="22:30", end="00:30"),)
    assert plan.metrics.priority_bands["medium"].listed == 2
    assert plan.changes[0].after.start == "10:03"
    assert orsched.check(orsched.load(INSTANCE_FILE), plan) == []


def test_every_field_of_version_1_is_still_written():
    written = json.loads(schedule_text(orsched.load_schedule(SCHEDULE_FILE)))
    assert set(paths(document(SCHEDULE_FILE))) <= set(paths(written))


@pytest.mark.parametrize("extra", [0, 2, "12.5%", {"general": 1, "Ortopedia": (0, 0, 1, 0, 0, 2, 0)}])
def test_round_trip(extra, tmp_path):
    plan = orsched.load_schedule(SCHEDULE_FILE)
    plan = evolve(
        plan, settings=Settings(extra_weekend_beds=extra), metrics=evolve(plan.metrics, bed_use=None)
    )
    orsched.save(plan, tmp_path / "plan.json")
    assert orsched.load_schedule(tmp_path / "plan.json") == plan


def test_no_schedule_is_written_with_nulls():
    nothing = Schedule(status="infeasible", blocks=(), diagnosis=("Too few beds.",))
    written = schedule_to_dict(nothing)
    assert [written[name] for name in ("objective", "bound", "gap", "metrics", "changes")] == [None] * 5
    assert orsched.load_schedule(written) == nothing


def test_another_tool_may_add_fields_and_leave_most_out():
    surgeries = [{"patient": "007", "offset": 0, "end": None, "nurse": "N1"}]
    plan = orsched.load_schedule(
        {
            "format": "orsched-schedule",
            "version": 1,
            "status": "feasible",
            "blocks": [{"room": "A", "day": 0, "start": "08:00", "surgeries": surgeries}],
            "settings": {"policy": "open", "solver": "other"},
            "metrics": {"happiness": 1},
            "made_by": "other",
        }
    )
    assert (plan.settings.policy, plan.metrics) == ("open", None)
    assert orsched.check(orsched.load(INSTANCE_FILE), plan) == []


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("format", "orsched-instance", "format: must be 'orsched-schedule'"),
        ("version", 2, "version: version 2 is newer"),
        ("status", MISSING, "status: is missing"),
        ("status", "good", "status: must be one of optimal, feasible, infeasible, unknown"),
        ("objective", math.nan, "objective: must be a number"),
        ("bound", "7.5", "bound: must be a number"),
        ("start_date", "Monday", "start_date: must be a date"),
        ("settings", [], "settings: must be an object, not a list"),
        ("settings.extra_weekend_beds", "150%", "settings.extra_weekend_beds: must be a share"),
        ("blocks", MISSING, "blocks: is missing"),
        ("blocks", {}, "blocks: must be a list"),
        ("blocks.1", 3, "blocks[1]: must be an object, not 3"),
        ("blocks.1.start", "late", "blocks[1].start: must be a time"),
        ("blocks.1.day", True, "blocks[1].day: must be a whole number"),
        ("blocks.0.surgeries.1.offset", 1.5, "blocks[0].surgeries[1].offset: must be a whole number"),
        ("blocks.0.surgeries.1.patient", 8, "blocks[0].surgeries[1].patient: must be text"),
        ("unscheduled.0.reason", "\ud800", "unscheduled[0].reason: must be text"),
        ("changes.0.kind", "lost", "changes[0].kind: must be one of added, removed, moved, retimed"),
    ],
)
def test_one_fault_with_its_place(path, value, expected):
    [fault] = faults(orsched.load_schedule, document(SCHEDULE_FILE, {path: value}))
    assert fault.startswith(expected)


def test_all_faults_are_listed_with_the_file(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(document(SCHEDULE_FILE, {"status": 1, "blocks.0.room": MISSING})))
    found = faults(orsched.load_schedule, path)
    assert [fault.split(": ")[:2] for fault in found] == [
        [str(path), "status"],
        [str(path), "blocks[0].room"],
    ]


def test_any_value_anywhere_is_refused_or_can_be_checked_and_saved():
    week, refused = orsched.load(INSTANCE_FILE), 0
    for path in paths(document(SCHEDULE_FILE)):
        for value in ODD_VALUES:
            try:
                plan = orsched.load_schedule(document(SCHEDULE_FILE, {path: value}))
                orsched.check(week, plan)
            except OrschedError as error:
                refused += 1
                assert b"unknown error" not in str(error).encode()
            else:
                assert orsched.load_schedule(json.loads(schedule_text(plan).encode())) == plan
    assert refused > 500
