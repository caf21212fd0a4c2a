"""Gives a waiting list the minutes and nights that a log teaches."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, Unpack

import numpy as np
from attrs import evolve

from orsched.analysis.history import account
from orsched.analysis.history.estimator import BASES, FACTORS, Estimates, Estimator
from orsched.analysis.history.stays import StayModel
from orsched.files.instance_json import instance_from_dict, instance_to_dict
from orsched.files.table_options import File
from orsched.files.tables.log.cases import Log
from orsched.files.tables.log.reading import LogKeywords, read_log
from orsched.files.tables.readers.estimates import BASIS, require_history, with_estimates
from orsched.files.tables.readers.links import icu_ward
from orsched.model import values
from orsched.model.chances import usual_stay
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.patient import DEFAULT_ICU, UNPLANNED_STAY
from orsched.model.validation import MAX_DAYS, validate

PatientFields = dict[str, Any]


class History:
    """A hospital's past cases, as `load_history` returns them. `len` counts those that are learned from."""

    def __init__(self, log: Log) -> None:
        self.log, self._estimator = log, Estimator(log)
        self.knows_stays, self.knows_icu = not np.isnan(log.nights).all(), bool((log.icu_nights > 0).any())

    def __len__(self) -> int:
        return len(self.log)

    def __repr__(self) -> str:
        return f"<History of {len(self):,} cases>"

    def minutes(self, patients: Sequence[Mapping[str, Any]]) -> list[int]:
        return [round(mean) for mean in self._estimates(patients).mean.tolist()]

    def still_in(self, patient: Mapping[str, Any], spent: int = 0, *, icu: bool = False) -> list[float]:
        """By night: the chance of being in hospital, or in intensive care, after `spent` nights there."""
        return (self._icu if icu else self._stays).chances(self._codes(patient), spent)

    @cached_property
    def _stays(self) -> StayModel:
        return StayModel(self.log, self.log.nights)

    @cached_property
    def _icu(self) -> StayModel:
        return StayModel(self.log, self.log.icu_nights)

    def complete(
        self, patients: Sequence[PatientFields], wards: Collection[str], *, stays: bool
    ) -> list[Notice]:
        """Rewrite the records of an instance that is yet to be validated, and say what that rests on."""
        sound = [patient for patient in patients if _is_sound(patient)]
        fresh = [patient for patient in sound if BASIS not in (patient.get("details") or {})]
        found = self._estimates(fresh)
        notes = account.duration_notes(self.log, fresh, found, kept=len(sound) - len(fresh))
        notes += account.doubts(self.log, fresh, knows_bookings=self._estimator.knows_bookings)
        for k, patient in enumerate(fresh):
            basis = account.basis(BASES[found.basis[k]], int(found.cases[k]), patient.get("duration"))
            patient["duration"] = round(float(found.mean[k]))
            patient["duration_sd"] = round(float(found.deviation[k]), 1)
            patient["details"] = {**(patient.get("details") or {}), BASIS: basis}
        if stays and self.knows_stays:
            unstated = [p for p in fresh if p.get("los") is None and p.get("stay_chances") is None]
            notes += self._fill_stays(unstated, wards)
        return notes

    def _estimates(self, patients: Sequence[Mapping[str, Any]]) -> Estimates:
        codes = {f: np.array([self._code(patient, f) for patient in patients], np.intp) for f in FACTORS}
        booked = np.array([patient.get("duration") or np.nan for patient in patients], float)
        return self._estimator.estimate(codes, booked)

    def _code(self, patient: Mapping[str, Any], factor: str) -> int:
        return self.log.names[factor].code(patient.get(factor))

    def _codes(self, patient: Mapping[str, Any]) -> dict[str, int]:
        return {factor: self._code(patient, factor) for factor in FACTORS}

    def _fill_stays(self, patients: Sequence[PatientFields], wards: Collection[str]) -> list[Notice]:
        filled, wardless, intensive, icu = [], 0, [], icu_ward(wards)
        for patient in patients:
            stated = patient.get("icu_nights")
            chances = [1.0] * (stated or 0) + self.still_in(patient, stated or 0)
            if (patient.get("ward") or patient.get("specialty")) not in wards and chances[stated or 0 :]:
                wardless += 1
                if usual := usual_stay(chances[stated or 0 :]):
                    patient["details"][UNPLANNED_STAY] = account.unplanned_stay(usual)
                patient |= {"los": stated} if stated else {}
                continue
            if stated is None and (nights := self._icu_nights(patient, chances)):
                intensive.append(patient)
                if place := patient.get("icu_ward") or icu:
                    patient |= {"icu_nights": nights} | ({} if place == DEFAULT_ICU else {"icu_ward": place})
            patient["los"] = max(usual_stay(chances), patient.get("icu_nights") or 0)
            patient |= {"stay_chances": chances} if chances else {}
            filled.append(math.fsum(chances))
        placed = sum("icu_nights" in patient for patient in intensive)
        return account.stay_notes(filled, wardless) + account.icu_notes(placed, len(intensive) - placed)

    def _icu_nights(self, patient: PatientFields, chances: list[float]) -> int:
        """A plan takes a whole number. With this one, their chances add up to about the nights expected."""
        expected = self._icu.curve(self._codes(patient)).sum() if self.knows_icu else 0.0
        return int(np.abs(np.cumsum([0, *chances]) - expected).argmin())


def _is_sound(patient: PatientFields) -> bool:
    """Any other record is left as it is, for validation to refuse."""
    checks: dict[str, Callable[[object], str | None]] = dict.fromkeys(
        (*FACTORS, "ward", "icu_ward"), values.text
    )
    checks |= {
        "duration": values.whole(1),
        "icu_nights": values.whole(0, MAX_DAYS),
        "details": values.labelled_text,
    }
    deviation = patient.get("duration_sd") or 0
    readable = isinstance(deviation, int | float) and deviation >= 0
    return readable and not any(values.optional(check)(patient.get(name)) for name, check in checks.items())


def load_history(
    log: File, *, on_note: Callable[[str], object] | None = None, **options: Unpack[LogKeywords]
) -> History:
    """Read a table of past cases. `on_note` gets each line of the account of what was used and set aside."""
    history = History(read_log(log, **options))
    if on_note:
        for line in account.reading(history.log):
            on_note(line)
    return history


def with_history(instance: Instance, history: History) -> Instance:
    """The instance with a mean and a deviation from the history for each patient who has none from one yet.

    Solve, check, explain and simulate the result. If no patient has a stay, each gets `stay_chances`.
    """
    validate(instance)
    require_history(history)
    document = instance_to_dict(instance)
    notes = with_estimates(document, history, from_table=False)
    patients = instance_from_dict(document).patients
    return evolve(instance, patients=patients, notes=tuple(dict.fromkeys((*instance.notes, *notes))))
