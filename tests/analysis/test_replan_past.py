"""Replanning in mid-week: the days before `book_from` are history."""

import datetime
import json
import random

import openpyxl
import pytest
from attrs import evolve

import orsched
from builders import MONDAY, Given, block, instance, patient, schedule
from cli_runner import command
from orsched import Absence, Pin, Resource, Surgeon, Ward
from orsched.cli.weeks import warn_of_days_gone
from orsched.model.changes import slots
from orsched.model.edits import with_patients
from orsched.model.schedule import booked_ids, lay_out, only
from orsched.plugin_api import Barred, Stock
from random_weeks import RandomRule, demands_of, random_lists, random_week

WEEK = instance(
    [
        patient("first", surgeon="Ada", los=4),
        patient("second", surgeon="Bo"),
        patient("later"),
        patient("sleeper", priority=5, los=1),
    ],
    [block(day=0), block(day=2)],
    wards=[Ward(id="general", beds=1)],
)
OLD = orsched.restate(WEEK, schedule(WEEK, [["first", "second"], ["later"]]))


def replanned(week, old=OLD, **options):
    options = {"book_from": 1, "effort": 2} | options
    plan = orsched.replan(week, old, **options)
    assert orsched.check(week, plan, rules=options.get("rules")) == []
    return plan


def changed(name, week=WEEK, **fields):
    return with_patients(week, (evolve(p, **fields) if p.id == name else p for p in week.patients))


def lists(plan):
    return {entry.day: booked_ids([entry]) for entry in plan.blocks}


@pytest.mark.parametrize(("own", "option"), [(0, 1), (1, None)])
def test_nobody_joins_a_past_list_and_its_beds_stay_taken(own, option):
    week = with_patients(evolve(WEEK, book_from=own), [*WEEK.patients, patient("new", priority=9)])
    plan = replanned(week, book_from=option)
    assert plan.blocks[0] == OLD.blocks[0] and plan.past.blocks == OLD.blocks[:1]
    assert lists(plan)[2] == ["later", "new"]
    assert [(entry.patient, entry.kind) for entry in plan.unscheduled] == [("sleeper", "no_bed")]
    assert (plan.status, plan.objective, plan.bound, plan.metrics.scheduled) == ("optimal", 12, 12, 4)
    assert [change.patient for change in plan.changes] == ["new"]


def test_whoever_left_the_list_keeps_their_bed_and_the_others_their_times():
    week = orsched.without_patients(WEEK, "first")
    plan = replanned(week)
    again = replanned(week, plan, book_from=None)
    for one in plan, again, orsched.restate(week, again):
        assert lists(one) == {0: ["second"], 2: ["later"]} and slots(one)["second"].start == "09:20"
        assert "first. Their beds are counted" in one.warnings_of("past_left_list")[0]
        assert one.changes == () and one.metrics.bed_use == pytest.approx(4 / 7)
    following = orsched.carry_over(evolve(week, start_date=MONDAY + datetime.timedelta(3)), again)
    assert following.wards[0].occupied == (1, 0, 0, 0, 0, 0, 0)
    assert replanned(WEEK, again).blocks == OLD.blocks


def test_beds_that_the_old_plan_does_not_record_are_named():
    week = orsched.without_patients(WEEK, "first")
    plan = replanned(week, evolve(OLD, stays=None))
    for one in plan, replanned(week, plan), orsched.restate(week, plan):
        assert "does not record their stays" in one.warnings_of("past_left_list")[0]


@pytest.mark.parametrize(
    ("week", "options", "words"),
    [
        (evolve(WEEK, surgeons=(Surgeon(id="Ada", away=(Absence(day=0),)),)), {}, "Ada is away"),
        (changed("first", duration=400), {}, "second starts 340 minutes before"),
        (changed("first", earliest_day=2), {}, "outside their days"),
        (changed("second", order="early"), {}, "must go early"),
        (changed("second", specialty="eye"), {}, "the policy does not allow"),
        (evolve(WEEK, wards=(Ward(id="general", beds=1, occupied=1),)), {}, "too few beds"),
        (WEEK, {"rules": [Given([Barred("quiet", ["first"], WEEK.blocks)])]}, "quiet"),
    ],
)
def test_a_past_that_the_input_forbids_stays_and_is_named(week, options, words):
    plan = replanned(week, **options)
    assert plan.blocks == OLD.blocks and plan.status == "optimal"
    assert words in plan.warnings_of("past_breaks_rule")[0]


