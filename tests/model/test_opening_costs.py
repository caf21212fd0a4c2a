"""An optional block opens for a fair list of patients who would otherwise wait."""

import pytest

import orsched
from builders import block, instance, patient
from orsched import Turnover
from orsched.model.opening_costs import with_opening_costs

EXTRA = block(day=5)


def priced(scores, extra=(EXTRA,)):
    """Four cases fill a block."""
    patients = [patient(f"P{k}", priority=score) for k, score in enumerate(scores)]
    week = instance(patients, [block(), *extra], turnover=Turnover(same_surgeon=0, other_surgeon=0))
    return with_opening_costs(week, extra)


@pytest.mark.parametrize("unit", [0.001, 1, 1000])
@pytest.mark.parametrize(("waiting", "opened"), [(0, False), (2, False), (3, True), (9, True)])
def test_it_opens_only_if_fairly_full_in_any_unit(unit, waiting, opened):
    week = priced([50 * unit] * 4 + [unit] * waiting)
    plan = orsched.solve(week, effort=3)
    assert any(entry.day == 5 and entry.surgeries for entry in plan.blocks) == opened


def test_each_block_is_priced_by_the_next_in_line():
    week = priced([50] * 4 + [10] * 4 + [5] * 4, [block(day=6, max_cases=2), EXTRA])
    assert [each.cost for each in week.blocks] == [0, 6, 24]


def test_patients_that_it_does_not_take_do_not_set_its_cost():
    extra = block(day=5, specialties=("eyes",))
    patients = [patient("A", priority=90), patient("B", priority=1, specialty="eyes", duration=240)]
    assert with_opening_costs(instance(patients, [extra]), [extra]).blocks[0].cost == 0.6


def test_a_block_that_nobody_can_use_is_still_optional():
    assert priced([]).blocks[1].cost == 1
