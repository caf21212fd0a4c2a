"""One state of the planner's work, which is what undo goes back to. It holds only what the files don't."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import cattrs
from attrs import Factory, evolve, frozen

from orsched.model.instance import BlockKey
from orsched.model.patient import Patient, Pin
from orsched.model.schedule import Past, Slot, Status

Lists = tuple[tuple[BlockKey, tuple[str, ...]], ...]
converter = cattrs.Converter(omit_if_default=True)


@frozen(kw_only=True)
class WeekAmendments:
    """To the week as it was read."""

    added: tuple[Patient, ...] = ()
    cancelled: tuple[str, ...] = ()
    closed: tuple[BlockKey, ...] = ()
    pins: dict[str, Pin | None] = Factory(dict)  # None lifts a pin of the files
    musts: dict[str, bool] = Factory(dict)


@frozen(kw_only=True)
class Proof:
    """What a search said of these very lists. Any edit ends it."""

    status: Status
    bound: float | None
    gap: float | None
    warnings: tuple[tuple[str, str], ...]  # each with its kind
    spare_beds: dict[str, tuple[float, ...]] = Factory(dict)


@frozen(kw_only=True)
class DraftPlan:
    label: str = ""  # what led to it, for the planner
    # Cancelled patients and closed sessions stay in them, unseen, until the next search: so both can be
    # put back, and the search knows who was displaced.
    lists: Lists = ()
    amendments: WeekAmendments = Factory(WeekAmendments)
    kept_off: tuple[str, ...] = ()  # whom no search may book
    options: dict[str, Any] = Factory(dict)  # of `solve`
    proof: Proof | None = None
    baseline: dict[str, Slot] | None = None  # the bookings that changes are counted from
    reasons: dict[str, tuple[str, str]] = Factory(dict)  # of changes, each with its kind
    remarks: dict[str, str] = Factory(dict)  # the planner's own reasons
    past: Past | None = None  # what was on the lists of the closed days when they closed

    @cached_property
    def text(self) -> str:
        """Kept, as every edit saves all the drafts before it again."""
        return json.dumps(converter.unstructure(self))

    def edited(self, label: str, **fields: Any) -> "DraftPlan":
        return evolve(self, label=label, proof=None, **fields)

    def amended(self, label: str, **fields: Any) -> "DraftPlan":
        return self.edited(label, amendments=evolve(self.amendments, **fields))

    def later(self, days: int) -> "DraftPlan":
        """The same dates, for a week that starts that many days later. What is past is left out."""

        def key(old: BlockKey) -> BlockKey:
            return old[0], old[1] - days, old[2]

        old = self.amendments
        pins = {name: pin and evolve(pin, day=pin.day - days) for name, pin in old.pins.items()}
        slots = {name: evolve(slot, day=slot.day - days) for name, slot in (self.baseline or {}).items()}
        lists = tuple((key(block), names) for block, names in self.lists if block[1] >= days)
        done = {
            name
            for block, names in self.lists
            if block[1] < days and block not in old.closed
            for name in names
        }
        amendments = evolve(
            old,
            added=tuple(patient for patient in old.added if patient.id not in done),
            closed=tuple(map(key, old.closed)),
            pins={name: pin for name, pin in pins.items() if not pin or pin.day >= 0},
        )
        if days and not lists:
            return DraftPlan(amendments=amendments, options=self.options)
        baseline = self.baseline and {name: slot for name, slot in slots.items() if slot.day >= 0}
        return evolve(self, lists=lists, amendments=amendments, baseline=baseline, past=None)


def without(items: Iterable[Any], item: object) -> tuple[Any, ...]:
    return tuple(one for one in items if one != item)
