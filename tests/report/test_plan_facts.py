"""What a plan says of its patients: who they are, how urgent, how late; or nothing that identifies them."""

import datetime
import json
from pathlib import Path

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from cli_runner import command
from orsched import Ward
from orsched.cli.outputs import show
from orsched.files.plan_workbook.record import LABEL, read_record
from orsched.model.notice import Notice
from orsched.model.reading import SetAside
from orsched.plugin_api import Barred, Held, ListCap, Stock
from plan_files import QUICK, TABLES, copy_case, csv_rows, sheets

OUTS = [f"--out=plan.{end}" for end in ("html", "xlsx", "csv", "json")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_case(name, *flags):
    copy_case(name)
    result = command("run", *TABLES, *QUICK, *OUTS, *flags)
    assert result.code == 0, result.err
    return result


def text(name):
    return Path(name).read_text(encoding="utf-8")


def test_late_is_after_the_due_day_and_a_breach_is_within_the_plan():
    dues = {
        "on time": 3,
        "late": 2,
        "overdue": -1,
        "today": 0,
        "sunday": 6,
        "next monday": 7,
        "ages": -999999,
    }
    people = [patient(name, due_day=due, duration=60 if due in (2, 3) else 999) for name, due in dues.items()]
    week = instance(people, [block(day=3)])
    plan = orsched.solve(week, effort=1)
    assert [(one.patient, one.kind, one.days) for one in plan.late] == [
        ("today", "will_breach", 7),
        ("sunday", "will_breach", 1),
        ("ages", "overdue", 1000006),
        ("overdue", "overdue", 8),
        ("late", "booked_late", 1),
    ]
    for name in "plan.html", "plan.xlsx":
        orsched.export(week, plan, name)
    assert "2 will breach while waiting, 2 overdue and still waiting, 1 booked late" in text("plan.html")
    assert sheets("plan.xlsx")["Late"][2] == ("sunday", "10 Jan 2027", "not booked, will breach")


def test_patients_booked_after_their_due_date_are_flagged_everywhere():
    result = run_case("due-date")
    late = [(one["patient"], one["kind"], one["days"]) for one in json.loads(text("plan.json"))["late"]]
    assert late == [("OVERDUE", "booked_late", 23), ("DUEWED", "booked_late", 1)]
    header, *rows = sheets("plan.xlsx")["Lists"]
    row = next(dict(zip(header, row, strict=True)) for row in rows if "DUEWED" in row)
    assert (row["Urgency"], row["Due"], row["Late"]) == (1, datetime.datetime(2027, 1, 6), "1 day late")
    assert "Priority" not in header
    assert "DUEWED (1 day late)" in result.out
    assert "6 Jan 2027, 1 day late" in text("plan.html")


def test_the_headline_counts_by_class():
    result = run_case("high-priority-headline")
    assert "<b>0 of 1</b> of urgency class 1" in text("plan.html")
    assert "high-priority" not in text("plan.html")
    assert "(class 1 0/1, class 3 2/2, class 4 0/3)" in result.out
    assert ("Urgency: class 1", "0 of 1") in sheets("plan.xlsx")["Summary"]
    assert json.loads(text("plan.json"))["metrics"]["urgency_classes"]["1"] == {"scheduled": 0, "listed": 1}


def test_the_page_names_an_urgent_patient_who_is_passed_over():
    run_case("long-urgent-case")
    assert "could make way for them: U1" in text("plan.html")
    run_case("long-urgent-case", "--urgent-first", "1")
    assert "<b>1 of 1</b> of urgency class 1" in text("plan.html")


def test_the_lists_tell_a_left_knee_from_a_right():
    assert "M100 (Patient One, Left)" in run_case("names").out
    facts = "Patient One", "1950-02-13", "Left", "Latex"
    row = next(row for row in csv_rows(Path("plan.csv")) if row["patient"] == "M100")
    assert (row["name"], row["birth_date"], row["side"], row["allergies"]) == facts
    assert ("M100", *facts) in [row[6:11] for row in sheets("plan.xlsx")["Lists"]]
    assert all(f">{fact}</td>" in text("plan.html") for fact in facts)


def test_a_detail_never_takes_the_heading_of_another_column():
    week = instance([patient("a", details={"date": "x", "Patient": "y", "Interpreter": "=1"})])
    for name in "plan.csv", "plan.xlsx":
        orsched.export(week, schedule(week, ["a"]), name)
    (row,) = csv_rows(Path("plan.csv"))
    assert (row["date"], row["patient"], row["details:_date"], row["interpreter"]) == (
        "2027-01-04",
        "a",
        "x",
        "'=1",
    )
    assert orsched.load_schedule("plan.xlsx", week).warnings == ()


def test_notes_and_rows_set_aside_reach_the_page_and_the_workbook():
    aside = (SetAside("patients", "gone", "Cancelled.", "status"),)
    week = instance([patient("a")], notes=(Notice("Turnover is guessed.", "assumption"),), set_aside=aside)
    for name in "plan.html", "plan.xlsx":
        orsched.export(week, schedule(week, ["a"]), name)
    assert ("Warning", "Turnover is guessed.") in sheets("plan.xlsx")["Summary"]
    assert sheets("plan.xlsx")["Set aside"][1] == ("Patients", "gone", "Cancelled.")
    assert all(words in text("plan.html") for words in ("Turnover is guessed.", "<td>Cancelled.</td>"))


def test_the_same_run_gives_the_same_json_and_its_version_is_on_paper():
    run_case("due-date")
    first = text("plan.json")
    run_case("due-date")
    assert text("plan.json") == first
    assert f"Version {json.loads(first)['plan_version']}, written " in text("plan.html")


def secret(name, **fields):
    return patient(f"SECRET-{name}", person=f"SECRET{name}", details={"name": "SECRET"}, **fields)


def everything_written(result):
    book = sheets("plan.xlsx")
    record = read_record([cell for label, cell in book["Summary"] if label == LABEL])
    return "".join(
        [*result[1:], *map(text, ("plan.html", "plan.csv", "plan.json")), repr(book), repr(record)]
    )


@pytest.mark.parametrize(
    "words", [("run", *QUICK, "--from", "old.json", "--simulate"), ("print", "old.json")]
)
@pytest.mark.parametrize("duration", [200, 999])
def test_an_anonymous_plan_names_nobody_anywhere(words, duration):
    wards = [Ward(id="general", beds=3)]
    last = instance([secret("last", los=20)], wards=wards, start_date=datetime.date(2026, 12, 28))
    orsched.save(orsched.solve(last, effort=1), "last.json")
    people = [
        secret("booked", duration=200, urgency=3, due_day=-3, los=9),
        secret("urgent", urgency=1, due_day=2),
        secret("must", mandatory=True, duration=duration, los=9),
        *last.patients,
    ]
    aside = (SetAside("patients", "SECRET-aside", "SECRET is dead.", "status"),)
    week = instance(people, wards=wards, notes=(Notice("SECRET twice.", "doubtful_data"),), set_aside=aside)
    orsched.save(week, "week.json")
    orsched.save(schedule(week, [["SECRET-booked"]]), "old.json")
    flags = words[0], "week.json", *words[1:], "--after", "last.json", *OUTS
    named = command(*flags)
    assert "SECRET" in everything_written(named)
    version = json.loads(text("plan.json"))["plan_version"]
    result = command(*flags, "--anonymous")
    assert "SECRET" not in everything_written(result)
    assert (result.code, json.loads(text("plan.json"))["plan_version"]) == (named.code, version)
    assert "anonymous copy" in command("check", "week.json", "plan.json").err


LONG = {"duration": 200}
LIMITS = {
    "bar": ({}, lambda name, blocks: Barred(name, {"a", "b"}, blocks)),
    "cap on one": ({}, lambda name, _: ListCap(name, 0)),
    "cap on two": ({}, lambda name, blocks: ListCap(name, 1, blocks=blocks[:1])),
    "held": (LONG, lambda name, _: Held(name, 1, {"a", "b"})),
    "none to hold": ({}, lambda name, _: Held(name, 0, {"a", "b"})),
    "stock": ({}, lambda name, _: Stock(name, 1, {"a": 1, "b": 1})),
}


@pytest.mark.parametrize("name", ["for SECRET", "“Ann” SECRET “Lee”", "5” SECRET"])
@pytest.mark.parametrize("mandatory", [False, True])
@pytest.mark.parametrize("limit", LIMITS)
def test_an_anonymous_plan_leaves_out_the_names_of_a_plugins_limits(limit, mandatory, name, capsys):
    fields, made = LIMITS[limit]
    blocks = [block(), block("B", minutes=fields.get("duration", 10))]
    week = instance([patient(id, mandatory=mandatory, **fields) for id in "ab"], blocks)
    old = schedule(week, [["a"], ["b"]] if fields else [["a", "b"], []])
    plan = orsched.solve_or_diagnose(week, old, rules=[Given([made(name, blocks)])], effort=1)
    orsched.save(plan, "saved.json")

    def written(anonymous):
        saved = orsched.load_schedule("saved.json")
        for end in "html", "xlsx", "csv", "json":
            orsched.export(week, saved, f"plan.{end}", anonymous=anonymous)
        show(week, saved, None, as_json=False, anonymous=anonymous)
        return everything_written((0, *capsys.readouterr()))

    assert "SECRET" in written(anonymous=False)
    assert "SECRET" not in written(anonymous=True)
    copy = orsched.load_schedule("plan.json")
    assert [one.kind for one in copy.unscheduled] == [one.kind for one in plan.unscheduled]
    assert all(one.reason for one in (*copy.unscheduled, *(copy.changes or ())))


def test_an_anonymous_reason_keeps_all_but_the_name_of_its_rule():
    week = instance([patient("a")])
    plan = orsched.solve(week, rules=[Given([Barred("SECRET", {"a"}, week.blocks)])], effort=1)
    orsched.export(week, plan, "plan.json", anonymous=True)
    (waiting,) = orsched.load_schedule("plan.json").unscheduled
    assert waiting.reason == plan.unscheduled[0].reason.replace("SECRET", "…")


def test_the_readers_account_is_left_out_of_an_anonymous_run_too():
    copy_case("names")
    Path("p.csv").write_text(
        text("p.csv").replace("Minutes", "Minutes,Status").replace("120\n", "120,Cancelled\n", 1)
    )
    result = command("run", *TABLES, *QUICK, *OUTS, "--anonymous")
    assert result.code == 0
    assert not [w for w in ("M10", "Patient Two", "1961-07", "Right") if w in everything_written(result)]


def test_an_anonymous_plan_hands_on_its_beds_but_drops_no_namesake():
    week = instance([patient("a", los=9)], wards=[Ward(id="general", beds=1)])
    orsched.export(week, orsched.solve(week, effort=1), "last.json", anonymous=True)
    second = evolve(week, start_date=week.date(7), patients=(patient("Case 1"),))
    second = orsched.carry_over(second, orsched.load_schedule("last.json"))
    assert (second.wards[0].occupied[:3], len(second.patients)) == ((1, 1, 0), 1)
