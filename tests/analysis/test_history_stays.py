"""Stays learned from a log: each patient's chances, who is in a bed now, and the test of both."""

import json
import random

import pytest

import orsched
from cli_runner import command
from orsched import InputError
from orsched.analysis.history.advice import advice
from past_cases import written

# Of 200 hips, 40% stay a second night. The other procedures have one case each.
ROWS = [
    *(("ortho", "hip", 1 + (k % 5 < 2), 0) for k in range(200)),
    *(("heart", "valve", 6 + k % 5, 2) for k in range(200)),
    ("ortho", "rare", 9, 0),
]
LOG = "Specialty,Procedure,Minutes,Nights,ICU days\n" + "".join(
    f"{s},{p},90,{n},{i}\n" for s, p, n, i in ROWS
)


def load(folder, patients, log=LOG, wards="ortho,9\nheart,9\nITU,2\n", **files):
    tables = {"patients": patients, "blocks": "Day,Minutes\n2027-01-04,480\n", "wards": f"Ward,Beds\n{wards}"}
    paths = {name: written(folder, text, f"{name}.csv") for name, text in tables.items()}
    paths |= {"census": written(folder, files.pop("census"), "census.csv")} if "census" in files else {}
    return orsched.load_tables(**paths, **files, history=log and orsched.load_history(written(folder, log)))


def test_a_second_night_that_two_in_five_stay_gets_two_fifths_of_a_bed(tmp_path):
    rows = "id,Specialty,Procedure,Nights\na,ortho,hip,\nb,ortho,hip,3\nc,ortho,rare,\nd,ortho,new,\n"
    hip, stated, rare, new = load(tmp_path, rows).patients
    assert (hip.los, hip.stay_chances, hip.icu_nights) == (1, (1, 0.4), 0)
    assert (stated.los, stated.stay_chances) == (3, None)
    assert new.stay_chances[:3] == pytest.approx((1, 0.4, 0.01), abs=0.011)
    assert new.stay_chances[2] < rare.stay_chances[2] <= 0.51


def test_intensive_care_is_learned_where_there_is_such_a_ward(tmp_path):
    rows = "id,Specialty,Procedure,ICU nights\na,heart,valve,\nb,heart,valve,0\nc,ortho,hip,2\n"
    learned, without, stated = load(tmp_path, rows).patients
    assert (learned.icu_nights, learned.icu_ward, learned.los, without.icu_nights) == (2, "ITU", 8, 0)
    assert (stated.icu_nights, stated.stay_chances[:2]) == (2, (1, 1))
    week = load(tmp_path, "id,Specialty,Procedure\na,heart,valve\n", wards="heart,9\n")
    assert week.patients[0].icu_nights == 0
    assert any("no ward is named ICU" in note for note in week.notes)


def test_stays_come_from_dates_and_impossible_ones_are_counted(tmp_path):
    ends = ["2026-03-04"] * 5 + ["2026-03-01", "2031-01-01", "soon", ""]
    log = "Procedure,Minutes,Date of surgery,Length of stay,Discharge date\n"
    week = load(
        tmp_path,
        "id,Specialty,Procedure\na,ortho,hip\n",
        log + "".join(f"hip,90,2026-03-02,7,{e}\n" for e in ends),
    )
    assert week.patients[0].stay_chances == (1, 1)
    notes = " ".join(week.notes)
    assert "9 past cases" in notes
    assert "Stays set aside: 1 unreadable (row 9), 1 negative (row 7), 1 absurdly long (row 8)." in notes
    assert "Cases with an empty 'Discharge date' teach nothing of stays: 1 of them." in notes


LIST = "id,Specialty,Procedure\na,ortho,hip\n"
CENSUS = "Ward,Procedure,Date of surgery\n"


def staying(week):
    return {ward.id: ward.staying for ward in week.wards if ward.staying}


def test_a_census_counts_from_how_long_they_have_been_in(tmp_path):
    census = (
        CENSUS + "Heart,valve,2026-12-27\northo,hip,2027-01-03\nITU,valve,2027-01-03\northo,hip,2027-01-05\n"
    )
    found = staying(load(tmp_path, LIST, census=census))
    assert found["heart"][0] == pytest.approx((0.67, 0.33), abs=0.01)
    assert found["ortho"][0][0] == pytest.approx(0.4, abs=0.01)
    assert found["ortho"][1][:3] == pytest.approx((1, 1, 0.4), abs=0.01)
    assert found["ITU"] == ((1,),)


