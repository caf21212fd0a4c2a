"""The board's work, through the calls that its page makes."""

import base64
import datetime
import json
import os
import re
import shutil
import stat
from functools import partial

import pytest
from attrs import evolve

import orsched
from board_tab import EXPORT, SESSIONS, WEEK, Tab, work_in
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.files.instance_json import instance_to_dict
from orsched.model.findings import with_findings
from orsched.report.commands import without_commands
from orsched.serve.board.edits import move
from orsched.serve.board.files import Files
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.rolling import LEFT
from places import SAMPLES


def test_a_move_is_judged_saved_and_undone(tab):
    assert tab.lists == {0: "a", 1: "cb"}  # an early case finds its own place
    assert "A on Mon 4 Jan at 08:00 runs 80 minutes into overtime" in tab(
        "move", patient="b", block=0, before="a"
    )
    assert tab.lists == {0: "ba", 1: "c"}
    assert b"NOT A VALID PLAN" in tab.export(format="html").content
    assert "Every rule is kept" in tab("undo")
    assert tab.lists == {0: "a", 1: "cb"}
    tab("redo")
    assert tab.lists == {0: "ba", 1: "c"}


def test_a_list_is_marked_just_if_the_checker_has_a_place_in_it(empty):
    empty.load(orsched.generate(patients=30, rules=True, turnover="two-value"))
    empty("options", options={"time_limit": 0.3, "max_overrun": 0.2})
    empty.plan()
    now, marked = empty.saved, 0
    for name in now.instance.patient_index:
        drafts = (move(now, name, b) for b in range(len(now.instance.blocks)))
        legal = [b for b, draft in enumerate(drafts) if not JudgedDraft(now.week, draft).broken]
        assert now.places(name) == legal
        marked += len(legal)
    assert marked > len(now.homes)


def test_a_stale_tab_is_refused(tab, server):
    other = Tab(*server)
    tab("move", patient="b")
    assert other.tries("move", patient="a").kinds == other.export().kinds == (409, ["conflict"])
    assert tab.lists == {0: "a", 1: "c"}


def test_a_second_server_on_the_folder_is_noticed(tab):
    other = work_in(tab.folder)
    other.undo()
    assert tab.tries("move", patient="a").status == 409


def test_a_closed_session_is_replanned_around_a_pin_and_the_changes_are_listed(tab):
    tab("pin", day=1, on=True)
    tab("close", block=0)
    tab("cancel", patient="b", on=True)
    tab.plan()
    tab("remark", patient="a", text="Rang her")
    plan = tab.export().json
    assert [(c["patient"], c["reason_kind"]) for c in plan["changes"]] == [
        ("a", "by_hand"),
        ("b", "off_the_list"),
    ]
    assert plan["changes"][0]["reason"].startswith("Their old block is gone")
    assert plan["changes"][0]["reason"].endswith("Planner: Rang her")
    week = tab.call("board/week", {"revision": tab.state["revision"]}).json
    assert tab.call("check", {"instance": week, "schedule": plan}).json["valid"]
    assert (plan["status"], tab.lists) == ("optimal", {1: "c"})


def test_closing_and_cancelling_can_be_taken_back_later(tab):
    tab("pin", patient="a", on=True)
    tab("close", block=0)
    tab("cancel", patient="b", on=True)
    assert "No longer pinned" in tab.look(tab="notes")
    tab("reopen", block=0)
    tab("cancel", patient="b", on=False)
    assert (tab.lists, tab.saved.changes) == ({0: "a", 1: "cb"}, ())


def test_who_is_taken_off_stays_off_and_no_bound_is_claimed(tab):
    tab("move", patient="a")
    tab.plan()
    plan = tab.export().json
    assert (tab.lists, plan["status"], plan["gap"]) == ({0: "d", 1: "cb"}, "feasible", None)
    assert plan["bound"] == 13  # all priorities, theirs too
    assert "Kept off this plan by the planner: a." in plan["warnings"]


