import re
import threading

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from orsched import Absence, Schedule, Settings, Surgeon, Turnover, Ward
from orsched.analysis.diagnose.causes import diagnose
from random_weeks import POLICIES, best_plan, random_week

UNKNOWN = Schedule(status="unknown", blocks=())


def must(name, **fields):
    return patient(name, mandatory=True, **fields)


def diagnosis(week, **settings):
    result = diagnose(week, evolve(UNKNOWN, settings=Settings(**settings)), effort=4)
    assert result.status == "infeasible"
    return "\n".join(result.diagnosis)


def test_a_mandatory_patient_who_fits_nowhere():
    text = diagnosis(instance([must("long", duration=500), must("fine")]))
    assert "long has no place" in text
    assert "500 minutes" in text
    assert "fine" not in text


def test_saturday_beds_by_count():
    patients = [must("a", los=3), must("b", los=4), must("daycase")]
    wards = [Ward(id="general", beds=5, weekend_beds=1)]
    week = instance(patients, [block(day=3), block(day=4)], wards=wards)
    assert "patients a and b each need a bed in ward general on Sat 9 Jan" in diagnosis(week)
    assert diagnose(week, UNKNOWN, extra_weekend_beds=1, effort=2).status == "unknown"


def test_beds_on_several_days_by_search():
    patients = [*(must(name, los=1) for name in "abc"), must("x", los=1, ward="other"), must("y")]
    wards = [Ward(id="general", beds=1), Ward(id="other", beds=1)]
    text = diagnosis(instance(patients, [block(minutes=600), block(day=1, minutes=600)], wards=wards))
    assert "Mandatory: a, b and c." in text
    assert "Free beds in ward general: 1 on Mon 4 Jan and 1 on Tue 5 Jan." in text
    assert "other:" not in text


def test_a_surgeon_s_minutes_and_absence():
    patients = [must("a", surgeon="S"), must("b", surgeon="S"), must("c", surgeon="T")]
    surgeons = [Surgeon(id="S", max_minutes=100, away=(Absence(day=1),)), Surgeon(id="T", max_minutes=60)]
    text = diagnosis(instance(patients, [block(), block(day=1)], surgeons=surgeons))
    assert "Mandatory: a and b." in text
    assert "Operating minutes of surgeon S: 100 on Mon 4 Jan." in text
    assert "Absences of surgeon S: Tue 5 Jan." in text
    assert "surgeon T" not in text


def test_the_policy_days_and_rooms():
    patients = [must("a", latest_day=0, room="A"), must("b", specialty="eye", latest_day=0, room="A")]
    text = diagnosis(instance(patients, [block(), block("B"), block(day=1)]))
    assert all(words in text for words in ("The policy", "Room of a: A", "Allowed days of b: Mon 4 Jan."))


def test_a_packing_that_only_whole_patients_rule_out():
    text = diagnosis(instance([must(name, duration=130) for name in "abc"], [block(), block("B")]))
    assert "Mandatory: a, b and c." in text
    assert "480 minutes in all, for 390" in text


def test_a_crowd_is_counted_not_named():
    text = diagnosis(instance([must(f"p{k}") for k in range(40)]))
    assert "The 40 mandatory patients of general need at least 2,790 minutes" in text


def test_a_pair_that_fits_with_a_third_between_them_is_no_conflict():
    patients = [must("a"), must("b"), patient("bridge", duration=10), must("c", duration=200, room="B")]
    far = tuple(tuple(0 if 2 in (r, c) else 500 for c in range(4)) for r in range(4))
    week = instance(patients, [block(minutes=150), block("B")], turnover=Turnover(matrix=far))
    assert diagnose(week, UNKNOWN, effort=4).status == "unknown"


def test_the_highest_utilization_can_be_used_as_the_minimum():
    week = instance([patient("a", priority=9, duration=70), patient("b", duration=190)])
    text = diagnosis(week, min_utilization=0.9)
    assert "The highest utilization found is 79.1%" in text
    assert orsched.solve(week, min_utilization="79.1%", effort=2).found


def test_running_out_of_time_is_not_reported_as_the_highest_utilization():
    week, infeasible = instance([patient("a")]), evolve(UNKNOWN, status="infeasible")
    [line] = diagnose(week, infeasible, min_utilization="90%", time_limit=0).diagnosis
    assert line.startswith("The minimum utilization can't be met. A longer")


def test_nothing_is_claimed_of_a_week_that_has_a_schedule():
    week = instance([must("a", duration=230)])
    result = diagnose(week, UNKNOWN, min_utilization="90%", effort=2)
    assert result.status == "unknown"
    assert "exists" in result.diagnosis[0]
    found = orsched.solve(week, effort=1)
    assert diagnose(week, found) is found


def test_when_cancelled_the_conflict_is_wider_but_still_true():
    cancel = threading.Event()
    cancel.set()
    week = instance([must(name, duration=130) for name in "abc"])
    result = diagnose(week, evolve(UNKNOWN, status="infeasible"), cancel=cancel)
    assert "- Mandatory: a, b and c." in result.diagnosis
    assert "longer time limit" in result.diagnosis[-1]


@pytest.mark.parametrize("seed", range(12))
def test_the_named_patients_conflict_and_each_is_needed(seed):
    def demanding(names):
        return evolve(week, patients=tuple(evolve(p, mandatory=p.id in names) for p in week.patients))

    week, policy = random_week(seed, size=9), POLICIES[seed % 3]
    placeable = {p.id for p in week.patients if orsched.solve(demanding({p.id}), time_limit=0).bound}
    result = diagnose(demanding(placeable), UNKNOWN, policy=policy, effort=4)
    assert (result.status == "infeasible") == (not best_plan(demanding(placeable), policy=policy).found)
    if result.status == "infeasible":
        line = next(line for line in result.diagnosis if "Mandatory" in line)
        names = set(re.findall(r"p\d", line))
        assert not best_plan(demanding(names), policy=policy).found
        if "Waiving any one" in result.diagnosis[-1]:
            assert all(best_plan(demanding(names - {name}), policy=policy).found for name in names)


def test_one_call_plans_or_says_why_it_cannot():
    seen, week = [], instance([patient("a")])
    plan = orsched.solve_or_diagnose(week, effort=1)
    assert (plan.status, plan.diagnosis, plan.changes) == ("optimal", (), None)
    assert orsched.solve_or_diagnose(week, plan, effort=1).changes == ()
    hopeless = instance([must("a", duration=999)])
    for old in None, plan:
        result = orsched.solve_or_diagnose(hopeless, old, effort=1, progress=seen.append)
        assert (result.status, result.diagnosis_kinds) == ("infeasible", ("no_place",))
        assert seen[-1].kind == "diagnosing"
