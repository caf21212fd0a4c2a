import datetime
import random
import threading

import pytest
from attrs import evolve

import orsched
from builders import MONDAY, block, instance, patient, schedule
from orsched import Absence, InputError, Schedule, Surgeon, Ward
from orsched.analysis.replan.run import replan
from orsched.model.changes import slots
from orsched.model.schedule import Unscheduled
from random_weeks import POLICIES, best_plan, demands_of, random_lists, random_week

TWO_DAYS = [block(minutes=140), block(day=1, minutes=140)]  # two patients fit each


def planned(week, old, **options):
    new = replan(week, old, effort=4, **options)
    assert orsched.check(week, new) == []
    before, after = slots(old), slots(new)
    if old.start_date is None:
        differing = {name for name in before | after if before.get(name) != after.get(name)}
        assert sorted(change.patient for change in new.changes) == sorted(differing)
    assert all(change.reason for change in new.changes)
    return new


def kinds(new):
    return {change.patient: change.kind for change in new.changes}


def reason(new, name):
    return next(change.reason for change in new.changes if change.patient == name)


def test_a_cancelled_patient_s_place_goes_to_a_waiting_one_and_nobody_else_stirs():
    a, b, c, waiting = map(patient, ("a", "b", "c", "waiting"))
    old = schedule(instance([a, b, c], [block()]), [["c", "a", "b"]])
    new = planned(
        instance([b, c, waiting], [block()]), evolve(old, unscheduled=(Unscheduled(patient="waiting"),))
    )
    assert kinds(new) == {"a": "removed", "waiting": "added"}
    assert reason(new, "a") == "No longer on the list."
    assert "waiting list" in reason(new, "waiting")


def test_a_closed_room_s_patients_keep_their_day_if_they_can_and_go_before_the_waiting():
    patients = [*map(patient, "abcd"), patient("waiting", priority=9)]
    old = schedule(instance(patients, [*TWO_DAYS, block("B", minutes=140)]), [["a"], ["b"], ["c", "d"]])
    new = planned(instance(patients, TWO_DAYS), old)
    assert sorted(kinds(new).values()) == ["moved", "retimed"]
    assert reason(new, "c") == reason(new, "d") == "Their old block is gone."


def test_a_new_mandatory_patient_displaces_the_lowest_priority_who_is_rebooked():
    patients = [patient("a", priority=5), patient("b"), patient("c")]
    old = schedule(instance(patients, TWO_DAYS), [["b", "a"], ["c"]])
    new = planned(instance([*patients, patient("urgent", mandatory=True, latest_day=0)], TWO_DAYS), old)
    assert kinds(new) == {"urgent": "added", "b": "moved"}
    assert reason(new, "b") == "Makes way for mandatory urgent."


def test_a_booked_mandatory_patient_moves_only_if_another_needs_the_day():
    patients = [patient(name, mandatory=True, duration=140) for name in "ab"]
    blocks = [block(day=day, minutes=140) for day in range(3)]
    old = schedule(instance(patients, blocks), [["a"], ["b"], []])
    urgent = patient("urgent", mandatory=True, duration=140, latest_day=0)
    assert kinds(planned(instance([*patients, urgent], blocks), old)) == {"urgent": "added", "a": "moved"}


def test_a_new_patient_who_outranks_booked_ones_gets_a_warning_and_the_bound_is_the_real_one():
    patients = list(map(patient, "abcd"))
    old = schedule(instance(patients, TWO_DAYS), [["a", "b"], ["c", "d"]])
    newcomers = [patient("urgent", priority=9), patient("huge", priority=9, duration=999)]
    new = planned(instance([*patients, *newcomers], TWO_DAYS), old)
    assert (new.changes, new.status, new.objective, new.bound) == ((), "feasible", 4, 12)
    assert "priority: urgent. To force a patient in, mark them mandatory" in new.warnings[0]
    assert "reaches priority 12, against 4" in new.warnings[1]


@pytest.mark.parametrize(
    ("edit", "fields", "words"),
    [
        ({"duration": 100}, {}, "no longer fits its block"),
        ({"earliest_day": 1}, {}, "outside their allowed days"),
        ({"surgeon": "S"}, {"surgeons": [Surgeon(id="S", away=(Absence(day=0),))]}, "surgeon is away"),
        ({"surgeon": "S"}, {"surgeons": [Surgeon(id="S", max_minutes=(0,) + (99,) * 6)]}, "too many minutes"),
        ({"los": 1}, {"wards": [Ward(id="general", beds=(0,) + (1,) * 6)]}, "short of beds on Mon 4 Jan"),
    ],
)
def test_a_move_names_its_cause(edit, fields, words):
    a, b = patient("a", priority=5), patient("b")
    old = schedule(instance([a, b], TWO_DAYS), [["a", "b"], []])
    new = planned(instance([a, evolve(b, **edit)], TWO_DAYS, **fields), old)
    assert kinds(new) == {"b": "moved"}
    assert words in reason(new, "b")


