"""Chances of still being in: their checks, their files, what a plan says of them and what it hands on."""

import datetime
import json

import pytest
from attrs import evolve

import orsched
from builders import MONDAY, block, instance, patient, schedule
from cli_runner import command
from orsched import InputError, Ward
from orsched.files.instance_json import instance_to_dict
from orsched.files.schedule_json import schedule_to_dict
from plan_files import sheets

WARD = Ward(id="general", beds=2)


def week(*chances, wards=(WARD,), day=0, number=0, **fields):
    people = [
        patient(f"w{number}p{k}", duration=20, stay_chances=own, **fields) for k, own in enumerate(chances)
    ]
    start = MONDAY + datetime.timedelta(weeks=number)
    return instance(people, [block(day=day)], wards=wards, start_date=start)


def everyone(one, **settings):
    return schedule(one, [list(one.patient_index)], **settings)


def solved(one, **options):
    return orsched.load_schedule(schedule_to_dict(orsched.solve(one, effort=2, **options)))


@pytest.mark.parametrize(
    ("chances", "cause"),
    [
        ([0.5, 0.6], "rises from 0.5 to 0.6 at item 1"),
        ([0, 0.6], "rises from 0 to 0.6"),
        ([0.333], "item 0 must be a chance from 0 to 1 in hundredths"),
        ([80], "item 0 must be a chance"),
        ([-0.1], "item 0 must be a chance"),
        ([1, "0.5"], "item 1 must be a chance"),
        ([True], "item 0 must be a chance"),
        (0.5, "must be a list"),
    ],
)
def test_bad_chances_are_refused_with_their_place(chances, cause):
    document = instance_to_dict(week((1,)))
    document["patients"][0]["stay_chances"] = chances
    document["wards"][0]["staying"] = [[0.2, 0.1], [0, 0.3, 0.4]]
    with pytest.raises(InputError) as refused:
        orsched.load(document)
    found = {fault.path: fault.cause for fault in refused.value.faults}
    assert cause in found["patients", 0, "stay_chances"]
    assert "item 1 rises from 0.3 to 0.4" in found["wards", 0, "staying"]


def test_a_patient_who_may_stay_needs_a_ward():
    with pytest.raises(InputError, match="unknown ward 'general'"):
        orsched.solve(week((0.01,), wards=()))


def test_the_checker_adds_up_shares_and_takes_the_exact_chance():
    four, five = week(*[(0.5,)] * 4), week(*[(0.5,)] * 5)
    assert orsched.check(four, everyone(four)) == []
    assert [str(v) for v in orsched.check(five, everyone(five), max_overflow=0.1)] == [
        "ward general has too few beds on day 0: 2.5 new patients expected for 2 free"
    ]
    assert orsched.check(four, everyone(four), max_overflow="31.25%") == []
    assert [(v.rule, v.message) for v in orsched.check(four, everyone(four, max_overflow=0.31))] == [
        ("overflow_unlikely", "ward general has a 31.2% chance of too few beds on day 0; the limit is 31%")
    ]


@pytest.mark.parametrize("limit", [0, "51%", "soon"])
def test_the_limit_is_above_nothing_and_at_most_half(limit):
    with pytest.raises(InputError, match="maximum overflow: must be a chance above 0% and at most 50%"):
        orsched.solve(week((1,)), max_overflow=limit)


def test_a_standing_limit_holds_until_it_is_overruled():
    standing = evolve(week(*[(0.5,)] * 4), defaults=orsched.Defaults(max_overflow="10%"))
    assert (solved(standing).objective, solved(standing, max_overflow="50%").objective) == (2, 4)


def test_a_plan_has_each_nights_beds_with_their_range_and_risk():
    plan = solved(week(*[(0.5, 0.1)] * 3, wards=[evolve(WARD, beds=3, occupied=1, staying=((0.5,),))]))
    first, second = plan.beds[:2]
    assert (first.open, first.expected, first.low, first.high, first.chance_over) == (3, 3, 2, 4, 0.3125)
    assert (second.expected, second.low, second.high, second.chance_over) == (1.3, 1, 2, 0.001)
    assert (plan.metrics.nights_over, plan.metrics.weekend_nights_over) == (0.3135, 0)


