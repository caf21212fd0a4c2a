"""One test for each rule: the last schedule that keeps it, and the first that breaks it."""

import runpy
from pathlib import Path

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import Absence, InputError, Room, Surgeon, Surgery, Turnover, Ward
from orsched.model.rules import RULES


def broken(week, lists, **settings):
    return [violation.rule for violation in orsched.check(week, schedule(week, lists, **settings))]


def with_surgeries(week, *surgeries):
    plan = schedule(week, [[s.patient for s in surgeries if s.patient in week.patient_index]])
    return evolve(plan, blocks=(evolve(plan.blocks[0], surgeries=surgeries),))


def rules_of(week, plan):
    return [violation.rule for violation in orsched.check(week, plan)]


def test_each_rule_has_a_test():
    tests = {*globals(), *runpy.run_path(str(Path(__file__).with_name("test_hospital_rules.py")))}
    assert [rule.__name__ for rule in RULES if f"test_{rule.__name__}" not in tests] == []


def test_overflow_unlikely():
    week = instance([patient(name, stay_chances=(0.5,)) for name in "ab"], wards=[Ward(id="general", beds=1)])
    assert broken(week, [["a", "b"]], max_overflow=0.25) == broken(week, [["a"]], max_overflow=0.01) == []
    assert broken(week, [["a", "b"]], max_overflow=0.24) == ["overflow_unlikely"]


def test_at_most_once():
    week = instance([patient("a")], [block(), block(day=1)])
    assert broken(week, [["a"], []]) == []
    assert broken(week, [["a"], ["a"]]) == broken(week, [["a", "a"], []]) == ["at_most_once"]


def test_mandatory_scheduled():
    week = instance([patient("a", mandatory=True), patient("b")])
    assert broken(week, [["a"]]) == []
    assert broken(week, [["b"]]) == ["mandatory_scheduled"]


def test_within_days():
    blocks = [block(day=day) for day in range(4)]
    week = instance([patient("a", earliest_day=1, latest_day=2), patient("b", latest_day=0)], blocks)
    verdicts = [broken(week, [["a"] * (day == k) for k in range(4)]) for day in range(4)]
    assert verdicts == [["within_days"], [], [], ["within_days"]]
    assert broken(week, [[], ["b"], [], []]) == ["within_days"]


def test_in_own_room():
    week = instance([patient("a", room="B")], [block("A"), block("B")])
    assert broken(week, [[], ["a"]]) == []
    assert broken(week, [["a"], []]) == ["in_own_room"]


@pytest.mark.parametrize(
    ("surgeons", "turnover", "ready"),
    [
        (("S", "S"), Turnover(same_surgeon=10, other_surgeon=20), 70),
        (("S", "T"), Turnover(same_surgeon=10, other_surgeon=20), 80),
        ((None, None), Turnover(same_surgeon=10, other_surgeon=20), 80),
        (("S", "S"), Turnover(matrix=((0, 33), (1, 0))), 93),
    ],
)
def test_room_ready(surgeons, turnover, ready):
    week = instance([patient("a", surgeon=surgeons[0]), patient("b", surgeon=surgeons[1])], turnover=turnover)
    for first, second, expected in (
        (0, ready, []),
        (0, ready - 1, ["room_ready"]),
        (-1, ready, ["room_ready"]),
    ):
        plan = with_surgeries(week, Surgery(patient="a", offset=first), Surgery(patient="b", offset=second))
        assert rules_of(week, plan) == expected


def test_no_overtime():
    week = instance([patient("a"), patient("b", duration=160), patient("c", duration=161)])
    assert broken(week, [["a", "b"]]) == []
    assert broken(week, [["a", "c"]]) == ["no_overtime"]
    assert rules_of(week, with_surgeries(week, Surgery(patient="a", offset=181))) == ["no_overtime"]


@pytest.mark.parametrize("policy", ["block", "open", "modified"])
def test_specialty_taken(policy):
    week = instance(
        [patient(name, specialty=name) for name in ("eye", "hip", "ear")],
        [block(shared=True, specialties=("eye", "hip"))],
        rooms=[Room(id="A", specialties=("eye", "ear"))],
    )
    assert broken(week, [["eye"]], policy=policy) == []
    assert (
        broken(week, [["hip"]], policy=policy)
        == broken(week, [["ear"]], policy=policy)
        == ["specialty_taken"]
    )


@pytest.mark.parametrize(("policy", "allowed"), [("block", [0, 0]), ("modified", [0, 1]), ("open", [1, 1])])
def test_policy_kept(policy, allowed):
    week = instance([patient("a"), patient("b", specialty="eye")], [block("A"), block("B", shared=True)])
    verdicts = [broken(week, lists, policy=policy) for lists in ([["a", "b"], []], [[], ["a", "b"]])]
    assert verdicts == [[] if mixes else ["policy_kept"] for mixes in allowed]


@pytest.mark.parametrize(
    ("first", "second", "clash"),
    [
        (block("A"), block("B", start="12:00"), False),
        (block("A"), block("B", start="11:59"), True),
        (block("A", minutes=600), block("B", start="14:00"), True),
        (block("A", start="23:00"), block("B", day=1, start="02:00"), True),
    ],
)
def test_surgeon_in_one_place(first, second, clash):
    patients = [patient("a", surgeon="S"), patient("b", surgeon="S"), patient("c"), patient("d")]
    week = instance(patients, [first, second])
    assert broken(week, [["a"], ["b"]]) == ["surgeon_in_one_place"] * clash
    assert broken(week, [["c"], ["d"]]) == []


