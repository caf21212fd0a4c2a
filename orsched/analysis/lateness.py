"""How many of a plan's lists are expected to overrun."""

from orsched.model.instance import Instance
from orsched.model.overrun import overrun_chance
from orsched.model.schedule import Schedule


def late_lists(instance: Instance, schedule: Schedule) -> float:
    return sum(
        overrun_chance(
            instance,
            instance.blocks[instance.block_index[entry.key]],
            [instance.patient(surgery.patient) for surgery in entry.surgeries],
        )
        for entry in schedule.blocks
    )
