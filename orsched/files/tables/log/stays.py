"""The nights that past cases stayed. A stay that can't be so is set aside, but not its case's minutes."""

import numpy as np

from orsched.files.tables.log.cases import Floats
from orsched.files.tables.phrasing import some

LONGEST_STAY = 365
USUAL_NIGHTS = 30  # no hospital's typical patient stays longer


def sound_stays(
    what: str, nights: Floats, given: Floats, most: Floats | int, rows: list[int]
) -> tuple[Floats, list[str]]:
    """Whole nights, NaN where unusable, and a note of how many are. `given` is NaN for an empty cell."""
    faults = {
        "unreadable": np.isnan(nights) & ~np.isnan(given),
        "negative": nights < 0,
        "absurdly long" if isinstance(most, int) else "longer than the whole stay": np.rint(nights) > most,
    }
    counts = [
        f"{hit.sum():,} {why} (row {some([rows[k] for k in np.flatnonzero(hit)], 3)})"
        for why, hit in faults.items()
        if hit.any()
    ]
    notes = [f"{what} set aside: {', '.join(counts)}."] * bool(counts)
    return np.where(np.any(list(faults.values()), axis=0), np.nan, np.floor(nights + 0.5)), notes
