"""Diagnoses and changed plans name the hospital's rule that is in the way."""

import pytest
from attrs import evolve, frozen

import orsched
from builders import block, instance, patient, schedule
from orsched import Absence, Pin, Resource, Schedule, Surgeon, Turnover, Ward
from orsched.analysis.shortlist import Shortlister
from orsched.model.validation import validate
from orsched.plugin_api import Barred, Held, ListCap, Stock

ROOMS = [block(), block("B")]
ADJOINING = [block(minutes=140), block(start="10:20", minutes=30)]
CHANGE_OVER = Turnover(same_surgeon=10, other_surgeon=20, between_blocks=30)
ROBOT, SET = [Resource(id="robot", count=1)], [Resource(id="set", count=1, per="day")]
AWAY = [Surgeon(id="S", away=(Absence(day=0),))]
ICU = {"los": 1, "icu_nights": 1}


@frozen
class Fixed:
    limit: object

    def limits(self, week):
        return [self.limit]


def pair(fields, blocks=None, **more):
    return instance([patient(name, **fields) for name in "ab"], blocks, **more)


def diagnosed(week, limit=None):
    week = evolve(week, patients=tuple(evolve(p, mandatory=not p.pin) for p in week.patients))
    rules = [Fixed(limit)] if limit else []
    result = orsched.diagnose(week, Schedule(status="unknown", blocks=()), rules=iter(rules), effort=2)
    assert result.status == "infeasible"
    return result


LONG = {"duration": 200}
TWO_DAYS = [block(), block(day=1)]
ONE_WAY = Turnover(matrix=((0, 200), (0, 0)))


@pytest.mark.parametrize(
    ("week", "limit", "words"),
    [
        (pair({**LONG, "pin": Pin(day=0, room="A")}, ROOMS), None, "Pin of b: Mon 4 Jan, room A."),
        (pair({**LONG, "unavailable": (1,)}, TWO_DAYS), None, "Unavailable days of a: Tue 5 Jan."),
        (
            pair({**LONG, "surgeon": "S"}, [block(), block(day=1, surgeons=("T",))]),
            None,
            "other than S: room A on Tue",
        ),
        (
            pair(LONG, [block(surgeons=("S",)), block("B")], surgeons=AWAY),
            None,
            "their surgeons are away: room A",
        ),
        (
            pair({**LONG, "needs": ("robot",)}, ROOMS, resources=ROBOT),
            None,
            "Resource robot, needed by a and b",
        ),
        (
            pair({**LONG, "needs": ("S",)}, ROOMS),
            None,
            "Surgeon S, needed by a and b: at most 1 block at once.",
        ),
        (pair({"needs": ("set",)}, resources=SET), None, "Cases that can have set: 1 on Mon 4 Jan."),
        (pair(ICU, wards=[Ward(id="ICU", beds=1)]), None, "each need a bed in ward ICU on Mon 4 Jan"),
        (pair({"person": "123"}), None, "Cases of one person, who has one a day: a and b."),
        (pair({}, [block(max_cases=1)]), None, "The most cases in a list: 1 in room A"),
        (
            instance([patient("a", order="early"), patient("b")], turnover=ONE_WAY),
            None,
            "Place of a in a list: early.",
        ),
        (pair({}, ADJOINING, turnover=CHANGE_OVER), None, "change-over between a room's blocks: 30 minutes."),
        (pair({}), Stock("cap", 3, {"a": 2, "b": 2}, 7), "the rule “cap”: 3 from Mon 4 Jan to Sun 10 Jan."),
        (pair(LONG, ROOMS), Held("scan", 1, {"a", "b"}), "The rule “scan”, needed by a and b"),
        (pair(LONG, ROOMS), Barred("quiet", {"a", "b"}, ROOMS[1:]), "“quiet” bars a and b from: room B"),
        (pair({}), ListCap("lift", 1), "The rule “lift”, for one list: 1 in each block."),
    ],
)
def test_a_conflict_names_the_rule(week, limit, words):
    assert words in "\n".join(diagnosed(week, limit).diagnosis)


