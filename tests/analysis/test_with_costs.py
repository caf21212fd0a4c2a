"""The analyses of weeks with costs, several rooms and closed days: by hand, and against the compact MILP."""

import re

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from orsched import Schedule, Surgeon
from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.run.result import result_of
from orsched.model.anonymity import anonymised
from orsched.plugin_api import Barred, BlockCost, DayCost
from orsched.report.explanation import bottleneck_lines, patient_lines
from orsched.report.sweep.page import sweep_html
from orsched.report.sweep.words import findings
from random_weeks import POLICIES, RandomCosts, best_plan, demands_of, explained, random_week, requiring

SEEDS = range(8)
NO_PLAN = Schedule(status="unknown", blocks=())


def drawn(seed, mandatory=0.0):
    week = random_week(seed, size=8, mandatory=mandatory, own_rules=seed % 2, timed=True)
    return week, {"policy": POLICIES[seed % 3], "rules": [RandomCosts(seed)]}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cost_of_a_patient(seed):
    week, options = drawn(seed, mandatory=0.2)
    for best, forced, answer in explained(week, options):
        if forced.found:
            least, most = answer.replanned_cost_range
            assert least <= best.objective - forced.objective <= min(most, answer.cost)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_gain_of_one_more(seed):
    week, options = drawn(seed)
    poor, best = schedule(week, [[]] * len(week.blocks)), best_plan(week, **options)
    answer = orsched.bottlenecks(week, poor, **options, effort=20)
    assert answer.baseline <= best.objective <= answer.baseline_bound
    for one in answer.gains:
        if one.kind == "bed":
            wards = [
                evolve(
                    w, beds=w.beds + 1, weekend_beds=None if w.weekend_beds is None else w.weekend_beds + 1
                )
                if w.id == one.where
                else w
                for w in week.wards
            ]
            more = best_plan(evolve(week, wards=tuple(wards)), **options)
            assert one.gain_range[0] <= more.objective - best.objective <= one.gain_range[1]
        assert not any(week.day_name(day) in one.addition for day in range(week.book_from))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_named_patients_conflict_and_each_is_needed(seed):
    week, options = drawn(seed, mandatory=0.8)
    placeable = build_problem(week, demands_of(week, **options)).eligible.any(axis=0)
    week = requiring(
        week, {p.id for p, fits in zip(week.patients, placeable, strict=True) if p.required and fits}
    )
    result = orsched.diagnose(week, NO_PLAN, **options, effort=4)
    assert (result.status == "infeasible") == (not best_plan(week, **options).found)
    if result.status == "infeasible":
        names = set(re.findall(r"p\d", next(line for line in result.diagnosis if "Mandatory" in line)))
        assert not best_plan(requiring(week, names), **options).found
        if "Waiving any one" in result.diagnosis[-1]:
            assert all(best_plan(requiring(week, names - {name}), **options).found for name in names)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_sweep_gives_each_setting_its_best(seed):
    week, options = drawn(seed)
    grid = {"policy": ["block", "open"], "extra_weekend_beds": [0, 2]}
    for run in orsched.sweep(week, **{**options, **grid}, method="compact", workers=1).runs:
        best = best_plan(week, **{**options, **{name: getattr(run.settings, name) for name in grid}})
        assert (run.status, run.objective, run.bound) == ("optimal", best.objective, best.objective)
        assert orsched.check(week, run.schedule, rules=options["rules"]) == []


def test_a_sweep_of_plans_worth_less_than_nothing(tmp_path):
    patients = [patient("a", mandatory=True), patient("b", specialty="eye", priority=4)]
    week = instance(patients, [block(shared=True)])

    def swept(cost):
        rules = [Given([BlockCost("agency", cost, week.blocks)])]
        return orsched.sweep(
            week,
            policy=["block", "open"],
            extra_weekend_beds=[0],
            rules=rules,
            effort=3,
            workers=1,
            store=tmp_path,
        )

    assert [run.objective for run in swept(5).runs] == [-4, 0]
    assert not any(run.resumed for run in swept(10).runs)
    sweep = swept(10)
    assert [(run.status, run.objective, run.resumed) for run in sweep.runs] == [
        ("optimal", -9, True),
        ("optimal", -5, True),
    ]
    assert findings(sweep)[-1].endswith("no utilization floor) adds 4 worth.")
    page = sweep_html(sweep)
    assert all(words in page for words in ("Worth by policy", ">-9</text>", ">-5</text>"))
    assert "Priority" not in page


def test_the_way_in_is_the_place_that_the_reason_names():
    blocks = [block(cost=30), block("B", day=1, cost=8), block("C", day=2, cost=20)]
    week = instance([patient("a", priority=5)], blocks)
    rules = [Given([DayCost("school", 1, ["a"], [1])])]
    answer = orsched.explain(week, schedule(week, [[], [], []]), "a", rules=rules, effort=3)
    assert (answer.kind, answer.slot.room, answer.makes_way) == ("costs_too_much", "B", ())
    assert (answer.cost, answer.replanned_cost_range) == (4, (4, 4))
    assert "8 to open that session and 1 under the rule “school”" in answer.reason
    assert "Cost in worth, net of their own: 4." in patient_lines(week, answer)


