"""The generated district hospital."""

from itertools import combinations

import pytest
from attrs import evolve

import orsched
from orsched import InputError
from orsched.model.clock import overlap
from orsched.model.validation import validate


def test_it_has_owned_sessions_shared_wards_and_thousands_waiting():
    hospital = orsched.generate("hospital", weeks=6, seed=1)
    validate(hospital)
    assert (len(hospital.rooms), len(hospital.blocks), len(hospital.patients)) == (10, 420, 3000)
    assert hospital.defaults.max_overrun == 0.2
    assert all(len(block.surgeons) == 1 for block in hospital.blocks)
    assert sum(p.surgeon is None for p in hospital.patients) == pytest.approx(900, rel=0.1)
    assert len({p.specialty for p in hospital.patients if p.ward == "East"}) == 2
    assert any(p.icu_nights for p in hospital.patients) and any(p.needs for p in hospital.patients)


@pytest.mark.parametrize(("rooms", "patients"), [(1, 1), (1, 40), (2, None), (3, 200), (7, 300), (20, 1000)])
def test_any_size_is_valid_and_no_surgeon_owns_two_sessions_at_once(rooms, patients):
    hospital = orsched.generate("hospital", rooms=rooms, patients=patients, costs=True, weeks=2, book_from=1)
    validate(hospital)
    owned = [block for block in hospital.blocks if block.surgeons and block.day < 7]
    assert not [
        (a, b) for a, b in combinations(owned, 2) if a.surgeons == b.surgeons and overlap(a.span, b.span)
    ]


def test_a_spread_changes_only_minutes_and_deviations():
    plain, varied = (orsched.generate("hospital", rooms=2, spread=spread).patients for spread in (0, "20%"))
    ratios = [b.duration / a.duration for a, b in zip(plain, varied, strict=True)]
    assert (min(ratios), max(ratios)) == pytest.approx((0.8, 1.2), abs=0.02)
    assert len({(p.duration, p.duration_sd) for p in varied}) > 0.8 * len(varied)
    assert [evolve(p, duration=1, duration_sd=1) for p in plain] == [
        evolve(p, duration=1, duration_sd=1) for p in varied
    ]


@pytest.mark.parametrize(
    ("setting", "options"),
    [
        ("hospital", {"turnover": "matrix"}),
        ("hospital", {"rules": True}),
        ("hospital", {"master_schedule": True}),
        ("hospital", {"spread": "200%"}),
        ("week", {"spread": "20%"}),
    ],
)
def test_an_option_that_would_be_ignored_is_refused(setting, options):
    with pytest.raises(InputError, match=next(iter(options))):
        orsched.generate(setting, **options)


def test_a_small_one_is_planned_within_a_percent_of_its_bound():
    hospital = orsched.generate("hospital", rooms=3, weeks=2, seed=1)
    schedule = orsched.solve(hospital, effort=20)
    assert orsched.check(hospital, schedule) == []
    assert schedule.gap < 0.01
