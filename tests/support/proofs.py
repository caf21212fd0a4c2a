"""The kernel's own objects for a tiny week, so that a bound can be called with no run around it."""

import math
from contextlib import ExitStack, closing, contextmanager

from attrs import evolve
from hypothesis import strategies as st

from builders import block, instance, patient
from orsched import Settings, Ward
from orsched.demands import demands_of
from orsched.kernel.bounds.root import solve_root
from orsched.kernel.problem import build_problem
from orsched.kernel.run.stages import ProofState
from orsched.kernel.state.context import Context, Plugins
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.journal import Journal
from orsched.model.objective import Objective
from orsched.plugin_api import Budget
from orsched.registry import choose
from orsched.testing import best_objective, crowded_instances, demands, for_all, instances
from orsched.testing.timing import with_time
from stand_ins import POLICIES, Idle

PLUGINS = {
    "master": "highs",
    "pricer": "fast",
    "adjuster": "proximal",
    "policy": "block",
    "initial": Idle(),
    "improver": Idle(),
}
WEEKS = crowded_instances(patients=6) | instances()
NOISE = 1e-5


def one_bed(*cases):
    """Each case is its nights, priority and minutes."""
    people = [
        patient(f"p{k}", ward="w", los=los, priority=priority, duration=duration)
        for k, (los, priority, duration) in enumerate(cases)
    ]
    return instance(people, [block(day=day, minutes=140) for day in range(3)], wards=[Ward(id="w", beds=1)])


# Tiny weeks seldom leave a gap at the root. Here halves of patients share the bed better than whole ones.
ROOT_GAPS = [
    one_bed((2, 5, 60), (3, 7.1, 120), (1, 5.2, 120), (2, 8.3, 60)),
    one_bed((3, 2, 120), (2, 1.1, 60), (1, 8.2, 120), (2, 1.3, 120)),
    one_bed((1, 9, 60), (2, 8.1, 60), (3, 1.2, 120), (2, 9.3, 60)),
]


def beside_another_specialty(week):
    """It has a patient and a room of its own, so the week falls into parts."""
    blocks = [*(evolve(b, specialties=("general",)) for b in week.blocks), block("B", specialties=("eye",))]
    return instance([*week.patients, patient("other", specialty="eye")], blocks, wards=week.wards)


def with_small_costs(week):
    patients = tuple(evolve(p, delay_cost=0.01 * k) for k, p in enumerate(week.patients))
    return evolve(week, patients=patients, blocks=tuple(evolve(b, cost=0.02 * b.day) for b in week.blocks))


def at_a_loss(week):
    """The first patient must be in, and outweighs all the others on any day that they can have."""
    first = evolve(week.patients[0], mandatory=True, delay_cost=40, unavailable=(0,))
    return evolve(week, patients=(first, *week.patients[1:]))


@contextmanager
def proof_of(week, plugins=(), **rules):
    """It knows no schedule, behind which a false bound could hide. No solver may fail inside."""
    asked = demands_of(week, rules)
    problem = build_problem(week, asked)
    incumbent, hints, journal = Incumbent(problem, asked, 0.0), Hints(((),) * len(week.blocks)), Journal()
    with ExitStack() as stack:
        chosen = {
            kind: stack.enter_context(closing(choose(kind, one)))
            for kind, one in (PLUGINS | dict(plugins)).items()
        }
        settings, plugins = Settings(effort=100), Plugins(**chosen)
        yield ProofState(Context(problem, asked, settings, plugins, incumbent, hints, journal, Budget()), [])
    assert not journal.warnings


def finish(steps):
    """Run a task to its end, and return its result."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def check_bound(lower, *, before=None, weeks=WEEKS, policies=POLICIES, exact=False, examples=30, plugins=()):
    """`lower(state)` never proves less than brute force finds, and sometimes more than `before` had.

    Without `before`, that is the trivial bound: the sum over all who have a place. Each week is tried as it
    is and with costs, and the bound must gain on both.
    """
    tighter = set()

    def check(week, **rules):
        with proof_of(week, plugins, **rules) as state:
            incumbent = state.context.incumbent
            if not state.context.problem.eligible.any():
                return  # a run ends before any bound
            if before:
                before(state)
            known = incumbent.bound
            lower(state)
        optimum = -math.inf if (best := best_objective(week, **rules)) is None else best
        assert incumbent.objective - NOISE <= optimum <= incumbent.bound + NOISE
        assert not exact or incumbent.bound <= optimum + 1e-3
        if -math.inf < incumbent.bound < known - 1e-3:
            tighter.add(Objective(week).has_costs)

    @for_all(examples, week=weeks, policy=st.sampled_from(policies), data=st.data())
    def check_drawn(week, policy, data):
        rules = data.draw(demands(week))
        for one in week, with_time(week, surely=True):
            check(one, policy=policy, **rules)

    for week in (*ROOT_GAPS, *map(beside_another_specialty, ROOT_GAPS)):
        for one in week, with_small_costs(week), at_a_loss(week):
            check(one)
    check_drawn()
    assert tighter == {False, True}


def solve_lp(state):
    finish(solve_root(state.master, state.root, Budget()))
