"""A clerk's daily questions."""

import re

import pytest

import orsched
from builders import block, instance, patient
from orsched.model.reading import SetAside
from orsched.serve.board.bookings import fillers, move
from orsched.serve.board.judged import JudgedDraft

ZOE = {"name": "Zoë O'Brien", "comments": "Latex allergy"}
PEOPLE = [
    patient("z", surgeon="Ames", details=ZOE, person="H 123-456"),
    patient("m", surgeon="Ames", details={"name": "MØLLER Jens"}),
    patient("l", surgeon="Ames"),
    patient("w1", priority=9, duration=90, surgeon="Ames", urgency=2, due_day=30),
    patient("w2", priority=5, duration=30, surgeon="Bell", urgency=1, due_day=3),
    patient("w3", priority=3, duration=60, surgeon="Ames", urgency=3, due_day=-2),
    patient("w4", priority=8, duration=200, surgeon="Bell", urgency=2),
]
BLOCKS = [block(surgeons=("Ames",)), block(day=8, minutes=300, surgeons=("Bell",))]
ASIDE = SetAside("patients", "x", "Status: Suspended", who="Ute Łuk, H 9")


@pytest.fixture
def tab(empty):
    empty.load(instance(PEOPLE, BLOCKS, days=14, set_aside=[ASIDE]))
    for name in "zml":
        empty("move", patient=name, block=0, last=True)
    empty("settle")
    return empty


def listed(tab, **view):
    tab.look(**view)
    return re.findall(r"data-patient='\"(\w+)", tab.state["parts"]["panel"])


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("zoe obrien", "(z) bookedMon 4 Jan 08:00"),
        ("h123456", "(z) booked"),
        ("123-456", "(z) booked"),
        ("moller", "(m) booked"),
        ("W3", "w3 waiting"),
        ("luk", "(x) set asideStatus: Suspended"),
    ],
)
def test_anyone_is_found(tab, search, found):
    assert "1 match." in tab.look(search=search) and found in tab.text


@pytest.mark.parametrize(
    ("view", "names"),
    [
        ({}, "w1 w4 w2 w3"),
        ({"order": "due"}, "w3 w2 w1 w4"),
        ({"order": "urgency"}, "w2 w1 w4 w3"),
        ({"order": "surgeon"}, "w1 w3 w4 w2"),
        ({"order": "short"}, "w2 w3 w1 w4"),
        ({"due": 0}, "w3"),
        ({"due": 7}, "w2 w3"),
        ({"urgency": 2, "of": "Bell"}, "w4"),
        ({"longest": 60}, "w2 w3"),
    ],
)
def test_the_waiting_list_is_sorted_and_filtered(tab, view, names):
    assert listed(tab, **view) == names.split()


def test_a_gap_is_filled_and_nobody_else_is_retimed(tab):
    tab("rebook", patient="m")
    assert re.search(r"w3 at\s09:10.*w1 retimes others", tab.look(block=0))
    assert "Jens" not in tab.state["parts"]["card"]
    tab("move", patient="w3", block=0)
    assert (tab.lists, [change.patient for change in tab.saved.changes]) == ({0: "zw3l"}, ["m", "w3"])


def test_a_gap_is_closed_only_when_asked_or_when_the_list_was_overfull(tab):
    tab("move", patient="z")
    assert tab.saved.slots["m"].start == "09:10"
    tab("close_up", block=0)
    assert tab.saved.slots["m"].start == "08:00"
    for name in "w1", "w3":
        tab("move", patient=name, block=0, last=True)
    assert "breaks 1 rule" in tab.text and "Every rule is kept" in tab("move", patient="m")


