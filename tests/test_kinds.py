"""Programs tell reasons, warnings and faults apart by their kinds, never by their wording."""

import json
import pickle
import re
from pathlib import Path
from typing import get_args

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from documents import SCHEDULE_FILE, document
from orsched import Absence, Room, Surgeon, Unscheduled, Ward
from orsched.files.schedule_json import schedule_text
from orsched.model import kinds

ROOT = Path(__file__).parents[1]
OVERFULL = instance(
    [patient("stay", los=1), patient("day")], wards=[Ward(id="general", beds=1, occupied=(2, *[0] * 6))]
)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Reasons", kinds.ReasonKind),
        ("Reasons for a change", kinds.ChangeReasonKind),
        ("Warnings", kinds.WarningKind),
        ("Diagnosis", kinds.DiagnosisKind),
        ("Progress", kinds.ProgressKind),
    ],
)
def test_the_docs_list_every_kind(heading, names):
    page = (ROOT / "docs" / "kinds.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    assert tuple(re.findall(r"^\| `([a-z_]+)` \|", section, re.MULTILINE)) == get_args(names)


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
