"""The aims, and the warning that a plan has passed someone over."""

import pytest

import orsched
from builders import MONDAY, block, instance, patient
from cli_runner import command
from orsched.files.tables.writers.template import template_sheets
from orsched.files.tables.writers.writing import write_sheets
from orsched.model.anonymity import anonymised
from orsched.model.rescoring import with_aim
from orsched.report.commands import without_commands

SESSION = "room,day,start,minutes\nA,2027-01-04,08:00,240\n"
# One long operation that is far past due, against four short ones that are not due.
LIST = "id,urgency,waited,due day,duration\nlong,4,190,-64,230\n" + "".join(
    f"s{k},3,89,20,35\n" for k in range(4)
)


def booked(week):
    plan = orsched.solve(week, effort=2)
    return {p.id for p, _ in plan.operated(week)}, plan


def scores(*patients, blocks=None):
    return [p.priority for p in with_aim(instance(patients, blocks), "in-turn").patients]


def test_throughput_puts_a_long_case_off_and_says_so_and_in_turn_books_it(desk):
    week = desk.load(LIST, SESSION)
    assert week == desk.load(LIST, SESSION, aim="throughput")
    names, plan = booked(week)
    (warning,) = plan.warnings_of("overdue_left_out")
    assert names == {"s0", "s1", "s2", "s3"}
    assert "long (71 days)" in warning and "--aim in-turn" in warning
    assert without_commands(warning).endswith("use the aim “In turn”.")
    assert "long" not in "".join(anonymised(week, plan)[1].warnings)
    names, plan = booked(desk.load(LIST, SESSION, aim="In turn"))
    assert names == {"long"} and not plan.warnings_of("overdue_left_out")
    assert "“In turn”" in desk.notes and "duration multiplier" not in desk.notes


@pytest.mark.parametrize(
    ("late", "other", "warned"),
    [
        ({"due_day": -21}, {}, True),
        ({"due_day": -20}, {}, False),
        ({"due_day": -50, "duration": 300}, {}, False),  # nobody's place would do
        ({"due_day": -50, "unavailable": (0,)}, {}, False),
        ({"due_day": -50}, {"due_day": 3}, False),
        ({"due_day": -50}, {"mandatory": True}, False),
    ],
)
def test_the_warning_is_of_those_who_could_have_the_place_of_someone_not_due(late, other, warned):
    week = instance(
        [patient("a", **{"duration": 200, **late}), patient("b", priority=9, duration=200, **other)]
    )
    assert bool(booked(week)[1].warnings_of("overdue_left_out")) is warned


def test_in_turn_a_score_rises_with_size_class_and_lateness():
    def one(**fields):
        return scores(patient("a", **{"urgency": 4, "due_day": 30, **fields}))[0]

    assert one() < one(duration=120) < one(duration=120, los=3) < 3 * one()
    assert one(stay_chances=(1, 0.5, 0.5)) == one(los=2)
    assert one() < one(urgency=3) < one(urgency=2)
    by_due = [one(due_day=day) for day in (200, 30, 7, 0, -1, -14, -100, -400, -4000, -900_000)]
    assert by_due == sorted(set(by_due))
    # With no due date, the turn of class 2 comes after 45 days and that of class 4 after 180.
    assert one(due_day=None, waited=180) == pytest.approx(one(due_day=0), rel=0.1)
    assert one(due_day=None, waited=45, urgency=2) == pytest.approx(one(due_day=0, urgency=2), rel=0.1)


@pytest.mark.parametrize("backlog", [0, 60, 400, 3000])
def test_in_turn_an_urgent_patient_who_is_due_is_not_buried_under_a_backlog(backlog):
    routine = [patient(f"r{k}", urgency=4, due_day=-backlog + k) for k in range(20)]
    urgent, *others = scores(patient("u", urgency=2, due_day=6), *routine)
    assert urgent > max(others)


def test_in_a_long_plan_whoever_would_be_far_past_due_by_its_end_has_their_turn():
    short = [patient(f"s{k}", duration=35, urgency=3, due_day=60) for k in range(4)]
    week = instance([patient("long", duration=230, urgency=4, due_day=10), *short], days=42)
    assert booked(with_aim(week, "in-turn"))[0] == {"long"}


def test_a_json_instance_is_scored_anew_and_says_so(tmp_path):
    cases = [
        patient("a", priority=900, urgency=4, due_day=50, delay_cost=7),
        patient("b", urgency=2, due_day=0),
    ]
    orsched.save(instance(cases, [block(), block(day=5, cost=90.1)]), path := tmp_path / "week.json")
    assert orsched.load_tables(path, due_window=7).patients == tuple(cases)
    for aim in "in-turn", "throughput":
        week = orsched.load_tables(path, aim=aim)
        a, b = week.patients
        assert b.priority > a.priority > 90 * a.delay_cost
        assert week.blocks[1].cost == pytest.approx((a.priority + b.priority) / 10, rel=0.01)
        assert "in place of their own scores" in booked(week)[1].warnings_of("scored_anew")[0]
    assert command("run", path, "--aim=in-turn", "--effort=1", "--out", tmp_path / "plan.json").code == 0
    assert command("check", path, tmp_path / "plan.json", "--aim=in-turn").code == 0
    assert "planned with --aim in-turn" in command("check", path, tmp_path / "plan.json").err


def test_throughput_asked_for_is_the_readers_own_rule(desk):
    own = LIST.replace("id,", "score,id,").replace("\nlong", "\n77,long").replace("\ns", "\n55,s")
    assert desk.load(own, SESSION, aim="throughput") == desk.load(LIST, SESSION)
    assert desk.values("priority", own) == [77, 55, 55, 55, 55]


@pytest.mark.parametrize("name", ["week.json", "week.xlsx", "week"])
def test_a_converted_list_keeps_its_scores_and_how_they_were_made(desk, name):
    week = desk.load(LIST, SESSION, aim="in-turn", class_weights="9,5,3,2")
    files = "--patients", desk.folder / "patients.csv", "--blocks", desk.folder / "blocks.csv"
    path = desk.folder / name
    assert command("convert", *files, "--aim=in-turn", "--class-weights=9,5,3,2", "--out", path).code == 0
    assert (orsched.load(path), orsched.load(path).scoring) == (week, week.scoring)
    again = orsched.load_tables(path, aim="throughput")
    assert again.patients == desk.load(LIST, SESSION, class_weights="9,5,3,2").patients
    assert "In turn" not in "".join(again.notes)


def test_with_no_classes_and_no_due_dates_the_option_is_refused_and_the_standing_one_is_named(desk):
    bare = "id,score,duration\na,50,60\n"
    assert desk.fault(bare, aim="in-turn") == (
        "patients.csv: --aim: makes scores from urgency classes or due dates,"
        " and this waiting list has neither"
    )
    settings = desk.file("settings.csv", "Aim,In turn\n")
    assert desk.values("priority", bare, settings=settings) == [50]
    assert "The Aim in Settings is ignored" in desk.notes
    assert "throughput or in-turn" in desk.fault(LIST, aim="fair")


def test_the_template_books_in_turn_unless_told(tmp_path):
    write_sheets(template_sheets(MONDAY), path := tmp_path / "week.xlsx")
    assert orsched.load(path).scoring.aim == "in-turn"
    assert orsched.load_tables(path, aim="throughput").scoring.aim == "throughput"
