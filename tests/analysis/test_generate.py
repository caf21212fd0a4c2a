import hashlib
import json
import math
from collections import Counter
from random import Random
from statistics import fmean

import pytest
from attrs import evolve

import orsched
from cli_runner import command
from orsched import InputError
from orsched.analysis.generate.case_mix import CASE_MIX
from orsched.analysis.generate.draws import draw_patient
from orsched.analysis.generate.recipe import generate
from orsched.cli import main
from orsched.files.instance_json import instance_to_dict
from orsched.model.validation import validate


@pytest.mark.parametrize(("patients", "rooms", "blocks"), [(150, 5, 35), (300, 10, 75), (1500, 50, 375)])
def test_the_hospital_grows_with_the_list(patients, rooms, blocks):
    week = generate(patients=patients, turnover="two-value")
    validate(week)
    assert [len(week.patients), len(week.rooms), len(week.blocks)] == [patients, rooms, blocks]
    assert len(week.wards) == rooms
    assert sum(ward.beds for ward in week.wards) == 5 * rooms
    assert all(ward.beds >= 2 and ward.weekend_beds == 0 for ward in week.wards)
    assert 5.7 * rooms <= len({p.surgeon for p in week.patients}) <= 6 * rooms
    assert len({b.room for b in week.blocks if b.shared}) == rooms // 5
    assert week.block_minutes == rooms * 5 * 480


def test_a_backlog_has_the_hospital_of_its_rooms():
    week = generate(patients=5000, rooms=15, turnover="two-value")
    validate(week)
    assert week.turnover.matrix is None
    assert (len(week.wards), sum(ward.beds for ward in week.wards)) == (15, 75)
    assert len({(p.surgeon, p.specialty) for p in week.patients}) == 90


@pytest.mark.parametrize("patients", [1, 2, 7, 44, 100])
def test_odd_sizes_are_valid_and_every_specialty_has_a_room(patients):
    week = generate(patients=patients, seed=patients)
    validate(week)
    assert {p.specialty for p in week.patients} == {s for room in week.rooms for s in room.specialties}


def test_the_case_mix_is_the_papers():
    patients = generate(patients=20_000, rooms=5, turnover="two-value").patients
    for name, mix in CASE_MIX.items():
        durations = [p.duration for p in patients if p.specialty == name]
        assert len(durations) / len(patients) == pytest.approx(mix.share, abs=0.01)
        for mean, frequency in zip(mix.means, mix.frequencies, strict=True):
            assert fmean(0 <= d - mean < 5 for d in durations) == pytest.approx(frequency, abs=0.025)
    assert Counter(p.los for p in patients) == pytest.approx(dict.fromkeys(range(5), 4000), rel=0.05)
    for minutes, multiplier in (55, 1), (60, 1.15), (125, 1.35), (210, 1.7):
        urgencies = [p.priority / multiplier for p in patients if p.duration == minutes]
        assert (min(urgencies), max(urgencies)) == pytest.approx((0.1, 1), abs=0.03)


def test_long_stays_are_a_gamma_rounded_up_and_cut_at_30():
    random, size = Random(0), 30_000
    ours = [draw_patient(random, "p", "s", CASE_MIX["urology"], ["s"], "long").los for _ in range(size)]
    gamma = [min(30, math.ceil(random.gammavariate(0.71**2, 100 / 7.1))) for _ in range(size)]
    assert (min(ours), max(ours)) == (1, 30)
    for nights in (1, 2, 7, 29):
        assert fmean(n <= nights for n in ours) == pytest.approx(fmean(n <= nights for n in gamma), abs=0.012)


def test_turnovers_are_symmetric_and_shorter_for_one_surgeon():
    week = generate()
    matrix, seen = week.turnover.matrix, {True: set(), False: set()}
    assert matrix == tuple(zip(*matrix, strict=True))
    for k, first in enumerate(week.patients):
        for second in week.patients[:k]:
            seen[first.surgeon == second.surgeon].add(week.turnover_between(first, second))
    assert seen == {True: {20, 25, 30, 35, 40}, False: {45, 50, 55, 60}}
    assert evolve(generate(turnover="two-value"), turnover=week.turnover) == week


def test_a_seed_means_the_same_week_everywhere():
    text = json.dumps(instance_to_dict(generate(seed=1)), sort_keys=True)
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == "6194eb9b3b9e"
    assert generate(seed=2).patients != generate(seed=1).patients


def test_a_long_stay_week_starts_with_last_weeks_patients():
    week = generate("long", patients=60)
    validate(week)
    assert week == generate("long", patients=60)
    assert sum(ward.occupied[0] for ward in week.wards) >= 3
    for ward in week.wards:
        assert ward.occupied[0] <= ward.weekend_beds == math.ceil(ward.beds / 2)
        assert list(ward.occupied) == sorted(ward.occupied, reverse=True)


@pytest.mark.parametrize("setting", ["week", "long"])
def test_rules_and_urgency_only_add_to_the_week(setting):
    plain = generate(setting, patients=40)
    full = generate(setting, patients=40, rules=True, urgency=True)
    before, after = instance_to_dict(plain), instance_to_dict(full)
    for table in "patients", "blocks", "wards":
        assert all(old.items() <= new.items() for old, new in zip(before[table], after[table], strict=False))
    assert full.turnover == evolve(plain.turnover, between_blocks=20)
    assert generate(setting, patients=40, rules=True).blocks == full.blocks