def test_options_judge_the_board_at_once_and_only_changed_ones_are_kept(tab):
    usual = {"policy": "block", "max_overrun": 0.5, "min_utilization": 0, "rules": [], "time_limit": 10}
    assert "See “Time left free against overruns”" in tab("options", options=usual | {"max_overrun": 0.1})
    assert tab.saved.draft.options == {"max_overrun": 0.1}


def test_an_edit_ends_the_proof(tab):
    assert "proven best" in tab.plan()
    tab("add", patient="new", specialty="general", duration=10)
    plan = tab.export().json
    assert (plan["status"], plan["gap"]) == ("feasible", None) and plan["bound"] > plan["objective"]


def test_who_would_make_way_is_just_who_does(tab):
    assert "Who would make way?" in tab.look(patient="d")
    tab("explain", patient="d")
    assert "a (priority 5) would make way" in tab.wait()
    assert "Every rule is kept" in tab("make_way")
    assert tab.lists == {0: "d", 1: "cb"}


def test_no_plan_leaves_the_board_and_says_why(tab):
    tab("add", patient="long", specialty="general", duration=999, mandatory=True)
    assert "No plan can keep all the rules" in tab.plan()
    assert tab.lists == {0: "a", 1: "cb"}


def test_a_plan_does_not_overwrite_an_edit_made_meanwhile(empty):
    empty.load(week := orsched.generate(patients=150))
    empty("plan")
    empty("cancel", patient=week.patients[0].id, on=True)
    job = f"jobs/{empty.state['job']}"
    empty.call.until(job, lambda job: job["progress"] and job["progress"]["objective"])
    empty.call(job, method="DELETE")
    assert "you changed the board while it was being made" in empty.wait()
    assert not empty.lists
    empty("take_offer", on=True)
    assert empty.lists


def test_a_new_patient_joins_a_turnover_matrix(empty):
    matrix = orsched.Turnover(matrix=((0, 5, 6), (7, 0, 8), (9, 30, 0)))
    empty.load(instance([patient("a"), patient("b"), patient("c")], turnover=matrix))
    empty("cancel", patient="b", on=True)
    empty("add", patient="n", specialty="general", duration=10)
    assert [row[:2] for row in empty.saved.instance.turnover.matrix] == [(0, 6), (9, 0), (30, 30)]


def test_cancelling_a_second_surgeon_s_only_patient_leaves_them_a_surgeon(empty):
    people = [patient("a", needs=("Robort",)), patient("b", surgeon="Robort")]
    empty.load(instance(people, resources=[orsched.Resource(id="robot", count=1)]))
    empty("cancel", patient="b", on=True)
    assert "Every rule is kept" in empty("move", patient="a", block=0)


def test_edits_of_what_a_newer_export_lacks_or_rules_out_do_no_harm(tab):
    tab("pin", day=1, on=True)
    tab("cancel", patient="d", on=True)
    tab("close", block=0)
    newer = evolve(WEEK, patients=(WEEK.patients[0], patient("b", unavailable=(1,))), blocks=WEEK.blocks[1:])
    tab.load(newer)
    assert "No longer pinned, as their session is closed or no longer suits: b." in tab.look(tab="notes")
    assert [p.pin for p in tab.saved.instance.patients] == [None, None]


def test_work_saved_by_an_earlier_release_opens_whole(empty):
    sample = SAMPLES / "board-v1"
    shutil.copytree(sample / "work", empty.folder, dirs_exist_ok=True)
    assert "Undone: Cancelled Ed Invented (B2)." in empty.look()
    week = empty.call("board/week", {"revision": empty.state["revision"]}).json
    for name, now in ("week", week), ("plan", empty.export().json):
        then = json.loads((sample / f"{name}.json").read_bytes())
        if name == "plan":  # with the fields that are newer than that release
            then["metrics"] |= dict.fromkeys(("days_past_due", "nights_over", "weekend_nights_over"))
            then["settings"]["max_overflow"] = None
            then["settings"] |= {"book_from": None, "release_sessions": False, "adjuster": "proximal"}
            then["settings"]["master"] = "highs"  # the board keeps no solver, and names today's default
        assert {field: now[field] for field in then} == then
    assert not (empty.folder / "orsched-board.json").exists()
    assert "This is the week on the board" in empty.look(screen="files")
    assert "Print “Colour”" in empty.text
    empty("redo")
    assert empty.lists == {0: "N1", 1: "A3A2A4"}
    for _ in json.loads((sample / "work" / "orsched-board.json").read_bytes())["drafts"]:
        empty("undo")
    assert (empty.lists, list(empty.saved.instance.patient_index)) == (
        {},
        ["A2", "A3", "B2", "B3", "B4", "A4"],
    )


