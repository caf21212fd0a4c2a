"""The board over time: today, past weeks, newer exports, and what is kept of them."""

import base64
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from attrs import evolve

import orsched
from board_tab import WEEK
from builders import block, instance, patient
from orsched.serve.board import store
from places import SAMPLES

NEXT = evolve(WEEK, start_date=WEEK.date(7))
ROTA = "Theatre,Day,Start,Minutes\nA,Mon,08:00,240\nA,Thu,08:00,240\n"
HEADER = "Case ID,Name,Specialty,Minutes,Urgency,Date listed,Status\n"


def export(*rows):
    """Each row is a number, and may have a status and a date of listing."""
    rows = (row if isinstance(row, tuple) else (row, "Waiting", "2026-12-01") for row in rows)
    return HEADER + "".join(f"p{n},Al Pat{n},eye,100,1,{listed},{status}\n" for n, status, listed in rows)


@pytest.fixture
def diary(empty):
    """Two weeks of a rota that repeats. p1 and p2 are booked on the first Monday, and p3 on the second."""
    empty.drop(list_csv=export(1, 2, 3, 4), rota_csv=ROTA)
    empty("answer", option="start_date", values=["2027-01-04"])
    empty("answer", option="days", values=["14"])
    empty("use")
    for name, day in ("p1", 0), ("p2", 0), ("p3", 7):
        book(empty, name, day)
    empty("settle")
    return empty


def book(tab, name, day):
    tab("move", patient=name, block=tab.saved.instance.block_index["A", day, "08:00"])


def waiting(tab):
    return [one.id for one, _ in tab.saved.agenda.waiting]


def test_no_search_and_no_hand_books_a_day_that_is_past(empty):
    empty.load(WEEK)
    empty.on_day(1)
    assert "Mon 4 Jan is past" in empty.tries("move", patient="a", block=0).json["error"]
    assert "Every rule is kept" in empty.plan()
    assert list(empty.lists) == [1]


def test_the_week_s_data_has_past_days_closed_and_their_cases_pinned(tab):
    tab.on_day(1)
    week = tab.call("board/week", {"revision": tab.state["revision"]}).json
    assert (week["book_from"], [one["id"] for one in week["patients"] if "pin" in one]) == (1, ["a"])
    assert tab.call("check", {"instance": week, "schedule": tab.export().json}).json["valid"]


def test_old_dates_say_so_and_can_be_tried_for_practice(empty):
    empty.load(WEEK)
    assert "Every day of these files is past" in empty.on_day(30)
    empty.plan()
    assert not empty.lists
    empty("options", options={"notice": -1})
    empty.plan()
    assert list(empty.lists) == [0, 1]


def test_within_the_notice_period_only_a_deliberate_hand_books(empty):
    empty.load(WEEK)
    empty("options", options={"notice": 1})
    empty.plan()
    assert (list(empty.lists), empty.export().json["gap"]) == ([1], None)
    assert empty.tries("move", patient="d", block=0).json["faults"][0]["option"] == "short_notice"
    assert "at short notice" in empty("move", patient="d", block=0, short_notice=True)
    empty.plan()
    assert empty.lists[0] == "d"


def test_a_case_that_did_not_take_place_waits_again_though_it_was_pinned(tab):
    tab("pin", patient="a", on=True)
    tab.on_day(1)
    assert "did not take place" in tab("move", patient="a")
    tab.on_day(7)
    tab.load(NEXT)
    assert (waiting(tab), tab.saved.instance.wards[0].occupied) == (["a", "d"], 0)


def test_whom_a_past_booked_date_makes_operated_is_named_before_and_after(empty):
    empty.on_day(2)
    rows = "".join(f"p{n},Al Pat{n},eye,100,2027-01-0{day}\n" for n, day in ((1, 4), (2, 4), (3, 7)))
    empty.drop(list_csv=f"Case ID,Name,Specialty,Minutes,Booked date\n{rows}", rota_csv=ROTA)
    empty("answer", option="start_date", values=["2027-01-04"])
    empty("use")
    empty("pin", patient="p2", on=False)
    assert "takes them as operated on: Al Pat1 (p1). Unpin" in "".join(empty.saved.schedule.warnings)
    assert "booked date is past: Al Pat1 (p1). Mark any" in empty.plan()
    assert {name: slot.day for name, slot in empty.saved.slots.items()} == {"p1": 0, "p2": 3, "p3": 3}
    assert "booked date is past: Al Pat1 (p1)." in "".join(empty.export().json["warnings"])
    assert "Pat1" not in empty.export(anonymous=True).content.decode()
    assert "booked date is past" not in empty.plan()


