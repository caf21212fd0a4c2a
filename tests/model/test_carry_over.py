"""From week to week: `carry_over` and `--after`."""

import datetime
import json
import pickle
from pathlib import Path

import pytest
from attrs import evolve

import orsched
from builders import MONDAY, block, instance, patient
from cli_runner import command
from orsched import InputError, Pin, Turnover, Ward
from orsched.files.instance_json import instance_to_dict
from orsched.files.schedule_json import schedule_to_dict
from places import SAMPLES
from plan_files import QUICK, copy_case, edited, sheets

FIRST = "--patients", "p1.csv", "--blocks", "b1.csv", "--wards", "w.csv", "--start-date", "2027-01-04"
SECOND = "--patients", "p2.csv", "--blocks", "b2.csv", "--wards", "w.csv", "--start-date", "2027-01-11"
WARDS = [Ward(id="general", beds=2), Ward(id="ICU", beds=2)]
QUILL = 'Quill,  "Zoë"; _x000D_'


@pytest.fixture
def first_week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy_case("beds-carry-over")
    return command("run", *FIRST, *QUICK, "--out=w1.json", "--out=w1.xlsx", "--out=w1.html")


def second_week(*flags):
    code, out, err = command("run", *SECOND, *QUICK, "--json", *flags)
    assert code == 0, err
    return json.loads(out)


def week(number, patients, day=4, **fields):
    start = MONDAY + datetime.timedelta(weeks=number)
    return instance(patients, [block(day=day)], **{"wards": WARDS, "start_date": start, **fields})


def solved(one):
    """By way of a file, as the next week finds it."""
    return orsched.load_schedule(schedule_to_dict(orsched.solve(one, effort=1)))


def occupied(one):
    return {ward.id: ward.occupied for ward in one.wards}


def test_a_plan_lists_the_stays_that_run_past_its_end(first_week):
    nights = {"patient": "W1", "ward": "East", "first_night": "2027-01-11", "last_night": "2027-01-13"}
    assert json.loads(Path("w1.json").read_bytes())["carried_over"] == [nights]
    assert sheets("w1.xlsx")["Carried over"][1] == ("East", "W1", "Mon 11 Jan", "Wed 13 Jan", "3")
    for text in first_week.out, Path("w1.html").read_text(encoding="utf-8"):
        assert "Beds carried over: 3 nights after Sun 10 Jan" in text


@pytest.mark.parametrize(
    "last", [["w1.json"], ["w1.xlsx"], [SAMPLES / "plan-v1.xlsx"], ["w1.json", "w1.xlsx"]]
)
def test_fridays_patient_keeps_the_bed_on_monday(first_week, last):
    plan = second_week(*(f"--after={path}" for path in last))
    assert [(one["patient"], one["kind"]) for one in plan["unscheduled"]] == [("W2", "no_bed")]
    assert len(plan["after"]["beds"]) == 1


@pytest.mark.parametrize("last", ["w1.json", "w1.xlsx"])
def test_from_warns_that_it_carries_nothing_over(first_week, last):
    plan = second_week("--from", last)
    assert "--after" in plan["warnings"][plan["warning_kinds"].index("not_carried_over")]
    assert "not_carried_over" not in second_week("--from", last, "--after", last)["warning_kinds"]


def test_every_command_sees_the_week_as_it_was_planned(first_week):
    second_week("--after", "w1.json", "--out", "w2.json", "--out", "w2.xlsx")
    second_week("--out", "careless.json")
    assert command("check", "careless.json", *SECOND).code == 0
    assert "too few beds" in command("check", "careless.json", *SECOND, "--after", "w1.json").out
    assert "too few beds" in command("simulate", "careless.json", *SECOND, "--after", "w1.json").err
    for plan in "w2.json", "w2.xlsx":
        assert json.loads(command("explain", plan, "W2", *SECOND, *QUICK, "--json").out)["kind"] == "no_bed"
        assert second_week("--from", plan)["blocks"] == []
    assert second_week("--from", "w2.json", "--after", "none")["unscheduled"] == []


def test_a_case_deleted_from_last_weeks_workbook_frees_its_bed(first_week):
    with edited("w1.xlsx") as rows:
        rows.clear()
    assert second_week("--after", "w1.xlsx")["unscheduled"] == []


