import json
import math
from statistics import NormalDist

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from orsched import InputError, Schedule, Turnover, Ward
from orsched.analysis.simulate.replay import simulate
from orsched.analysis.simulate.result import Spread
from orsched.cli import main

MANY = 100_000
NORMAL = NormalDist()


class Lognormal:
    def __init__(self, mean, sd):
        self.mean, self.sigma = mean, math.sqrt(math.log(1 + (sd / mean) ** 2))
        self.mu = math.log(mean) - self.sigma**2 / 2

    def above(self, limit):
        return NORMAL.cdf((self.mu - math.log(limit)) / self.sigma)

    def mean_excess(self, limit):
        return self.mean * self.above(limit / math.exp(self.sigma**2)) - limit * self.above(limit)

    def quantile(self, share):
        return math.exp(self.mu + self.sigma * NORMAL.inv_cdf(share))


def close(value):
    return pytest.approx(value, rel=0.025)


def test_certain_durations_replay_the_plan():
    week = instance([patient(id, duration=110, duration_sd=0) for id in "ab"], [block(), block(day=1)])
    result = simulate(week, schedule(week, ["ab", ""]))
    assert result.waiting_minutes == result.idle_minutes == result.overtime_minutes == Spread(0, 0)
    assert result.real_utilization == Spread(0.5, 0.5)
    assert (result.bed_use, result.blocks_at_risk, result.warnings) == (None, (), ())


def test_overtime_is_the_lognormals_excess_per_used_block():
    patients = [patient("a", duration=220, duration_sd=50), patient("b", duration_sd=0)]
    week = instance(patients, [block(day=day) for day in range(3)])
    result, law = simulate(week, schedule(week, ["a", "b", ""]), scenarios=MANY), Lognormal(220, 50)
    assert result.overtime_minutes.mean == close(law.mean_excess(240) / 2)
    assert result.overtime_minutes.p90 == close((law.quantile(0.9) - 240) / 2)
    assert result.real_utilization.mean == pytest.approx(280 / 720, rel=0.003)
    (risk,) = result.blocks_at_risk
    assert (risk.day, risk.chance) == (0, close(law.above(240)))


@pytest.mark.parametrize("slack", [0, 15])
def test_the_next_patient_waits_for_the_room_and_never_starts_early(slack):
    week = instance([patient("a", duration=100, duration_sd=30), patient("b", duration_sd=0)])
    plan = schedule(week, ["ab"])
    first, second = plan.blocks[0].surgeries
    later = evolve(plan.blocks[0], surgeries=(first, evolve(second, offset=second.offset + slack)))
    result = simulate(week, evolve(plan, blocks=(later,)), scenarios=MANY)
    delay = Lognormal(100, 30).mean_excess(100 + slack)
    assert result.waiting_minutes.mean == close(delay / 2)
    assert result.idle_minutes.mean == close(delay + slack)


@pytest.mark.parametrize(("room", "knock_on"), [("A", 1), ("B", 0)])
def test_a_late_morning_delays_the_afternoon_in_its_room(room, knock_on):
    patients = [patient("a", duration=240, duration_sd=40), patient("b", duration=240, duration_sd=0)]
    week = instance(patients, [block(room=room, start="12:00"), block()])
    result = simulate(week, schedule(week, ["b", "a"]), scenarios=MANY)
    overrun = Lognormal(240, 40).mean_excess(240)
    assert result.waiting_minutes.mean == close(knock_on * overrun / 2)
    assert result.overtime_minutes.mean == close((1 + knock_on) * overrun / 2)


@pytest.mark.parametrize(("afternoon", "ends_by"), [("12:00", 220), ("12:10", 230)])
def test_a_list_that_runs_into_the_change_over_delays_the_next(afternoon, ends_by):
    patients = [patient("a", duration=220, duration_sd=40), patient("b", duration_sd=0)]
    turnover = Turnover(same_surgeon=0, other_surgeon=0, between_blocks=20)
    week = instance(patients, [block(), block(start=afternoon)], turnover=turnover)
    result, law = simulate(week, schedule(week, ["a", "b"]), scenarios=MANY), Lognormal(220, 40)
    assert result.waiting_minutes.mean == close(law.mean_excess(ends_by) / 2)
    assert result.blocks_at_risk[0].chance == close(law.above(240))


def short_of_beds(case, wards, day):
    """With no bed anywhere, the chance of being short is that of the patient being there."""
    week = instance([case], [block(day=day)], wards=[Ward(id=ward, beds=0) for ward in wards])
    risks = simulate(week, schedule(week, ["a"]), scenarios=MANY).ward_days_at_risk
    return {(risk.ward, risk.day): risk.chance for risk in risks if risk.chance > 0.001}


