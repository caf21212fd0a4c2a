"""Learning minutes and nights from a log, reviewing that, and replaying a plan against one."""

import json
import random

import numpy as np
import pytest

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.analysis.history.estimator import FACTORS, Estimator
from orsched.files.tables.log.reading import read_log
from orsched.report.plan import terms
from past_cases import log_text, written

EXACT = "--method", "compact"


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return written(tmp_path_factory.mktemp("log"), log_text())


@pytest.fixture(scope="module")
def history(log):
    return orsched.load_history(log)


def hip(id="h", **fields):
    return patient(id, **{"specialty": "ortho", "procedure": "Hip", "duration": 100, **fields})


def test_bookings_are_corrected_by_procedure_and_surgeon(history):
    week = orsched.with_history(
        instance([hip("q", surgeon="Quick"), hip("s", surgeon="slow"), hip()]), history
    )
    assert [p.duration for p in week.patients] == pytest.approx([130, 156, 143], rel=0.04)
    assert week.patient("q").duration_sd == pytest.approx(0.15 * 130, rel=0.2)
    assert week.patient("h").duration_sd > week.patient("q").duration_sd


def test_estimates_fall_back_and_say_so(history):
    patients = [hip(), hip("new", procedure="spine"), hip("far", procedure=None, specialty="skin")]
    week = orsched.with_history(instance(patients), history)
    bases = [p.details["minutes from"].split(maxsplit=1)[1] for p in week.patients]
    assert bases == [
        "cases of this procedure; booked 100",
        "cases of this specialty; booked 100",
        "400 cases; booked 100",
    ]
    assert "1 on their procedure, 1 on their specialty, 1 on all cases" in week.notes[0]
    known, new, _ = (p.duration_sd / p.duration for p in week.patients)
    assert new > 1.3 * known


@pytest.mark.parametrize("name", ["week.json", "week.xlsx"])
def test_a_list_is_never_corrected_twice(history, log, tmp_path, name):
    orsched.save(instance([hip()]), tmp_path / "booked.json")
    once = orsched.with_history(instance([hip()]), history)
    assert orsched.with_history(once, history).patients == once.patients
    assert command("convert", tmp_path / "booked.json", "--history", log, "--out", tmp_path / name).code == 0
    assert orsched.load_tables(tmp_path / name, history=history).patients == once.patients


def test_a_case_that_outgrows_every_session_is_named(history):
    week = orsched.with_history(instance([hip(), hip("never", duration=300)], [block(minutes=120)]), history)
    assert week.notes[-1].endswith("than any: h.")


def test_real_minutes_in_a_list_are_no_bookings(history, tmp_path):
    patients = written(tmp_path, "id,procedure,Actual duration\na,hip,130\n", "p.csv")
    blocks = written(tmp_path, "room,date,start,minutes\nA,2027-01-04,08:00,480\n", "b.csv")
    assert orsched.load_tables(patients=patients, blocks=blocks, history=history).patients[0].duration == 130


def test_without_booked_minutes_in_the_log_a_booking_still_counts(log):
    history = orsched.load_history(log, columns={"booked": ""})
    patients = [hip(), hip("long", duration=400), hip("new", procedure="spine", duration=300)]
    week = orsched.with_history(instance(patients), history)
    assert [p.duration for p in week.patients] == [pytest.approx(143, rel=0.04), 400, 300]


@pytest.mark.parametrize(("past", "procedures"), [(15, 5), (150, 100), (1500, 30)])
def test_ranges_hold_on_new_cases_however_few_the_past_ones(tmp_path, past, procedures):
    held = []
    for seed in range(12):
        draw = random.Random(seed)
        usual = [draw.lognormvariate(4.5, 0.5) for _ in range(procedures)]
        kinds = [draw.randrange(procedures) for _ in range(past + 200)]
        rows = (f"p{k},{usual[k] * draw.lognormvariate(0, 0.15 + 0.1 * (k % 3)):.0f}" for k in kinds)
        log = read_log(written(tmp_path, "\n".join(["Procedure,Minutes", *rows])))
        new = log.only(np.arange(past, len(log)))
        found = Estimator(log.only(np.arange(past))).estimate(
            {f: new.names[f].codes for f in FACTORS}, new.booked
        )
        low, high = found.within(0.8)
        held.append(np.mean((low <= new.minutes) & (new.minutes <= high)))
    assert 0.76 < np.mean(held) < 0.87


@pytest.mark.parametrize("rows", [1, 3, 60])
def test_a_tiny_or_constant_log_gives_its_own_minutes(tmp_path, rows):
    history = orsched.load_history(written(tmp_path, "Procedure,Minutes\n" + "hip,100\n" * rows))
    (case,) = orsched.with_history(instance([hip()]), history).patients
    assert abs(case.duration - 100) <= 5 / rows and (case.duration_sd > 10) == (rows < 60)


