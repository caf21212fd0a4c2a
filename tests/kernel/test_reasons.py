import re
from collections import defaultdict

import pytest

from builders import Given, block, instance, patient, schedule
from orsched import Absence, Resource, Room, Surgeon, Ward
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.sentences import reasons
from orsched.model.objective import Objective
from orsched.plugin_api import BlockCost, DayCost
from random_weeks import POLICIES, RandomCosts, RandomRule, demands_of, insertions, random_lists, random_week

UNSUITED = {
    *("specialty_taken", "in_own_room", "within_days", "patient_available", "at_pin"),
    *("open_for_booking", "in_own_block", "owner_present", "rule_barred"),
}
NO_TIME = {"no_overtime", "change_over_kept", "in_order"}
NO_PLACE = {*NO_TIME, "policy_kept", "within_max_cases", "rule_list_cap"}
# What a reason says, and the rules that this stands for.
CLAIMS = {
    r"\baway": {"surgeon_present"},
    "in another room|in as many other rooms": {"surgeon_in_one_place"},
    "out of operating minutes": {"surgeon_minutes"},
    " is full on ": {"enough_beds"},
    "too full": NO_TIME,
    "given to": {"policy_kept"},
    "robot is": {"resource_free"},
    "set is used up": {"resource_enough"},
    "same person": {"one_case_a_day"},
    "at its limit of cases": {"within_max_cases"},
    "“nurse”": {"rule_stock"},
    "“scanner”": {"rule_held"},
    "“lifting”": {"rule_list_cap"},
}


def reasons_of(week, lists, policy="block", rules=()):
    plan = tuple(tuple(week.patient_index[name] for name in ids) for ids in lists)
    demands = demands_of(week, policy, rules)
    found = reasons(build_problem(week, demands), plan, demands.costs)
    return {week.patients[p].id: reason for p, reason in found.items()}


def assert_true(week, lists, demands, name, reason):
    one, tries = week.patient(name), list(insertions(week, lists, demands, name))
    objective = Objective(week, demands.costs)
    before = objective.value(schedule(week, lists).blocks)
    free = {
        week.blocks[b]: objective.value(schedule(week, tried).blocks) - before
        for b, tried, broken in tries
        if not broken
    }
    assert (reason.kind in ("free_place", "costs_too_much")) == bool(free)
    if free:
        best = max(free.values())
        assert reason.startswith("There is a free place") == (reason.kind == "free_place") == (best >= 0)
        assert any(
            f"room {b.room} on {week.day_name(b.day)}, in the block at {b.start}" in reason
            for b, gain in free.items()
            if gain == best
        )
        if best < 0:
            amounts = re.findall(r"([\d.]+) (?:for so late|to open|under the)", reason)
            assert one.priority - sum(map(float, amounts)) == best
        return
    alone = insertions(week, [[] for _ in lists], demands, name)
    suits = {b for b, _, rules in alone if not rules & (UNSUITED | NO_PLACE)}
    suited = [rules for b, _, rules in tries if b in suits]
    assert reason.startswith("Fits no block") == (not suited)
    if not suited:
        return
    claims = [rules for words, rules in CLAIMS.items() if re.search(words, reason)]
    # The reason may pass over the blocks that have no place for them.
    passed_over = (
        NO_PLACE
        if "a place left" in reason
        else {*NO_TIME, "policy_kept"}
        if "time left" in reason
        else set()
    )
    assert all(rules & passed_over.union(*claims) for rules in suited)
    assert all(any(rules & claim for rules in suited) for claim in claims)
    for ward_id, days in re.findall(r"ward (\w+) is full on ((?:(?!ward ).)*)", reason):
        assert ward_id in {stay.ward for stay in one.stays}
        ward = next(ward for ward in week.wards if ward.id == ward_id)
        cases = [(week.patient(i), b.day) for b, ids in zip(week.blocks, lists, strict=True) for i in ids]
        taken = [bed for case in cases for bed in week.beds_taken(*case)]
        for day in (day for day in range(7) if week.day_name(day) in days):
            closing = day > 4 and ward.weekend_beds is not None
            beds = min(ward.beds, ward.weekend_beds) if closing else ward.beds
            assert taken.count((ward_id, day)) + ward.occupied >= beds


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