def test_next_week_s_files_leave_the_live_week_on_the_board(tab):
    tab.on_day(1)
    tab.load(NEXT)
    assert (tab.saved.instance.days, tab.lists, waiting(tab)) == (14, {0: "a", 1: "cb"}, ["d"])


def test_an_earlier_first_day_keeps_every_plan_pin_and_cancellation(tab):
    tab("pin", patient="a", on=True)
    tab("cancel", patient="d", on=True)
    tab.load(evolve(WEEK, start_date=WEEK.date(-7)))
    assert (tab.lists, tab.saved.patient("a").pin.day, waiting(tab)) == ({7: "a", 8: "cb"}, 7, [])


def test_a_new_diary_can_be_undone(tab):
    tab.load(NEXT, afresh=True)
    assert not tab.lists
    tab("undo")
    assert (tab.saved.instance.start_date, tab.lists) == (WEEK.start_date, {0: "a", 1: "cb"})


def test_rolling_forward_repeats_the_rota_and_keeps_the_past_week_to_print(diary):
    assert "Roll forward" in diary.on_day(8)
    diary("roll")
    now = diary.saved
    assert ([b.day for b in now.instance.blocks], diary.lists, waiting(diary)) == (
        [0, 3, 7, 10],
        {0: "p3"},
        ["p4"],
    )
    assert "A past week, with 2 operations" in diary.look(date="2027-01-05")
    printed = diary.export(date="2027-01-04").json
    assert [(s["patient"], s["start"]) for s in printed["blocks"][0]["surgeries"]] == [
        ("p1", "08:00"),
        ("p2", "10:10"),
    ]


def test_a_case_of_a_past_week_goes_back_on_the_list_though_the_export_dropped_them(diary):
    diary.on_day(7)
    diary.drop(list_csv=export(3, 4))
    assert "first day to plan?" not in diary.text
    diary("use")
    diary("not_done", patient="p1", date="2027-01-04")
    assert (sorted(waiting(diary)), [c.patient for c in diary.saved.changes]) == (["p1", "p4"], ["p1"])
    assert "A past week, with 1 operation" in diary.look(date="2027-01-04")


def test_an_old_entry_stays_operated_and_a_new_one_under_the_same_number_waits(diary):
    diary.on_day(7)
    for rows in (3, 4), (1, (2, "Waiting", "2027-01-08"), 3, 4):
        diary.drop(list_csv=export(*rows))
        diary("use")
    assert "Operated on before, and listed again: p2" in diary.text
    assert sorted(waiting(diary)) == ["p2", "p4"]
    assert "They need another operation" in diary.look(patient="p1")
    diary("relist", patient="p1")
    assert sorted(waiting(diary)) == ["p1", "p2", "p4"]


def test_a_second_operation_leaves_the_first_one_s_bed_taken(tab):
    tab.on_day(7)
    tab.load(NEXT)
    tab("relist", patient="a")
    assert (waiting(tab), tab.saved.instance.wards[0].occupied[:3]) == (["a", "d"], (1, 1, 0))


def test_changes_stay_until_ticked_off_and_who_died_is_not_to_be_told(diary):
    book(diary, "p2", 10)
    book(diary, "p4", 3)
    diary.on_day(7)
    diary.drop(list_csv=export(2, (3, "Deceased", "2026-12-01")))
    diary("use")
    gone, _, to_tell = (
        diary.look(tab="changes").partition("No longer on the list")[2].partition("Whom to tell")
    )
    assert "Al Pat3 (p3) Status: Deceased." in gone and "p3" not in to_tell
    assert "Al Pat2 (p2) moved" in to_tell and "Al Pat4 (p4) added date has passed" in to_tell
    assert "3 changes to tick off" in diary.text and "Changes 3" in diary.text
    diary("settle", patient="p4")
    assert [change.patient for change in diary.saved.changes] == ["p3", "p2"]


def test_who_is_rebooked_gets_a_later_day_and_who_is_removed_stays_off(diary):
    diary("rebook", patient="p1")
    diary("cancel", patient="p2", on=True, text="Treated elsewhere")
    diary.plan()
    assert diary.saved.slots["p1"].day > 0
    diary.on_day(7)
    diary.drop(list_csv=export(1, 2, 3, 4))
    diary("use")
    assert "set asideCancelled by the planner: Treated elsewhere" in diary.look(search="pat2")
    assert b"elsewhere" not in diary.export(anonymous=True).content


def test_kept_off_ends_on_its_date(diary):
    diary("keep_off", patient="p4", on=True, date="2027-01-11")
    diary.plan()
    assert diary.saved.slots["p4"].day == 10
    diary("move", patient="p4")
    assert "kept off" in diary.text and "kept off" not in diary.on_day(14)


