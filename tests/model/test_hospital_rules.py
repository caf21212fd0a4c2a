"""A hospital's rules and a plugin's limits: a schedule that just keeps each, and one that just breaks it."""

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from orsched import Absence, Defaults, Pin, Resource, Schedule, Surgeon, Turnover, Ward
from orsched.model.overrun import overrun_chance
from orsched.plugin_api import Barred, Held, ListCap, Stock, Use
from orsched.testing import check_rule

THREE_ROOMS = [block("A"), block("B", start="11:59"), block("C", start="12:00")]
TWO_DAYS = [block(), block(day=1)]


def broken(week, lists, *limits):
    return [violation.rule for violation in orsched.check(week, schedule(week, lists), rules=[Given(limits)])]


def test_a_stay_moves_from_the_ward_to_intensive_care_and_back():
    one = patient("a", nights_before=2, icu_nights=2, los=3)
    assert list(instance([one]).beds_taken(one, 1)) == [
        ("general", 0),
        ("ICU", 1),
        ("ICU", 2),
        ("general", 3),
    ]
    wards = [Ward(id="general", beds=(1, 0, 0, 1, 1, 1, 1)), Ward(id="ICU", beds=1)]
    week = instance([one], [block(day=1), block(day=2), block(day=0)], wards=wards)
    assert broken(week, [["a"], [], []]) == []
    assert broken(week, [[], ["a"], []]) == broken(week, [[], [], ["a"]]) == ["enough_beds"]


def test_a_further_surgeon_is_bound_as_the_first_is():
    people = [patient("a", surgeon="Ada", needs=("Bo",)), patient("b", surgeon="Bo")]
    week = instance(people, THREE_ROOMS)
    assert broken(week, [["a", "b"], [], []]) == broken(week, [["a"], [], ["b"]]) == []
    assert broken(week, [["a"], ["b"], []]) == ["surgeon_in_one_place"]
    tired = evolve(week, surgeons=(Surgeon(id="Bo", max_minutes=119, away=(Absence(day=0, start="15:59"),)),))
    assert broken(tired, [["a", "b"], [], []]) == ["surgeon_minutes"]
    assert broken(tired, [[], [], ["a"]]) == ["surgeon_present"]


def test_resource_free():
    people = [patient(name, needs=("robot",)) for name in "abc"]
    week = instance(people, THREE_ROOMS, resources=[Resource(id="robot", count=1)])
    assert broken(week, [["a", "b"], [], ["c"]]) == []
    assert broken(week, [["a"], ["b"], []]) == ["resource_free"]
    assert broken(evolve(week, resources=(Resource(id="robot", count=2),)), [["a"], ["b"], ["c"]]) == []


def test_resource_enough():
    people = [patient(name, needs=("set",)) for name in "ab"]
    week = instance(people, TWO_DAYS, days=2, resources=[Resource(id="set", per="day", count=(2, 1))])
    assert broken(week, [["a", "b"], []]) == []
    assert broken(week, [[], ["a", "b"]]) == ["resource_enough"]


def test_within_weekly_minutes():
    people = [patient("a", surgeon="Ada"), patient("b", needs=("Ada",))]
    blocks = [block(day=day) for day in (0, 6, 7)]
    week = instance(people, blocks, days=14, surgeons=[Surgeon(id="Ada", max_weekly_minutes=119)])
    assert broken(week, [["a"], [], ["b"]]) == []
    assert broken(week, [["a"], ["b"], []]) == ["within_weekly_minutes"]
    assert (
        broken(evolve(week, surgeons=(Surgeon(id="Ada", max_weekly_minutes=120),)), [["a"], ["b"], []]) == []
    )


def test_in_own_block():
    people = [patient("a", surgeon="Ada", needs=("Bo",)), patient("b", surgeon="Bo"), patient("pooled")]
    week = instance(people, [block(surgeons=("Ada",))])
    assert broken(week, [["a", "pooled"]]) == []
    assert broken(week, [["b"]]) == ["in_own_block"]


