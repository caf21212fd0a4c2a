"""The stocks of which the mandatory patients need more than there is, whichever days they get."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
from attrs import frozen

from orsched.model.limits import Stock
from orsched.model.patient import Patient
from orsched.plugin_api import Problem


@frozen
class Shortage:
    stock: Stock
    period: int | None  # None: all that these patients could draw on, together
    patients: list[Patient]
    need: int
    have: int


def shortages(problem: Problem) -> Iterator[Shortage]:
    """At most one for each stock: its first period that is short, or else its total."""
    stocks, stock_of = problem.stocks, problem.stocks.stock_of_row.tolist()
    # What each patient can't avoid taking, by row and by stock.
    of_row: defaultdict[int, dict[int, int]] = defaultdict(dict)
    of_stock: defaultdict[int, dict[int, int]] = defaultdict(dict)
    reached = np.zeros(len(stock_of), dtype=np.bool_)
    for p in np.flatnonzero(problem.mandatory).tolist():
        days = [dict(stocks.taken(p, day)) for day in np.flatnonzero(problem.possible_days[:, p]).tolist()]
        totals = [Counter[int]() for _ in days]
        for taken, total in zip(days, totals, strict=True):
            reached[list(taken)] = True
            for row, amount in taken.items():
                total[stock_of[row]] += amount
        for least, choices in (of_row, days), (of_stock, totals):
            for key in choices[0] if choices else ():
                if amount := min(choice.get(key, 0) for choice in choices):
                    least[key][p] = amount

    def shortage(s: int, period: int | None, needs: Mapping[int, int], have: int) -> Shortage:
        patients = [problem.instance.patients[p] for p in needs]
        return Shortage(stocks.limits[s], period, patients, sum(needs.values()), have)

    for s in sorted(of_stock):
        rows = range(stocks.first_row[s], stocks.first_row[s + 1])
        counts = [shortage(s, k, of_row[row], int(stocks.capacity[row])) for k, row in enumerate(rows)]
        counts.append(shortage(s, None, of_stock[s], int(stocks.capacity[rows][reached[rows]].sum())))
        yield from [count for count in counts if count.need > count.have][:1]
