"""Who joins the waiting list, and how fast."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from orsched.analysis.forecast.amounts import Amounts, by_name, number, refusal
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.patient import Patient
from orsched.model.wording import counted, some_of

# Recent patients are those of the last weeks on the list: of more, if that gives too few to draw from.
RECENT_WEEKS, ENOUGH = (4, 8, 13, 26, 52), 20
MOST_A_WEEK = 5_000
_GIVE_RATE = "give the new patients a week with --arrivals"


@frozen
class Arrivals:
    rates: Mapping[str, float]  # a week, by specialty
    likes: Mapping[str, Sequence[Patient]]  # by specialty, each as on the day of their listing
    estimated: tuple[str, ...] = ()  # the specialties whose rate nobody gave
    notes: tuple[str, ...] = ()

    def drawn(self, seed: int, week: int) -> list[tuple[Patient, int]]:
        """Each of those who are listed during the week, by their like, with their days until its end."""
        random, found = np.random.default_rng([seed, week]), list[tuple[Patient, int]]()
        for name, rate in self.rates.items():
            count, likes = random.poisson(rate), self.likes[name]
            draws = random.integers([0, 1], [len(likes), 8], (count, 2)).tolist()
            found += ((likes[k], days) for k, days in draws)
        return found


def arrivals_of(instance: Instance, given: Amounts) -> Arrivals:
    specialties = sorted({patient.specialty for patient in instance.patients})
    pairs = by_name("arrivals", given, specialties)
    stated = {name: number("arrivals", text, MOST_A_WEEK) for name, text in pairs}
    total = stated.pop("", None)
    recent, weeks = _recent(instance.patients)
    likes, estimated = _likes(instance.patients, recent), [n for n in specialties if n not in stated]
    counts, notes = Counter(p.specialty for p in recent or instance.patients), []
    if total is not None:
        if (rest := total - sum(stated.values())) < 0 or (rest and not estimated):
            raise refusal("arrivals", f"the specialties' rates add up to {total - rest:g}, not to {total:g}")
        shares = {name: counts[name] if any(map(counts.get, estimated)) else 1 for name in estimated}
        stated |= {name: rest * share / sum(shares.values()) for name, share in shares.items()}
        estimated = []
    if estimated and not weeks:
        lacking = (
            "covers less than a week of listing dates or waits" if recent else "has no listing dates or waits"
        )
        cause = f"the waiting list {lacking}, so its arrivals can't be estimated; {_GIVE_RATE}"
        raise InputError([Fault(cause, kind="cannot_forecast", option="arrivals")])
    rates = {name: counts[name] / weeks if name in estimated else stated[name] for name in specialties}
    whom = f"the {counted(len(recent), 'patient')} of the list's latest {counted(weeks, 'week')}"
    if estimated:
        but = f", but as given for {some_of(sorted(stated))}" if stated else ""
        notes.append(
            f"{sum(rates.values()):,.1f} patients arrive a week, as estimated from the listing dates or"
            f" waits of {whom}{but}. Those who were treated already are missing from this estimate, so it is"
            f" too low, above all for urgent patients. If you know better, {_GIVE_RATE}."
        )
    else:
        notes.append(f"{sum(rates.values()):,.1f} patients arrive a week, as given.")
    notes.append(f"Arrivals are drawn at random from {whom if weeks else 'the whole list'}.")
    if unknown := sum(patient.waited is None for patient in instance.patients):
        notes.append(f"The waits of {counted(unknown, 'patient')} are unknown, and count from the first day.")
    return Arrivals(rates, likes, tuple(estimated), tuple(notes))


def _recent(patients: Sequence[Patient]) -> tuple[list[Patient], int]:
    """With the weeks that they span. These count from the latest listing, as a list is exported ahead."""
    waits = [(patient, patient.waited) for patient in patients if patient.waited is not None]
    latest, earliest = (pick((days for _, days in waits), default=0) for pick in (min, max))
    # The earliest listing may end a week that is all but covered.
    covered, recent, weeks = (earliest - latest + 2) // 7, list[Patient](), 0
    for weeks in (min(covered, most) for most in RECENT_WEEKS):
        recent = [patient for patient, days in waits if not weeks or days - latest < 7 * weeks]
        if len(recent) >= ENOUGH:
            break
    return recent, weeks


def on_any_day(patient: Patient) -> Patient:
    return evolve(patient, pin=None, earliest_day=None, latest_day=None, unavailable=())


def _likes(patients: Sequence[Patient], recent: Sequence[Patient]) -> dict[str, list[Patient]]:
    """A specialty with no recent patient has its older ones."""
    longest: dict[int | None, int] = defaultdict(int)
    for patient in patients:
        longest[patient.urgency] = max(longest[patient.urgency], patient.due_day or 0)

    def newly_listed(p: Patient) -> Patient:
        """With as long until their due date as they once had, and nothing that was theirs alone."""
        days = longest[p.urgency] if p.waited is None else max(0, p.waited + (p.due_day or 0))
        due = None if p.due_day is None else days
        return evolve(on_any_day(p), mandatory=False, waited=0, due_day=due, person=None)

    found, covered = defaultdict(list), {patient.specialty for patient in recent}
    for patient in (*recent, *(p for p in patients if p.specialty not in covered)):
        found[patient.specialty].append(newly_listed(patient))
    return dict(found)
