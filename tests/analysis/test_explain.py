import json
import threading

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import InputError, Schedule, Ward
from orsched.analysis.explain.bottlenecks import bottlenecks
from orsched.analysis.explain.patient import explain
from orsched.analysis.replan.steps import Rebooking
from orsched.cli import main
from random_weeks import POLICIES, best_plan, random_week

FULL = instance([patient("a", priority=5), patient("b", priority=3), patient("c")], [block(minutes=140)])
PLAN = schedule(FULL, [["a", "b"]])
WARDS = instance(
    [patient("a", priority=5, los=2), patient("b", priority=3, los=2), patient("c", los=1, ward="roomy")],
    [block(day=4)],
    wards=[Ward(id="general", beds=4, weekend_beds=0), Ward(id="roomy", beds=9)],
)


@pytest.mark.parametrize("hurried", [None, [["x"], ["d"]]])
def test_a_hurried_search_displaces_no_more_than_a_direct_way_in(monkeypatch, hurried):
    booked = [patient(name, priority=k + 1) for k, name in enumerate("abcd")]
    waiting = [patient(name, priority=9) for name in "xyz"]
    week = instance(booked + waiting, [block(minutes=140), block(day=1, minutes=140)])

    def keep_bookings(steps):
        steps.plan = hurried and schedule(week, hurried)

    monkeypatch.setattr(Rebooking, "keep_bookings", keep_bookings)
    monkeypatch.setattr(Rebooking, "_goes_on", lambda _: False)
    answer = explain(week, schedule(week, [["a", "b"], ["c", "d"]]), "x", effort=2)
    assert (answer.makes_way, len(answer.changes), answer.slot.day) == (("a",), 1, 0)


def test_who_makes_way_and_the_cost():
    answer = explain(FULL, PLAN, "c", effort=4)
    assert (answer.outcome, answer.makes_way, answer.cost) == ("possible", ("b",), 2)
    assert (answer.replanned_cost, answer.replanned_cost_range) == (2, (2, 2))
    assert answer.reason.startswith("No time")
    assert answer.slot.start == "09:20"


def test_a_move_to_another_day_costs_nothing():
    patients = [patient("a", duration=200), patient("b", duration=200, latest_day=0)]
    week = instance(patients, [block(), block(day=1)])
    answer = explain(week, schedule(week, [["a"], []]), "b", effort=4)
    assert (answer.makes_way, answer.cost, answer.replanned_cost) == ((), -1, 0)
    assert [(change.patient, change.kind) for change in answer.changes] == [("a", "moved")]


def test_what_the_search_missed_is_not_put_down_to_the_patient():
    missed = patient("missed", priority=50, room="B", duration=200)
    patients = [*(evolve(p, room="A") for p in FULL.patients), missed]
    week = instance(patients, [block(minutes=140), block("B")])
    answer = explain(week, schedule(week, [["a", "b"], []]), "c", effort=4)
    assert (answer.cost, answer.replanned_cost) == (2, 2)
    assert [change.patient for change in answer.changes] == ["b"]


def test_scheduled_and_impossible_patients():
    assert explain(FULL, PLAN, "b").slot.start == "09:20"
    week = evolve(
        FULL,
        patients=(*(evolve(p, mandatory=p.id != "c") for p in FULL.patients), patient("d", duration=999)),
    )
    assert explain(week, PLAN, "d").outcome == "impossible"
    crowded_out = explain(week, PLAN, "c", effort=4)
    assert crowded_out.outcome == "impossible"
    assert "- Mandatory: a, b and c." in crowded_out.conflict


def test_bad_questions_are_refused():
    with pytest.raises(InputError, match="'cc' is not on the list; did you mean 'c'"):
        explain(FULL, PLAN, "cc")
    with pytest.raises(InputError, match=r"does not hold.*overtime"):
        explain(FULL, schedule(FULL, [["a", "b", "c"]]), "c")
    with pytest.raises(InputError, match="no schedule"):
        bottlenecks(FULL, Schedule(status="unknown", blocks=()))