def test_an_older_census_allows_for_those_who_have_left_since(tmp_path):
    week = load(tmp_path, LIST, census=CENSUS + "heart,valve,2026-12-27\n", census_date="2026-12-31")
    assert staying(week)["heart"][0] == pytest.approx((0.4, 0.2), abs=0.01)
    assert str(week.wards[1].counted_on) == "2026-12-31"


def test_who_has_outstayed_the_whole_log_still_holds_a_bed(tmp_path):
    long = LOG + "".join(f"heart,valve,90,{nights},0\n" for nights in range(20, 40))
    assert (
        staying(load(tmp_path, LIST, long, census=CENSUS + "heart,valve,2026-09-01\n"))["heart"][0][0] > 0.8
    )


@pytest.mark.parametrize(
    ("census", "options", "cause"),
    [
        (CENSUS + "hart,valve,2027-01-01\n", {}, "row 2.*unknown ward 'hart'; did you mean 'heart'"),
        (CENSUS + "heart,valve,\n", {}, "row 2.*is missing; count whoever has had no surgery"),
        (CENSUS + "heart,valve,Friday\n", {}, "must be a date"),
        (CENSUS + "heart,valve,1950-01-01\n", {}, "more than a year"),
        ("Ward,Procedure\nheart,valve\n", {}, "no column for operated_on"),
        (CENSUS + "heart,valve,2027-01-01\n", {"log": None}, "needs a log of past cases"),
        (CENSUS + "heart,valve,2027-01-01\n", {"census_date": "2027-01-05"}, "after the plan's first day"),
    ],
)
def test_a_bad_census_is_refused(tmp_path, census, options, cause):
    with pytest.raises(InputError, match=f"census.csv.*{cause}"):
        load(tmp_path, "id,Specialty,Minutes\na,ortho,60\n", census=census, **options)


@pytest.mark.parametrize("cell", ["1; 0.8; 0.35", '"100%, 80%, 35%"', '"1; 0,8; 0,35"', "100 % 80 % 35 %"])
def test_chances_may_be_written_in_the_list(tmp_path, cell):
    week = load(tmp_path, f"id,Specialty,Minutes,Stay chances\na,ortho,60,{cell}\n", None)
    assert week.patients[0].stay_chances == (1, 0.8, 0.35)


def test_the_review_tests_stays_and_names_a_setting(tmp_path):
    draw = random.Random(0)
    rows = "".join(f"{'ab'[k % 2]},200,{int(draw.expovariate(1 / (2 + 4 * (k % 2))))}\n" for k in range(600))
    log, page = written(tmp_path, "Procedure,Minutes,Nights\n" + rows), tmp_path / "review.html"
    flags = (
        "--weeks=1",
        "--bed-weeks=6",
        "--theatres=2",
        "--effort=1",
        "--max-overrun=20%",
        "--max-overflow=5%",
    )
    code, out, _ = command("history", log, *flags, "--json", "--out", page)
    review = json.loads(out)
    usual, chances, spare = review["bed_backtest"]
    assert code == 0
    assert usual["nights_over"] > spare["nights_over"]
    assert chances["expected"] > spare["expected"]
    assert usual["patients"] > spare["patients"]
    assert all(abs(night["real"] - night["by_chances"]) < 0.1 for night in review["stays"]["nights"])
    text = page.read_text(encoding="utf-8")
    assert "of nights to have too few beds" in text
    assert "of lists to overrun" in text
    assert text.count("<svg") == 2


@pytest.mark.parametrize(
    ("wanted", "limit", "reached"),
    [(0.2, 0.35, True), (0.07, 0.2, True), (0.4, 0.5, True), (0.001, 0.05, False)],
)
def test_the_advice_is_the_loosest_limit_that_gives_what_is_wanted(wanted, limit, reached):
    late = {0.5: 0.33, 0.4: 0.22, 0.35: 0.17, 0.3: 0.13, 0.2: 0.07, 0.1: 0.03, 0.05: 0.02}
    found = advice(wanted, {one: one for one in (0.5, 0.2, 0.1)}, late.get, lambda one: one)
    assert (found.outcome, found.reached) == (limit, reached)
