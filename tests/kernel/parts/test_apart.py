"""Weeks that fall into parts, against brute force."""

from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import Given, block, instance, patient
from orsched import Resource, Surgeon, Ward
from orsched.demands import demands_of
from orsched.kernel.bounds.root import solve_root
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.parts.apart import prove_apart
from orsched.kernel.parts.finding import independent_groups
from orsched.kernel.problem import build_problem
from orsched.kernel.run.stages import ProofState
from orsched.plugin_api import Stock
from orsched.testing import check_solve, crowded_instances, for_all, instances
from proofs import check_bound, finish
from stand_ins import Idle


def groups_of(week, **options):
    groups = independent_groups(build_problem(week, demands_of(week, options)))
    return sorted("".join(week.patients[p].id for p in group) for group in groups)


def two_specialties(a=(), b=(), day=0, **fields):
    people = [patient("a", **dict(a)), patient("b", specialty="eye", **dict(b))]
    return instance(
        people, [block(specialties=("general",)), block("B", day, specialties=("eye",))], **fields
    )


def test_a_limit_links_patients_only_if_it_can_bind():
    linked, apart, stay, ada = ["ab"], ["a", "b"], {"los": 1, "ward": "w"}, {"surgeon": "Ada"}
    assert groups_of(two_specialties()) == apart
    assert groups_of(two_specialties(), min_utilization=0.1) == linked
    assert groups_of(two_specialties(stay, stay, wards=[Ward(id="w", beds=1)])) == linked
    assert groups_of(two_specialties(stay, stay, wards=[Ward(id="w", beds=2)])) == apart
    assert groups_of(two_specialties(stay, stay, day=1, wards=[Ward(id="w", beds=1)])) == apart
    assert groups_of(two_specialties(ada, ada)) == linked
    assert groups_of(two_specialties(ada, ada, day=1, surgeons=[Surgeon(id="Ada", max_minutes=60)])) == apart
    assert (
        groups_of(two_specialties(day=1), rules=Given([Stock("s", 1, {"a": 1, "b": 1}, period=7)])) == linked
    )
    for count, expected in (1, linked), (2, apart):
        robot = {"needs": ("robot",)}
        assert (
            groups_of(two_specialties(robot, robot, resources=[Resource(id="robot", count=count)]))
            == expected
        )


@st.composite
def rotas(draw):
    """Each block has its specialty, and most surgeons too. What else links them is left to chance."""
    week = draw(crowded_instances(patients=7) | instances(max_blocks=4))
    blocks = (
        evolve(b, specialties=(("eye", "hip")[k % 2],), surgeons=None) for k, b in enumerate(week.blocks)
    )
    own = draw(st.sampled_from([True, True, False]))
    people = (
        evolve(p, surgeon=p.surgeon and p.surgeon + "2") if own and p.specialty == "hip" else p
        for p in week.patients
    )
    return evolve(week, blocks=tuple(blocks), patients=tuple(people))


def test_parts_add_up_to_the_optimum():
    split = []

    @for_all(
        70, week=rotas(), alone=st.booleans(), limit=st.sampled_from([{}, {"effort": None, "threads": 2}])
    )
    def check(week, alone, limit):
        split.append(len(groups_of(week)) > 1)
        check_solve(week, **limit, **({"initial": Idle(), "improver": Idle()} if alone else {}))

    check()
    assert sum(split) > 15


def test_the_parts_bounds_add_up_on_their_own():
    def each_part(context, columns, cuts):
        state = ProofState(context, columns, cuts, merge=False)
        yield from solve_root(state.master, state.root, context.budget)
        yield from Tree(state.master).search(state.root)

    def apart(state):
        if len(state.independent_groups) > 1:
            finish(prove_apart(state.context, state.independent_groups, [], [], each_part))

    check_bound(apart, weeks=rotas(), examples=60)


def test_a_master_schedule_is_proven_with_an_effort_and_repeats():
    week = orsched.generate(patients=100, seed=5, master_schedule=True)
    first, second = (orsched.solve(week, effort=100) for _ in range(2))
    assert (first.status, first.blocks) == ("optimal", second.blocks)
