"""Column generation, the compact MILP and brute force agree where stays have chances."""

import random
from itertools import product
from math import prod

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient
from orsched import Pin, Ward
from orsched.kernel.run import sparing
from orsched.model.beds import ward_days
from orsched.plugin_api import Stock, Use
from orsched.testing import best_objective, check_solve, crowded_instances, demands, for_all, instances
from released_plugins import OwnBookkeeping
from stand_ins import MASTERS, POLICIES, Idle

WEEKS = st.one_of(
    instances(chances=True),
    crowded_instances(patients=6, chances=True),
    crowded_instances(patients=7, chances=True, hospital_rules=False),
)
LIMITS = st.sampled_from([0.02, 0.1, 0.25])


@st.composite
def runs(draw):
    week = draw(WEEKS)
    return week, {"policy": draw(st.sampled_from(POLICIES)), **draw(demands(week))}


def worst_chance(week, plan):
    """By listing every outcome."""
    extra, chances = plan.settings.extra_weekend_beds, [0.0]
    for bed in (bed for bed in ward_days(week, extra, plan.operated(week)) if bed.guests):
        shares = [share / 100 for share in (*bed.staying, *bed.guests)]
        outcomes = (one for one in product((0, 1), repeat=len(shares)) if sum(one) > bed.places)
        chances.append(sum(prod(q if x else 1 - q for q, x in zip(shares, o, strict=True)) for o in outcomes))
    return max(chances)


@for_all(20, run=runs(), master=st.sampled_from(MASTERS))
def test_both_methods_prove_the_optimum_under_chances(run, master):
    for options in {"method": "compact"}, {}, {"initial": Idle(), "improver": Idle()}:
        check_solve(run[0], master=master, **options, **run[1])


@for_all(10, run=runs())
def test_plugins_that_know_only_whole_stays_leave_the_proof_intact(run):
    check_solve(run[0], initial=OwnBookkeeping(), improver=OwnBookkeeping(), **run[1])


@for_all(30, run=runs(), limit=LIMITS, method=st.sampled_from(["cg", "cg", "compact"]))
def test_a_small_week_is_solved_exactly_under_a_limit_on_overflow(run, limit, method):
    plan = check_solve(run[0], max_overflow=limit, method=method, **run[1])
    assert not plan.spare_beds
    assert worst_chance(run[0], plan) <= limit + 1e-9


def test_with_spare_beds_the_bound_is_of_the_plans_that_leave_as_many(monkeypatch):
    monkeypatch.setattr(sparing, "MOST_PATIENTS_IF_EXACT", 0)
    spared = []

    @for_all(20, week=crowded_instances(patients=7, chances=True, hospital_rules=False), limit=LIMITS)
    def check(week, limit):
        week = evolve(week, wards=tuple(evolve(ward, beds=2, weekend_beds=1) for ward in week.wards))
        plan = orsched.solve(week, policy="open", max_overflow=limit, effort=60)
        best = best_objective(week, policy="open", max_overflow=limit)
        assert plan.status != "infeasible" or best is None
        if not plan.found:
            return
        assert orsched.check(week, plan) == []
        assert worst_chance(week, plan) <= limit + 1e-9
        spared.append(bool(plan.spare_beds))
        for bed in ward_days(week, 0, plan.operated(week)):
            assert bed.free >= plan.spare_beds.get(bed.ward, [0] * 3)[bed.day]
        assert (
            plan.bound >= best_objective(week, policy="open", max_overflow=limit, rules=[Spare(plan)]) - 1e-6
        )

    check()
    assert any(spared)


class Spare:
    """The beds that a plan says it holds spare, as a rule."""

    def __init__(self, plan):
        self._spare = plan.spare_beds

    def limits(self, week):

        for name, spare in self._spare.items():
            free = [bed.free for bed in ward_days(week, 0) if bed.ward == name]
            uses = [
                Use(p.id, share, night)
                for p in week.patients
                for ward, night, share in week.bed_shares(p, 0)
                if ward == name
            ]
            yield Stock("spare", [round(100 * (a - b)) for a, b in zip(free, spare, strict=True)], uses)


