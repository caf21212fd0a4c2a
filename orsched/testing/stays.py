"""Makes the stays of a drawn instance uncertain."""

from random import Random

from attrs import evolve

from orsched.model.instance import Instance, Ward
from orsched.model.patient import Patient

CHANCES = (1, 1, 0.9, 0.67, 0.5, 0.5, 0.34, 0.33, 0.25, 0.07)


def with_chances(week: Instance, *, surely: bool) -> Instance:
    """Most patients get `stay_chances`, and some wards `staying`. Unless `surely`, only one week in four."""
    random = Random(f"{week.wards} {week.patients}")
    if not week.wards or (not surely and random.random() < 3 / 4):
        return week

    def chances(least: int) -> tuple[float, ...]:
        nights = max(least, random.choice([1, 2, 2, 3, 11]))
        return tuple(sorted(random.choices(CHANCES, k=nights), reverse=True))

    def uncertain(patient: Patient) -> Patient:
        own = chances(patient.icu_nights) + (0,) * (random.random() < 0.1)
        return evolve(
            patient, stay_chances=random.choice([own, own, own, own, None, own[: patient.icu_nights]])
        )

    def filled(ward: Ward) -> Ward:
        count = random.choice([0, 0, 1, 2])
        staying = tuple((0,) * (random.random() < 0.2) + chances(1) for _ in range(count))
        return evolve(ward, staying=staying, counted_on=random.choice([None, None, week.date(-2)]))

    # With 50%, which asks for nothing, the best plan is still that of rule 21 alone.
    week = evolve(week, defaults=evolve(week.defaults, max_overflow=random.choice([None, "50%"])))
    return evolve(week, patients=tuple(map(uncertain, week.patients)), wards=tuple(map(filled, week.wards)))
