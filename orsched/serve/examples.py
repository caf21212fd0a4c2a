"""A request that works for each call, about a week so small that it can be read at a glance."""

from typing import Any

from orsched.serve.operations import Operation

_BLOCK = {"room": "OR1", "day": 4, "start": "08:00"}
_PARTS = {
    "instance": {
        "format": "orsched-instance",
        "version": 1,
        "start_date": "2027-01-04",
        "wards": [{"id": "hips", "beds": 4, "weekend_beds": 1}],
        "rooms": [{"id": "OR1"}],
        "blocks": [_BLOCK | {"minutes": 240}],
        "patients": [
            {"id": "P1", "specialty": "hips", "priority": 3, "duration": 90, "surgeon": "S1", "los": 2}
            | {"urgency": 2},
            {"id": "P2", "specialty": "hips", "priority": 1, "duration": 60, "surgeon": "S1", "los": 3},
        ],
        "turnover": {"same_surgeon": 15, "other_surgeon": 30},
    },
    "schedule": {
        "format": "orsched-schedule",
        "version": 1,
        "status": "feasible",
        "objective": 3,
        "blocks": [_BLOCK | {"surgeries": [{"patient": "P1", "offset": 0}]}],
    },
    "patient": "P2",
}
_OPTIONS = {"policy": "block", "time_limit": 10, "scenarios": 200, "format": "csv"}
_OPTIONS |= {"weeks": 2, "arrivals": 1, "seeds": 1}


def example_of(operation: Operation) -> dict[str, Any]:
    options = {name: value for name, value in _OPTIONS.items() if name in operation.options}
    return {name: _PARTS[name] for name in operation.parts} | {"options": options}
