"""Small instances for tests. Day 0 is a Monday."""

import datetime

from orsched import Block, Instance, Patient, Room, Schedule, Settings, Turnover
from orsched.model.objective import Objective
from orsched.model.schedule import lay_out

MONDAY = datetime.date(2027, 1, 4)


def patient(id, **fields):
    return Patient(id=id, **{"specialty": "general", "priority": 1.0, "duration": 60, **fields})


def block(room="A", day=0, start="08:00", minutes=240, **fields):
    return Block(room=room, day=day, start=start, minutes=minutes, **fields)


def instance(patients, blocks=None, **fields):
    """Rooms follow from the blocks unless given."""
    blocks = (block(),) if blocks is None else tuple(blocks)
    defaults = {
        "name": "test",
        "start_date": MONDAY,
        "rooms": tuple(Room(id=room) for room in dict.fromkeys(b.room for b in blocks)),
        "turnover": Turnover(same_surgeon=10, other_surgeon=20),
    }
    fields = {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
    return Instance(patients=tuple(patients), blocks=blocks, **{**defaults, **fields})


def schedule(week, lists, **settings):
    """A schedule with the given patient ids, one list for each block, whether or not it is legal."""
    filled = [(b, [week.patient(id) for id in ids]) for b, ids in zip(week.blocks, lists, strict=True) if ids]
    blocks = tuple(lay_out(week, b, patients) for b, patients in filled)
    return Schedule(
        status="feasible",
        objective=Objective(week).value(blocks),
        bound=sum(p.priority for p in week.patients),
        settings=Settings(**settings),
        blocks=blocks,
    )


class Given:
    """A rule plugin with these limits."""

    def __init__(self, limits):
        self._limits = limits

    def limits(self, instance):
        return self._limits
