"""A rule for orsched: no surgeon operates more than so many minutes in a week."""

from collections import defaultdict
from collections.abc import Iterator

from orsched.plugin_api import Instance, Offer, Rule, Stock, hookimpl


class WeeklyCap:
    def __init__(self, minutes: int = 600) -> None:
        self.minutes = minutes

    def limits(self, instance: Instance) -> Iterator[Stock]:
        cases: dict[str, dict[str, int]] = defaultdict(dict)
        for patient in instance.patients:
            for surgeon in instance.surgeons_of(patient):
                cases[surgeon][patient.id] = patient.duration
        for surgeon, minutes in cases.items():
            yield Stock(f"weekly minutes of {surgeon}", self.minutes, minutes, period=7)


@hookimpl
def orsched_rule() -> list[Offer[Rule]]:
    return [Offer("weekly-cap", WeeklyCap, "at most 10 hours of surgery a week for each surgeon")]