def test_a_crowd_is_counted_against_any_stock():
    crowd = [patient(f"p{k}", duration=5, needs=("set",)) for k in range(20)]
    result = diagnosed(instance(crowd, TWO_DAYS, resources=SET))
    assert result.diagnosis_kinds == ("limit_exceeded",)
    assert "set: 2 in all" in result.diagnosis[0]
    assert "need at least 20" in result.diagnosis[0]


TOGETHER, APART = [["a", "b"], []], [["a"], ["b"]]


@pytest.mark.parametrize(
    ("week", "limit", "lists", "kind"),
    [
        (pair({"pin": Pin(day=1)}, TWO_DAYS), None, TOGETHER, "pinned_elsewhere"),
        (pair({"unavailable": (0,)}, TWO_DAYS), None, TOGETHER, "patient_unavailable"),
        (pair({"surgeon": "S"}, [block(surgeons=("T",)), block("B")]), None, TOGETHER, "others_blocks"),
        (pair({}, [block(surgeons=("S",)), block("B")], surgeons=AWAY), None, TOGETHER, "owners_away"),
        (pair({"needs": ("S",)}, TWO_DAYS, surgeons=AWAY), None, TOGETHER, "surgeon_away"),
        (pair({"needs": ("robot",)}, ROOMS, resources=ROBOT), None, APART, "no_resource"),
        (pair({"needs": ("set",)}, TWO_DAYS, resources=SET), None, TOGETHER, "no_resource"),
        (pair(ICU, TWO_DAYS, wards=[Ward(id="ICU", beds=1)]), None, TOGETHER, "no_bed"),
        (pair({"person": "123"}, TWO_DAYS), None, TOGETHER, "same_person"),
        (pair({}, [block(max_cases=1), block("B")]), None, TOGETHER, "list_full"),
        (instance([patient("a"), patient("b", order="early")], ROOMS), None, TOGETHER, "out_of_order"),
        (pair({}, ADJOINING, turnover=CHANGE_OVER), None, TOGETHER, "change_over"),
        (pair({}, TWO_DAYS), Stock("cap", 1, {"a": 1, "b": 1}), TOGETHER, "rule_forbids"),
        (pair({}, ROOMS), Held("scan", 1, {"a", "b"}), APART, "rule_forbids"),
        (pair({}, ROOMS), Barred("quiet", {"a"}, ROOMS[1:]), [[], ["a"]], "rule_forbids"),
        (pair({}, ROOMS), ListCap("lift", 1), TOGETHER, "rule_forbids"),
    ],
)
def test_a_change_names_the_rule(week, limit, lists, kind):
    rules = [Fixed(limit)] if limit else []
    new = orsched.replan(week, schedule(week, lists), rules=rules, effort=2)
    assert (orsched.check(week, new, rules=rules), new.warnings) == ([], ())
    assert kind in {change.reason_kind for change in new.changes}


def test_a_booking_makes_way_for_a_pin():
    week = instance([patient("a", **LONG, priority=9), patient("b", **LONG, pin=Pin(day=0))], TWO_DAYS)
    new = orsched.replan(week, schedule(week, APART), effort=2)
    assert [change.reason for change in new.changes] == [
        "Makes way for pinned b.",
        "They are pinned to another day, room or block.",
    ]


def test_a_shortlist_keeps_the_change_over_and_stays_valid():
    patients = [patient("a", needs=("robo",)), patient("b", surgeon="robo")]
    week = instance(patients, resources=ROBOT, turnover=Turnover(matrix=((0, 5), (5, 0)), between_blocks=30))
    short = Shortlister(week).only(patients[:1])
    validate(short)
    assert short.turnover == Turnover(matrix=((0,),), between_blocks=30)


def test_an_added_block_leaves_the_change_over_of_the_others_alone():
    nights = [block(start="20:00", minutes=1440), block("B", day=1, minutes=10)]
    patients = [patient(name, duration=1440) for name in "ab"]
    for turnover, added in (
        (evolve(CHANGE_OVER, between_blocks=0), "in room A"),
        (CHANGE_OVER, "a second room"),
    ):
        week = instance(patients, nights, turnover=turnover)
        (gain,) = orsched.bottlenecks(week, schedule(week, [["a"], []]), effort=2).gains
        assert added in gain.addition