def test_every_copy_of_a_plan_says_what_to_expect(tmp_path):
    orsched.save(
        week(*[(0.5, 0.1)] * 4, wards=[WARD, Ward(id="<b>", beds=1)]), file := tmp_path / "week.json"
    )
    code, out, _ = command(
        "run", file, "--effort=2", *(f"--out={tmp_path}/plan.{e}" for e in ("html", "xlsx"))
    )
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert code == 0
    assert "Too few beds    0.3 of 14 nights expected, 0 of 4 at the weekend" in out
    assert "--max-overflow 10% holds some spare" in " ".join(out.split())
    assert "<b>0.3 of 14</b> ward nights are expected to lack a bed" in page
    assert "<title>Mon 4 Jan: 2 expected (likely 1-3) of 2 open; chance of too few 31%</title>" in page
    assert page.count("<figure") == 1
    header, monday, *_ = sheets(tmp_path / "plan.xlsx")["Wards"]
    assert list(zip(header, monday, strict=True))[-3:] == [
        ("Likely from", 1),
        ("Likely to", 3),
        ("Chance of running out", 0.3125),
    ]


def test_whole_stays_are_said_to_be_taken_as_certain(tmp_path):
    orsched.save(week(None, los=2), file := tmp_path / "week.json")
    assert "Stays are taken as certain" in command("run", file, "--effort=1").out
    plan = json.loads(command("run", file, "--effort=1", "--max-overflow=10%", "--json").out)
    assert (plan["beds"], plan["metrics"]["nights_over"], plan["status"]) == ([], None, "optimal")


def test_chances_are_handed_on_as_chances_week_after_week():
    long = (1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05)
    first = solved(week(long, day=4, wards=[evolve(WARD, staying=((0.5,) * 8,))]))
    second = orsched.carry_over(week((1,), number=1), first)
    assert sorted(second.wards[0].staying) == [(0.5,), long[3:]]
    assert second.wards[0].occupied == 0
    assert orsched.carry_over(second, first) == second
    assert orsched.carry_over(week(number=2), solved(second)).wards[0].staying == ((0.1, 0.05),)


def test_a_patient_in_intensive_care_comes_to_their_ward_later():
    wards = WARD, Ward(id="ICU", beds=1)
    first = solved(week((1, 1, 0.9, 0.5, 0.2), wards=wards, day=6, icu_nights=3, los=4))
    second = orsched.carry_over(week(wards=wards, number=1), first)
    assert [ward.staying for ward in second.wards] == [((0, 0, 0.5, 0.2),), ((1, 0.9),)]
    assert solved(second).found


def test_a_plans_workbook_hands_on_the_same(tmp_path):
    one = week((1, 0.9, 0.8, 0.7), day=4, wards=[evolve(WARD, staying=((0.5,) * 8,))])
    orsched.export(one, solved(one), tmp_path / "plan.xlsx")
    second = orsched.carry_over(week(number=1), orsched.load_schedule(tmp_path / "plan.xlsx"))
    assert sorted(second.wards[0].staying) == [(0.5,), (0.7,)]


@pytest.mark.parametrize(("counted", "handed_on"), [(7, ()), (5, ()), (4, ((0.7,),))])
def test_a_count_of_the_beds_overrules_what_was_planned_before_it(counted, handed_on):
    first = solved(week((1, 0.9, 0.8, 0.7), day=4, wards=[evolve(WARD, staying=((0.5,) * 8,))]))
    ward = evolve(WARD, staying=((0.3,),), counted_on=MONDAY + datetime.timedelta(counted))
    assert orsched.carry_over(week(wards=[ward], number=1), first).wards[0].staying == ((0.3,), *handed_on)


def test_patients_of_the_past_keep_their_chances():
    one = evolve(week((1, 0.6), (1, 0.4), (0.5,), (0.5,), (0.5,)), blocks=(block(), block(day=1)))
    plan = orsched.replan(one, schedule(one, [["w0p0", "w0p1"], []]), book_from=1, effort=2)
    assert (plan.objective, plan.beds[1].expected) == (4, 2)


def test_a_simulation_draws_stays_from_the_chances():
    one = week(*[(0.5, 0.25)] * 3, wards=[evolve(WARD, staying=((0.5, 0.25),))])
    risks = orsched.simulate(one, solved(one), scenarios=20_000).ward_days_at_risk
    assert [risk.chance for risk in risks] == pytest.approx([0.3125, 0.0508], abs=0.01)


def test_the_limit_is_an_axis_of_a_sweep(tmp_path):
    study = orsched.sweep(week(*[(0.4,)] * 7), max_overflow=["50%", "20%", "5%"], effort=3, workers=1)
    assert [(run.status, run.objective, round(run.nights_over, 2)) for run in study.runs] == [
        ("optimal", 5, 0.32),
        ("optimal", 4, 0.18),
        ("optimal", 2, 0),
    ]
    orsched.export_sweep(study, page := tmp_path / "study.html")
    assert "nights expected to lack a bed from 0.3 to 0.2" in page.read_text(encoding="utf-8")
    assert "Patients treated against nights with too few beds" in page.read_text(encoding="utf-8")