@pytest.mark.parametrize(
    ("away", "clash"),
    [(Absence(day=0), True), (Absence(day=0, end="22:00"), False), (Absence(day=1, start="01:59"), True)],
)
def test_surgeon_present(away, clash):
    week = instance(
        [patient("a", surgeon="S")], [block(start="22:00")], surgeons=[Surgeon(id="S", away=(away,))]
    )
    assert broken(week, [["a"]]) == ["surgeon_present"] * clash


def test_surgeon_minutes():
    patients = [patient("a", surgeon="S"), patient("b", surgeon="S"), patient("c", surgeon="S", duration=61)]
    surgeons = [Surgeon(id="S", max_minutes=(120, 0, 0, 0, 0, 0, 0))]
    week = instance(patients, [block(), block(start="23:30")], surgeons=surgeons)
    assert broken(week, [["a", "b"], []]) == broken(week, [["a"], ["b"]]) == []
    assert broken(week, [["a"], ["c"]]) == ["surgeon_minutes"]


@pytest.mark.parametrize(
    ("los", "ward", "extra", "nights_short"),
    [
        (0, {"beds": 0}, 0, 0),
        (1, {"beds": 1, "weekend_beds": 0}, 0, 0),
        (2, {"beds": 1, "weekend_beds": 0}, 0, 1),
        (30, {"beds": 1, "weekend_beds": 0}, 0, 2),
        (1, {"beds": 2, "occupied": 2}, 0, 1),
        (1, {"beds": 2, "weekend_beds": 0, "occupied": 1}, 0, 0),
        (2, {"beds": 3, "weekend_beds": 0}, "33%", 1),
        (2, {"beds": 3, "weekend_beds": 0}, "34%", 0),
        (3, {"beds": 3, "weekend_beds": 0}, 1, 0),
        (3, {"beds": 3, "weekend_beds": 0}, {"general": (0, 0, 0, 0, 0, 1, 0)}, 1),
        (2, {"beds": (1, 1, 1, 1, 1, 0, 0), "weekend_beds": 5}, 9, 1),
    ],
)
def test_enough_beds(los, ward, extra, nights_short):
    week = instance([patient("a", los=los)], [block(day=4)], wards=[Ward(id="general", **ward)])
    assert broken(week, [["a"]], extra_weekend_beds=extra) == ["enough_beds"] * nights_short


def test_a_holiday_is_a_weekend_day():
    wards = [Ward(id="general", beds=1, weekend_beds=0)]
    week = instance([patient("a", los=1)], [block(day=2), block(day=5)], wards=wards, weekend_days=[2])
    assert broken(week, [["a"], []]) == ["enough_beds"]
    assert broken(week, [[], ["a"]]) == []


def test_enough_utilization():
    # 60 + 60 + the smaller turnover, 10, of 260 minutes, the empty block's included.
    week = instance([patient("a"), patient("b")], [block(minutes=200), block("B", minutes=60)])
    assert broken(week, [["a", "b"], []], min_utilization=0.5) == []
    assert broken(week, [["a", "b"], []], min_utilization=0.501) == ["enough_utilization"]
    assert broken(week, [["a"], ["b"]], min_utilization=0.5) == ["enough_utilization"]


def test_unknown_patients_and_blocks():
    week = instance([patient("a"), patient("b")])
    stranger = with_surgeries(week, Surgery(patient="a", offset=0), Surgery(patient="z", offset=99))
    assert rules_of(week, stranger) == ["known_patient"]
    plan = schedule(week, [["a"]])
    assert rules_of(week, evolve(plan, blocks=(evolve(plan.blocks[0], day=3),))) == ["known_block"]
    assert rules_of(week, evolve(plan, blocks=(*plan.blocks, evolve(plan.blocks[0], surgeries=())))) == [
        "known_block"
    ]


@pytest.mark.parametrize(
    "claim", [{"objective": 1.01}, {"bound": 0.99}, {"status": "optimal"}, {"status": "unknown"}]
)
def test_a_false_claim(claim):
    week = instance([patient("a"), patient("b")])
    assert rules_of(week, evolve(schedule(week, [["a"]]), **claim)) == ["true_objective"]


def test_clock_times_must_follow_from_the_offset():
    week = instance([patient("a")], [block(start="23:00")])
    for end, expected in ("00:00", []), ("24:00", []), ("00:01", ["true_times"]):
        assert rules_of(week, with_surgeries(week, Surgery(patient="a", offset=0, end=end))) == expected


def test_every_broken_rule_is_listed():
    week = instance([patient("a", duration=300, latest_day=0), patient("b", mandatory=True)], [block(day=1)])
    assert broken(week, [["a"]]) == ["mandatory_scheduled", "within_days", "no_overtime"]


def test_given_settings_replace_the_schedule_s_own():
    week = instance([patient("a"), patient("b", specialty="eye")])
    plan = schedule(week, [["a", "b"]], policy="block", min_utilization=1.0)
    assert orsched.check(week, plan, policy="open", min_utilization="0%") == []
    with pytest.raises(InputError, match="unknown ward"):
        orsched.check(week, plan, extra_weekend_beds={"nowhere": 1})