def test_owner_present():
    blocks = [block(surgeons=("Ada", "Bo")), block("B", surgeons=("Ada",))]
    week = instance([patient("pooled")], blocks, surgeons=[Surgeon(id="Ada", away=(Absence(day=0),))])
    assert broken(week, [["pooled"], []]) == []
    assert broken(week, [[], ["pooled"]]) == ["owner_present"]


def test_within_max_cases():
    week = instance([patient(name) for name in "abc"], [block(max_cases=2)])
    assert broken(week, [["a", "b"]]) == []
    assert broken(week, [["a", "b", "c"]]) == ["within_max_cases"]


def test_patient_available():
    week = instance([patient("a", unavailable=(1,))], TWO_DAYS)
    assert (broken(week, [["a"], []]), broken(week, [[], ["a"]])) == ([], ["patient_available"])


def test_open_for_booking():
    week = instance(
        [patient("a"), patient("b", pin=orsched.Pin(day=0))], [block(), block(day=1)], book_from=1
    )
    assert broken(week, [["b"], ["a"]]) == []
    assert broken(week, [["a", "b"], []]) == ["open_for_booking"]


def test_a_surgeon_may_be_in_as_many_blocks_as_they_have_rooms():
    patients, blocks = [patient(name, surgeon="Ada") for name in "abc"], [block(room) for room in "ABC"]
    week = instance(patients, blocks, surgeons=[orsched.Surgeon(id="Ada", rooms=2)])
    assert broken(week, [["a"], ["b"], []]) == []
    assert broken(week, [["a"], ["b"], ["c"]]) == ["surgeon_in_one_place"]


def test_at_pin():
    blocks = [block(), block(start="13:00"), block("B"), block(day=1)]

    def allowed(**pin):
        week = instance([patient("a", pin=Pin(day=0, **pin))], blocks)
        assert broken(week, [[]] * 4) == ["mandatory_scheduled"]
        return [broken(week, [["a"] * (b == k) for b in range(4)]) != ["at_pin"] for k in range(4)]

    assert allowed() == [True, True, True, False]
    assert allowed(room="A") == [True, True, False, False]
    assert allowed(room="A", start="8:00") == [True, False, False, False]


def test_one_case_a_day():
    week = instance([patient("left", person="x"), patient("right", person="x")], TWO_DAYS)
    assert broken(week, [["left"], ["right"]]) == []
    assert broken(week, [["left", "right"], []]) == ["one_case_a_day"]


def test_in_order():
    week = instance([patient("e", order="early"), patient("a"), patient("l", order="late")])
    assert broken(week, [["e", "a", "l"]]) == []
    assert broken(week, [["a", "e"]]) == broken(week, [["l", "a"]]) == ["in_order"]


def test_change_over_kept():
    turnover = Turnover(same_surgeon=0, other_surgeon=0, between_blocks=30)
    people = [patient("fits", duration=220), patient("long", duration=221)]
    week = instance(people, [block(), block(start="12:10")], turnover=turnover)
    assert broken(week, [["fits"], ["long"]]) == []
    assert broken(week, [["long"], []]) == ["change_over_kept"]


def test_margin_kept():
    people = [patient("a", duration_sd=30), patient("b", duration=200), patient("long", duration=323)]
    # 0.8416 times the root of 30² + 40² is 42.08, after 280 minutes of surgery and turnover.
    week = instance(people, [block(minutes=323), block("B", minutes=322)])
    assert broken(week, [[], ["a", "b"]]) == []
    for lists, rules in ([["a", "b"], []], []), ([["long"], []], []), ([[], ["a", "b"]], ["margin_kept"]):
        assert [one.rule for one in orsched.check(week, schedule(week, lists, max_overrun=0.2))] == rules
    assert overrun_chance(week, week.blocks[1], people[:2]) == pytest.approx(0.2005, abs=1e-4)


@pytest.mark.parametrize("chance", [0, "51%", 20, "often"])
def test_a_chance_of_overrunning_lies_above_nothing_and_up_to_half(chance):
    with pytest.raises(orsched.InputError, match="maximum overrun: must be a chance above 0%"):
        orsched.solve(instance([]), max_overrun=chance)


