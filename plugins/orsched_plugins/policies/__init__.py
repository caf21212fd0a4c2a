"""The paper's three policies, which differ only in which blocks specialties may share."""

from collections import defaultdict
from collections.abc import Callable

from attrs import frozen

from orsched.plugin_api import Block, Instance, Offer, Policy, hookimpl


@frozen
class SpecialtyPolicy:
    is_shared: Callable[[Block], bool]

    def pools(self, instance: Instance) -> list[list[set[str]]]:
        by_specialty = defaultdict(set)
        for patient in instance.patients:
            by_specialty[patient.specialty].add(patient.id)
        dedicated, shared = list(by_specialty.values()), [{patient.id for patient in instance.patients}]
        return [shared if self.is_shared(block) else dedicated for block in instance.blocks]


@hookimpl
def orsched_policy() -> list[Offer[Policy]]:
    return [
        Offer("block", lambda: SpecialtyPolicy(lambda _: False), "one specialty in a block"),
        Offer("open", lambda: SpecialtyPolicy(lambda _: True), "any mix of specialties"),
        Offer("modified", lambda: SpecialtyPolicy(lambda b: b.shared), "any mix in shared blocks only"),
    ]
