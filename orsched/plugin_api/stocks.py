"""Every stock of a run as arrays. A row is one stock in one period."""

from collections.abc import Iterable
from functools import cached_property

from attrs import frozen

from orsched.model.instance import Instance
from orsched.model.limits import Stock
from orsched.plugin_api.arrays import Bools, Floats, Ints


@frozen(eq=False, kw_only=True, repr=False)
class Stocks:
    """A row with a capacity below zero is a floor: patients take negative amounts, and so fill it."""

    limits: tuple[Stock, ...]
    days: int
    capacity: Ints  # by row

    # By stock. Its rows run from its `first_row` to the next stock's; a last entry closes the last stock.
    first_row: Ints
    period: Ints

    # By use, sorted by patient. Those of patient p run from `starts[p]` to `starts[p + 1]`.
    starts: Ints
    patient: Ints
    stock: Ints
    amount: Ints
    first: Ints  # in days after the surgery
    end: Ints  # the day after the last

    @classmethod
    def of(cls, instance: Instance, limits: Iterable[Stock]) -> "Stocks":
        import numpy as np

        limits, index, days = tuple(limits), instance.patient_index, instance.days
        uses = [
            (index[use.patient], s, use.amount, use.first, use.first + use.days)
            for s, limit in enumerate(limits)
            for use in limit.uses
            if use.amount and use.days
        ]
        patient, stock, amount, first, end = np.array(sorted(uses), dtype=np.int64).reshape(-1, 5).T.copy()
        capacities = [limit.capacities(days) for limit in limits]
        return cls(
            limits=limits,
            days=days,
            capacity=np.array([n for own in capacities for n in own], dtype=np.int64),
            first_row=np.cumsum([0, *map(len, capacities)], dtype=np.int64),
            period=np.array([limit.period for limit in limits], dtype=np.int64),
            starts=np.searchsorted(patient, np.arange(len(index) + 1)),
            patient=patient,
            stock=stock,
            amount=amount,
            first=first.clip(-days, days),
            end=end.clip(-days, days),
        )

    @cached_property
    def bed_rows(self) -> Bools:
        """By row. They run ward by ward, and day by day within each."""
        import numpy as np

        beds: Bools = np.array([limit.kind == "bed" for limit in self.limits], dtype=np.bool_)
        return beds[self.stock_of_row]

    @cached_property
    def stock_of_row(self) -> Ints:
        import numpy as np

        return np.repeat(np.arange(len(self.limits)), np.diff(self.first_row))

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        """[day, use]: the first row that surgery on that day draws on, and the row after the last."""
        import numpy as np

        day, period = np.arange(self.days)[:, None], self.period[self.stock]
        first, end = ((day + offset).clip(0, self.days) for offset in (self.first, self.end))
        low = self.first_row[self.stock] + first // period
        return low, np.where(first < end, self.first_row[self.stock] + (end - 1) // period + 1, low)

    @cached_property
    def _taken(self) -> dict[tuple[int, int], list[tuple[int, int]]]:
        return {}

    def taken(self, patient: int, day: int) -> list[tuple[int, int]]:
        """Each row that the patient's surgery on this day draws on, once, with the amount."""
        if (found := self._taken.get((patient, day))) is None:
            own = slice(self.starts[patient], self.starts[patient + 1])
            uses = zip(
                *(ends[day, own].tolist() for ends in self.spans), self.amount[own].tolist(), strict=True
            )
            found = [(row, amount) for low, high, amount in uses for row in range(low, high)]
            self._taken[patient, day] = found
        return found

    def left(self, operated: Iterable[tuple[int, int]]) -> Ints:
        """By row: what remains after surgery on each (patient, day)."""
        left = self.capacity.copy()
        for patient, day in operated:
            for row, amount in self.taken(patient, day):
                left[row] -= amount
        return left

    def cost(self, prices: Floats) -> Floats:
        """[day, patient]: what surgery on that day pays, at a price for each unit of each row."""
        import numpy as np

        (low, high), running = self.spans, np.concatenate([[0.0], np.cumsum(prices)])
        return self.by_patient((running[high] - running[low]) * self.amount)

    def short(self, left: Ints) -> Bools:
        """[day, use]: surgery on that day would take more than is `left` in some row."""
        import numpy as np

        low, high = self.spans
        short: Bools = (low < high) & (np.append(left, 0)[low] < self.amount)
        lasting = self.end - self.first > 1
        for amount in np.unique(self.amount[lasting]):
            uses = np.flatnonzero(lasting & (self.amount == amount))
            too_few = np.concatenate([[0], np.cumsum(left < amount)])
            short[:, uses] = too_few[high[:, uses]] > too_few[low[:, uses]]
        return short & (self.amount > 0)

    def by_patient(self, by_use: Floats | Bools) -> Floats:
        """From [day, use] to the sums [day, patient]."""
        import numpy as np

        users = np.flatnonzero(np.diff(self.starts))
        total = np.zeros((len(by_use), len(self.starts) - 1))
        if len(users):
            total[:, users] = np.add.reduceat(by_use, self.starts[users], axis=1, dtype=np.float64)
        return total