def test_a_list_with_no_durations_is_planned_checked_and_simulated(log, tmp_path):
    text = "id,specialty,procedure,nights\na,ortho,hip,\nb,ortho,knee,0\nc,eyes,cataract,\n"
    tables = ["--patients", written(tmp_path, text, "p.csv")]
    tables += ["--blocks", written(tmp_path, "room,date,start,minutes\nA,2027-01-04,08:00,480\n", "b.csv")]
    tables += ["--wards", written(tmp_path, "ward,beds\northo,2\n", "w.csv")]
    assert "--history LOG" in command("run", *tables).err
    plan, learned = tmp_path / "plan.json", [*tables, "--history", log]
    assert command("run", *learned, *EXACT, "--out", plan, "--out", tmp_path / "plan.html").code == 0
    assert "learned from 400 past cases in log.csv" in (tmp_path / "plan.html").read_text("utf-8")
    assert [command(name, plan, *learned).code for name in ("check", "simulate", "print")] == [0, 0, 0]
    assert "Give the same --history" in command("check", plan, *tables, "--default-duration", "60").err
    assert command("convert", *learned, "--out", tmp_path / "week.json").code == 0
    assert [p.los for p in orsched.load(tmp_path / "week.json").patients] == [3, 0, 0]
    assert command("run", *learned, "--out", log).code == 2


def test_stays_are_filled_only_where_the_list_has_none_and_a_ward_is_given(history):
    wards = [orsched.Ward(id="ortho", beds=2)]
    assert orsched.with_history(instance([hip()], wards=wards), history).patient("h").los == 3
    assert (
        orsched.with_history(instance([hip(), hip("i", los=1)], wards=wards), history).patient("h").los == 0
    )
    bedless = orsched.with_history(instance([hip()]), history)
    assert bedless.patient("h").los == 0 and "No bed is planned for 1 patient" in bedless.notes[-1]
    assert bedless.patient("h").details["usual stay"] == "3 nights; no bed planned"
    assert terms.stay(bedless.patient("h")) == "3 nights; no bed planned"


def test_a_bad_duration_is_refused_and_not_learned_over(log, tmp_path):
    orsched.save(instance([hip()]), tmp_path / "week.json")
    text = (tmp_path / "week.json").read_text().replace('"duration": 100', '"duration": -5')
    result = command("run", written(tmp_path, text, "week.json"), "--history", log)
    assert result.code == 2 and "duration" in result.err


def test_the_review_holds_out_the_latest_cases(tmp_path):
    rows = (
        f"2026-{month:02}-{day:02},hip,100,{100 if month < 7 else 150}"
        for month in range(10, 0, -1)
        for day in (1, 2, 3)
    )
    history = orsched.load_history(written(tmp_path, "\n".join(["Date,Procedure,Booked,Actual", *rows])))
    review = orsched.review_history(history, weeks=0)
    assert (review.split, review.held_out, review.booked_error.bias) == ("latest", 12, 50)
    assert review.learned_error.bias == pytest.approx(50, abs=1) and review.coverage[0].held == (0, 0, 0)
    assert "too narrow" in command("history", tmp_path / "log.csv", "--weeks", "0").out


def test_the_history_command_back_tests(tmp_path):
    path = written(tmp_path, log_text(120).replace("hip", "<b>hip"))
    outs = "--out", tmp_path / "review.html", "--out", tmp_path / "review.json"
    result = command("history", path, "--max-overrun", "10%", "--effort", "1", "--bed-weeks", "0", *outs)
    assert result.code == 0 and "better than the booked" in result.out
    review = json.loads((tmp_path / "review.json").read_text())
    booked, _, safe = review["backtest"]
    assert booked["overran"] > safe["overran"] and booked["used"] > safe["used"] > 0.7
    assert review["underbooked"][0]["name"] == "<b>hip"
    page = (tmp_path / "review.html").read_text("utf-8")
    assert page.count("<circle") >= 3 and "<b>hip" not in page
    assert command("history", path, "--out", tmp_path / "review.pdf").code == 2


@pytest.mark.parametrize(("early", "idle", "overtime"), [(0, 40, 10), (15, 25, 0), ("any", 0, 0)])
def test_a_replay_against_a_log_with_early_starts(tmp_path, early, idle, overtime):
    week = instance([patient("a", duration=100), patient("b", duration=100)])
    text = (
        "Patient ID,Date,Minutes,Emergency\na,2027-01-04,60,no\na,2025-05-05,300,no\nb,2027-01-04,130,yes\n"
    )
    replay = orsched.simulate(
        week, schedule(week, [["a", "b"]]), actual=written(tmp_path, text), early_start=early
    )
    assert (replay.idle_minutes.mean, replay.overtime_minutes.mean) == (idle, overtime)
    assert (replay.scenarios, replay.replayed_patients, replay.warnings) == (1, 2, ())


def test_a_replay_counts_real_nights_and_names_who_is_missing(tmp_path):
    week = instance([patient("a"), patient("b")], [block()], wards=[orsched.Ward(id="general", beds=0)])
    files = tmp_path / "week.json", tmp_path / "plan.json"
    orsched.save(week, files[0])
    orsched.save(schedule(week, [["a", "b"]]), files[1])
    path = written(tmp_path, "Who,Minutes,Nights\na,200,2\n")
    replay = json.loads(command("simulate", *files, "--actual", path, "--log-column", "id=Who", "--json").out)
    assert (replay["overtime_minutes"]["mean"], replay["excess_beds"]["mean"]) == (40, 2)
    assert replay["warning_kinds"] == ["log_mismatch"] and replay["warnings"][0].endswith("as planned: b.")
    assert command("simulate", *files, "--actual", written(tmp_path, "id,Minutes\nz,90\n")).code == 2
    assert command("simulate", *files, "--early-start", "-5").code == 2
