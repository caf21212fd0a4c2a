"""With costs a plan's total is its worth, which may be negative, and time shows in its figures."""

import pytest
from attrs import evolve

import orsched
from builders import Given, block, instance, patient, schedule
from orsched import Settings
from orsched.model.objective import BlockCost, DayCost
from orsched.report.plan import costs, phrases
from orsched.report.plan.agenda import agenda_of
from orsched.report.plan.terminal import plan_lines
from plan_files import sheets

WEEK = instance([patient("a", priority=2, delay_cost=1, mandatory=True)], [block(day=4, cost=1.5)])
PLAN = evolve(schedule(WEEK, ["a"]), bound=-1.0)


def terminal(week, plan):
    return [" ".join(line.split()) for line in plan_lines(agenda_of(week, plan), None, 200)]


def test_a_negative_total_is_stated_with_its_bound(tmp_path):
    verdict = "No plan can have a total worth above -1; this one's is -3.5."
    lines = terminal(WEEK, PLAN)
    assert "Total worth -3.5 (bound -1)" in lines and lines[-1] == verdict
    for name in "plan.html", "plan.xlsx":
        orsched.export(WEEK, PLAN, tmp_path / name)
    summary, page = (
        dict(sheets(tmp_path / "plan.xlsx")["Summary"]),
        (tmp_path / "plan.html").read_text("utf-8"),
    )
    assert (summary["Total worth"], summary["Proven bound"], summary["Result"]) == (-3.5, -1, verdict)
    assert "<b>-3.5</b> is the total worth" in page
    assert "total priority" not in f"{page}{summary}{lines}".lower()


def test_a_file_without_a_total_gets_the_true_one():
    assert "Total worth -3.5" in terminal(WEEK, evolve(PLAN, objective=None, bound=None))


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"status": "optimal", "bound": -3.5}, "This plan is proven best: no plan has a higher total worth."),
        ({"bound": None}, "It is not known how close this plan is to the best possible."),
        ({"objective": 0.0, "bound": 2}, "No plan can have a total worth above 2; this one's is 0."),
        ({"objective": 1, "bound": 5, "gap": 4}, "No plan can have a total worth above 5; this one's is 1."),
        (
            {"objective": 4, "bound": 5, "gap": 0.25},
            "No plan can beat this one's total worth by more than 25.00%.",
        ),
        (
            {"settings": Settings(urgent_first=1)},
            "No plan with as many patients of urgency class 1 can have a total worth above -1; "
            "this one's is -3.5.",
        ),
    ],
)
def test_the_verdict_speaks_of_worth(fields, verdict):
    assert phrases.verdict(evolve(PLAN, **fields), costs.costs_of(WEEK, PLAN)) == verdict


def test_a_rule_plugins_costs_count_though_the_plan_pays_none(monkeypatch):
    week = instance([patient("a")], [block(), block(day=1)])
    plan = schedule(week, ["a", ""], rules=("ours",))
    assert costs.costs_of(week, plan).total == "total worth"  # as long as the rule can't be found
    demands_of = costs.demands_of
    for stated, total, optional in (
        ([], "total priority", 0),
        ([DayCost("Mondays", 1, {"a"}, {1})], "total worth", 0),
        ([BlockCost("Agency staff", 3, week.blocks[1:])], "total worth", 3),
    ):
        found = demands_of(week, {"rules": [Given(stated)]}, plan)
        monkeypatch.setattr(costs, "demands_of", lambda *_, found=found: found)
        known = costs.costs_of(week, plan)
        assert (known.total, list(known.of_block.values())) == (total, [0, optional])


def test_days_past_due_and_mean_waits_are_among_the_figures(tmp_path):
    people = [
        patient("a", urgency=1, due_day=-5),
        patient("b", urgency=1, due_day=7),
        patient("c", urgency=2, due_day=20),
        patient("waits", urgency=3, due_day=10),
    ]
    week = instance(people, [block(day=2), block(day=9)], days=14)
    plan = schedule(week, ["a", "bc"])
    lines = terminal(week, plan)
    assert "Days past due 8 patient-days during this plan" in lines
    assert "Mean wait class 1 5.5 days, class 2 9.0 days, from Mon 4 Jan" in lines
    figures = [f"{one.value} {one.meaning}" for one in phrases.figures(agenda_of(week, plan))]
    assert "8 patient-days past due during this plan" in figures
    assert "2 of 2 of urgency class 1 are scheduled, on average 5.5 days into the plan" in figures
    orsched.export(week, plan, tmp_path / "plan.xlsx")
    assert dict(sheets(tmp_path / "plan.xlsx")["Summary"])["Patient-days past due"] == 8
