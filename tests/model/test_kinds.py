"""Programs tell reasons, warnings and faults apart by their kinds, never by their wording."""

import ast
import json
import pickle

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from documents import INSTANCE_FILE, MISSING, SCHEDULE_FILE, document
from orsched import Absence, Fault, InputError, Room, Surgeon, Unscheduled, Ward
from orsched.files.schedule_json import schedule_text
from places import ROOT

OVERFULL = instance(
    [patient("stay", los=1), patient("day")], wards=[Ward(id="general", beds=1, occupied=(2, *[0] * 6))]
)


def test_each_reason_has_its_kind():
    people = [
        patient("in", priority=9, duration=150),
        patient("specialty_not_taken", specialty="heart"),
        patient("room_unsuited", room="B"),
        patient("days_unsuited", earliest_day=3),
        patient("too_long", duration=300),
        patient("no_bed", los=1),
        patient("surgeon_unavailable", surgeon="S"),
        patient("blocks_given_away", specialty="eyes"),
        patient("no_time", duration=150),
    ]
    week = instance(
        people,
        rooms=[Room(id="A", specialties=("general", "eyes")), Room(id="B")],
        wards=[Ward(id="general", beds=0)],
        surgeons=[Surgeon(id="S", away=(Absence(day=0),))],
    )
    assert [entry.kind for entry in orsched.solve(week, effort=1).unscheduled] == [p.id for p in people[1:]]


def test_kinds_survive_a_file_and_a_pickle_and_warnings_stay_text():
    plan = orsched.solve(OVERFULL, effort=1)
    plan = evolve(plan, warnings=(*plan.warnings, "The host's own."))
    written = json.loads(schedule_text(plan))
    assert written["warnings"] == list(plan.warnings)
    assert written["warning_kinds"] == ["ward_overfull", "other"]
    for copy in orsched.load_schedule(written), pickle.loads(pickle.dumps(plan)):
        assert copy == plan
        assert (copy.warning_kinds, copy.unscheduled[0].kind) == (("ward_overfull", "other"), "no_bed")
    assert plan.unscheduled == (Unscheduled(patient="stay", reason=plan.unscheduled[0].reason),)


@pytest.mark.parametrize("beside", [None, [], ["a", "b"], [3], "x"])
def test_a_file_without_fitting_kinds_opens_whole(beside):
    plan = orsched.load_schedule(document(SCHEDULE_FILE) | {"warnings": ["Mind."], "warning_kinds": beside})
    assert (plan.warnings, plan.warning_kinds) == (("Mind.",), ("other",))
    assert (plan.unscheduled[0].kind, plan.changes[0].reason_kind) == ("other", "other")


def test_a_changed_plan_gives_the_kinds_of_its_changes_and_warnings():
    old = schedule(instance([patient("a"), patient("b")]), [["a", "b"]])
    week = instance([patient("b"), patient("c"), patient("big", priority=9, duration=240)])
    new = orsched.load_schedule(json.loads(schedule_text(orsched.replan(week, old, effort=4))))
    found = {change.patient: change.reason_kind for change in new.changes}
    assert (found["a"], found["c"]) == ("off_the_list", "new_on_list")
    assert new.warning_kinds == ("new_patient_left_out", "price_of_bookings")


def test_the_commands_print_kinds(tmp_path):
    week, plan = tmp_path / "week.json", tmp_path / "plan.json"
    orsched.save(OVERFULL, week)
    orsched.save(schedule(OVERFULL, [["day"]]), plan)
    assert json.loads(command("explain", week, plan, "stay", "--json").out)["kind"] == "no_bed"
    orsched.save(schedule(OVERFULL, [["stay"]]), plan)
    assert json.loads(command("simulate", week, plan, "--json").out)["warning_kinds"] == ["broken_rule"]
    orsched.save(instance([patient("a", duration=999, mandatory=True)]), week)
    result = json.loads(command("run", week, "--effort", 1, "--json", "--out", plan).out)
    assert (result["diagnosis_kinds"], result["unscheduled"][0]["kind"]) == (["no_place"], "no_schedule")
    assert json.loads(command("explain", week, plan, "--json").out)["diagnosis_kinds"] == ["no_place"]


def test_a_plugin_s_announcement_is_passed_on_whatever_its_words():
    class Slow:
        def prepare(self, announce):
            announce("loading a table")

        def columns(self, problem, budget):
            return []

    week, seen = instance([patient("a")], [block()]), []
    orsched.replan(week, schedule(week, [["a"]]), initial=Slow(), effort=1, progress=seen.append)
    assert ("loading a table", "preparing") in [(step.phase, step.kind) for step in seen]
    assert seen[-1].kind == "solving"


def fault_kinds(call, *args, **options):
    with pytest.raises(InputError) as caught:
        call(*args, **options)
    return [fault.kind for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("version", 2, "newer_version"),
        ("format", "other", "wrong_format"),
        ("patients.0.duration", MISSING, "missing"),
        ("patients.0.duration", "long", "bad_value"),
        ("patients.0.colour", "red", "unknown_field"),
        ("patients.1.id", "007", "duplicate_id"),
        ("patients.0.room", "Z", "unknown_room"),
        ("patients.0.ward", "Z", "unknown_ward"),
        ("patients.0.earliest_day", 2, "contradiction"),
    ],
)
def test_an_instance_s_fault_has_its_kind(path, value, kind):
    assert fault_kinds(orsched.load, document(INSTANCE_FILE, {path: value})) == [kind]


def test_a_schedule_s_faults_have_their_kinds():
    damaged = document(SCHEDULE_FILE, {"status": 1, "blocks.0.room": MISSING, "blocks.1.day": "x"})
    assert fault_kinds(orsched.load_schedule, damaged) == ["bad_value", "missing", "bad_value"]


def test_a_table_s_faults_keep_their_kinds_on_the_way_to_their_cells(tmp_path):
    patients, blocks = tmp_path / "patients.csv", tmp_path / "blocks.csv"
    patients.write_text("id,specialty,duration\na,eye,60\na,eye,60\nb,eye,tbc\nc,eye,#REF!\nd,eye,60\n")
    blocks.write_text("room,day,start,minutes\nA,03/06/2027,08:00,240\n")
    found = fault_kinds(orsched.load_tables, patients=patients, blocks=blocks)
    assert found == ["duplicate_id", "missing", "spreadsheet_error", "ambiguous"]


def test_faults_are_made_and_compared_as_before():
    assert Fault("cause", "place", "file", ("a",)) == Fault("cause", "place", "file", ("a",), "missing")
    assert InputError("A host's own.").faults[0].kind == "other"


def lacks_a_kind(call):
    name, given = ast.unparse(call.func), len(call.args)
    if name == "InputError":
        wanted = 2 if isinstance(call.args[0], ast.Constant | ast.JoinedStr) else 0
    else:
        wanted = {"Fault": 5, "Fault.at": 3, "Notice": 2}.get(name, 0)
    return given < wanted and all(keyword.arg != "kind" for keyword in call.keywords)


def test_the_product_makes_no_fault_or_notice_without_a_kind():
    bare = [
        f"{file}:{node.lineno}"
        for file in (ROOT / "orsched").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call) and lacks_a_kind(node)
    ]
    assert bare == []
