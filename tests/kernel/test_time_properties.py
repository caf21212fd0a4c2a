"""Column generation, the compact MILP and brute force agree where days and blocks cost."""

import pytest
from hypothesis import strategies as st

import orsched
from builders import Given, block, instance, patient
from orsched import Pin, Surgeon
from orsched.plugin_api import BlockCost, DayCost
from orsched.testing import check_rule, check_solve, crowded_instances, demands, for_all, instances
from released_plugins import EveryOrder, OwnBookkeeping
from stand_ins import MASTERS, POLICIES, SOLVERS, Idle

WEEKS = st.one_of(
    instances(timed=True),
    instances(timed=True, hospital_rules=True),
    crowded_instances(patients=6, timed=True),
    crowded_instances(patients=6, timed=True, hospital_rules=False),
)
METHODS = [{}, {"initial": Idle(), "improver": Idle()}, {"method": "compact"}]


@st.composite
def runs(draw):
    week, random = draw(WEEKS), draw(st.randoms(use_true_random=True))

    def some(items):
        return [item for item in items if random.random() < 0.5]

    costs = [
        DayCost("a preference", random.choice([0.3, 1, 8]), some(week.patient_index), some(range(week.days))),
        BlockCost("agency staff", random.choice([0.3, 2, 8]), some(week.blocks)),
    ]
    rules = [Given(some(costs))]
    return week, {"policy": draw(st.sampled_from(POLICIES)), "rules": rules, **draw(demands(week))}


@pytest.mark.parametrize("master", MASTERS)
def test_both_methods_prove_the_optimum_of_either_sign(master):
    signs = set()

    @for_all(50, run=runs())
    def check(run):
        week, rules = run
        for method in "compact", "cg":
            schedule = check_solve(week, method=method, master=master, **rules)
            if schedule.found:
                assert schedule.gap == (0 if schedule.objective > 0 else None)
                signs.add((schedule.objective > 0) - (schedule.objective < 0))

    check()
    assert signs == {-1, 0, 1}


@pytest.mark.parametrize(("master", "pricer"), SOLVERS)
def test_every_master_and_pricer_proves_the_optimum_unaided(master, pricer):
    @for_all(10 if pricer in ("pathwyse", "milp") else 40, run=runs())
    def check(run):
        check_solve(run[0], master=master, pricer=pricer, initial=Idle(), improver=Idle(), **run[1])

    check()


@for_all(40, run=runs(), master=st.sampled_from(MASTERS))
def test_the_papers_method_claims_nothing_false(run, master):
    check_solve(run[0], proves=False, improver="none", master=master, **run[1])


@for_all(40, run=runs())
def test_an_initial_and_improver_that_know_only_priorities_leave_the_proof_intact(run):
    check_solve(run[0], initial=OwnBookkeeping(), improver=OwnBookkeeping(), **run[1])


@for_all(25, run=runs())
def test_a_pricer_that_knows_no_costs_claims_nothing_false(run):
    check_solve(run[0], effort=10, pricer=EveryOrder(), initial=Idle(), improver=Idle(), **run[1])


def test_the_kit_passes_a_rule_that_states_a_preference():
    class ChildrenFirst:
        def limits(self, week):
            children = [p.id for p in week.patients if p.details["age"] == "child"]
            yield DayCost("children on the first day", 1.5, children, range(1, week.days))
            yield BlockCost("night staff", 2, [b for b in week.blocks if b.start == "23:00"])

    assert check_rule(ChildrenFirst(), details={"age": ["child", "adult"]}, examples=15) is None


def outcome(week, **options):
    schedule = orsched.solve(week, effort=20, **options)
    return schedule.status, schedule.objective, schedule.bound, schedule.gap


@pytest.mark.parametrize("options", METHODS, ids=["default", "unaided", "compact"])
class TestWeeksWorkedOutOnPaper:
    def test_a_loss_is_not_taken_for_infeasibility(self, options):
        week = instance([patient("a", mandatory=True, delay_cost=3)], [block(day=2, cost=0.5)])
        assert outcome(week, **options) == ("optimal", -5.5, -5.5, None)

    def test_of_two_like_blocks_the_cheaper_is_opened(self, options):
        week = instance(
            [patient("a", priority=9)], [block("A", cost=5), block("B", cost=2), block("C", cost=7)]
        )
        assert outcome(week, **options) == ("optimal", 7, 7, 0)

    def test_a_block_that_does_not_pay_stays_shut(self, options):
        week = instance([patient("a"), patient("b")], [block(cost=2.5)])
        assert outcome(week, **options) == ("optimal", 0, 0, None)

    def test_costs_that_cancel_the_worth_leave_exactly_nothing(self, options):
        week = instance(
            [patient("a", priority=0.3, mandatory=True, delay_cost=0.1)], [block(day=1, cost=0.2)]
        )
        assert outcome(week, **options) == ("optimal", 0, 0, None)

    def test_the_minimum_utilization_is_met_at_a_loss(self, options):
        week = instance([patient("a", duration=200, delay_cost=500)], [block(day=1)])
        assert outcome(week, min_utilization="50%", **options) == ("optimal", -499, -499, None)

    def test_an_urgent_patient_goes_first_at_a_loss(self, options):
        people = [patient("a", duration=200, urgency=1, delay_cost=4), patient("b", duration=200)]
        assert outcome(instance(people, [block(day=1)]), urgent_first=1, **options) == (
            "optimal",
            -3,
            -3,
            None,
        )

    def test_a_surgeon_is_in_as_many_rooms_as_allowed(self, options):
        people = [patient(name, duration=200, surgeon="Ada") for name in "abc"]
        week = instance(people, [block(room) for room in "ABC"], surgeons=[Surgeon(id="Ada", rooms=2)])
        assert outcome(week, **options) == ("optimal", 2, 2, 0)

    def test_only_the_pinned_are_in_a_day_that_has_passed(self, options):
        week = instance([patient("a", pin=Pin(day=0)), patient("b", priority=5)], book_from=1)
        assert outcome(week, **options) == ("optimal", 1, 1, 0)
