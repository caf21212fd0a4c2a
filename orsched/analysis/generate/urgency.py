"""Gives a generated week urgency classes, days waited and due days that agree with its priorities."""

from bisect import bisect_right
from collections import defaultdict
from random import Random

from attrs import evolve

from orsched.model.instance import Instance

# By class: the share of the list in it or a more urgent one, and the days from listing to the due day.
SHARES_UP_TO, TARGET_DAYS = (0.07, 0.27, 0.6, 1.0), (30, 60, 180, 365)
LONGEST_WAIT = 1.1  # of the target, so that some are already late


def with_urgency(week: Instance, random: Random) -> Instance:
    """A higher priority never has a less urgent class, nor a shorter wait within its class."""
    scores = sorted(patient.priority for patient in week.patients)
    classes = defaultdict(list)
    for patient in sorted(week.patients, key=lambda patient: patient.priority):
        ahead = (len(scores) - bisect_right(scores, patient.priority)) / len(scores)
        classes[bisect_right(SHARES_UP_TO, ahead)].append(patient)
    drawn = {}
    for k, patients in classes.items():
        waits = sorted(int(random.random() * LONGEST_WAIT * TARGET_DAYS[k]) for _ in patients)
        for patient, days in zip(patients, waits, strict=True):
            drawn[patient.id] = evolve(patient, urgency=k + 1, waited=days, due_day=TARGET_DAYS[k] - days)
    return evolve(week, name=f"{week.name}-urgency", patients=tuple(drawn[p.id] for p in week.patients))