def test_taking_a_pinned_patient_off_lifts_the_pin(tab):
    tab("pin", patient="b", on=True)
    assert "Their pin is lifted. ✓ Every rule is kept" in tab("move", patient="b")


def test_a_session_opened_again_after_its_day_gives_nobody_an_operation(tab):
    tab("pin", patient="a", on=True)
    tab("close", block=0)
    tab.on_day(1)
    tab("reopen", block=0)
    tab.plan()
    assert 0 not in tab.lists


def test_the_history_says_what_changed_when(tab):
    tab.on_day(1)
    tab("move", patient="b")
    tab("undo")
    history = tab.look(dialog="history")
    assert "Undone: Took b off the plan." in history and "b: Tue 5 Jan 10:00, Theatre A → waiting" in history
    assert history.count("Tue 5 Jan 2027,") == 2


def test_deleted_weeks_leave_no_trace_of_their_patients(diary):
    for day, rows in (7, (3, 4)), (14, (4,)):
        diary.on_day(day)
        diary.drop(list_csv=export(*rows))
        diary("use")
    assert "1 match" in diary.look(search="pat1")
    diary("delete_weeks", date="2027-01-10")
    assert "0 matches" in diary.text and "1 match" in diary.look(search="pat3")
    assert not any(b"Pat1" in path.read_bytes() for path in diary.folder.rglob("*.*"))
    kept = store.WorkStore(diary.folder)
    with closing(sqlite3.connect(kept.file)) as db:
        parts = json.dumps([kept.get(key) for (key,) in db.execute("SELECT key FROM parts")])
    assert "Pat3" in parts and "Pat1" not in parts and '"p1"' not in parts


def test_an_edit_that_fails_half_way_leaves_the_diary_as_it_was(tab, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(store.secrets, "token_hex", full)  # the last step of the transaction
        assert "can't be written: database or disk is full" in tab.tries("move", patient="b").json["error"]
    assert tab.lists == {0: "a", 1: "cb"} and "Took b" not in tab.look(dialog="history")


def test_a_diary_of_a_newer_release_is_refused_and_left_alone(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "orsched-diary.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(orsched.InputError, match="saved by a newer orsched"):
        store.WorkStore(tmp_path).news(store.Saved())
    assert list(tmp_path.iterdir()) == [path]


def test_a_diary_of_version_2_opens_whole(empty):
    empty.folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(empty.folder / "orsched-diary.sqlite")) as db:
        db.executescript((SAMPLES / "board-v2" / "diary.sql").read_text(encoding="utf-8"))
    assert "Undone: Changed the options" in empty.on_day(7)
    now = empty.saved
    assert (empty.lists, now.patient("b").pin.day, now.instance.wards[0].occupied[:3]) == (
        {1: "b"},
        1,
        (1, 1, 0),
    )
    assert [change.patient for change in now.changes] == ["c", "b"]
    assert "Moved away" in empty.look(patient="d")
    assert "A past week, with 2 operations" in empty.look(date="2027-01-04")


def test_migrated_work_rolls_on(empty):
    shutil.copytree(SAMPLES / "board-v1" / "work", empty.folder, dirs_exist_ok=True)
    empty.look()
    before = empty.saved
    empty.on_day((before.instance.start_date - WEEK.start_date).days + 7)
    empty("roll")
    assert f"A past week, with {len(before.homes)} operations" in empty.look(
        date=str(before.instance.start_date)
    )
    assert {c.patient for c in empty.saved.changes} == {c.patient for c in before.changes}


@pytest.mark.parametrize("format", ["json", "xlsx"])
def test_a_dropped_plan_takes_the_place_of_the_bookings(tab, format):
    content = base64.b64encode(tab.export(format=format).content).decode()
    tab("move", patient="a")
    tab("move", patient="d", block=0)
    tab.view["screen"] = "files"
    assert "Took 3 bookings from" in tab("drop", files=[{"name": f"plan.{format}", "content": content}])
    assert (tab.lists, tab.saved.changes) == ({0: "a", 1: "cb"}, ())


def test_a_log_s_question_is_asked(empty):
    log = "Specialty,Spent\n" + "eye,40\neye,44\n" * 10
    empty.drop(list_csv="Case,Specialty\np1,eye\n", rota_csv=ROTA, log_csv=log)
    assert "“Spent”" in empty.text and "--" not in empty.text
    empty("answer", option="log_columns", values=["actual=Spent"])
    empty("use")
    assert 40 <= empty.saved.patient("p1").duration <= 44


def test_who_has_passed_their_due_date_since_the_first_day_is_overdue(empty):
    assert "will breach" in empty.load(instance([patient("a", due_day=1)], [block(day=4)]))
    assert "already overdue" in empty.on_day(2)