def test_rule_stock():
    week = instance([patient("a"), patient("b")], [block(day=day) for day in (0, 6, 7)], days=14)
    weekly = Stock("week", 5, {"a": 3, "b": 3}, period=7)
    assert broken(week, [[], ["a"], ["b"]], weekly) == []
    assert broken(week, [["a"], ["b"], []], weekly) == ["rule_stock"]
    lasting = Stock("pump", 1, [Use("a", first=-1, days=2), Use("b")])
    assert broken(week, [[], ["a"], ["b"]], lasting) == []
    assert broken(week, [[], ["b"], ["a"]], lasting) == ["rule_stock"]


def test_rule_held():
    week, laser = instance([patient("a"), patient("b")], THREE_ROOMS), Held("laser", 1, ["a", "b"])
    assert broken(week, [["a"], [], ["b"]], laser) == []
    assert broken(week, [["a"], ["b"], []], laser) == ["rule_held"]


def test_rule_barred():
    week, bar = instance([patient("a"), patient("b")], TWO_DAYS), Barred("no lift", ["a"], TWO_DAYS[:1])
    assert broken(week, [["b"], ["a"]], bar) == []
    assert broken(week, [["a"], []], bar) == ["rule_barred"]


def test_rule_list_cap():
    week = instance([patient(name) for name in "abc"], TWO_DAYS)
    cap = ListCap("points", 3, {"a": 2, "b": 2}, TWO_DAYS[:1])
    assert broken(week, [["a", "c"], []], cap) == broken(week, [[], ["a", "b"]], cap) == []
    assert broken(week, [["a", "b"], []], cap) == ["rule_list_cap"]


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("beds", "not a Stock"),
        (Stock("s", 1, {"nobody": 1}), "'nobody' is not the id"),
        (Stock("s", 1, {"a": 0.5}), "an amount must be a whole number"),
        (Stock("s", -1, {"a": 1}), "capacity must be"),
        (Stock("s", [1, 2], {"a": 1}), "each of the 7 periods"),
        (Stock("s", 1, [Use("a", days=2), Use("a", first=1)]), "fall on the same day"),
        (Stock("s", 1, [Use("a", days=2)], period=7), "one use, of one day"),
        (Held("h", 1, "a"), "not one text"),
        (Barred("b", ["a"], [0]), "not one of the instance's blocks"),
        (ListCap("", 1), "name must not be empty"),
    ],
)
def test_a_limit_that_cannot_be_used_is_blamed_on_its_rule(limit, cause):
    with pytest.raises(orsched.PluginError, match=f"The rule 'Given' gave a limit .*{cause}"):
        orsched.solve(instance([patient("a")]), rules=Given([limit]), effort=1)


def test_the_kit_catches_a_rule_that_changes_its_mind():
    class Fickle:
        asked = 0

        def limits(self, instance):
            self.asked += 1
            return [ListCap("cases", self.asked)]

    with pytest.raises(AssertionError, match="other limits when asked again"):
        check_rule(Fickle())


def test_standing_defaults_hold_unless_an_option_overrules_them():
    people = [
        patient("a", urgency=1, duration=200),
        patient("b", specialty="eye"),
        patient("c", specialty="hip"),
    ]
    week = instance(people, defaults=Defaults(policy="open", urgent_first=1))
    assert orsched.solve(week, effort=2).objective == 1
    mixed = orsched.solve(week, urgent_first=0, effort=2)
    assert (mixed.objective, mixed.settings.policy) == (2, "open")
    assert orsched.solve(week, urgent_first=0, policy="block", effort=2).objective == 1
    assert orsched.check(week, Schedule(status="feasible", blocks=mixed.blocks)) == []


def test_a_need_that_is_listed_nowhere_is_named_in_the_plan():
    plan = orsched.solve(
        instance([patient("a", needs=("laser", "Bo")), patient("b", surgeon="Bo")]), effort=1
    )
    assert plan.warning_kinds == ("unlisted_need",)
    assert plan.warnings[0].endswith(": laser.")