def test_rules_come_at_their_rates_and_grow_with_the_hospital():
    week = generate(patients=3000, rooms=20, turnover="two-value", rules=True)
    validate(week)
    rates = {"icu_nights": 0.12, "nights_before": 0.12, "unavailable": 0.14, "order": 0.18, "person": 0.04}
    for name, rate in rates.items():
        assert fmean(bool(getattr(p, name)) for p in week.patients) == pytest.approx(rate, abs=0.02)
    assert fmean(len(week.surgeons_of(p)) - 1 for p in week.patients) == pytest.approx(0.05, abs=0.02)
    assert [(r.per, r.count) for r in week.resources] == [("block", 4), ("day", 8)]
    assert (week.wards[-1].id, week.wards[-1].beds) == ("ICU", 8)
    assert sum(p.required for p in week.patients) == 12
    assert fmean(bool(b.surgeons) for b in week.blocks) == pytest.approx(0.25, abs=0.1)
    assert {b.max_cases for b in week.blocks} == {None, 3}


@pytest.mark.parametrize(("patients", "rooms"), [(1, 1), (2, 4), (7, 5), (20, 5)])
def test_the_pins_can_all_be_kept(patients, rooms):
    week = generate(patients=patients, rooms=rooms, seed=patients, rules=True, urgency=True)
    assert any(p.pin for p in week.patients)
    plan = orsched.solve(week, effort=1, threads=1)
    assert plan.found
    assert "unlisted_need" not in plan.warning_kinds


def test_urgency_agrees_with_priority():
    week = generate(patients=600, turnover="two-value", urgency=True)
    validate(week)
    ranked = sorted(week.patients, key=lambda p: (p.urgency, -p.waited, -p.priority))
    assert [p.priority for p in ranked] == sorted((p.priority for p in ranked), reverse=True)
    assert Counter(p.urgency for p in ranked) == pytest.approx({1: 42, 2: 120, 3: 198, 4: 240}, abs=3)
    assert {(p.urgency, p.waited + p.due_day) for p in ranked} == {(1, 30), (2, 60), (3, 180), (4, 365)}
    assert 0.04 < fmean(p.due_day < 0 for p in ranked) < 0.14


@pytest.mark.parametrize("setting", ["week", "long"])
def test_weeks_repeat_the_blocks_for_the_same_list(setting):
    one = generate(setting, patients=30, rooms=1, master_schedule=True)
    three = generate(setting, patients=30, rooms=1, master_schedule=True, weeks=3, book_from=9)
    validate(three)
    assert (three.days, three.book_from, three.patients) == (21, 9, one.patients)
    assert three.blocks == tuple(evolve(b, day=b.day + day) for day in (0, 7, 14) for b in one.blocks)
    assert len(generate(patients=120, weeks=2).rooms) == 2


def test_costs_add_day_costs_saturday_lists_and_a_second_room():
    plain, costed = (
        generate(patients=120, weeks=2, rules=True, urgency=True, costs=c) for c in (False, True)
    )
    validate(costed)
    assert [block.day for block in costed.blocks if block.cost] == [5, 12]
    assert tuple(block for block in costed.blocks if not block.cost) == plain.blocks
    assert list(costed.rooms_at_once.values()) == [2]
    assert all(p.delay_cost and p.late_cost for p in costed.patients)
    assert [p.worth(14) for p in costed.patients] == pytest.approx([p.priority for p in plain.patients])


@pytest.mark.parametrize(
    ("options", "place"),
    [({"weeks": 53}, "weeks"), ({"weeks": 50, "rooms": 20}, "weeks"), ({"book_from": 7}, "book_from")],
)
def test_a_calendar_that_cannot_be_is_refused(options, place):
    with pytest.raises(InputError) as caught:
        generate(**options)
    assert [fault.place for fault in caught.value.faults] == [place]


def test_every_bad_option_is_named():
    with pytest.raises(InputError) as caught:
        generate("short", patients=0, seed=-1, rooms=0, turnover="none")
    assert [f.place for f in caught.value.faults] == ["setting", "patients", "seed", "rooms", "turnover"]
    with pytest.raises(InputError, match="choose two-value"):
        generate(patients=6000)


def test_the_command_writes_or_prints_the_instance(tmp_path, capsys):
    def code(*args):
        with pytest.raises(SystemExit) as caught:
            main(["generate", "--patients", "20", "--seed", "3", *map(str, args)])
        return caught.value.code

    assert code() == code("--out", tmp_path / "w.json") == 0
    printed = orsched.load(json.loads(capsys.readouterr().out))
    assert printed == orsched.load(tmp_path / "w.json") == generate(patients=20, seed=3)
    assert code("--rules", "--urgency", "--out", tmp_path / "r.json") == 0
    assert orsched.load(tmp_path / "r.json") == generate(patients=20, seed=3, rules=True, urgency=True)
    assert code("--out", tmp_path / "w.xlsx") == 2
    assert not (tmp_path / "w.xlsx").exists()


def test_a_master_schedule_shares_out_the_blocks_of_the_same_week(tmp_path):
    path = tmp_path / "week.json"
    assert command("generate", "--master-schedule", "--turnover", "two-value", "--out", path).code == 0
    week, free = orsched.load(path), generate(turnover="two-value")
    blocks = tuple(evolve(block, specialties=None) for block in week.blocks)
    assert evolve(week, name=free.name, blocks=blocks) == free
    given, needed = Counter(), Counter()
    for block, open_block in zip(week.blocks, free.blocks, strict=True):
        (owner,) = block.specialties
        assert free.takes(open_block, owner)
        given[owner] += block.minutes / week.block_minutes
    for patient in week.patients:
        needed[patient.specialty] += patient.duration / sum(p.duration for p in week.patients)
    assert given == pytest.approx(needed, abs=0.05)