def test_an_anonymous_copy_drops_the_name_of_a_preference():
    week, rules = instance([patient("a")]), [Given([DayCost("Mrs Khan's wish", 2, ["a"], [0])])]
    plan = orsched.solve(week, rules=rules, effort=1)
    reason = orsched.explain(week, plan, "a", rules=rules, effort=1).reason
    assert "Khan" in reason
    plan = evolve(plan, unscheduled=(evolve(plan.unscheduled[0], reason=reason),))
    assert anonymised(week, plan)[1].unscheduled[0].reason == reason.replace("Mrs Khan's wish", "…")


def test_an_added_block_is_free_and_on_a_day_that_takes_bookings():
    patients = [patient(name, priority=9, duration=200, delay_cost=1) for name in "ab"]
    week = instance(patients, [block(), block(day=2, cost=3)], book_from=1)
    rules = [Given([DayCost("school", 1, ["a", "b"], [2])])]
    answer = orsched.bottlenecks(week, schedule(week, [[], ["a"]]), rules=rules, effort=5)
    (one,) = answer.gains
    assert one.addition == "one more block in a second room like A (Wed 6 Jan 08:00, 240 min, at no cost)"
    assert (answer.baseline, one.gain, one.gain_range) == (3, 6, (6, 6))
    assert "With nothing added, the total worth is 3 (proven best)." in bottleneck_lines(answer)


def test_an_urgent_patient_who_is_priced_out_is_not_said_to_wait_for_others():
    week = instance(
        [patient("a", urgency=1, late_cost=1, due_day=0), patient("b", urgency=3)], [block(day=3)]
    )
    plan = schedule(week, [["b"]])
    result = result_of(build_problem(week, demands_of(week)), plan.settings, plan_of(week, plan), 1)
    assert result.warnings_of("urgent_left_out") == (
        "Patients of urgency class 1 wait, as their free places cost more than they gain: a. "
        "To put that class before all others, use --urgent-first 1.",
    )


def test_a_conflict_names_a_surgeons_rooms_and_needs_one_patient_more_than_those():
    patients = [patient(name, surgeon="Ada", duration=200, mandatory=True) for name in "abc"]
    week = instance(patients, [block(room, cost=2) for room in "ABC"], surgeons=[Surgeon(id="Ada", rooms=2)])
    rules = [Given([BlockCost("agency", 1, week.blocks)])]
    lines = orsched.diagnose(week, NO_PLAN, rules=rules, effort=3).diagnosis
    assert lines[1:3] == (
        "- Mandatory: a, b and c.",
        "- Surgeon Ada, needed by a, b and c: at most 2 blocks at once.",
    )
    assert lines[-2] == "If surgeon Ada can supervise more lists at once, raise their `rooms`."
    assert not any("two rooms" in line for line in lines)


def test_a_conflict_names_the_closed_days():
    patients = [patient(name, duration=200, mandatory=True) for name in "ab"]
    lines = orsched.diagnose(
        instance(patients, [block(), block(day=1)], book_from=1), NO_PLAN, effort=3
    ).diagnosis
    assert lines[2] == "- Blocks before Tue 5 Jan, when new bookings start: room A on Mon 4 Jan at 08:00."
    assert lines[3].startswith("- The later blocks that take their specialties: 1, of 240 minutes")
    assert "set `book_from` earlier" in lines[4]


def test_costs_do_not_hide_the_highest_utilization():
    blocks = [block(), block(day=1, cost=900), block(day=2, cost=1), block(day=3)]
    week = instance([patient(name, duration=240, delay_cost=500) for name in "abc"], blocks, book_from=1)
    rules = [Given([BlockCost("agency", 900, blocks), Barred("quiet", ["a", "b", "c"], [blocks[2]])])]
    lines = orsched.diagnose(week, NO_PLAN, rules=rules, min_utilization=0.9, effort=5).diagnosis
    assert lines[1].startswith("The highest utilization found is 50%")
    assert lines[3].startswith("The 240 minutes of the blocks before Tue 5 Jan count too")


def test_a_replay_says_where_it_takes_a_surgeon_to_be_in_two_rooms():
    patients, blocks = [patient(name, surgeon="Ada") for name in "ab"], [block(), block("B"), block(day=1)]
    week = instance(patients, blocks, surgeons=[Surgeon(id="Ada", rooms=2)])
    assert not orsched.simulate(week, schedule(week, [["a"], [], ["b"]]), scenarios=2).warnings
    assert orsched.simulate(week, schedule(week, [["a"], ["b"], []]), scenarios=2).warnings == (
        "In the replay no case waits for a surgeon who has several lists at once: Ada.",
    )
