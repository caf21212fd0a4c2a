"""The frozen version-1 files, and ways to spoil them. Never edit the files: they must always open."""

import copy
import json
import math
from functools import reduce
from operator import getitem

import pytest

from orsched import InputError
from places import SAMPLES

INSTANCE_FILE = SAMPLES / "instance-v1.json"
SCHEDULE_FILE = INSTANCE_FILE.with_name("schedule-v1.json")
RULES_FILE = INSTANCE_FILE.with_name("instance-rules-v1.json")
MISSING = object()
ODD_VALUES = [
    MISSING,
    None,
    True,
    -1,
    0,
    1.5,
    10**400,
    math.nan,
    "",
    "x",
    "\ud800",
    [],
    [None],
    [[1]],
    {"a": 1},
]


def document(file, edits=()):
    """The file's content with each dotted path, such as `patients.0.id`, set to a value or MISSING."""
    content = json.loads(file.read_text(encoding="utf-8"))
    for path, value in dict(edits).items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        holder = reduce(getitem, steps, content)
        if value is MISSING:
            del holder[last]
        else:
            holder[last] = copy.deepcopy(value)
    return content


def paths(content, prefix=""):
    """The dotted path of every value."""
    if isinstance(content, dict | list):
        for key, value in content.items() if isinstance(content, dict) else enumerate(content):
            yield f"{prefix}{key}"
            yield from paths(value, f"{prefix}{key}.")


def faults(load, source):
    with pytest.raises(InputError) as caught:
        load(source)
    return [str(fault) for fault in caught.value.faults]
