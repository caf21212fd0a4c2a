"""Compares the values of plans, in which a huge priority must not hide a small one."""

import math

from orsched.model.schedule import tolerance

# The last bits of a sum depend on the order of its terms.
_NOISE_ULPS = 4
# A difference is shortened by at most this share of the tolerance.
_SHORTENING = 1e-5


def difference(one: float, other: float, least_priority: float, terms: float = 0) -> float:
    """`one - other` without the noise of adding floats, or 0 if a solve can't tell them apart.

    `terms` is the size of what was added up, where costs may have cancelled most of it.
    """
    larger, exact = max(abs(one), abs(other)), one - other
    noise, slack = _NOISE_ULPS * math.ulp(max(larger, terms)), tolerance(larger, least_priority)
    if abs(exact) <= max(noise, slack):
        return 0.0
    decimals = (float(f"{exact:.{digits}g}") for digits in range(1, 17))
    return next((short for short in decimals if abs(short - exact) <= max(noise, _SHORTENING * slack)), exact)


def unit_name(has_costs: bool) -> str:
    """What people are told that the objective measures."""
    return "worth" if has_costs else "priority"
