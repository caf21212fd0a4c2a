"""Weeks that fall into parts, and the bound from Lagrangian parts, against brute force."""

import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import Given, block, instance, patient
from orsched import Resource, Surgeon, Ward
from orsched.demands import demands_of
from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.parts.finding import independent_groups
from orsched.kernel.parts.polish import Polisher
from orsched.kernel.problem import build_problem
from orsched.kernel.run import prover
from orsched.plugin_api import Stock
from orsched.testing import check_solve, crowded_instances, demands, for_all, instances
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


@pytest.mark.parametrize(("polishing", "most_assignments"), [(False, 100), (True, 100), (False, 0)])
def test_lagrangian_parts_and_polishing_claim_nothing_false(monkeypatch, polishing, most_assignments):
    lower, sweep, gains = LagrangianParts.lower, Polisher.sweep, []

    def watched_lower(self):
        before = self._context.incumbent.bound
        for effort in lower(self):
            gains.append(self._context.incumbent.bound < before)
            yield effort

    monkeypatch.setattr(prover, "limited", lambda task, effort=1: task if effort else iter(()))
    monkeypatch.setattr(prover, "HEAD_START", 0.0)
    monkeypatch.setattr(prover, "MOST_ASSIGNMENTS", most_assignments)
    monkeypatch.setattr(LagrangianParts, "lower", watched_lower)
    monkeypatch.setattr(Polisher, "sweep", sweep if polishing else lambda self: iter(()))

    @for_all(35, week=crowded_instances(patients=7), data=st.data())
    def check(week, data):
        check_solve(
            week,
            **{"policy": "block", **data.draw(demands(week))},
            proves=bool(most_assignments),
            initial=Idle(),
            improver=Idle(),
        )

    check()
    assert any(gains)


def test_a_master_schedule_is_proven_with_an_effort_and_repeats():
    week = orsched.generate(patients=100, seed=5, master_schedule=True)
    first, second = (orsched.solve(week, effort=100) for _ in range(2))
    assert (first.status, first.blocks) == ("optimal", second.blocks)