def test_rooms_are_rearranged_within_a_day_to_gain_a_patient():
    patients, blocks = (
        [patient("a"), patient("b"), patient("long", duration=140)],
        [TWO_DAYS[0], block("B", minutes=140)],
    )
    new = planned(instance(patients, blocks), schedule(instance(patients, blocks), [["a"], ["b"]]))
    assert sorted(kinds(new).values()) == ["added", "retimed"]


def test_bookings_go_by_date_when_the_plan_starts_later():
    patients = [patient("done"), patient("missed"), patient("a")]
    old = evolve(schedule(instance(patients, TWO_DAYS), [["done", "missed"], ["a"]]), start_date=MONDAY)
    new = planned(instance(patients[1:], TWO_DAYS, start_date=MONDAY + datetime.timedelta(days=1)), old)
    assert kinds(new) == {"done": "removed", "missed": "moved"}
    assert slots(new)["a"].day == 0
    assert "planned again: missed." in new.warnings[1]


def test_the_old_settings_hold_unless_given():
    week = instance([patient("a"), patient("b", specialty="eye")])
    old = schedule(week, [["a", "b"]], policy="open")
    kept = planned(week, old)
    assert (kept.changes, kept.settings.policy, kept.settings.effort) == ((), "open", 4)
    assert "removed" in kinds(planned(week, old, policy="block")).values()


def test_a_policy_object_is_asked_only_about_the_real_instance():
    class Pairs:
        def pools(self, week):
            return [[{"a", "b"}, {"c", "d"}]] * len(week.blocks)

    week = instance([patient("a"), patient("b"), patient("c", mandatory=True), patient("d")])
    new = replan(week, schedule(week, [["a"]]), policy=Pairs(), effort=2)
    assert slots(new).keys() == {"c", "d"}


def test_a_booking_gives_way_to_the_minimum_utilization():
    week = instance([patient("short"), patient("long", duration=230)])
    assert kinds(planned(week, schedule(week, [["short"]]), min_utilization="90%")) == {
        "short": "removed",
        "long": "added",
    }


def test_no_schedule_before_or_after():
    week = instance([patient("a")])
    assert kinds(planned(week, Schedule(status="unknown", blocks=()))) == {"a": "added"}
    impossible = instance([patient("a", mandatory=True, duration=999)])
    assert replan(impossible, schedule(week, [["a"]]), effort=1).status == "infeasible"


def test_bad_input_is_refused():
    week = instance([patient("a")])
    old = schedule(week, [["a"]])
    with pytest.raises(InputError, match="time limit"):
        replan(week, old, time_limit=-1)
    with pytest.raises(InputError, match="day outside"):
        replan(week, evolve(old, blocks=(evolve(old.blocks[0], day=10**9),)), effort=1)


@pytest.mark.parametrize("stop", ["cancel", "time_limit"])
def test_with_no_time_at_all_the_old_plan_stands(stop):
    week, cancel = random_week(1, size=20), threading.Event()
    old = schedule(week, random_lists(week, demands_of(week), 1))
    cancel.set()
    new = replan(week, old, **{stop: cancel if stop == "cancel" else 0})
    assert (new.changes, orsched.check(week, new)) == ((), [])


def test_an_effort_repeats_exactly_and_progress_is_true_of_the_real_instance():
    week, seen = random_week(4, size=25), []
    old = schedule(week, random_lists(week, demands_of(week), 4, share=0.3))
    week = evolve(week, blocks=week.blocks[1:])
    new = planned(week, old, progress=seen.append)
    assert new == planned(week, old)
    assert [step.seconds for step in seen] == sorted(step.seconds for step in seen)
    assert all((step.objective or 0) <= new.objective for step in seen)
    assert all(step.bound is None or step.bound >= new.bound for step in seen)


def test_compiling_is_announced():
    class Compiled:
        ready = False

        def prepare(self, announce):
            if not self.ready:
                announce("compiling the test's plugin")
            self.ready = True

        def columns(self, problem, budget):
            return []

    week, seen = instance([patient("a")]), []
    planned(week, schedule(week, [["a"]]), initial=Compiled(), progress=seen.append)
    assert seen[0].phase == "compiling the test's plugin"


@pytest.mark.parametrize("seed", range(12))
def test_random_changes(seed):
    rng, week, policy = random.Random(seed), random_week(seed, size=9), POLICIES[seed % 3]
    old = best_plan(week, policy=policy)
    assert planned(week, old).changes == ()

    closed = evolve(week, blocks=tuple(rng.sample(week.blocks, len(week.blocks) - 1)))
    new = planned(closed, old)
    assert new.objective <= best_plan(closed, policy=policy).objective <= new.bound
    for entry in (entry for entry in old.blocks if entry.key in closed.block_index):
        assert all(slots(new)[surgery.patient].day == entry.day for surgery in entry.surgeries)
