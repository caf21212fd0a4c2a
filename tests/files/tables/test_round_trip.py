"""JSON, workbook and folder hold the same instance."""

import csv
import datetime

import openpyxl
import pytest
from attrs import evolve
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient
from documents import INSTANCE_FILE
from orsched import Absence, Block, Defaults, Instance, Patient, Pin, Resource, Room, Surgeon, Turnover, Ward
from orsched.files.tables.writers.writing import write_any

AWKWARD = [
    *(
        "007",
        "7",
        "7.0",
        "1e3",
        "=1+1",
        "-",
        "@x",
        "'1",
        "n/a",
        "#N/A",
        "# 1 x",
        "Total",
        "id",
        "value",
        "min",
    ),
    *(
        " a",
        "a ",
        "a",
        "A",
        "a  b",
        "a\nb",
        "a\xa0b",
        "e\u0301",
        "é",
        '"a"',
        '"',
        "a;b",
        "a,b",
        "a/b",
        "[1]",
        "\0",
    ),
    *(
        "any",
        "(none)",
        "_x000D_",
        "<r>a</r>",
        "2027-01-04",
        "TRUE",
        "Surgery",
        "a;b;c;d;e;f",
        "{=1}",
        "\uffff",
    ),
    *("yes", "No", "1", "0", "pooled", "None", "a and b", "a & b", "a|b", "matrix", "50%", "Open", "{}"),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)
counts = st.integers(0, 30) | st.integers(0, 1_000_000)
reals = st.integers(0, 5) | st.floats(0, 1e9)


def tuples(items, **size):
    return st.lists(items, **{"max_size": 3, **size}).map(tuple)


@st.composite
def with_rules(draw, case, blocks, needed):
    """The patient with the fields that must agree with the rest of the instance."""
    pins = [
        Pin(day=each.day, room=room, start=start)
        for each in blocks
        if case.may_have_day(each.day) and each.day not in case.unavailable and case.room in (None, each.room)
        for room in (None, each.room)
        for start in (None, each.start)
    ]
    return evolve(
        case,
        icu_nights=draw(st.integers(0, case.los)),
        needs=draw(tuples(st.sampled_from(needed), unique=True)) if needed else (),
        pin=draw(st.sampled_from([None, *pins])),
    )


@st.composite
def instances(draw):
    days = draw(st.sampled_from([1, 2, 7, 9]))
    day = st.integers(0, days - 1)
    per_day = counts | tuples(counts, min_size=days, max_size=days)
    taken = st.none() | tuples(names)

    def rows(kind, least=0, **fields):
        built = st.builds(kind, id=names, **fields)
        return draw(tuples(built, min_size=least, unique_by=lambda row: row.id))

    wards = rows(Ward, 1, beds=per_day, weekend_beds=st.none() | counts, occupied=per_day)
    ward = st.sampled_from([each.id for each in wards])
    rooms = rows(Room, 1, specialties=taken)
    room = st.sampled_from([each.id for each in rooms])
    starts, ends = st.sampled_from(["00:00", "8:00", "09:05"]), st.sampled_from(["24:00", "12:00"])
    away = tuples(st.builds(Absence, day=counts, start=starts, end=ends))
    blocks = st.builds(
        Block,
        room=room,
        day=day,
        start=starts,
        minutes=st.integers(1, 800),
        shared=...,
        specialties=taken,
        surgeons=taken,
        max_cases=st.none() | counts,
        cost=reals,
    )
    patients = rows(
        Patient,
        specialty=names,
        priority=reals,
        duration=counts.filter(bool),
        surgeon=st.none() | names,
        los=counts,
        ward=ward,
        duration_sd=st.none() | reals,
        procedure=st.none() | st.just("") | names,
        earliest_day=st.none() | day,
        latest_day=st.none() | st.integers(days, 1_000_000),
        room=st.none() | room,
        mandatory=...,
        nights_before=counts,
        icu_ward=ward,
        unavailable=tuples(counts),
        person=st.none() | names,
        order=...,
        urgency=st.none() | counts.filter(bool),
        waited=st.none() | counts,
        due_day=st.none() | st.integers(-30, 30) | st.integers(-1_000_000, 1_000_000),
        delay_cost=reals,
        late_cost=reals,
        details=st.dictionaries(names, st.just("") | names, max_size=2),
    )
    blocks = draw(tuples(blocks, unique_by=lambda each: (each.room, each.day)))
    surgeons = rows(Surgeon, max_minutes=st.none() | per_day, away=away, rooms=st.integers(1, 3))
    people = {*(s.id for s in surgeons), *(p.surgeon for p in patients if p.surgeon)}
    people |= {name for each in blocks for name in each.surgeons or ()}
    resources = tuple(
        evolve(each, per="block") if isinstance(each.count, int) and draw(st.booleans()) else each
        for each in rows(Resource, count=per_day, per=st.just("day"))
        if each.id not in people
    )
    needed = sorted(people | {each.id for each in resources})
    patients = tuple(draw(with_rules(each, blocks, needed)) for each in patients)
    size = {"min_size": len(patients), "max_size": len(patients)}
    return Instance(
        name=draw(st.just("") | names),
        start_date=draw(st.dates(max_value=datetime.date(9989, 1, 1))),
        days=days,
        book_from=draw(st.just(0) | st.integers(0, 366)),
        weekend_days=draw(st.none() | tuples(day)),
        wards=wards,
        rooms=rooms,
        blocks=blocks,
        surgeons=surgeons,
        resources=resources,
        defaults=Defaults(
            policy=draw(st.none() | names),
            extra_weekend_beds=draw(
                st.sampled_from([None, 0, 1, "1", "100%", "12.5 %"]) | st.dictionaries(ward, per_day)
            ),
            min_utilization=draw(st.sampled_from([None, 1, "90%", "0.9"]) | st.floats(0, 1)),
            urgent_first=draw(st.none() | counts),
        ),
        patients=patients,
        turnover=draw(
            st.builds(Turnover, same_surgeon=counts, other_surgeon=counts, between_blocks=counts)
            | st.builds(Turnover, matrix=tuples(tuples(counts, **size), **size), between_blocks=counts)
        ),
    )


