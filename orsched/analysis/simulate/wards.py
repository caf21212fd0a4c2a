"""How the wards fill when stays vary."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
from attrs import evolve

from orsched.analysis.simulate.draws import Draws, Samples
from orsched.model.beds import WardDay
from orsched.model.patient import Patient


def occupancy(
    draws: Draws, operated: Iterable[tuple[Patient, int]], beds: list[WardDay]
) -> Iterator[tuple[WardDay, Samples]]:
    """Each ward and day with the number of patients in it, beyond `occupied`."""
    wards, guests = {bed.ward for bed in beds}, defaultdict(list)
    for patient, day in operated:
        # A day case may really have stayed, which counts if their ward is one of the plan's.
        if patient.stays or (draws.real and patient.ward_id in wards):
            # Whoever was to go home from intensive care may have no ward to move on to.
            guest = patient if patient.ward_id in wards else evolve(patient, ward=patient.icu_ward_id)
            for ward in {guest.ward_id, *(stay.ward for stay in guest.stays)}:
                guests[ward].append((guest, day))
    for own, (ward, ward_beds) in zip(
        draws.instance.wards, groupby(beds, key=lambda bed: bed.ward), strict=True
    ):
        arrivals = np.zeros((draws.instance.days + 1, draws.scenarios), np.int16)  # less departures
        for patient, day in guests[ward]:
            nights = np.minimum(draws.nights(patient), draws.instance.days)
            for los in range(int(nights.min()), int(nights.max()) + 1):
                for stay in (stay for stay in patient.stays_if(los) if stay.ward == ward):
                    comes, goes = day + stay.first, day + stay.first + stay.nights
                    arrivals[min(max(0, comes), draws.instance.days)] += nights == los
                    arrivals[min(goes, draws.instance.days)] -= nights == los
        present, staying = np.zeros(draws.scenarios), draws.still_in(own)
        for bed in ward_beds:
            present = present + arrivals[bed.day]
            yield bed, present + staying[bed.day]
