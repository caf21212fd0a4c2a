"""Where a surgeon who may be in several rooms at one moment is."""

from collections import defaultdict
from itertools import permutations

from attrs import frozen

from orsched.model.instance import Block, Instance
from orsched.model.schedule import Schedule


@frozen
class AtOnce:
    """Blocks that are open together and each hold a case of the surgeon. No further one is open with all."""

    surgeon: str
    blocks: tuple[Block, ...]  # in the order of their opening

    @property
    def span(self) -> tuple[int, int]:
        return self.blocks[-1].span[0], min(block.span[1] for block in self.blocks)


def at_once(instance: Instance, schedule: Schedule) -> list[AtOnce]:
    """In order of time."""
    own: dict[str, set[Block]] = defaultdict(set)
    for entry in schedule.blocks if instance.rooms_at_once else ():
        names = {name for s in entry.surgeries for name in instance.patient(s.patient).holds}
        for name in names & instance.rooms_at_once.keys():
            own[name].add(instance.blocks[instance.block_index[entry.key]])
    found = [AtOnce(name, group) for name, blocks in own.items() for group in _largest_groups(blocks)]
    return sorted(found, key=lambda one: (one.span, one.surgeon))


def other_rooms(groups: list[AtOnce]) -> dict[Block, dict[str, list[str]]]:
    """By block and surgeon."""
    found: dict[Block, dict[str, list[str]]] = defaultdict(dict)
    for one in groups:
        for block, other in permutations(one.blocks, 2):
            if other.room not in (rooms := found[block].setdefault(one.surgeon, [])):
                rooms.append(other.room)
    return found


def _largest_groups(blocks: set[Block]) -> list[tuple[Block, ...]]:
    spans = {block: block.span for block in sorted(blocks, key=lambda b: (b.span[0], b.room))}
    moments = dict.fromkeys(opens for opens, _ in spans.values())
    groups = [tuple(b for b, (opens, closes) in spans.items() if opens <= now < closes) for now in moments]
    following = [*groups[1:], ()]
    return [one for one, then in zip(groups, following, strict=True) if one[1:] and not set(one) <= set(then)]