def test_a_drawn_stay_keeps_its_nights_before_and_in_intensive_care():
    found = short_of_beds(patient("a", los=3, icu_nights=2, nights_before=2), ["general", "ICU"], day=1)
    law = Lognormal(3, 0.3)
    sure = dict.fromkeys([("general", 0), ("ICU", 1), ("ICU", 2)], 1)
    later = {("general", 3): law.above(2.5), ("general", 4): law.above(3.5)}
    assert found == pytest.approx(sure | later, abs=0.003)
    assert short_of_beds(patient("a", nights_before=1), ["general"], day=2) == {("general", 1): 1}


@pytest.mark.parametrize("wards", [["ICU", "general"], ["ICU"]])
def test_a_night_beyond_a_stay_in_intensive_care_is_spent_somewhere(wards):
    found = short_of_beds(patient("a", los=2, icu_nights=2), wards, day=0)
    assert found[wards[-1], 2] == pytest.approx(Lognormal(2, 0.2).above(2.5), abs=0.002)


def test_a_missing_deviation_is_the_stated_share():
    week = instance([patient("a", duration=240)])
    for options, sd in ({}, 48), ({"default_sd": "10%"}, 24):
        result = simulate(week, schedule(week, ["a"]), scenarios=MANY, **options)
        assert result.overtime_minutes.mean == close(Lognormal(240, sd).mean_excess(240))
        assert result.patients_with_default_sd == 1


def test_a_stay_that_rounds_up_runs_into_the_closed_weekend():
    week = instance([patient("a", los=5), patient("b")], wards=[Ward(id="general", beds=1, weekend_beds=0)])
    result, law = simulate(week, schedule(week, ["ab"]), scenarios=MANY), Lognormal(5, 0.5)
    assert result.excess_beds.mean == close(law.above(5.5) + law.above(6.5))
    assert result.bed_use.mean == pytest.approx(sum(law.above(n + 0.5) for n in range(5)) / 5, rel=0.002)
    assert [risk.day for risk in result.ward_days_at_risk] == [5, 6]
    assert result.ward_days_at_risk[0].chance == close(law.above(5.5))
    assert simulate(week, schedule(week, ["ab"], extra_weekend_beds=1)).excess_beds == Spread(0, 0)


def test_a_ward_that_was_overfull_before_is_not_the_plans_excess():
    week = instance([patient("a")], wards=[Ward(id="general", beds=2, weekend_beds=0, occupied=1)])
    result = simulate(week, schedule(week, ["a"]))
    assert (result.excess_beds, result.bed_use) == (Spread(0, 0), Spread(0.5, 0.5))


def test_a_seed_gives_each_patient_the_same_durations_in_any_schedule():
    week = instance([patient(id, duration=230) for id in "ab"], [block(), block(day=1)])
    one, other = schedule(week, ["a", "b"]), schedule(week, ["b", "a"])
    assert simulate(week, one).overtime_minutes == simulate(week, other).overtime_minutes
    assert simulate(week, one).overtime_minutes != simulate(week, one, seed=1).overtime_minutes


def test_empty_and_overfull_schedules_are_replayed():
    week = instance([patient("a", duration=250, duration_sd=0)])
    assert simulate(week, schedule(week, [""])).overtime_minutes == Spread(0, 0)
    result = simulate(week, schedule(week, ["a"], policy="not-installed"))
    assert result.overtime_minutes == Spread(10, 10)
    assert "10 minutes into overtime" in result.warnings[0]


def test_what_cannot_be_replayed_is_refused():
    week = instance([patient("a")])
    with pytest.raises(InputError, match=r"patient a .* is not on the list"):
        simulate(instance([patient("b")]), schedule(week, ["a"]))
    with pytest.raises(InputError, match="status is infeasible"):
        simulate(week, Schedule(status="infeasible", blocks=()))
    for options in {"scenarios": 0}, {"scenarios": 10**9}, {"seed": -1}, {"default_sd": "much"}:
        with pytest.raises(InputError, match="must be"):
            simulate(week, schedule(week, ["a"]), **options)


def test_the_command_prints_figures_or_json(tmp_path, capsys):
    week = instance([patient("a", duration=240)])
    paths = [str(tmp_path / "week.json"), str(tmp_path / "plan.json")]
    orsched.save(week, paths[0])
    orsched.save(schedule(week, ["a"]), paths[1])

    def printed(*options):
        with pytest.raises(SystemExit, match="0"):
            main(["simulate", *paths, *options])
        return capsys.readouterr().out

    assert "Mon 4 Jan 08:00" in printed()
    assert "20% of the duration is assumed" in printed()
    document = json.loads(printed("--json", "--scenarios", "50", "--seed", "4"))
    expected = simulate(week, schedule(week, ["a"]), scenarios=50, seed=4).overtime_minutes
    assert document["overtime_minutes"] == {"mean": expected.mean, "p90": expected.p90}
    assert document["waiting_minutes"] == {"mean": 0, "p90": 0}