def test_every_reason_survives_it_under_a_hospital_s_own_rules():
    kinds = set()
    for seed in range(100):
        week, policy = random_week(seed, size=12, mandatory=0.15, own_rules=True), POLICIES[seed % 3]
        rules = [RandomRule(seed)] * (seed % 2)
        demands = demands_of(week, policy, rules)
        lists = random_lists(week, demands, seed)
        for name, reason in reasons_of(week, lists, policy, rules).items():
            assert_true(week, lists, demands, name, reason)
            kinds.add(reason.kind)
    assert kinds >= {"patient_unavailable", "others_blocks", "rule_forbids", "list_full", "several_limits"}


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


def test_what_the_hospital_lacks_is_not_said_to_be_in_use():
    week = instance([patient("a", needs=("robot",))], resources=[Resource(id="robot", count=0)])
    assert reasons_of(week, [[]])["a"].endswith("robot is not available.")
    assert reasons_of(instance([patient("a")], [block(max_cases=0)]), [[]])["a"].endswith("to 0 cases.")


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


def test_every_reason_survives_it_with_costs_several_rooms_and_closed_days():
    kinds = set()
    for seed in range(120):
        week = random_week(seed, size=12, mandatory=0.15, own_rules=seed % 2, timed=True)
        policy, rules = POLICIES[seed % 3], [RandomCosts(seed)] * (seed % 4 < 2)
        demands = demands_of(week, policy, rules)
        lists = random_lists(week, demands, seed, share=0.6)
        for name, reason in reasons_of(week, lists, policy, rules).items():
            assert_true(week, lists, demands, name, reason)
            kinds.add(reason.kind)
    assert {"free_place", "costs_too_much", "too_soon", "surgeon_unavailable"} <= kinds


FRIDAY = "their best free place is room A on Fri 8 Jan, in the block at 08:00, which costs"


@pytest.mark.parametrize(
    ("delay", "cost", "rule", "head", "price"),
    [
        (2, 0, None, "Too late a day", "8 for so late a day"),
        (
            0.5,
            4,
            None,
            "Not worth opening a session for them alone",
            "4 to open that session and 2 for so late a day",
        ),
        (
            0,
            0,
            DayCost("school", 6, ["a"], [4]),
            "Against a preference of the hospital",
            "6 under the rule “school”",
        ),
        (
            0,
            0,
            BlockCost("agency", 2e6, [block(day=4)]),
            "Against a preference of the hospital",
            "2,000,000 under the rule “agency”",
        ),
    ],
)
def test_a_place_that_costs_too_much_says_for_what(delay, cost, rule, head, price):
    week = instance([patient("a", priority=5, delay_cost=delay)], [block(day=4, cost=cost)])
    reason = reasons_of(week, [[]], rules=[Given([rule] if rule else [])])["a"]
    assert reason == f"{head}: {FRIDAY} {price}, more than their priority of 5."


def test_costs_that_use_up_a_priority_exactly_leave_the_place_free():
    week = instance([patient("a", priority=0.3, delay_cost=0.1)], [block(day=3)])
    reason = reasons_of(week, [[]])["a"]
    assert reason.kind == "free_place"
    assert reason.endswith("its costs leave nothing to gain.")


def test_closed_days_suit_nobody_new():
    week = instance([patient("a")], [block(), block(day=1)], book_from=2)
    assert reasons_of(week, [[], []]) == {
        "a": "Fits no block: each that could take them is before Wed 6 Jan, when new bookings start."
    }


def test_a_surgeon_with_two_rooms_is_stopped_at_the_third():
    patients, blocks = [patient(n, surgeon="Ada", duration=200) for n in "abc"], map(block, "ABC")
    week = instance(patients, blocks, surgeons=[Surgeon(id="Ada", rooms=2)])
    assert reasons_of(week, [["a"], [], []])["c"].kind == "free_place"
    assert reasons_of(week, [["a"], ["b"], []])["c"] == (
        "No free block for the surgeon: Ada is in as many other rooms as allowed in each that has time left."
    )