def test_an_old_schedule_says_whose_stay_is_unknown(first_week):
    plan = second_week("--after", SAMPLES / "plan-v1.json")
    doubt = plan["warnings"][plan["warning_kinds"].index("carry_over_doubt")]
    assert "No bed is counted for the 1 who are not: W1" in doubt
    Path("p2.csv").write_text("id,Minutes,Nights,Ward\nW1,200,6,East\nW2,200,2,East\n")
    assert second_week("--after", SAMPLES / "plan-v1.json")["blocks"] == []


def test_last_weeks_plan_is_not_written_over_nor_taken_for_this_weeks(first_week):
    assert command("run", *SECOND, "--after", "w1.json", "--out", "w1.json").code == 2
    code, _, err = command("run", *FIRST, "--after", "w1.json")
    assert (code, "w1.json: the earlier plan starts on 2027-01-04" in err) == (2, True)


def test_intensive_care_and_a_long_stay_reach_the_third_week():
    long = patient("long", los=12, icu_nights=5, nights_before=1)
    second = orsched.carry_over(week(1, [long, patient("b", los=4)]), solved(week(0, [long])))
    assert occupied(second) == {"ICU": (1, 1, 0, 0, 0, 0, 0), "general": (0, 0, 1, 1, 1, 1, 1)}
    third = week(2, [long], wards=[Ward(id="general", beds=9, occupied=3), WARDS[1]])
    third = orsched.carry_over(third, solved(pickle.loads(pickle.dumps(second))))
    assert occupied(third) == {"ICU": 0, "general": (5, 4, 3, 3, 3, 3, 3)}
    assert (third.patients, [(one.id, one.kind) for one in third.set_aside]) == ((), [("long", "operated")])


@pytest.fixture(scope="module")
def first():
    """Its patient has an awkward id, and is in bed until the third week's Tuesday."""
    return solved(week(0, [patient(QUILL, los=12), patient("Short", los=4)]))


@pytest.fixture
def saved(first, tmp_path, monkeypatch):
    """The second week, which follows the first."""
    monkeypatch.chdir(tmp_path)
    second = orsched.carry_over(week(1, [patient(QUILL), patient("b")]), evolve(first, days=1))
    orsched.save(second, "second.json")
    return second


@pytest.mark.parametrize("name", ["copy.json", "copy.xlsx", "folder"])
def test_a_saved_week_hands_on_to_the_third(saved, name):
    assert command("convert", "second.json", "--out", name).code == 0
    again = orsched.load(name)
    assert (again, again.after) == (saved, saved.after) and saved.after.doubts
    third = orsched.carry_over(week(2, [patient(QUILL)]), solved(again))
    assert (third.patients, occupied(third)["general"]) == ((), (1, 1, 0, 0, 0, 0, 0))


def test_a_week_that_follows_nothing_is_written_without_the_field():
    assert "after" not in instance_to_dict(week(1, []))


def test_a_plan_that_is_followed_again_counts_once(saved, first):
    again = orsched.carry_over(orsched.load("second.json"), first)
    assert instance_to_dict(again) == instance_to_dict(saved)
    assert occupied(orsched.carry_over(evolve(saved, wards=tuple(WARDS)), first)) == occupied(saved)
    orsched.save(orsched.solve(saved, effort=1), "plan.json")
    assert command("check", "second.json", "plan.json")[::2] == (0, "")


def test_plans_may_be_followed_one_by_one(saved, first):
    other = solved(week(0, [patient("b", los=5)]))
    second = week(1, [patient(QUILL), patient("b")])
    both = orsched.carry_over(orsched.carry_over(second, first), other)
    assert instance_to_dict(both) == instance_to_dict(orsched.carry_over(second, first, other))
    assert (both.patients, occupied(both)["general"][:3]) == ((), (3, 2, 1))


def test_a_handover_outlasts_a_newer_list_but_not_other_wards(saved):
    Path("list.csv").write_text("id,specialty,duration\nc,general,60\n")
    Path("wards.csv").write_text("id,beds\ngeneral,2\n")
    assert solved(orsched.load_tables("second.json", patients="list.csv")).after == saved.after
    other = orsched.load_tables("second.json", wards="wards.csv")
    assert (other.after, solved(other).warnings_of("carried_over")) == (None, ())