def test_the_total_the_proof_and_the_export_are_by_worth(empty):
    people = [patient("a", priority=2, delay_cost=1, mandatory=True), patient("b", priority=1, duration=200)]
    empty.load(instance(people, [block(day=3), block(day=5, cost=4)]))
    for words in "-1 total worth", "no plan has a higher total worth", "0 of 1 optional sessions open":
        assert words in (empty.text if empty.lists else empty.plan())
    plan = empty.export().json
    assert (plan["status"], plan["objective"], plan["bound"], plan["gap"]) == ("optimal", -1, -1, None)
    # A list that costs more than it gains breaks no rule.
    assert empty.call("board/places", {"patient": "b"}).json == {"blocks": [1]}
    assert "Who would make way" not in empty.look(patient="b")
    assert "open, but costs more than its cases are worth" in empty("move", patient="b", block=1)
    assert "-4 total worth" in empty.text and "proven best" not in empty.text
    assert empty.export().json["objective"] == -4


def test_days_before_book_from_take_nobody(empty):
    people = [patient("a"), patient("b", latest_day=0)]
    assert "Mon 4 Jan today no new bookings" in empty.load(
        instance(people, [block(), block(day=1)], book_from=1)
    )
    assert empty.call("board/places", {"patient": "a"}).json == {"blocks": [1]}
    assert "before Tue 5 Jan, when new bookings start" in empty.look(patient="b")
    assert "before the files' “Book from”" in empty.tries("move", patient="a", block=0).json["error"]


def test_lists_on_days_that_have_closed_since_stay_as_history(empty):
    people = [patient(name, los=3 * (name == "a")) for name in "abcd"]
    week = instance(people, [block(), block(day=2)], wards=[orsched.Ward(id="general", beds=1)])
    empty.load(week)
    for name in "abc":
        empty("move", patient=name, block=0, last=True)
    midweek = evolve(week, patients=(*week.patients[1:], patient("e", los=1)), book_from=1)
    assert "Every rule is kept" in empty.load(midweek)
    assert [empty.call("board/places", {"patient": name}).json["blocks"] for name in "bde"] == [[1], [1], []]
    assert "No bed" in empty.look(patient="e")  # "a" has left the list, but not the ward
    for afresh, label in (False, "Planned again."), (True, "Planned 4 patients."):
        empty("plan", afresh=afresh)
        assert f"{label} ✓ Every rule is kept" in empty.wait()
        assert (empty.lists, empty.saved.slots["b"].start) == ({0: "abc", 2: "d"}, "09:20")
    plan = empty.export().json
    assert (plan["objective"], "broken_rule" in plan["warning_kinds"]) == (4, False)
    # An operation that did not take place can be booked again.
    assert "Every rule is kept" in empty("move", patient="b", block=1)


def test_an_added_patient_gets_the_day_costs_of_their_like(empty):
    scores = (1, 9, 0.5), (1, 7, 0.4), (1, 6, 0.3), (2, 2, 0.1)
    people = [
        patient(f"p{score}", urgency=urgency, priority=score, delay_cost=cost, late_cost=2 * cost, due_day=3)
        for urgency, score, cost in scores
    ]
    empty.load(instance(people))
    empty("add", patient="urgent", specialty="general", duration=10, urgency=1)
    empty("add", patient="low", specialty="general", duration=10, level="low")
    added = [(p.priority, p.delay_cost, p.late_cost) for p in empty.saved.instance.patients[4:]]
    assert added == [(7, 0.4, 0.8), (2, 0.1, 0.2)]


