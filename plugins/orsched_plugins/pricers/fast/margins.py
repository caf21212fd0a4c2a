"""Turns the margin against overrunning, which is the root of a sum, into minutes that add up.

Between two margins the root lies above its chord. So a list whose margin is in that range fits a knapsack
in which each case also takes a share of its variance, and a few ranges cover all lists.
"""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import inner
from orsched_plugins.pricers.fast.extras import Extras
from orsched_plugins.pricers.fast.timing import Timing

# Each range ends this many times as high as it starts. Its chord then misses under 4% of the margin.
RANGE_RATIO = 1.7
NARROW_MARGIN = 10.0  # minutes; one range serves all below


class Chord(NamedTuple):
    """Up to `most_variance` and down to the next range, a margin is at least `base + slope * variance`."""

    base: float
    slope: float
    most_variance: float
    low: float  # the margin at which the next range ends; 0 after the last


@inner
def widest_margin(timing: Timing, extras: Extras, listed: Ints, room: int) -> float:
    """That a list of several of these patients could have; 0 if none is asked."""
    ratio = 0.0
    for p in listed:
        if len(extras.variance):
            ratio = max(ratio, extras.variance[p] / (timing.duration[p] + timing.setup[p]))
    return min(np.sqrt(ratio * room), float(room)) + 1e-3 if ratio else 0.0


@inner
def chord_below(high: float) -> Chord:
    if not high:
        return Chord(0.0, 0.0, np.inf, 0.0)
    low = high / RANGE_RATIO if high > NARROW_MARGIN else 0.0
    return Chord(low * high / (low + high), 1 / (low + high), high * high * (1 + 1e-9), low)


@inner
def most_within(extras: Extras, listed: Ints, profit: Floats, chord: Chord) -> float:
    """A quick bound on lists with so little variance. It spares the search most of the narrow ranges."""
    ratio = steady = 0.0
    for p in listed:
        if extras.variance[p] > 0:
            ratio = max(ratio, profit[p] / extras.variance[p])
        else:
            steady += max(profit[p], 0.0)
    return ratio * chord.most_variance + steady
