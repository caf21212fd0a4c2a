import re
from collections import defaultdict

import pytest

from builders import block, instance, patient
from orsched import Absence, Room, Surgeon, Ward
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.sentences import reasons
from random_weeks import POLICIES, demands_of, insertions, random_lists, random_week

UNSUITED = {"specialty_taken", "in_own_room", "within_days"}
NO_TIME = {"no_overtime", "policy_kept"}
SURGEON = {
    "away": "surgeon_present",
    "in another room": "surgeon_in_one_place",
    "out of operating minutes": "surgeon_minutes",
}


def reasons_of(week, lists, policy="block"):
    plan = tuple(tuple(week.patient_index[name] for name in ids) for ids in lists)
    found = reasons(build_problem(week, demands_of(week, policy)), plan)
    return {week.patients[p].id: reason for p, reason in found.items()}


def rules_claimed(reason):
    """The rules of which, by the reason, each suitable place breaks at least one."""
    rules = {rule for words, rule in SURGEON.items() if words in reason}
    rules |= {"enough_beds"} if " is full on " in reason else set()
    rules |= {"no_overtime"} if "too full" in reason else set()
    rules |= {"policy_kept"} if "given to" in reason else set()
    return rules | (NO_TIME if "time left" in reason else set())


def assert_true(week, lists, demands, name, reason):
    one, tries = week.patient(name), list(insertions(week, lists, demands, name))
    free = {week.blocks[b] for b, _, broken in tries if not broken}
    assert reason.startswith("There is a free place") == bool(free)
    if free:
        assert any(
            f"room {b.room} on {week.day_name(b.day)}, in the block at {b.start}" in reason for b in free
        )
        return
    suited = [(b, rules) for b, _, rules in tries if not rules & UNSUITED]
    suited = [(b, rules) for b, rules in suited if one.duration <= week.blocks[b].minutes]
    assert reason.startswith("Fits no block") == (not suited)
    for _, rules in suited:
        assert rules & rules_claimed(reason)
    for rule in rules_claimed(reason) - NO_TIME:
        assert any(rule in rules for _, rules in suited)
    if " is full on " in reason:
        ward = next(ward for ward in week.wards if ward.id == one.ward_id)
        assert f"ward {ward.id} is full" in reason
        for day in (day for day in range(7) if week.day_name(day) in reason):
            stays = [(week.patient(i), b.day) for b, ids in zip(week.blocks, lists, strict=True) for i in ids]
            held = sum(p.ward_id == ward.id and day in week.nights(p, start) for p, start in stays)
            assert held + ward.occupied >= (min(ward.beds, ward.weekend_beds) if day > 4 else ward.beds)


def test_every_reason_survives_trying_every_insertion():
    kinds = defaultdict(int)
    for seed in range(150):
        week, policy = random_week(seed, size=12), POLICIES[seed % 3]
        demands = demands_of(week, policy)
        lists = random_lists(week, demands, seed)
        found = reasons_of(week, lists, policy)
        assert found.keys() == week.patient_index.keys() - {name for ids in lists for name in ids}
        for name, reason in found.items():
            assert_true(week, lists, demands, name, reason)
            kinds[re.match("There|[^:,]+", reason)[0]] += 1
    assert len(kinds) == 8, kinds


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"specialty": "heart"}, "no room has a block that takes heart"),
        ({"room": "B"}, "their room, B, has no block"),
        ({"earliest_day": 5}, "allowed days"),
        ({"duration": 241}, "at 241 minutes"),
        ({"los": 2}, "No bed: ward general is full on Sat 9 Jan."),
        ({"surgeon": "Ada"}, "Ada is away"),
        ({"surgeon": "Bo"}, "Bo is out of operating minutes"),
        ({"specialty": "eye"}, "given to another specialty"),
        ({"duration": 161}, "too full for 161 more minutes."),
        ({"duration": 160}, "free place in room A on Fri 8 Jan, in the block at 08:00: the search ended"),
        ({"priority": 0}, "their priority is 0"),
    ],
)
def test_the_reason_names_the_obstacle(fields, words):
    week = instance(
        [patient("in"), patient("out", **fields)],
        [block(day=4)],
        rooms=[Room(id="A", specialties=("general", "eye")), Room(id="B")],
        wards=[Ward(id="general", beds=2, weekend_beds=0)],
        surgeons=[Surgeon(id="Ada", away=(Absence(day=4),)), Surgeon(id="Bo", max_minutes=59)],
    )
    assert words in reasons_of(week, [["in"]])["out"]


def test_another_policy_is_not_called_a_specialty():
    class Alone:
        def pools(self, week):
            return [[{"a"}, {"b"}]]

    found = reasons_of(instance([patient("a"), patient("b"), patient("c")]), [["a"]], Alone())
    assert "other patients by the policy" in found["b"]
    assert "the policy allows them in none" in found["c"]


def test_a_long_run_of_full_days_is_cut_short():
    blocks = [block(day=day) for day in range(20)]
    week = instance([patient("a", los=1)], blocks, days=20, wards=[Ward(id="general", beds=0)])
    assert reasons_of(week, [[]] * 20)["a"].endswith("Fri 8 Jan and later days.")


def test_no_blocks_and_no_patients():
    assert reasons_of(instance([patient("a")], []), [])["a"].startswith("Fits no block")
    assert reasons_of(instance([]), [[]]) == {}