def test_a_newer_export_keeps_the_edits_and_the_next_week_follows_on(tab):
    tab("add", patient="n", specialty="general", duration=10)
    tab("add", patient="m", specialty="general", duration=10)
    tab("move", patient="m", block=0)
    tab.load(evolve(WEEK, patients=WEEK.patients[:2] + WEEK.patients[3:]))
    assert (tab.lists, tab.saved.changes[0].reason) == ({0: "am", 1: "b"}, f"{LEFT}.")
    tab.on_day(7)
    tab.load(evolve(WEEK, start_date=WEEK.date(7)))
    week = tab.saved.instance
    assert (list(week.patient_index), week.wards[0].occupied[:3], tab.lists) == (
        ["c", "d", "n"],
        (1, 1, 0),
        {},
    )


def test_reading_the_files_again_goes_on_following_last_week(tab):
    tab.on_day(7)
    tab.load(week := evolve(WEEK, start_date=WEEK.date(7)))
    tab.load(evolve(week, name="mended"))
    assert list(tab.saved.instance.patient_index) == ["d"]


def test_the_week_s_own_data_dropped_again_counts_last_week_s_beds_once(tab):
    tab.on_day(7)
    tab.load(evolve(WEEK, start_date=WEEK.date(7)))
    tab.drop(edited_json=tab.call("board/week", {"revision": tab.state["revision"]}).content.decode())
    tab("use")
    assert tab.saved.instance.wards[0].occupied[:3] == (1, 1, 0)


def test_an_anonymous_copy_has_none_of_the_planner_s_words(tab):
    tab("add", patient="N77", name="Mrs Quill", specialty="general", duration=10)
    tab("move", patient="N77", block=0)
    tab("remark", patient="N77", text="Quill asked")
    tab("move", patient="N77")
    tab("move", patient="b")
    tab("remark", patient="b", text="Quill asked")
    for format in "html", "csv", "json":
        assert not re.search(b"Quill|N77", tab.export(format=format, anonymous=True).content)


def test_answers_are_remembered_for_an_export_of_the_same_shape_only(empty):
    assert "Drop in the theatre sessions too" in empty.drop(list_csv=EXPORT)
    assert "Which patients go first?" in empty.drop(rota_csv=SESSIONS)
    assert "--" not in empty.text
    empty("answer", option="priority", values=["class"])
    empty("answer", option="start_date", values=["2020-01-06"])
    empty("column", table="patients", header="Colour", field="print")
    assert "3 patients and 1 session" in empty.drop(next_csv=EXPORT + "p3,eye,2,30,red\n")
    assert "2020" not in empty.text
    empty("use")
    assert (empty.saved.patient("p3").urgency, empty.saved.patient("p3").details) == (2, {"Colour": "red"})
    assert "Which patients go first?" in empty.drop(
        other_csv="Id,Specialty,Priority,Duration\nx,eye,1,9\ny,eye,3,9\n"
    )


def test_a_log_of_past_cases_gives_the_minutes(empty):
    log = "Specialty,Actual duration\n" + "eye,40\neye,44\n" * 10
    empty.drop(list_csv="Case,Specialty\np1,eye\n", rota_csv=SESSIONS, log_csv=log)
    empty("use")
    assert 40 <= empty.saved.patient("p1").duration <= 44


