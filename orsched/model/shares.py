"""Shares and chances, which users write as 0.9 or as 90%."""

import math
from contextlib import suppress

from orsched.model import values
from orsched.model.errors import Fault, InputError


def parse_share(share: object, place: str = "") -> float:
    """A share from 0 to 1, given as such or as a percentage like `"90%"`."""
    number = math.nan
    try:
        if isinstance(share, str):
            text = share.strip()
            number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        elif isinstance(share, int | float) and not isinstance(share, bool):
            number = float(share)
    except (ValueError, OverflowError):
        pass
    if not 0 <= number <= 1:
        cause = f"must be a share from 0% to 100%, such as 90% or 0.9, not {values.shown(share)}"
        raise InputError([Fault(cause, place, kind="bad_value")])
    return round(number, 12)


def parse_risk(chance: object, place: str = "") -> float | None:
    """None if there is no such limit. At 50% it asks for no margin, which is how a default is overruled."""
    if chance is None:
        return None
    with suppress(InputError):
        if 0 < (share := parse_share(chance)) <= 0.5:
            return share
    cause = f"must be a chance above 0% and at most 50%, such as 20% or 0.2, not {values.shown(chance)}"
    raise InputError([Fault(cause, place, kind="bad_value")])
