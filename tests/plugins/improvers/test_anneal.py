"""What the annealer works out beside its compiled loop."""

import numpy as np
import pytest

import orsched
from orsched.plugin_api import Problem
from orsched_plugins.improvers.anneal import Annealer
from orsched_plugins.improvers.anneal.merge import merged
from orsched_plugins.improvers.anneal.specialties import mostly_mixed
from tests.support.builders import block, instance, patient
from tests.support.improving import problem_of


def test_two_plans_are_merged_part_by_part():
    patients = [patient(f"p{k}", priority=priority) for k, priority in enumerate([1, 2, 3, 4, 5, 9])]
    problem = problem_of(instance(patients, [block(day=day) for day in range(4)], days=4))
    specialty = np.array([0, 0, 1, 1, 2, 2])
    theirs, mine = ((0,), (3,), (4,), ()), ((1,), (), (2,), (5,))
    # The first specialty differs alone. The other two have traded a block, so they go together.
    assert merged(problem, theirs, mine, specialty) == mine
    assert merged(problem, theirs, ((1,), (), (2,), (4,)), specialty) == ((1,), (3,), (4,), ())


@pytest.mark.parametrize(
    ("policy", "rota", "mixed"), [("open", False, True), ("open", True, False), ("block", False, False)]
)
def test_the_annealer_sees_where_lists_mix_specialties(policy, rota, mixed):
    seen = []

    class Looking:
        def improve(self, problem, search, budget):
            names = [patient.specialty for patient in problem.instance.patients]
            seen.append(mostly_mixed(problem, np.unique(names, return_inverse=True)[1]))

    week = orsched.generate(patients=150, master_schedule=rota)
    orsched.solve(week, policy=policy, improver=Looking(), effort=1)
    assert set(seen) == {mixed}


def test_it_looks_at_the_lists_once_for_all_its_turns(monkeypatch):
    looks, members = [], Problem.members

    class Counting(Annealer):
        def improve(self, problem, search, budget):
            looks.append(0)
            with monkeypatch.context() as patch:
                patch.setattr(Problem, "members", counted)
                super().improve(problem, search, budget)

    def counted(*args):
        looks[-1] += 1
        return members(*args)

    orsched.solve(orsched.generate(patients=150), policy="open", improver=Counting(), effort=16)
    assert len(looks) > 1
    assert looks[0] > 0
    assert not any(looks[1:])
