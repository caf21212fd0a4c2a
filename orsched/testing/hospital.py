"""Adds the fields of a hospital's own rules to a drawn instance."""

from random import Random
from typing import Any

from attrs import evolve
from hypothesis import strategies as st

from orsched.model.aims import Scoring
from orsched.model.handover import Handover, Operated
from orsched.model.instance import Block, Defaults, Instance, Resource, Ward
from orsched.model.notice import Notice
from orsched.model.patient import Patient, Pin
from orsched.model.reading import SetAside
from orsched.testing.draws import SURGEONS, per_day

RULES = ("stays", "needs", "owners", "caps", "days", "persons", "order", "change-over", "urgency", "margin")


@st.composite
def with_hospital_rules(draw: st.DrawFn, week: Instance, *, surely: bool) -> Instance:
    """A few rules at a time, each on many patients, so that they bind and the week still has cases.

    Half of the weeks stay as they are, unless `surely`. Only then do urgent classes go first, since with
    those the best plan need not have the highest sum.
    """
    # Hypothesis likes to repeat a number, so the week itself goes into the seed.
    random = Random(f"{draw(st.integers())} {week.patients} {week.blocks}")
    if not surely and random.random() < 0.5:
        return week
    rules = set(random.sample(RULES, random.choice([1, 2, 3, 5, len(RULES)])))
    wards, resources, defaults = week.wards, week.resources, week.defaults
    if "stays" in rules and wards:
        wards += (
            Ward(id="ICU", beds=draw(per_day([1, 2, 0], week.days)), weekend_beds=random.choice([None, 0])),
        )
    if "needs" in rules:
        resources = (
            Resource(id="robot", count=random.choice([1, 1, 2, 0])),
            Resource(id="set", per="day", count=draw(per_day([1, 2, 0], week.days))),
        )
    if "urgency" in rules:
        defaults = Defaults(
            policy=random.choice([None, "open"]),
            extra_weekend_beds=random.choice([None, "50%", 1]),
            min_utilization=random.choice([None, "10%", 0.2]),
            urgent_first=random.choice([1, 2, 3, None] if surely else [0, None]),
        )
    if "margin" in rules:
        defaults = evolve(defaults, max_overrun=random.choice([0.2, 0.05, 0.35, 0.5]))
    return evolve(
        week,
        wards=wards,
        resources=resources,
        defaults=defaults,
        notes=random.choice([(), (Notice("Sessions are taken to last 8 hours.", "assumption"),)]),
        set_aside=random.choice([(), (SetAside("patients", "gone", "cancelled", "status"),)]),
        blocks=tuple(_block(random, rules, block) for block in week.blocks),
        patients=tuple(_patient(random, rules, patient, week) for patient in week.patients),
        turnover=evolve(
            week.turnover, between_blocks=random.choice([15, 30, 61, 900]) * ("change-over" in rules)
        ),
        after=random.choice([None, Handover(operated=(Operated(patient="gone", date=week.date(-3)),))]),
        scoring=Scoring(aim="in-turn", due_window=14) if "stays" in rules else None,
    )


def _block(random: Random, rules: set[str], block: Block) -> Block:
    if "owners" in rules and random.random() < 0.6:
        block = evolve(block, surgeons=tuple(random.sample(SURGEONS, random.choice([1, 2, 2]))))
    return evolve(block, max_cases=random.choice([2, 1, 2, 3, None, 0])) if "caps" in rules else block


def _patient(random: Random, rules: set[str], patient: Patient, week: Instance) -> Patient:
    fields: dict[str, Any] = {}
    if "stays" in rules and week.wards:
        fields["nights_before"] = random.choice([0, 1, 2])
        fields["icu_nights"] = min(patient.los, random.choice([0, 1, 1, 2]))
        fields["icu_ward"] = random.choice([None, None, None, week.wards[0].id])
    if "needs" in rules:
        fields["needs"] = tuple(random.sample(["robot", "set", *SURGEONS[:2]], random.choice([0, 1, 1, 2])))
    if "days" in rules:
        fields |= _days(random, patient, week)
    if "margin" in rules:
        fields["duration_sd"] = random.choice([None, None, 0, 12.5, 40])
    if "persons" in rules:
        fields["person"] = random.choice(["x", "y", None])
    if "order" in rules:
        fields["order"] = random.choice(["early", "late", None])
    if "urgency" in rules:
        fields["urgency"] = random.choice([1, 1, 2, 3, None])
        fields["waited"], fields["due_day"] = random.choice([(None, None), (30, 2), (200, -5)])
        fields["details"] = random.choice([{}, {"side": "left"}])
    return evolve(patient, **fields)


def _days(random: Random, patient: Patient, week: Instance) -> dict[str, Any]:
    blocks = [b for b in week.blocks if patient.may_have_day(b.day) and patient.room in (None, b.room)]
    if blocks and random.random() < 0.2:
        block = random.choice(blocks)
        room, start = (random.choice([None, own]) for own in (block.room, block.start))
        return {"pin": Pin(day=block.day, room=room, start=start)}
    return {"unavailable": tuple(day for day in range(week.days + 1) if random.random() < 0.3)}
