"""Forecasts: their arrivals, their weeks, and what they conclude."""

import json
import signal
import threading
from itertools import pairwise
from statistics import fmean

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient
from cli_runner import command, process
from orsched import Absence, InputError, Pin, Surgeon, Turnover, Ward
from orsched.analysis.forecast.arrivals import arrivals_of
from orsched.analysis.forecast.course import World, advanced, start_of
from orsched.analysis.forecast.result import by_way
from orsched.analysis.forecast.rota import rota_of
from orsched.analysis.forecast.scenario import enlarged
from orsched.report.forecast.export import forecast_html
from orsched.report.forecast.words import findings


def listed(name, waited, **fields):
    return patient(name, **{"urgency": 3, "waited": waited, "due_day": 28 - waited, **fields})


# A session holds three cases. <eye> has one, and seven arrivals a week; hips have two, and one arrival.
EYES = [listed(f"e{k}", k, specialty="<eye>") for k in range(42)]
HIPS = [listed(f"h{k}", 7 * k, specialty="hips") for k in range(10)]
SESSIONS = [block(specialties=("<eye>",)), *(block(day=day, specialties=("hips",)) for day in (1, 2))]
WEEK = instance([*EYES, *HIPS], SESSIONS)


def weeks_of(week, count, way="due-date", arrivals=0):
    """Each week's patients by their day."""
    world = World(week, arrivals_of(week, arrivals), rota_of(week, None)[0], {"effort": 1, "threads": 1})
    course, found = start_of(world, way, 0), []
    for _ in range(count):
        course, treated, _ = advanced(world, course)
        found.append({p.id: day for p, day in treated})
    return found


@pytest.fixture(scope="module")
def result():
    return orsched.forecast(WEEK, weeks=8, seeds=2, add_sessions={"<eye>": 3}, effort=1)


def test_every_way_gets_the_same_arrivals_and_nobody_is_lost(result):
    def arrived(states):
        return [b.waiting - a.waiting + b.treated for a, b in pairwise(states)]

    ways = by_way(result.runs, None)
    first, second = map(arrived, ways["as_is", "due-date"])
    assert len(ways) == 6 and first != second and 5 < fmean(first + second) < 11
    assert all(list(map(arrived, seeds)) == [first, second] for seeds in ways.values())
    start, after_a_week, *_ = by_way(result.runs, "<eye>")["as_is", "in-turn"][0]
    assert (start.waiting, start.past_due, start.longest_wait, start.most_overdue) == (42, 13, 41, 13)
    assert (after_a_week.treated, after_a_week.treated_late, after_a_week.longest_wait) == (3, 3, 45)


def test_it_names_who_cannot_keep_up_and_what_more_sessions_do(result):
    short = {(s.scenario, s.aim, s.specialty, s.arrivals, s.treated) for s in result.falling_behind}
    assert short == {("as_is", way, "<eye>", 7, 3) for way in ("throughput", "in-turn", "due-date")}
    added, _, as_is, *_, more, _ = findings(result)
    assert "240 minutes for <eye> on Tuesdays" in added
    assert as_is.startswith("In turn: ") and "does not clear" in as_is and as_is.endswith("keep up: <eye>.")
    assert "The backlog clears by" in more and more.endswith("No specialty clearly falls behind.")


def test_the_page_has_three_plots_for_the_list_and_each_specialty_and_keeps_names_as_text(result):
    page = forecast_html(result)
    assert (page.count("<svg"), page.count("<polyline"), page.count("<polygon")) == (9, 54, 54)
    assert "<eye>" not in page and "&lt;eye&gt;" in page and "treated already are missing" in page