def test_a_week_saved_with_only_its_note_is_not_followed_twice():
    sample = SAMPLES / "board-v1"
    plan = json.loads(
        command("run", sample / "week.json", "--from", sample / "plan.json", *QUICK, "--json").out
    )
    assert plan["warning_kinds"].count("carried_over") == 1
    assert plan["metrics"]["bed_use"] == orsched.load_schedule(sample / "plan.json").metrics.bed_use


@pytest.mark.parametrize("text", ["spoilt", '"{""beds"": [{""ward"": 1}]}"'])
def test_a_spoilt_handover_is_an_error(saved, text):
    command("convert", "second.json", "--out", "folder")
    with Path("folder", "Reading Notes.csv").open("a") as sheet:
        sheet.write(f"carried_over,{text},after,\n")
    with pytest.raises(InputError, match="folder: after"):
        orsched.load("folder")


@pytest.mark.parametrize("suffix", ["json", "html", "csv", "xlsx"])
def test_an_anonymous_copy_names_nobody_who_was_carried_over(saved, suffix):
    flags = "run", "second.json", *QUICK, f"--out=plan.{suffix}"

    def told(*more):
        _, out, err = command(*flags, *more)
        path = Path(f"plan.{suffix}")
        held = (sheets(path), orsched.load_schedule(path)) if suffix == "xlsx" else path.read_bytes()
        return f"{out} {err} {held}"

    assert "Quill" in told()
    assert "Quill" not in told("--anonymous")


def test_a_matrix_loses_the_rows_of_those_who_are_gone():
    matrix = Turnover(matrix=((0, 1, 2), (3, 0, 4), (5, 6, 0)))
    second = week(1, map(patient, "abc"), turnover=matrix)
    assert orsched.carry_over(second, solved(week(0, [patient("b")]))).turnover.matrix == ((0, 2), (5, 0))


@pytest.mark.parametrize(
    ("before", "now", "words"),
    [
        (week(0, [patient("a")]), week(1, [patient("a", pin=Pin(day=4))]), "pinned in this one"),
        (week(0, [patient("row 2")]), week(1, [patient("row 2")]), "row numbers for ids"),
        (week(0, [patient("a", los=2)], day=8, days=14), week(1, [patient("a")]), "count as waiting"),
        (week(0, [patient("x")]), week(2, [patient("a")]), "7 days lie between"),
        (week(0, [patient("x", los=9)]), week(1, [patient("a")], wards=[]), "this week lacks: general"),
    ],
)
def test_what_is_in_doubt_is_said_and_drops_nobody(before, now, words):
    following = orsched.carry_over(now, solved(before))
    assert (following.patients, following.wards) == (now.patients, now.wards)
    assert words in "".join(orsched.solve(following, effort=1).warnings_of("carry_over_doubt"))


def test_a_plan_without_dates_or_lists_is_refused():
    last = solved(week(0, [patient("a")]))
    for unusable in evolve(last, start_date=None), evolve(last, status="unknown"):
        with pytest.raises(InputError, match="the earlier plan"):
            orsched.carry_over(week(1, []), unusable)


def test_a_week_that_has_begun_keeps_its_bookings_and_its_beds(tmp_path):
    people = [patient("monday", los=4, latest_day=0), patient("friday", earliest_day=4)]
    whole = instance(people, [block(), block(day=4)], wards=WARDS)
    orsched.export(whole, orsched.solve(whole, effort=1), plan := tmp_path / "plan.xlsx")
    rest = instance(map(patient, ("monday", "friday")), [block(), block(day=2)], wards=WARDS, days=5)
    orsched.save(evolve(rest, start_date=whole.date(2)), tmp_path / "rest.json")
    out = command("run", tmp_path / "rest.json", "--after", plan, "--from", plan, *QUICK, "--json").out
    new = orsched.load_schedule(json.loads(out))
    assert (new.changes, [one.day for one in new.blocks], new.after.beds[0].nights) == ((), [2], 2)
