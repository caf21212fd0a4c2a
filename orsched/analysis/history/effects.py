"""Log minutes as a line in log booked minutes, plus a shrunken effect for each name of each factor.

A name with few cases stays near the rest, and its doubt counts in a case's deviation. How far names
differ is estimated from the log too. The priors matter only while a log is small.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from orsched.files.tables.log.cases import Floats, Ints

ROUNDS = 12
# Before any case is seen: the deviation of a log duration, of a name's effect, and of the line's slopes.
PRIOR_NOISE = PRIOR_EFFECT = PRIOR_SLOPE = 0.3
# In deviations. Beyond this a case pulls the estimate no further.
CLIP = 3.5
_LEAST_NOISE = 0.01**2


@frozen
class Effects:
    """Each array of `values` and `doubts` ends with an entry for a case that has no such name."""

    line: Floats
    line_doubt: Floats  # a covariance matrix
    values: tuple[Floats, ...]
    doubts: tuple[Floats, ...]  # variances
    noise: float

    def centre(self, terms: Floats, codes: Sequence[Ints]) -> Floats:
        return sum(
            (value[code] for value, code in zip(self.values, codes, strict=True)), _times(terms, self.line)
        )

    def doubt(self, terms: Floats, codes: Sequence[Ints]) -> Floats:
        """The variance of `centre`."""
        of_line: Floats = np.einsum("ij,jk,ik->i", terms, self.line_doubt, terms)
        return sum((doubt[code] for doubt, code in zip(self.doubts, codes, strict=True)), of_line)


def _times(matrix: Floats, vector: Floats) -> Floats:
    """Not `@`: for so few columns, BLAS's threads cost several times what they save on a busy machine."""
    return np.asarray(np.einsum("ij,j->i", matrix, vector))


def fit_effects(target: Floats, terms: Floats, codes: Sequence[Ints], sizes: Sequence[int]) -> Effects:
    """By backfitting, the broadest factor first. The first of `terms` is constant; the rest shrink to 0."""
    codes = [code % (size + 1) for code, size in zip(codes, sizes, strict=True)]
    counts = [np.bincount(code, minlength=size + 1) for code, size in zip(codes, sizes, strict=True)]
    values = [np.zeros(size + 1) for size in sizes]
    doubts, between = list(values), [PRIOR_EFFECT**2] * len(sizes)
    line, gram, noise = np.zeros(terms.shape[1]), np.einsum("ij,ik->jk", terms, terms), PRIOR_NOISE**2
    shrinkage = np.diag([0.0, *[PRIOR_SLOPE**-2] * (len(line) - 1)])
    rest, reach = target.copy(), np.inf
    for _ in range(ROUNDS):
        inverse = np.linalg.inv(gram + noise * shrinkage)
        step = inverse @ (_times(terms.T, rest.clip(-reach, reach)) - noise * shrinkage @ line)
        line, rest = line + step, rest - _times(terms, step)
        spent = float((inverse * gram).sum())  # degrees of freedom
        for k, (code, count) in enumerate(zip(codes, counts, strict=True)):
            weight = count + noise / between[k]
            value = (np.bincount(code, rest.clip(-reach, reach), len(count)) + count * values[k]) / weight
            rest -= (value - values[k])[code]
            values[k], doubts[k], own = value, noise / weight, float((count / weight).sum())
            between[k] = (float((value**2).sum()) + PRIOR_EFFECT**2 / 4) / (own + 1 / 4)
            spent += max(0.0, own - 1)
        kept = rest.clip(-reach, reach)
        noise = (float((kept**2).sum()) + PRIOR_NOISE**2) / (max(0.0, len(target) - spent) + 1)
        noise = max(noise, _LEAST_NOISE)
        reach = CLIP * max(noise, PRIOR_NOISE**2 / 4) ** 0.5
    return Effects(line, noise * inverse, tuple(values), tuple(doubts), noise)