@pytest.mark.parametrize(
    ("week", "kind"),
    [
        (orsched.without_blocks(WEEK, WEEK.blocks[0]), "block_gone"),
        (orsched.with_pins(WEEK, {"second": Pin(day=2)}), "pinned_elsewhere"),
    ],
)
def test_a_closed_session_or_a_later_pin_says_that_it_did_not_take_place(week, kind):
    plan = replanned(week)
    assert "second" in lists(plan)[2] and "second" in plan.warnings_of("booked_in_past")[0]
    assert {change.patient: change.reason_kind for change in plan.changes}["second"] == kind


def test_a_patient_pinned_into_the_past_follows_the_others():
    plan = replanned(with_patients(WEEK, [*WEEK.patients, patient("emergency", pin=Pin(day=0))]))
    assert plan.blocks[0].surgeries[:2] == OLD.blocks[0].surgeries
    [change] = plan.changes
    assert (change.patient, change.reason_kind, change.after.start) == ("emergency", "pinned", "10:40")


def test_the_past_uses_a_rule_plugins_stock():
    rule = Given([Stock("implants", 1, {"second": 1, "later": 1}, period=7)])
    assert lists(replanned(WEEK, rules=[rule])) == {0: ["first", "second"]}


def test_the_minutes_of_those_who_left_count_towards_utilization():
    week = orsched.without_patients(WEEK, "first", "second")
    assert replanned(week, min_utilization=190 / 480).status == "optimal"
    none = orsched.solve_or_diagnose(week, OLD, book_from=1, min_utilization=191 / 480, effort=5)
    assert (none.status, none.diagnosis_kinds[0]) == ("infeasible", "utilization_too_high")
    assert "they leave 12.7% to the later days" in none.warnings_of("past_kept")[0]


@pytest.mark.parametrize(
    ("count", "status", "booked"), [(1, "optimal", 1), (2, "feasible", 1), (3, "optimal", 3)]
)
def test_a_list_that_runs_past_midnight_still_holds_its_resource(count, status, booked):
    blocks = [block(start="22:00", minutes=700), block("B", 1), block("C", 1)]
    cases = [patient(name, needs=("robot",), duration=200) for name in "abc"]
    week = instance(cases, blocks, resources=[Resource(id="robot", count=count)])
    plan = replanned(week, schedule(week, ["a", "", ""]))
    assert (plan.status, plan.metrics.scheduled) == (status, booked) and plan.bound >= count


@pytest.mark.parametrize(
    ("monday", "rules"),
    [
        (["first", "second", "later"], {"open_for_booking"}),
        (["second", "first"], {"past_kept"}),
        (["first"], {"past_kept"}),
    ],
)
def test_an_edit_of_the_past_breaks_a_rule(monday, rules):
    edited = (lay_out(WEEK, WEEK.blocks[0], [WEEK.patient(name) for name in monday]),)
    plan = evolve(replanned(WEEK), blocks=edited, objective=None, status="feasible")
    assert {violation.rule for violation in orsched.check(WEEK, plan)} == rules
    assert "broken_rule" in orsched.restate(WEEK, plan).warning_kinds


def test_the_commands_take_the_plan_from_either_file(tmp_path):
    week = changed("second", orsched.without_patients(WEEK, "first"), duration=300)
    source, old, *outs = (tmp_path / name for name in ("week.json", "old.json", "new.json", "new.xlsx"))
    orsched.save(week, source)
    orsched.save(OLD, old)
    first = command(
        "run", source, "--from", old, "--book-from", "tue", "--effort", 2, *(f"--out={o}" for o in outs)
    )
    assert first.code == 0 and "new bookings from Tue 5 Jan" in " ".join(first.out.split())
    for out in outs:
        assert [command(name, source, out).code for name in ("check", "print")] == [0, 0]
        again = json.loads(command("run", source, "--from", out, "--effort", 2, "--json").out)
        assert orsched.load_schedule(again).past == orsched.load_schedule(outs[0]).past
        assert again["changes"] == [] and again["settings"]["book_from"] == "2027-01-05"
    assert "first" not in command("print", source, outs[0], "--anonymous", "--json").out.replace(
        '"first":', ""
    ).replace("_first", "")