@pytest.mark.parametrize("name", ["week.xlsx", "week"])
@settings(max_examples=60, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
@given(week=instances())
def test_nothing_is_lost(tmp_path_factory, name, week):
    write_any(week, path := tmp_path_factory.mktemp("trip") / name)
    assert orsched.load(path) == week


@pytest.mark.parametrize("name", ["week.xlsx", "week"])
def test_awkward_names_small_scores_and_short_cases_read_back_unasked(tmp_path, name):
    patients = [patient(text, specialty=text, surgeon=text, priority=2, duration=5) for text in AWKWARD]
    patients = [
        evolve(p, person=p.id, needs=(p.id, "Lee")[: 1 + k % 2], details={p.id: p.id, "Side": p.id})
        for k, p in enumerate(patients)
    ]
    week = instance(patients, [block(room=text, specialties=(text,), surgeons=(text,)) for text in AWKWARD])
    write_any(week, tmp_path / name)
    assert orsched.load(tmp_path / name) == week


@pytest.mark.parametrize("name", ["tables-v1.xlsx", "tables-v1"])
def test_tables_of_the_first_release_mean_what_they_did(name):
    assert orsched.load(INSTANCE_FILE.with_name(name)) == orsched.load(INSTANCE_FILE)


def test_the_template_of_the_first_release_gains_only_classes_waits_and_day_costs():
    week = orsched.load_tables(INSTANCE_FILE.with_name("template-v1.xlsx"), day_costs=False)
    assert [(p.urgency, p.waited) for p in week.patients[:3]] == [(1, 10), (2, 34), (3, 72)]
    bare = tuple(evolve(p, urgency=None, waited=None) for p in week.patients)
    assert evolve(week, patients=bare) == orsched.load(INSTANCE_FILE.with_name("template-v1.json"))


def test_semicolons_in_the_ids_of_a_matrix_are_no_separators(tmp_path):
    write_any(week := instance([patient("a;b;c;d")], turnover=Turnover(matrix=((0,),))), tmp_path)
    assert orsched.load(tmp_path) == week


def test_no_cell_becomes_a_formula(tmp_path):
    week = instance(map(patient, ["=1+1", "+1", "-1", "@x", "{=1}"]))
    for name in "week.xlsx", "week":
        write_any(week, tmp_path / name)
    assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "week.xlsx")["Patients"]["A"]} == {
        "s"
    }
    rows = csv.reader((tmp_path / "week" / "Patients.csv").read_text("utf-8-sig").splitlines())
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)


def test_a_folder_keeps_nothing_of_an_earlier_instance(tmp_path):
    write_any(instance([patient("A")], wards=[Ward(id="old", beds=1)]), tmp_path)
    write_any(week := instance([patient("B")]), tmp_path)
    assert orsched.load(tmp_path) == week


def test_a_refused_write_leaves_nothing(tmp_path):
    (tmp_path / "Patients.xlsx").write_text("mine")
    for week, path, cause in [
        (instance([]), tmp_path, "already holds patients"),
        (instance([]), tmp_path / "week.csv", "name an .xlsx file"),
        (instance([patient("A", procedure="x" * 40_000)]), tmp_path / "week.xlsx", "longer than"),
    ]:
        with pytest.raises(orsched.InputError, match=cause):
            write_any(week, path)
    assert [path.name for path in tmp_path.iterdir()] == ["Patients.xlsx"]