@pytest.mark.parametrize(
    ("do", "fields", "kind"),
    [
        ("answer", {"option": "turnover", "values": ["turnover.csv"]}, "bad_value"),
        ("answer", {"option": "patients", "values": ["list.csv"]}, "unknown_field"),
        ("drop", {"files": [{"name": "notes.pdf", "content": ""}]}, "unknown_extension"),
        ("drop", {"files": ["list.csv"]}, "bad_value"),
        ("open", {}, "bad_value"),
        ("move", {"patient": "nobody"}, "unknown_patient"),
        ("move", {"patient": "a", "block": 2}, "bad_value"),
        ("pin", {"patient": "d", "on": True}, "contradiction"),
        ("add", {"patient": "a", "specialty": "x", "duration": 5}, "duplicate_id"),
        ("add", {"patient": "z", "specialty": "x", "duration": 0}, "bad_value"),
        ("options", {"options": {"time_limit": 9999}}, "bad_value"),
        ("options", {"options": {"rules": ["none such"]}}, "plugin"),
    ],
)
def test_a_refused_action_changes_nothing(tab, do, fields, kind):
    revision = tab.state["revision"]
    assert tab.tries(do, **fields).kinds == (422, [kind])
    tab.look()
    assert tab.state["revision"] == revision


def test_files_stay_in_the_folder_and_delete_takes_only_the_board_s(tab):
    tab("drop", files=[{"name": "../../list.csv", "content": base64.b64encode(EXPORT.encode()).decode()}])
    assert [path.name for path in tab.folder.parent.iterdir()] == ["work"]
    assert str(tab.folder) in tab.look(dialog="saved")
    (own := tab.folder / "orsched-notes.txt").touch()
    tab("delete")
    assert list(tab.folder.iterdir()) == [own]
    own.unlink()  # the tests share the folder


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_no_other_user_can_read_the_work_in_a_folder_that_is_open_to_all(tmp_path, monkeypatch, request):
    def exposed(folder=tmp_path):
        shown = [path for path in folder.iterdir() if path.stat().st_mode & 0o077]
        return [file.name for path in shown for file in (exposed(path) if path.is_dir() else [path])]

    request.addfinalizer(partial(os.umask, os.umask(0)))
    while_writing = []
    monkeypatch.setattr(os, "fsync", lambda _: while_writing.append(exposed()))
    work = work_in(tmp_path)
    Files(work).drop([{"name": "list.csv", "content": base64.b64encode(EXPORT.encode()).decode()}])
    Files(work).example()
    assert while_writing == [[]]
    assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*.*")] == [0o600] * 2
    with work.store._open(writing=True) as db:
        db.execute("DELETE FROM history")
        assert (len(list(tmp_path.glob("*-journal"))), exposed()) == (1, [])


def test_delete_takes_what_a_killed_server_was_writing(tab):
    left = tab.folder / ".orsched-0123456789ab.tmp"
    left.touch()
    tab("delete")
    assert not left.exists()


@pytest.mark.parametrize("name", ["orsched-diary.sqlite", "orsched-board.json"])
def test_damaged_work_is_set_aside_and_said(tab, name):
    (tab.folder / "orsched-diary.sqlite").unlink()
    (tab.folder / name).write_text("{" * 200)
    assert "could not be read" in tab.look()
    assert (tab.folder / "orsched-board.damaged").read_text() == "{" * 200


def test_work_damaged_twice_is_kept_twice_until_all_is_deleted(tab):
    for text in "{", "[":
        (tab.folder / "orsched-diary.sqlite").write_text(text * 200)
        tab.look()
    assert sorted(path.read_text()[0] for path in tab.folder.glob("*.damaged*")) == ["[", "{"]
    tab("delete")
    assert not tab.folder.exists()


def test_the_page_holds_no_data_and_its_calls_need_the_token(tab):
    assert b"general" not in tab.call("/", Authorization=None).content
    assert tab.call("board", {}, Authorization=None).status == 401


def test_an_instance_on_the_command_line_goes_on_where_it_was_left(tmp_path):
    orsched.save(WEEK, path := tmp_path / "week.json")
    for left in 4, 3:
        work = work_in(tmp_path / "work")
        Files(work).open(path)
        assert len(work.now.instance.patients) == left
        work.commit(work.now.draft.amended("", cancelled=("a",)))


@pytest.mark.parametrize("name", ["absent.json", "bad.json", "folder"])
def test_a_bad_instance_is_an_error_that_leaves_nothing(tmp_path, name):
    (tmp_path / "bad.json").write_text("{")
    (tmp_path / "folder").mkdir()
    code, out, err = command(
        "serve", tmp_path / name, "--port", 0, "--no-browser", "--work", tmp_path / "work"
    )
    assert (code, out, name in err, (tmp_path / "work").exists()) == (2, "", True, False)