@pytest.mark.parametrize("seed", range(9))
def test_the_cost_agrees_with_the_compact_milp(seed):
    week, policy = random_week(seed, size=8), POLICIES[seed % 3]
    best = best_plan(week, policy=policy)
    for name in [entry.patient for entry in best.unscheduled][:3]:
        answer = explain(week, best, name, effort=3)
        patients = tuple(evolve(p, mandatory=p.id == name) for p in week.patients)
        forced = best_plan(evolve(week, patients=patients), policy=policy)
        assert answer.outcome == ("possible" if forced.found else "impossible")
        if forced.found:
            least, most = answer.replanned_cost_range
            assert least <= best.objective - forced.objective <= min(most, answer.cost)
            lost = sum(week.patient(other).priority for other in answer.makes_way)
            won = sum(week.patient(c.patient).priority for c in answer.changes if c.kind == "added")
            assert answer.cost == lost - won - week.patient(name).priority


def gains(week, plan, **options):
    return {(one.kind, one.where): one for one in bottlenecks(week, plan, effort=8, **options).gains}


@pytest.mark.parametrize(("extra", "lists", "gain"), [(0, [["c"]], 5), ("25%", [["a", "c"]], 3)])
def test_one_more_bed_is_one_more_whatever_the_share_rounds_to(extra, lists, gain):
    found = gains(WARDS, schedule(WARDS, lists, extra_weekend_beds=extra))
    assert {key: one.gain for key, one in found.items()} == {
        ("weekend_bed", "general"): gain,
        ("bed", "general"): gain,
        ("bed", "roomy"): 0,
        ("block", "A"): 0,
    }
    assert (found["bed", "general"].gain_range, found["bed", "general"].patients) == ((gain, gain), 1)


def test_one_more_block_is_measured_against_a_solved_baseline():
    poor = schedule(FULL, [["c"]], min_utilization=0.4)
    result = bottlenecks(FULL, poor, effort=8, min_utilization=0.4)
    assert (result.objective, result.baseline, result.baseline_bound) == (1, 8, 8)
    assert gains(FULL, PLAN, min_utilization=0.9)["block", "A"].gain_range == (1, 1)


def test_an_idle_day_of_the_room_itself_serves_patients_tied_to_it():
    week = instance([patient(name, room="A", duration=200) for name in "ab"], [block(), block("B", day=1)])
    one = gains(week, schedule(week, [["a"], []]))["block", "A"]
    assert (one.gain, one.addition) == (1, "one more block in room A (Tue 5 Jan 08:00, 240 min)")


def test_what_was_not_tried_has_no_gain():
    cancel = threading.Event()
    cancel.set()
    assert gains(FULL, PLAN, cancel=cancel)["block", "A"].gain is None


@pytest.fixture
def command(tmp_path, capsys):
    def run(week, plan, *words):
        orsched.save(week, tmp_path / "week.json")
        orsched.save(plan, tmp_path / "plan.json")
        with pytest.raises(SystemExit) as stopped:
            main(["explain", str(tmp_path / "week.json"), str(tmp_path / "plan.json"), *words, "--effort=4"])
        printed = capsys.readouterr()
        return stopped.value.code, printed.out or printed.err

    return run


@pytest.mark.parametrize(
    ("words", "code", "text"),
    [
        (["c"], 0, "Would make way: b.\nCost in priority, net of their own: 2."),
        (["a"], 0, "is scheduled: Mon 4 Jan 08:00, room A"),
        (["nobody"], 2, "not on the list"),
        ([], 0, "One more block in a second room like A"),
    ],
)
def test_the_command(command, words, code, text):
    exit_code, printed = command(FULL, PLAN, *words)
    assert exit_code == code
    assert text in printed


def test_the_command_s_json(command):
    assert json.loads(command(FULL, PLAN, "c", "--json")[1])["makes_way"] == ["b"]
    assert json.loads(command(FULL, PLAN, "--json")[1])["gains"][0]["gain"] == 1


def test_the_command_diagnoses_a_file_with_no_schedule(command):
    week = instance([patient("a", mandatory=True, duration=999)])
    code, printed = command(week, Schedule(status="infeasible", blocks=()))
    assert code == 3
    assert "Mandatory patient a has no place" in printed