def test_a_session_offers_just_those_whom_the_checker_accepts(empty):
    empty.load(orsched.generate(patients=60, rooms=1, rules=True, turnover="two-value"))
    empty("options", options={"time_limit": 0.3, "max_overrun": 0.2})
    empty.plan()
    for name in list(empty.saved.homes)[::3]:
        empty("cancel", patient=name, on=True)
    now, offered = empty.saved, 0
    for number in range(len(now.instance.blocks)):
        drafts = {one.id: JudgedDraft(now.week, move(now, one.id, number)) for one, _ in now.agenda.waiting}
        found, count = fillers(now, number, 99)
        assert {one.patient.id for one in found} == {name for name, new in drafts.items() if not new.broken}
        for one in (one for one in found if one.start):
            assert now.slots.items() < drafts[one.patient.id].slots.items()
            offered += 1
        assert count == len(found)
    assert offered


def test_sessions_are_listed_by_free_minutes(tab):
    assert re.findall(r"(\d+) min free", tab.look(tab="sessions")) == ["300", "40"]
    assert re.findall(r"(\d+) min free", tab.look(of="Ames")) == ["40"]
    tab.on_day(1)
    assert "0 sessions to come" in tab.text


def test_one_week_is_shown_or_one_surgeon_s_diary(tab):
    def days(**view):
        tab.look(**view)
        return re.findall(r'class="day[^>]*aria-label="([^"]*)', tab.state["parts"]["week"])

    assert [days(), days(date="2027-01-14"), days(surgeon="Ames")] == [
        ["Mon 4 Jan"],
        ["Tue 12 Jan"],
        ["Mon 4 Jan"],
    ]
    assert "Ames: 3 cases, 180 minutes of surgery" in tab.text


def test_tiles_the_card_and_the_printed_list_say_who_this_is(tab):
    assert re.search("O'Brien Gen MØLLER Gen l Gen Ames · ends 11:20", tab.text)
    assert "Hospital number H 123-456. Latex allergy" in tab.look(patient="z")
    assert all(text in tab.export(format="html").content for text in (b"H 123-456", b"Latex allergy"))
    assert not re.search(b"123-456|Latex", tab.export(format="html", anonymous=True).content)


def test_printed_lists_name_standby_patients_but_none_who_is_kept_off(tab):
    def standby(**options):
        return tab.export(**options).json["blocks"][0].get("standby")

    assert (standby(), standby(standby=True)) == (None, ["w1", "w3"])
    assert standby(standby=True, anonymous=True) == ["Case 4", "Case 6"]
    tab("keep_off", patient="w1", on=True)
    assert standby(standby=True) == ["w3"]
    assert b"Standby: <bdi>w3" in tab.export(format="html", standby=True).content


def test_a_new_patient_s_surgeon_is_checked_and_their_details_are_kept(tab):
    new = {"patient": "n", "specialty": "general", "duration": 20}
    assert "did you mean Ames?" in tab.tries("add", surgeon="Amess", **new).json["error"]
    tab("add", surgeon="ames", person="H 7", born="1950-02-03", side="Left", **new)
    added = tab.saved.patient("n")
    assert (added.surgeon, added.person, added.details) == (
        "Ames",
        "H 7",
        {"birth date": "1950-02-03", "side": "Left"},
    )
    tab("add", surgeon="Amess", new_surgeon=True, **new | {"patient": "o"})
    assert tab.saved.patient("o").surgeon == "Amess"


@pytest.mark.parametrize(("urgency", "stressed"), [(1, True), (2, False)])
def test_dropping_someone_more_urgent_is_stressed(empty, urgency, stressed):
    empty.load(instance([patient("a", urgency=urgency, duration=200), patient("b", urgency=2, duration=200)]))
    empty("move", patient="a", block=0)
    empty.look(patient="b")
    empty("explain", patient="b")
    assert "would make way" in empty.wait() and ("more urgent" in empty.text) == stressed


def test_no_search_is_blamed_for_a_hand_move(tab):
    tab("move", patient="l")
    assert "search ended" not in tab.look(patient="l")
    assert b"search ended" not in tab.export(format="html").content