def ward_of(beds, chances, staying=(), **fields):
    people = [patient(f"p{k}", duration=30, stay_chances=own, **fields) for k, own in enumerate(chances)]
    return instance(people, [block(minutes=900)], wards=[Ward(id="general", beds=beds, staying=staying)])


@pytest.mark.parametrize("method", ["cg", "compact"])
class TestWeeksWorkedOutOnPaper:
    def booked(self, week, method, **options):
        plan = orsched.solve(week, method=method, effort=30, **options)
        assert plan.status == "optimal"
        return plan.objective

    def test_chances_add_up_to_the_beds(self, method):
        assert self.booked(ward_of(2, [(0.4,)] * 7), method) == 5

    def test_the_usual_stay_is_only_for_print(self, method):
        assert self.booked(ward_of(1, [(0.5,)] * 3, los=4), method) == 2
        assert self.booked(ward_of(0, [()] * 3, los=4), method) == 3

    def test_those_who_are_staying_take_their_share(self, method):
        assert self.booked(ward_of(2, [(0.4,)] * 7, staying=((0.5,), (0.31,))), method) == 2

    def test_a_night_that_is_over_already_bars_only_those_who_may_be_in(self, method):
        week = ward_of(1, [(0.1,), (0.1, 0.1)], staying=((0, 1), (0, 0.5)))
        assert self.booked(week, method) == 1

    @pytest.mark.parametrize(("limit", "booked"), [("6%", 2), ("6.4%", 3), ("17.92%", 4), ("50%", 5)])
    def test_the_chance_of_overflow_is_exact(self, method, limit, booked):
        assert self.booked(ward_of(2, [(0.4,)] * 7), method, max_overflow=limit) == booked

    def test_certain_patients_need_no_spare_bed(self, method):
        assert self.booked(ward_of(2, [(1,), (1,)]), method, max_overflow="1%") == 2


@pytest.mark.parametrize("others", [0, 60])
def test_pins_that_are_too_likely_to_overflow_are_proven_so_and_named(others):
    week = ward_of(2, [(0.5,)] * 3, pin=Pin(day=0))
    week = evolve(week, patients=(*week.patients, *(patient(f"q{k}") for k in range(others))))
    plan = orsched.solve_or_diagnose(week, max_overflow="10%", effort=20)
    assert (plan.status, plan.diagnosis_kinds) == ("infeasible", ("too_few_beds",))
    assert "give ward general 12% on Mon 4 Jan" in plan.diagnosis[0]
    assert orsched.solve(week, max_overflow="13%", effort=20).found


def busy_week():
    draw = random.Random(1)

    def one(k):
        chances = sorted((draw.randint(5, 100) / 100 for _ in range(draw.randint(1, 7))), reverse=True)
        return patient(f"p{k}", priority=draw.randint(1, 9), urgency=1 + k % 3, stay_chances=tuple(chances))

    blocks = [block(room, day, minutes=480) for room in "AB" for day in range(5)]
    return instance(map(one, range(70)), blocks, wards=[Ward(id="general", beds=12, weekend_beds=8)])


@pytest.mark.parametrize("options", [{}, {"urgent_first": 1}, {"release_sessions": True}])
def test_a_larger_week_keeps_the_limit_by_spare_beds_and_says_so(options):
    week = busy_week()
    plan = orsched.solve(week, max_overflow="10%", effort=6, **options)
    assert orsched.check(week, plan) == []
    assert 0.07 < max(night.chance_over for night in plan.beds) <= 0.1
    assert 0 < max(plan.spare_beds["general"]) < 3
    assert "free_place" not in {entry.kind for entry in plan.unscheduled} or options


def test_a_legal_start_is_never_lost_to_spare_beds():
    week = busy_week()
    first = orsched.solve(week, max_overflow="10%", effort=4)
    assert orsched.solve(week, max_overflow="10%", effort=1, start=first, seed=3).objective >= first.objective
    again = orsched.replan(week, first, effort=2)
    assert [change for change in again.changes if change.kind in ("removed", "moved")] == []
    assert orsched.check(week, again) == []
