"""How much of each resource a plan uses on each day."""

from bisect import bisect_right
from collections import Counter

from attrs import frozen

from orsched.model.instance import Block, Instance, Resource, on_day
from orsched.model.schedule import Schedule


@frozen
class ResourceUse:
    id: str
    unit: str  # what the numbers count
    used: list[int]  # by day
    count: list[int]


def resource_use(instance: Instance, schedule: Schedule) -> list[ResourceUse]:
    needed: dict[str, list[Block]] = {resource.id: [] for resource in instance.resources}  # once for a case
    for entry in schedule.blocks:
        for need in (need for case in entry.surgeries for need in instance.patient(case.patient).needs):
            if need in needed:
                needed[need].append(instance.blocks[instance.block_index[entry.key]])
    return [_use(resource, needed[resource.id], range(instance.days)) for resource in instance.resources]


def _use(resource: Resource, blocks: list[Block], days: range) -> ResourceUse:
    if resource.per == "day":
        unit, used = "cases a day", Counter(block.day for block in blocks)
    else:
        unit, used = "blocks at once", _most_at_once(set(blocks))
    return ResourceUse(resource.id, unit, [used[d] for d in days], [on_day(resource.count, d) for d in days])


def _most_at_once(blocks: set[Block]) -> Counter[int]:
    """By day: the most that are open as one of that day's opens, those of the night before included."""
    opens, closes = (sorted(block.span[end] for block in blocks) for end in (0, 1))
    most = Counter[int]()
    for block in blocks:
        now, _ = block.span
        most[block.day] = max(most[block.day], bisect_right(opens, now) - bisect_right(closes, now))
    return most
