"""Gives every block to one specialty, as a hospital's standing master schedule does."""

from collections import Counter

from attrs import evolve

from orsched.model.instance import Instance


def with_master_schedule(week: Instance) -> Instance:
    """In order of time, each block goes to the specialty that is furthest behind its share of the minutes."""
    needed: Counter[str] = Counter()
    for patient in week.patients:
        needed[patient.specialty] += patient.duration
    given, blocks = dict.fromkeys(sorted(needed), 0), {}
    for block in sorted(week.blocks, key=lambda block: block.span):
        if takers := [name for name in given if week.takes(block, name)]:
            owner = min(takers, key=lambda name: (given[name] / needed[name], -needed[name]))
            given[owner] += block.minutes
            blocks[block] = evolve(block, specialties=(owner,))
    return evolve(week, blocks=tuple(blocks.get(block, block) for block in week.blocks))
