"""Gives a generated hospital day costs, an optional list each Saturday, and a surgeon who runs two rooms."""

from collections import Counter

from attrs import evolve

from orsched.model.day_costs import with_day_costs
from orsched.model.instance import Block, Instance, Surgeon
from orsched.model.opening_costs import with_opening_costs

SATURDAY, EXTRA_START, EXTRA_MINUTES = 5, "08:00", 240


def with_costs(week: Instance) -> Instance:
    """The costs are those that a list of classes gets. The surgeon is the one with the most patients."""
    room = max(week.rooms, key=lambda room: len(room.specialties or ()))
    extra = [
        Block(room=room.id, day=day, start=EXTRA_START, minutes=EXTRA_MINUTES)
        for day in range(SATURDAY, week.days, 7)
    ]
    busiest = Counter(patient.surgeon for patient in week.patients if patient.surgeon).most_common(1)
    week = evolve(
        week,
        name=f"{week.name}-costs",
        blocks=(*week.blocks, *extra),
        surgeons=tuple(Surgeon(id=name, rooms=2) for name, _ in busiest),
        patients=tuple(with_day_costs(patient, week.days) for patient in week.patients),
    )
    return with_opening_costs(week, extra)
