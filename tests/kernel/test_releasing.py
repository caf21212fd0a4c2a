"""`release_sessions` empties sessions, and loses nobody and makes nobody late for it."""

import itertools

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched import InputError
from orsched.model.changes import slots
from orsched.model.schedule import lay_out
from orsched.testing import crowded_instances, instances
from orsched.testing.running import for_all

DAYS = [block(day=day) for day in range(3)]
# Each loses least by waiting for the day that is theirs in `SPREAD`.
WEEK = instance([patient(name, earliest_day=day, delay_cost=0.1) for day, name in enumerate("abc")], DAYS)
SPREAD = {"a": 0, "b": 1, "c": 2}


def days(plan):
    return {name: slot.day for name, slot in slots(plan).items()}


@pytest.mark.parametrize("method", ["cg", "compact"])
def test_cases_are_gathered_and_the_bound_stays_that_of_all_plans(method):
    assert days(orsched.solve(WEEK, method=method, effort=5)) == SPREAD
    plan = orsched.solve(WEEK, method=method, effort=20, release_sessions=True)
    assert days(plan) == dict.fromkeys("abc", 2)
    assert (plan.status, plan.objective, plan.bound) == ("feasible", pytest.approx(2.7), pytest.approx(3))
    assert plan.warnings_of("sessions_released") == (
        "2 sessions emptied, with no patient lost or made late.",
    )
    assert orsched.check(WEEK, plan) == []


def test_nobody_is_made_late_or_later():
    a, b, c = WEEK.patients
    due = evolve(WEEK, patients=(evolve(a, due_day=1), b, c))
    plan = orsched.solve(due, effort=20, release_sessions=True)
    assert (len(plan.blocks), plan.late, len(days(plan))) == (2, (), 3)
    overdue = evolve(WEEK, patients=(evolve(a, due_day=-9), evolve(b, due_day=0), c))
    plan = orsched.solve(overdue, effort=20, release_sessions=True)
    assert days(plan) == SPREAD
    assert plan.warnings_of("sessions_released")[0].startswith("No way was found")


def test_a_changed_plan_keeps_its_days_and_is_gathered_within_them():
    blocks = [block(room, day) for day in (0, 1) for room in "AB"]
    week = instance([patient(name) for name in "abc"], blocks)
    old = schedule(week, [["a"], ["b"], ["c"], []])
    assert orsched.replan(week, old, effort=10).changes == ()
    new = orsched.replan(week, old, effort=20, release_sessions=True)
    assert (days(new), len(new.blocks), new.status) == (days(old), 2, "optimal")
    assert new.warnings_of("sessions_released") == ("1 session emptied, with no patient lost or made late.",)
    assert orsched.check(week, new) == []


def test_the_command_takes_the_flag(tmp_path):
    orsched.save(WEEK, tmp_path / "week.json")
    code, _, err = command("run", tmp_path / "week.json", "--release-sessions", "--effort", 20)
    assert (code, "2 sessions emptied" in err) == (0, True)
    with pytest.raises(InputError, match="release sessions: must be true or false"):
        orsched.solve(WEEK, release_sessions="yes")


def fewest_by_trying_all(week, plan):
    """The fewest of the plan's own blocks that hold its patients, none of them late or later."""
    before, used = days(plan), [week.blocks[week.block_index[entry.key]] for entry in plan.blocks]
    booked, least = [week.patient(name) for name in before], len(used)
    may = [[b for b in used if p.due_day is None or b.day <= max(p.due_day, before[p.id])] for p in booked]
    for places in itertools.product(*may):
        if len(blocks := set(places)) < least:
            lists = [[p for p, place in zip(booked, places, strict=True) if place == b] for b in blocks]
            for orders in itertools.product(*map(itertools.permutations, lists)):
                laid = tuple(lay_out(week, b, order) for b, order in zip(blocks, orders, strict=True))
                other = evolve(plan, blocks=laid, status="feasible", objective=None, bound=None)
                if not orsched.check(week, other):
                    least = len(blocks)
                    break
    return least


@for_all(40, week=instances(max_patients=5, max_blocks=4) | crowded_instances(patients=4), data=st.data())
def test_no_fewer_sessions_would_do(week, data):
    policy = data.draw(st.sampled_from(["open", "block"]))
    first = orsched.solve(week, policy=policy, effort=30)
    plan = orsched.solve(week, policy=policy, effort=60, release_sessions=True)
    assert plan.found == first.found
    if first.found:
        assert orsched.check(week, plan) == []
        assert days(first).keys() <= days(plan).keys()
        assert len(plan.blocks) == fewest_by_trying_all(week, first)
        assert plan.bound >= first.objective - 1e-6
