"""Adds to a drawn instance what makes the day matter: costs, a surgeon's rooms, and a first day to book."""

from random import Random

from attrs import evolve

from orsched.model.instance import Instance, Surgeon
from orsched.model.patient import Patient, Pin
from orsched.testing.draws import SURGEONS

FEATURES = ("delay", "late", "blocks", "losses", "rooms", "book_from")
# Beside priorities near 2: some that tip a choice, some that outweigh a patient, and one with no decimals.
COSTS = (0, 0, 0.1, 0.25, 0.5, 1, 1, 2, 3.7, 9, 1 / 3)


def with_time(week: Instance, *, surely: bool) -> Instance:
    """A few of them at a time. Unless `surely`, two weeks in three stay as they are."""
    random = Random(f"{week.patients} {week.blocks}")
    if not surely and random.random() < 2 / 3:
        return week
    features = set(random.sample(FEATURES, random.choice([2, 3, 4, len(FEATURES)])))
    if "blocks" in features:
        week = evolve(week, blocks=tuple(evolve(b, cost=2 * random.choice(COSTS)) for b in week.blocks))
    if "rooms" in features:
        known = {surgeon.id: surgeon for surgeon in week.surgeons}
        surgeons = (known.get(name, Surgeon(id=name)) for name in SURGEONS)
        week = evolve(week, surgeons=tuple(evolve(s, rooms=random.choice([1, 2, 2, 3])) for s in surgeons))
    if "book_from" in features:
        week = evolve(week, book_from=random.choice([1, 1, random.randint(0, week.days)]))
    return evolve(week, patients=tuple(_patient(random, features, p, week) for p in week.patients))


def _patient(random: Random, features: set[str], patient: Patient, week: Instance) -> Patient:
    if "delay" in features:
        patient = evolve(patient, delay_cost=random.choice(COSTS))
    if "late" in features:
        patient = evolve(patient, late_cost=random.choice(COSTS), due_day=random.choice([0, 0, 1, -3, None]))
    if "losses" in features and random.random() < 0.25:
        patient = evolve(patient, mandatory=True, delay_cost=random.choice([2, 5.5, 70]))
    past = [b.day for b in week.blocks if b.day < week.book_from and patient.may_have_day(b.day)]
    if past and not patient.pin and not patient.unavailable and random.random() < 0.2:
        patient = evolve(patient, pin=Pin(day=random.choice(past)))
    return patient