def test_advice_for_the_command_line_is_left_out():
    assert without_commands("It starts on Monday (--start-date).") == "It starts on Monday."
    assert without_commands("Could be 3 Jun; give --date-order dmy") == "Could be 3 Jun."


def test_a_converted_folder_opens_with_its_notes_and_what_it_took_over(tmp_path):
    plan = schedule(WEEK, [["a"], []])
    later = evolve(WEEK, start_date=WEEK.start_date + datetime.timedelta(days=7))
    orsched.save(orsched.carry_over(later, with_findings(WEEK, plan)), tmp_path / "next.json")
    folder = tmp_path / "next"
    assert command("convert", tmp_path / "next.json", "--out", folder).code == 0
    assert (folder / "Reading Notes.csv").exists()
    work = work_in(tmp_path / "work")
    Files(work).open(folder)
    assert work.now.instance.after is not None
    assert instance_to_dict(work.now.instance) == instance_to_dict(orsched.load_tables(folder))


def test_the_options_offer_to_release_sessions(empty):
    people = [patient(name, surgeon=name) for name in "ab"]
    empty.load(instance(people, [block("A", surgeons=("a", "b")), block("B", surgeons=("a", "b"))]))
    empty("move", patient="a", block=0)
    empty("move", patient="b", block=1)
    assert "Empty as many sessions as possible" in empty.look(dialog="options")
    empty("options", options={"release_sessions": True, "time_limit": 3})
    empty.plan()
    assert [sorted(names) for names in empty.lists.values()] == [["a", "b"]]


def test_a_log_and_a_census_give_the_board_chances_and_a_limit_on_them(empty):
    empty.drop(
        list_csv="Case,Service,Procedure,Minutes,Urgency\n"
        + "".join(f"p{k},eye,lens,20,1\n" for k in range(6)),
        rota_csv="Theatre,Date,Start,Minutes\nA,2027-01-04,08:00,480\n",
        wards_csv="Ward,Beds\neye,3\n",
        log_csv="Procedure,Minutes,Nights\n" + "lens,20,0\nlens,20,2\n" * 20,
        today_csv="Ward,Procedure,Date of surgery\neye,lens,2027-01-03\n",
    )
    empty("use")
    empty("options", options={"time_limit": 3})
    assert "0.4 of 7 nights may lack a bed" in empty.plan()
    assert "See “Beds held spare against long stays”" in empty("options", options={"max_overflow": 0.2})
    assert (len(empty.lists[0]), "Every rule is kept" in empty.plan(), len(empty.lists[0])) == (8, True, 6)


def test_an_unread_column_is_asked_about_once(empty):
    export = "Case,Minutes,Gasman,Robot\np1,60,Elm,yes\np2,60,Elm,no\n"
    assert "What does “Gasman” mean?" in empty.drop(patients_csv=export, blocks_csv=SESSIONS)
    buttons = [json.loads(one) for one in re.findall("data-do='(.*?)'", empty.state["parts"]["files"])]
    for value in "needs=Robot", "Gasman":
        (button,) = (b for b in buttons if b.get("values") == [value] and b["option"] != "details")
        empty(**button)
    assert (
        "mean?" not in empty.drop(patients_csv=export + "p3,60,Elm,no\n") and "Ignore “Gasman”" in empty.text
    )
    empty("use")
    assert [p.needs for p in empty.saved.instance.patients] == [("Robot",), (), ()]


def test_a_grid_is_taken_for_the_sessions(empty):
    text = empty.drop(
        patients_csv="Case,Minutes,Service\np1,60,eye\n", rota_csv="Theatre,Mon,Tue\nA,eye,eye\n"
    )
    assert "How many minutes long is a session?" in text
    assert "1 patient and 2 sessions" in empty("answer", option="block_minutes", values=["240"])
