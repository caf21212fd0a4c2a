"""A policy for orsched: each block belongs to one surgeon."""

from collections import defaultdict

from orsched.plugin_api import Instance, Offer, Policy, hookimpl


class OneSurgeon:
    def pools(self, instance: Instance) -> list[list[set[str]]]:
        lists = defaultdict(set)
        for patient in instance.patients:
            lists[patient.surgeon].add(patient.id)
        # Whoever has the block also takes the patients who name no surgeon.
        anyones = lists.pop(None, set())
        pools = [own | anyones for own in lists.values()] or [anyones]
        return [pools for _ in instance.blocks]


@hookimpl
def orsched_policy() -> list[Offer[Policy]]:
    return [Offer("one-surgeon", OneSurgeon, "each block belongs to one surgeon")]