def test_the_rate_is_estimated_from_the_latest_listings_or_is_given():
    exported_early = evolve(WEEK, patients=tuple(evolve(p, waited=p.waited + 30) for p in WEEK.patients))
    assert arrivals_of(WEEK, None).rates == arrivals_of(exported_early, None).rates
    many = instance([listed(f"p{k}", k // 2 if k < 56 else k) for k in range(100)])
    assert arrivals_of(many, None).rates == {"general": 14}
    given = arrivals_of(WEEK, "HIPS=2.5")
    assert (given.rates["hips"], given.estimated) == (2.5, ("<eye>",)) and "as given for hips" in given.notes[
        0
    ]
    whole = arrivals_of(WEEK, ["20", "hips=2"])
    assert (
        whole.rates == {"<eye>": 18, "hips": 2} and whole.notes[0] == "20.0 patients arrive a week, as given."
    )


def test_an_arrival_has_their_likes_time_to_the_due_date_and_none_of_their_bookings():
    week = instance([listed("a", 10, pin=Pin(day=0), mandatory=True, person="x", unavailable=(3,), los=0)])
    ((like, days), *_) = arrivals_of(week, 9).drawn(0, 0)
    assert like == listed("a", 0) and 1 <= days <= 7


@pytest.mark.parametrize("way", ["due-date", "in-turn", "throughput"])
@pytest.mark.parametrize("stay", [{"los": 10}, {"los": 10, "stay_chances": (1,) * 10}])
def test_beds_are_carried_from_week_to_week(way, stay):
    ward = Ward(id="general", beds=1, staying=((1, 1),))
    week = instance([listed(name, 40 - 7 * k, **stay) for k, name in enumerate("ab")], wards=[ward])
    assert weeks_of(week, 4, way) == [{}, {"a": 0}, {}, {"b": 0}]


@pytest.mark.parametrize("way", ["due-date", "in-turn"])
def test_pins_absences_and_mandatory_patients_hold_on_their_own_dates(way):
    cases = [
        listed("pinned", 90, duration=200, pin=Pin(day=7)),
        listed("must", 0, duration=200, mandatory=True),
        listed("away", 80, duration=200, surgeon="S"),
        listed("other", 10, duration=200),
    ]
    away = Surgeon(id="S", away=(Absence(day=0),))
    week = instance(cases, [block(day=day) for day in (0, 7, 14)], days=21, surgeons=[away])
    assert weeks_of(week, 4, way) == [{"other": 0}, {"pinned": 0}, {"must": 0}, {"away": 0}]


def test_the_clerk_takes_the_soonest_due_into_the_first_session_with_room():
    cases = [
        listed(name, 50 - k, duration=n) for k, (name, n) in enumerate([("a", 150), ("b", 200), ("c", 60)])
    ]
    week = instance([*cases, listed("d", 0, duration=60)], [block(day=3), block(day=1)])
    assert weeks_of(week, 2) == [{"a": 1, "b": 3, "c": 1}, {"d": 1}]


def test_arrivals_take_their_likes_turnovers():
    matrix = Turnover(matrix=((0, 0, 0), (0, 0, 0), (200, 200, 0)))
    cases = [listed("a", 0), listed("b", 1), listed("slow", 300, specialty="other")]
    week = instance(cases, turnover=matrix)
    assert len(weeks_of(week, 3, arrivals={"general": 30, "other": 0})[2]) == 4


def rota(*weeks, cycle=None):
    sessions = [block(day=7 * k + day) for k, days in enumerate(weeks) for day in days]
    found = rota_of(instance([], sessions, days=7 * len(weeks)), cycle)[0]
    return [[b.day for b in found.week(k).blocks] for k in range(len(weeks), len(weeks) + 2)]


def test_the_rota_repeats_by_its_own_cycle_and_without_its_holidays():
    assert rota([0, 1]) == rota([0], [0, 1], [0, 1], [0, 1]) == [[0, 1], [0, 1]]
    assert rota([0], [1], [0], [1], [0]) == rota([0], [1], [2], cycle=2) == [[1], [0]]
    with pytest.raises(InputError, match=r"don't repeat: the week from Mon 11 Jan differs .* --rota-weeks"):
        rota([0], [1], [0])


def test_added_sessions_and_beds_are_in_every_week():
    week = evolve(WEEK, wards=(Ward(id="North", beds=4, weekend_beds=2),))
    larger, said = enlarged(rota_of(week, None)[0], week, ["hips", "Hips=Sat"], "2")
    assert [(b.day, b.specialties) for b in larger.week(9).blocks[3:]] == [(0, ("hips",)), (5, ("hips",))]
    assert larger.week(0).wards == (Ward(id="North", beds=6, weekend_beds=4),)
    assert said[1:] == ["a session of 240 minutes for hips on Saturdays", "2 beds in North"]


@pytest.mark.parametrize(
    ("week", "options", "cause"),
    [
        (instance([patient("a", waited=9)]), {}, "no urgency classes and no due dates"),
        (instance([]), {}, "no urgency classes and no due dates"),
        (instance([patient("a", urgency=1)]), {}, "has no listing dates or waits.*--arrivals"),
        (instance([listed("a", 0), listed("b", 2)]), {}, "covers less than a week"),
        (evolve(WEEK, blocks=()), {}, "no sessions to repeat"),
        (WEEK, {"arrivals": "knees=3"}, "--arrivals: 'knees' is none of <eye> and hips"),
        (WEEK, {"arrivals": -1}, "--arrivals: takes"),
        (WEEK, {"arrivals": {"hips": None}}, "--arrivals: takes"),
        (WEEK, {"arrivals": [3, "hips=4"]}, "add up to 4, not to 3"),
        (WEEK, {"add_sessions": 2}, "say for which specialty"),
        (WEEK, {"add_sessions": "hips=1.5"}, "whole number"),
        (WEEK, {"add_beds": 2}, "there are no wards"),
        (WEEK, {"rota_weeks": 2}, "cover only 1 week"),
        (WEEK, {"weeks": 0}, "weeks: must be a whole number"),
        (WEEK, {"aim": "fair"}, "aim: must be throughput or in-turn"),
        (WEEK, {"policy": object()}, "must be a plugin's name"),
    ],
)
def test_what_cannot_be_forecast_is_said(week, options, cause):
    with pytest.raises(InputError, match=cause):
        orsched.forecast(week, **options)


def test_what_it_cannot_follow_is_named_and_a_cancelled_one_keeps_its_weeks():
    cases = [listed(name, 0, duration=200, mandatory=True) for name in "ab"]
    week = instance([*cases, listed("c", 20, duration=999)], defaults=orsched.Defaults(min_utilization="99%"))
    cancel = threading.Event()
    result = orsched.forecast(
        week, aim="in-turn", seeds=1, workers=1, cancel=cancel, progress=lambda n, _: n == 5 and cancel.set()
    )
    assert (result.weeks, result.stopped, {run.states[-1].week for run in result.runs}) == (2, True, {2})
    for words in "can take 1 patient (1 in general)", "utilization is ignored", "could not all be booked":
        assert words in " ".join(result.notes)


def test_the_command_prints_json_and_ctrl_c_keeps_the_weeks_done(tmp_path):
    orsched.save(WEEK, path := tmp_path / "week.json")
    out = "--out", tmp_path / "forecast.html"
    with process("forecast", path, "--weeks=150", "--seeds=1", "--aim=in-turn", "--json", *out) as child:
        next(line for line in child.stderr if b" of 300 " in line)
        child.send_signal(signal.SIGINT)
        printed, err = child.communicate()
    result = json.loads(printed)
    assert (child.returncode, result["stopped"], b"Stopped by Ctrl-C after" in err) == (0, True, True)
    assert [run["aim"] for run in result["runs"]] == ["in-turn", "due-date"]
    assert f"{result['weeks']} weeks from 4 Jan 2027, where it was stopped" in out[1].read_text(
        encoding="utf-8"
    )
    assert "must end in .html or .json" in command("forecast", path, "--out", tmp_path / "a.pdf").err
    orsched.save(instance([patient("a")]), path)
    assert command("forecast", path).err.startswith(f"Error: {path}: the waiting list has no urgency classes")


def test_one_week_of_a_rota_that_varies_is_not_taken_for_all(desk):
    tables = "id,minutes,urgency,waited\na,60,2,0\nb,60,2,30\n", "day,minutes,week\nMon,240,1\nTue,240,2\n"
    options = {"start_date": "2027-01-04", "rota_week": 1}
    with pytest.raises(InputError, match="not the same every week"):
        rota_of(desk.load(*tables, **options), None)
    assert len(rota_of(desk.load(*tables, **options, days=56), None)[0].cycle) == 2
