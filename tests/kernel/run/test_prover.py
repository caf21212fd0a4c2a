"""Which stages run, and that they claim nothing false together."""

import pytest
from hypothesis import strategies as st

from builders import block, instance, patient
from orsched.kernel.bounds.lagrangian_parts import LagrangianParts
from orsched.kernel.colgen import shifts
from orsched.kernel.lagrange.descent import Descent, DescentParams
from orsched.kernel.lagrange.dive import Dive
from orsched.kernel.parts.polish import Polisher
from orsched.kernel.run import prover, shapes
from orsched.kernel.run.stages import Stage, run_stages
from orsched.kernel.state.steps import limited
from orsched.testing import check_solve, crowded_instances, demands, for_all, instances
from orsched.testing.timing import with_time
from proofs import ROOT_GAPS, finish, proof_of
from stand_ins import Idle


def test_stages_run_in_order_where_they_apply_until_one_names_what_follows():
    ran = []

    def note(state):
        ran.append(state.context.journal.phase)
        yield 1.0

    stages = [
        Stage("first", note),
        Stage("not here", note, when=lambda state: False, then=[]),
        Stage("second", note, then=[Stage("instead", note)]),
        Stage("replaced", note),
    ]
    with proof_of(instance([patient("a")])) as state:
        assert list(run_stages(stages, state)) == [1.0] * 3
    assert ran == ["first", "second", "instead"]


def test_a_large_week_is_polished(monkeypatch):
    monkeypatch.setattr(shapes, "MOST_ASSIGNMENTS", 0)
    people = [patient(f"{s}{k}", specialty=s, priority=k, duration=150) for s in "ab" for k in (1, 2)]
    with proof_of(instance(people, [block("A"), block("B")])) as state:
        state.context.incumbent.offer(((0,), (2,)))
        finish(prover.prove(state.context, []))
    assert state.context.incumbent.plan == ((1,), (3,))


@pytest.mark.parametrize(("polishing", "most_assignments"), [(False, 100), (True, 100), (False, 0)])
def test_lagrangian_parts_and_polishing_claim_nothing_false(monkeypatch, polishing, most_assignments):
    lower, sweep, gains = LagrangianParts.lower, Polisher.sweep, []

    def watched_lower(self):
        before = self._context.incumbent.bound
        for effort in lower(self):
            gains.append(self._context.incumbent.bound < before)
            yield effort

    # The tree over the whole gets no head start, and the others no limit.
    monkeypatch.setattr(prover, "limited", lambda task, effort=1: limited(task if effort else iter(())))
    monkeypatch.setattr(prover, "HEAD_START", 0.0)
    monkeypatch.setattr(shapes, "MOST_ASSIGNMENTS", most_assignments)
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


def test_a_group_is_polished_for_the_minutes_that_a_floor_leaves_to_it():
    cases = {"a1": (1, 200), "a2": (2, 180), "a3": (9, 150), "b1": (1, 200)}
    people = [patient(name, specialty=name[0], priority=p, duration=d) for name, (p, d) in cases.items()]
    week = instance(people, [block(name.upper(), minutes=200) for name in "ab"])
    with proof_of(week, min_utilization=0.95) as state:
        state.context.incumbent.offer(((0,), (3,)))
        finish(prover._polisher(state).sweep())
    assert state.context.incumbent.plan == ((1,), (3,))


@pytest.mark.parametrize("most_booked", [0, 100], ids=["large", "small"])
def test_the_stages_for_long_lists_claim_nothing_false(monkeypatch, most_booked):
    for name, value in {
        "LONG_LIST": 0,
        "FEW_PATIENTS": 0,
        "MOST_BOOKED_FROM_A_LONG_LIST": most_booked,
    }.items():
        monkeypatch.setattr(shapes, name, value)
    monkeypatch.setattr(Descent, "params", DescentParams(shortlist=0.3, spare=0))
    run, dives = Dive.run, []
    monkeypatch.setattr(Dive, "run", lambda self: dives.append(1) or run(self))

    @for_all(20, week=crowded_instances(patients=6) | instances(), data=st.data())
    def check(week, data):
        week = with_time(week, surely=False)
        check_solve(
            week, **data.draw(demands(week)), proves=bool(most_booked), initial=Idle(), improver=Idle()
        )

    check()
    assert len(dives) > 5


@pytest.mark.parametrize(("near", "proven"), [(0.0, False), (1.0, True)])
def test_a_large_week_gets_its_tree_only_if_it_is_nearly_proven(monkeypatch, near, proven):
    monkeypatch.setattr(shapes, "MOST_BOOKED", 0)
    monkeypatch.setattr(shapes, "QUICK_WARD_CHOICES", 0)
    monkeypatch.setattr(shapes, "SCARCE_BEDS", 100)
    monkeypatch.setattr(shapes, "NEAR_PROOF", near)
    with proof_of(ROOT_GAPS[0]) as state:
        finish(prover.prove(state.context, []))
    assert state.context.incumbent.finished.is_set() == proven


def test_a_week_too_large_to_price_keeps_its_schedule_and_a_true_bound(monkeypatch):
    monkeypatch.setattr(shifts, "MOST_CANDIDATES", 0)
    check_solve(ROOT_GAPS[0], proves=False)