def test_an_export_shows_the_beds_of_those_who_left(tmp_path):
    week = orsched.without_patients(WEEK, "first")
    orsched.export(week, replanned(week), tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Wards"].values
    [column] = (k for k, title in enumerate(header) if "Occupied" in title or "Already" in title)
    assert [row[column] for row in rows] == [1, 1, 1, 1, 0, 0, 0]


def test_deleting_a_past_row_rebooks_the_patient_and_moves_nobody_else(tmp_path):
    orsched.export(WEEK, replanned(WEEK), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    [row] = {cell.row for cells in book["Lists"].iter_rows() for cell in cells if cell.value == "first"}
    book["Lists"].delete_rows(row)
    book.save(path)
    plan = replanned(WEEK, orsched.load_schedule(path, WEEK), book_from=None)
    assert plan.blocks[0].surgeries == OLD.blocks[0].surgeries[1:]


def test_from_and_after_count_each_bed_once(tmp_path):
    """The old plan is both: Monday lies before the new start, and Wednesday is closed."""
    roomy = evolve(changed("later", los=3), wards=(Ward(id="general", beds=3),))
    old = orsched.restate(roomy, schedule(roomy, [["first", "second"], ["later"]]))
    week = evolve(roomy, start_date=MONDAY + datetime.timedelta(1), blocks=(block(day=1), block(day=2)))
    source, plan = tmp_path / "week.json", tmp_path / "old.json"
    orsched.save(orsched.without_patients(week, "later"), source)
    orsched.save(old, plan)
    ran = command(
        "run", source, "--from", plan, "--after", plan, "--book-from", "thu", "--effort", 2, "--json"
    )
    new = orsched.load_schedule(json.loads(ran.out))
    assert lists(new) == {2: ["sleeper"]} and new.metrics.bed_use == pytest.approx((3 + 3 + 1) / 21)


@pytest.mark.parametrize(
    ("today", "book_from", "warned"),
    [(0, None, False), (1, None, True), (1, "1", False), (3, "1", True), (7, None, False)],
)
def test_the_command_warns_of_days_that_have_gone(capsys, today, book_from, warned):
    old = evolve(OLD, settings=evolve(OLD.settings, book_from=book_from))
    warn_of_days_gone(WEEK, old, WEEK.date(today))
    assert ("--book-from today" in capsys.readouterr().err) == warned


def _with_costs(week, rng):
    patients = (evolve(p, delay_cost=rng.choice([0, 0.5, 3]), late_cost=1, due_day=1) for p in week.patients)
    blocks = tuple(evolve(b, cost=rng.choice([0, 0, 6])) for b in week.blocks)
    return evolve(week, patients=tuple(patients), blocks=blocks)


@pytest.mark.parametrize("seed", range(24))
def test_random_weeks_keep_their_past(seed):
    rng, week = random.Random(seed), random_week(seed, own_rules=seed % 2)
    week = _with_costs(week, rng) if seed % 3 == 0 else week
    rules = [Given(list(RandomRule(seed).limits(week)))] * (seed % 4 == 0)
    old = schedule(week, random_lists(week, demands_of(week, "open", rules), seed, 0.6), policy="open")
    first = rng.choice([1, 3])
    before = tuple(entry for entry in old.blocks if entry.day < first)

    plan = replanned(week, old, book_from=first, rules=rules, effort=10)
    assert tuple(entry for entry in plan.blocks if entry.day < first) == before
    pins = {s.patient: Pin(day=b.day, room=b.room, start=b.start) for b in before for s in b.surgeries}
    pinned = evolve(orsched.with_pins(week, pins), book_from=first)
    assert orsched.check(pinned, evolve(plan, past=None), rules=rules) == []
    best = orsched.solve(pinned, policy="open", rules=rules, method="compact", effort=10_000)
    assert plan.objective - 1e-6 <= best.objective <= plan.bound + 1e-6

    staying = [
        evolve(p, duration=p.duration + rng.choice([0, 90])) for p in week.patients if rng.random() < 0.8
    ]
    worse = evolve(with_patients(week, staying), wards=tuple(evolve(w, occupied=1) for w in week.wards))
    again = replanned(worse, plan, book_from=None, rules=[])
    assert tuple(entry for entry in again.blocks if entry.day < first) == only(before, worse.patient_index)


@pytest.mark.parametrize(("most", "booked"), [(119, []), (120, ["later"])])
def test_the_past_counts_towards_a_surgeons_week(most, booked):
    week = evolve(changed("later", surgeon="Ada"), surgeons=(Surgeon(id="Ada", max_weekly_minutes=most),))
    assert lists(replanned(week)).get(2, []) == booked
