"""A whole round of pricing as plain arrays, for a pricer that wants it in one call."""

from collections.abc import Sequence

from attrs import frozen

from orsched.plugin_api.arrays import Floats, Ints
from orsched.plugin_api.cases import Cap, Cases
from orsched.plugin_api.pricer import Subproblem


@frozen(eq=False, kw_only=True)
class Batch:
    """Subproblems by position, with the fields of `Subproblem`. Arrays are contiguous; never write to one."""

    cases: Cases
    wanted: Ints  # the subproblems to answer, in this order
    minutes: Ints
    caps: Sequence[tuple[Cap, ...]]
    starts: Ints  # the candidates of subproblem k are `patients[starts[k]:starts[k + 1]]`
    patients: Ints
    day: Ints  # its row of `profit`
    profit: Floats  # [day, patient]
    moment: Ints  # its row of `held_cost`
    held_cost: Floats  # [moment, held]
    threshold: Floats
    exact: bool
    # Above 0, varied lists are wanted and no bounds: once a patient is in a subproblem's best list, their
    # profit falls by this much for the later ones.
    crowding: float = 0.0

    @classmethod
    def of(cls, subproblem: Subproblem) -> "Batch":
        """With this one alone."""
        import numpy as np

        first = np.zeros(1, dtype=np.int64)
        return cls(
            cases=subproblem.cases,
            wanted=first,
            minutes=first + subproblem.minutes,
            caps=[subproblem.caps],
            starts=np.array([0, len(subproblem.patients)], dtype=np.int64),
            patients=np.array(subproblem.patients, dtype=np.int64),
            day=first,
            profit=np.array([subproblem.profit], dtype=np.float64),
            moment=first,
            held_cost=np.array([subproblem.held_cost], dtype=np.float64),
            threshold=np.array([subproblem.threshold], dtype=np.float64),
            exact=subproblem.exact,
        )


@frozen(eq=False)
class PricedBatch:
    """The answer of a pricer's optional `price_batch(batch, budget)`. Its lists must keep every rule."""

    owner: Ints  # by list: its subproblem
    lists: Ints  # [list, place]: patients in an order that fits, padded with -1
    values: Floats  # by list: its `net_value`
    bounds: Floats  # by subproblem, as `Priced.bound`; infinite where nothing is proven
    effort: float  # that it took, counted and not timed, in units of about a tenth of a second
