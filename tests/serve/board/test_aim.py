"""The board's choice of an aim."""

from board_tab import SESSIONS
from builders import instance, patient

LIST = "id,urgency,waited,due day,duration\nL,4,190,2026-11-01,230\n" + "".join(
    f"{name},3,89,2027-01-24,35\n" for name in "abcd"
)


def start(tab, **more):
    tab.drop(patients_csv=LIST, blocks_csv=SESSIONS, **more)
    tab("answer", option="start_date", values=["2027-01-04"])
    tab("use")


def test_a_new_board_books_in_turn_until_the_planner_chooses_otherwise(empty):
    start(empty)
    assert "In turn" in empty.look(dialog="options") and "can put long operations off" in empty.text
    empty.plan()
    assert empty.lists == {0: "L"}
    empty("options", options={"aim": "throughput"})
    empty("plan", afresh=True)
    empty.wait()
    assert sorted(empty.lists[0]) == [*"abcd"]
    assert "use the aim “In turn”" in empty.look(dialog=None, tab="notes")
    empty("use", afresh=True)
    assert empty.saved.instance.scoring.aim == "throughput"


def test_scores_rise_as_the_diary_rolls_and_a_newcomer_is_scored_by_the_same_rule(empty):
    start(empty)
    empty("add", patient="n", specialty="surgery", duration=35, urgency=3)
    before = empty.saved.instance
    assert 0 < before.patient("n").priority < before.patient("a").priority
    empty.on_day(7)
    empty("roll")
    assert empty.saved.instance.patient("L").priority > 1.2 * before.patient("L").priority


def test_the_files_own_aim_or_scores_stand(empty):
    start(empty, settings_csv="Setting,Value\nAim,throughput\n")
    assert empty.saved.instance.scoring.aim == "throughput"
    empty.drop(settings_csv="Setting,Value\nAim,in-turn\n")
    empty("use")
    assert empty.saved.instance.scoring.aim == "in-turn"
    empty("delete")
    empty.load(instance([patient("a", priority=77, urgency=2)]))
    for aim, own in ("own", True), ("in-turn", False), ("own", True):
        empty("options", options={"aim": aim})
        assert (empty.saved.instance.patients[0].priority == 77) is own
