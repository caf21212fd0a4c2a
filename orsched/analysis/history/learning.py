"""Gives a waiting list the minutes and nights that a log teaches."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Unpack

import numpy as np
from attrs import evolve

from orsched.analysis.history import account
from orsched.analysis.history.estimator import BASES, FACTORS, Estimates, Estimator
from orsched.files.instance_json import instance_from_dict, instance_to_dict
from orsched.files.table_options import File
from orsched.files.tables.log.cases import Log
from orsched.files.tables.log.reading import LogKeywords, read_log
from orsched.files.tables.readers.estimates import BASIS, require_history, with_estimates
from orsched.model import values
from orsched.model.instance import UNPLANNED_STAY, Instance
from orsched.model.notice import Notice
from orsched.model.validation import validate

PatientFields = dict[str, Any]


class History:
    """A hospital's past cases, as `load_history` returns them. `len` counts those that are learned from."""

    def __init__(self, log: Log) -> None:
        self.log, self._estimator = log, Estimator(log)
        self.knows_stays = self._estimator.knows_stays

    def __len__(self) -> int:
        return len(self.log)

    def __repr__(self) -> str:
        return f"<History of {len(self):,} cases>"

    def minutes(self, patients: Sequence[Mapping[str, Any]]) -> list[int]:
        return [round(mean) for mean in self._estimates(patients).mean.tolist()]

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
            notes += self._fill_stays([patient for patient in fresh if patient.get("los") is None], wards)
        return notes

    def _estimates(self, patients: Sequence[Mapping[str, Any]]) -> Estimates:
        codes = {f: np.array([self._code(patient, f) for patient in patients], np.intp) for f in FACTORS}
        booked = np.array([patient.get("duration") or np.nan for patient in patients], float)
        return self._estimator.estimate(codes, booked)

    def _code(self, patient: Mapping[str, Any], factor: str) -> int:
        return self.log.names[factor].code(patient.get(factor))

    def _fill_stays(self, patients: Sequence[PatientFields], wards: Collection[str]) -> list[Notice]:
        filled, wardless = [], 0
        for patient in patients:
            nights = self._estimator.nights({factor: self._code(patient, factor) for factor in FACTORS})
            if nights and (patient.get("ward") or patient.get("specialty")) not in wards:
                wardless += 1
                patient["details"][UNPLANNED_STAY] = account.unplanned_stay(nights)
            else:
                patient["los"] = max(nights, patient.get("icu_nights") or 0)
                filled.append(patient["los"])
        return account.stay_notes(filled, wardless)


def _is_sound(patient: PatientFields) -> bool:
    """Any other record is left as it is, for validation to refuse."""
    checks: dict[str, Callable[[object], str | None]] = dict.fromkeys((*FACTORS, "ward"), values.text)
    checks |= {"duration": values.whole(1), "icu_nights": values.whole(), "details": values.labelled_text}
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

    Solve, check, explain and simulate the result. Stays are filled in if no patient has any.
    """
    validate(instance)
    require_history(history)
    document = instance_to_dict(instance)
    notes = with_estimates(document, history, from_table=False)
    patients = instance_from_dict(document).patients
    return evolve(instance, patients=patients, notes=tuple(dict.fromkeys((*instance.notes, *notes))))
