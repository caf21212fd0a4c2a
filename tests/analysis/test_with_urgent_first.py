"""Under urgent-first a better plan may have less priority, and a bound holds only for some counts."""

import json

import pytest
from attrs import evolve, frozen

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched import Defaults, InputError, Schedule, Ward
from orsched.analysis.sweep.carry import settle
from orsched.analysis.sweep.grid import FinishedRun, build_grid
from orsched.analysis.sweep.store import RunStore
from orsched.analysis.sweep.summary import summaries
from orsched.plugin_api import Stock
from orsched.report.sweep.words import findings
from orsched.run_options import RunOptions

# One of the two fits, and the urgent one only with a weekend bed.
WEEK = instance(
    [patient("urgent", duration=200, urgency=1, los=2), patient("routine", duration=200, priority=5)],
    [block(day=4)],
    wards=[Ward(id="general", beds=1, weekend_beds=0)],
)
STANDING = evolve(WEEK, defaults=Defaults(policy="open", extra_weekend_beds=1, urgent_first=1))
ROUTINE = schedule(WEEK, [["routine"]], urgent_first=1)


def test_a_bed_may_gain_an_urgent_patient_at_a_lower_sum(tmp_path):
    orsched.save(WEEK, week := tmp_path / "week.json")
    orsched.save(schedule(WEEK, [["routine"]]), plan := tmp_path / "plan.json")
    words = "explain", week, plan, "--urgent-first", 1, "--effort", 4
    best = json.loads(command(*words, "--json").out)["gains"][0]
    assert (best["urgent"], best["gain"], best["gain_range"]) == ({"1": 1}, -4, [-4, -4])
    assert "may lower the priority" in command(*words).out


def test_no_range_is_proven_while_the_counts_are_not():
    week = evolve(STANDING, patients=(*WEEK.patients, patient("too", duration=200, urgency=1)))
    answer = orsched.bottlenecks(week, schedule(week, [["routine"]], extra_weekend_beds=1), time_limit=0)
    assert not answer.urgent_proven


def test_a_patient_may_cost_an_urgent_one():
    answer = orsched.explain(STANDING, orsched.solve(STANDING, effort=2), "routine", effort=2)
    assert (answer.makes_way, answer.cost, answer.urgent_cost) == (("urgent",), -4, {1: 1})
    assert (answer.replanned_cost_range, answer.replanned_urgent_cost) == ((-4, -4), {1: 1})


def test_kept_bookings_with_fewer_urgent_patients_are_not_optimal():
    new = orsched.replan(WEEK, ROUTINE, extra_weekend_beds=1, effort=2)
    assert (new.status, new.objective, new.bound, new.settings.urgent_first) == ("feasible", 5, 5, 1)
    assert new.warning_kinds == ("new_patient_left_out", "price_of_bookings")
    assert "holds 1 of urgency class 1, against 0" in new.warnings[1]
    assert orsched.replan(WEEK, ROUTINE, extra_weekend_beds=1, urgent_first=0, effort=2).status == "optimal"


def test_the_highest_utilization_is_sought_without_the_ranking():
    week = instance([patient("a", urgency=1), patient("b", duration=200)], defaults=Defaults(urgent_first=1))
    result = orsched.diagnose(week, Schedule(status="unknown", blocks=()), min_utilization=0.9, effort=2)
    assert "The highest utilization found is 83.3%" in result.diagnosis[1]


def test_a_sweep_carries_neither_a_higher_sum_up_nor_its_bound_down():
    cells = build_grid("week", WEEK, ["block"], [0, 1], [0.0], [{}], RunOptions.of(None, {"urgent_first": 1}))
    for cell, extra in zip(cells, (0, 1), strict=True):
        cell.outcome = FinishedRun(
            orsched.solve(WEEK, extra_weekend_beds=extra, urgent_first=1, effort=2), 0.0
        )
    study = orsched.Sweep(tuple(settle(cell, cells) for cell in cells))
    assert [(run.status, run.bound, run.urgent) for run in study.runs] == [
        ("optimal", 5, {1: 0}),
        ("optimal", 1, {1: 1}),
    ]
    assert "books 1 more of urgency class 1 and costs 4 priority" in findings(study)[1]
    assert len(summaries(study)[0].front) == 2


def test_a_sweep_takes_the_instances_defaults_if_they_agree():
    (run,) = orsched.sweep(STANDING, method="compact", workers=1).runs
    assert (run.settings.policy, run.extra_beds, run.objective) == ("open", 1, 1)
    with pytest.raises(InputError, match="defaults differ: open in 'test' but block in 'other'"):
        orsched.sweep([STANDING, evolve(WEEK, name="other")])


def test_a_stored_run_serves_only_the_same_limits(tmp_path):
    @frozen
    class Cap:
        most: int

        def limits(self, week):
            return [Stock("cap", self.most, {"routine": 1})]

    def cell(most):
        shared = RunOptions.of(None, {"effort": 2, "rules": Cap(most)})
        return build_grid("week", WEEK, ["block"], [0], [0.0], [{}], shared)[0]

    RunStore(tmp_path).save(cell(0), FinishedRun(orsched.solve(WEEK, rules=Cap(0), effort=2), 0.0))
    assert RunStore(tmp_path).load(cell(0)).resumed
    assert RunStore(tmp_path).load(cell(1)) is None
