"""The JSON Schemas say what the readers do, field by field."""

import copy
import json

import pytest
from jsonschema import Draft202012Validator

import orsched
from orsched.files.instance_json import instance_from_dict, instance_to_dict
from orsched.files.schedule_json import schedule_from_dict
from orsched.serve.schemas import instance_schema, schedule_schema
from places import SAMPLES

LEFT_OUT = object()
PROBES = LEFT_OUT, None, True, -1, 0, 1, 1.5, 10**10, "", "x", "24:00", [], {}
PATIENT = {
    "id": "p",
    "specialty": "eye",
    "priority": 1,
    "duration": 30,
    "surgeon": "S",
    "los": 1,
    "ward": "W",
}
PATIENT |= {
    "duration_sd": 1,
    "procedure": "x",
    "earliest_day": 0,
    "latest_day": 3,
    "room": "A",
    "mandatory": True,
}
PATIENT |= {"nights_before": 1, "icu_nights": 1, "icu_ward": "W", "needs": ["robot"], "unavailable": [2]}
PATIENT |= {"person": "q", "pin": {"day": 0, "room": "A", "start": "08:00"}, "order": "early", "urgency": 1}
PATIENT |= {"waited": 3, "due_day": -2, "details": {"name": "N"}, "delay_cost": 0.5, "late_cost": 2}
PATIENT |= {"stay_chances": [1]}
WARD = {"id": "W", "beds": 2, "weekend_beds": 1, "occupied": 0, "staying": [[1]], "counted_on": "2027-01-04"}
BLOCK = {"room": "A", "day": 0, "start": "08:00", "minutes": 60, "shared": True, "specialties": ["eye"]}
INSTANCE = {
    "format": "orsched-instance",
    "version": 1,
    "name": "n",
    "start_date": "2027-01-04",
    "days": 7,
    "weekend_days": [5],
    "wards": [WARD],
    "rooms": [{"id": "A", "specialties": ["eye"]}],
    "blocks": [BLOCK | {"surgeons": ["S"], "max_cases": 2, "cost": 1.5}],
    "surgeons": [
        {"id": "S", "max_minutes": 99, "rooms": 2, "away": [{"day": 1, "start": "08:00", "end": "09:00"}]}
        | {"max_weekly_minutes": 300}
    ],
    "patients": [PATIENT],
    "turnover": {"same_surgeon": 1, "other_surgeon": 2, "between_blocks": 3},
    "resources": [{"id": "robot", "count": 1, "per": "day"}],
    "defaults": {"policy": "open", "urgent_first": 1},
    "book_from": 1,
    "notes": [{"text": "t"}],
    "set_aside": [{"table": "patients", "id": "z", "reason": "r", "kind": "status"}],
    "after": {
        "operated": [{"patient": "y", "date": "2027-01-01"}],
        "beds": [{"patient": "y", "ward": "W", "first_night": "2027-01-04", "last_night": "2027-01-05"}],
        "doubts": ["d"],
        "last_surgery": "2027-01-01",
    },
    "scoring": {"aim": "in-turn", "by_default": False, "class_weights": {"1": 2}, "waiting_scale": 30}
    | {"due_window": 7, "day_costs": False},
}
SLOT = {"room": "A", "day": 0, "start": "08:00"}
SCHEDULE = {
    "format": "orsched-schedule",
    "version": 1,
    "status": "optimal",
    "objective": 1,
    "bound": 1,
    "gap": 0,
    "settings": {"policy": "open", "seed": 1, "rules": ["r"], "time_limit": 2, "book_from": "2027-01-05"},
    "start_date": "2027-01-04",
    "blocks": [SLOT | {"surgeries": [{"patient": "p", "offset": 0, "start": "08:00", "end": "08:30"}]}],
    "unscheduled": [{"patient": "q", "reason": "r", "kind": "no_bed"}],
    "warnings": ["w"],
    "changes": [{"patient": "p", "kind": "added", "after": dict(SLOT), "reason": "r"}],
    "late": [{"patient": "q", "kind": "overdue", "due": "2027-01-01", "days": 3}],
    "past": {
        "blocks": [SLOT | {"surgeries": [{"patient": "p", "offset": 0}]}],
        "left": [SLOT | {"surgeries": [{"patient": "z", "offset": 40}]}],
        "stays": [{"patient": "z", "ward": "W", "first": 0, "nights": 2}],
    },
}
# One field against another, which no schema can say.
ACROSS = {"contradiction", "unknown_room", "unknown_ward", "outside_horizon"}
PER_DAY = {"beds", "occupied", "max_minutes", "count"}


def validator(schema):
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema, format_checker=Draft202012Validator.FORMAT_CHECKER)


def paths(value, path=()):
    steps = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, item in steps:
        yield *path, step
        yield from paths(item, (*path, step))


def changed(document, path, value):
    holder = document = copy.deepcopy(document)
    for step in path[:-1]:
        holder = holder[step]
    if value is LEFT_OUT:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return document


def reads(reader, document):
    try:
        reader(document)
    except orsched.InputError as error:
        return None if {fault.kind for fault in error.faults} <= ACROSS else False
    return True


@pytest.mark.parametrize(
    ("schema", "reader", "document"),
    [(instance_schema, instance_from_dict, INSTANCE), (schedule_schema, schedule_from_dict, SCHEDULE)],
    ids=["instance", "schedule"],
)
def test_schema_and_reader_agree_on_every_change_of_one_field(schema, reader, document):
    judge, differences = validator(schema()), []
    assert judge.is_valid(document) and reads(reader, document)
    for path in [*paths(document), ("surprise",)]:
        for value in PROBES[path == ("surprise",) :]:
            if (path[-1] in PER_DAY and value == []) or (path == ("days",) and value == 1):
                continue  # against `days`
            probe = changed(document, path, value)
            if (read := reads(reader, probe)) is not None and read != judge.is_valid(probe):
                differences.append((path, value, read))
    assert differences == []


def test_the_probes_reach_every_field_of_the_instance():
    fields = instance_schema()["properties"]
    assert fields.keys() == INSTANCE.keys()
    for table in "wards", "rooms", "blocks", "surgeons", "patients", "resources":
        assert fields[table]["items"]["properties"].keys() == INSTANCE[table][0].keys()


def test_real_files_fit_their_schemas():
    judges = {
        "orsched-instance": validator(instance_schema()),
        "orsched-schedule": validator(schedule_schema()),
    }
    documents = [json.loads(path.read_bytes()) for path in SAMPLES.glob("*.json")]
    documents += [instance_to_dict(orsched.generate(patients=30, rules=True, urgency=True))]
    errors = [e.message for one in documents for e in judges[one["format"]].iter_errors(one)]
    assert errors == []
