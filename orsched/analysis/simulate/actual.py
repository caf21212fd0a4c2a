"""Finds a plan's patients in a log of what really happened."""

import math
from collections.abc import Sequence

import numpy as np

from orsched.analysis.simulate.draws import Real
from orsched.files.table_options import File
from orsched.files.tables.log.cases import NOBODY
from orsched.files.tables.log.reading import LogKeywords, read_log
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.wording import some_of


def real_cases(
    instance: Instance, operated: Sequence[tuple[Patient, int]], file: File, options: LogKeywords
) -> tuple[dict[str, Real], list[Notice]]:
    """By patient id, and the doubts. Of several rows for one, the nearest in date counts, or the last."""
    log = read_log(file, to_learn=False, **options)
    ids, real, elsewhen = log.names["id"], {}, []
    for patient, day in operated:
        code = next((c for c in map(ids.code, (patient.id, patient.person)) if c != NOBODY), NOBODY)
        if code == NOBODY or not (rows := np.flatnonzero(ids.codes == code)[::-1]).size:
            continue
        apart = np.nan_to_num(np.abs(log.days[rows] - instance.date(day).toordinal()), nan=math.inf)
        row = rows[apart.argmin()]
        nights = None if np.isnan(log.nights[row]) else int(log.nights[row])
        real[patient.id] = Real(float(log.minutes[row]), nights)
        elsewhen += [patient.id] * bool(0 < apart.min() < math.inf)
    if operated and not real:
        cause = f"has none of the plan's patients under {log.columns['id']!r}"
        fix = 'name the column of their ids with --log-column id="HEADER"'
        raise InputError([Fault(f"{cause}; {fix}", file=str(file), kind="unknown_patient")])
    doubts = {
        "Not in the log, or with no usable time there, so replayed as planned": [
            patient.id for patient, _ in operated if patient.id not in real
        ],
        "Logged on another day, but replayed where they were planned": elsewhen,
    }
    return real, [
        Notice(f"{text}: {some_of(names)}.", "log_mismatch") for text, names in doubts.items() if names
    ]
