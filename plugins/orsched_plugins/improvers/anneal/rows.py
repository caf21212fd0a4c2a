"""Lays out every limit of a problem as a row of one table, with its first price."""

import numpy as np
from numpy.typing import ArrayLike

from orsched.plugin_api import Problem
from orsched_plugins.improvers.anneal.params import Penalties
from orsched_plugins.improvers.anneal.state import LIMIT, USE, Records, Table

STOCK_ROWS = 0  # where the rows of `Problem.stocks` begin


class LimitRows:
    """Fills in the patients' and blocks' rows too. `unit` is a typical worth, `case` typical minutes."""

    def __init__(
        self,
        problem: Problem,
        patients: Records,
        blocks: Records,
        unit: float,
        case: float,
        params: Penalties,
    ) -> None:
        self._unit, self._params, self._parts = unit, params, list[Records]()
        self.uses = self._add_stocks(problem, patients)
        counts = np.repeat([held.count for held in problem.held], len(problem.overlaps))
        self.held = self._add(counts, price=params.first_clash_price, least=params.least_clash_price)
        mandatory, each = problem.mandatory, np.arange(len(blocks))
        first = self._add(np.full(mandatory.sum(), -1), price=params.first_demand_price)
        patients["mandatory_row"] = np.where(mandatory, first + np.cumsum(mandatory) - 1, -1)
        blocks["time_row"] = self._add(blocks["minutes"], case) + each
        blocks["pool_row"] = self._add(np.zeros(len(blocks))) + each
        self.caps, self.cap_amounts = self._add_caps(problem, blocks)
        self.busy = self._add([-problem.min_busy], case, params.least_price, params.least_utilization_price)
        self._parts[-1]["most_price"], self._parts[-1]["surcharge"] = (
            params.most_utilization_price * unit / case,
            0,
        )
        self.limits: Records = np.concatenate(self._parts)
        self.limits["warm_price"] = self.limits["price"]

    def _add(
        self,
        slack: ArrayLike,
        use: ArrayLike = 1.0,
        price: ArrayLike | None = None,
        least: float | None = None,
    ) -> int:
        """Rows whose typical `use` is this much. Returns the position of the first."""
        params, part = self._params, np.zeros(np.size(slack), LIMIT)
        per_unit = self._unit / np.asarray(use)
        part["slack"], part["surcharge"] = slack, params.overrun_surcharge * np.asarray(use)
        part["price"] = per_unit * np.asarray(params.first_price if price is None else price)
        part["least_price"] = per_unit * (params.least_price if least is None else least)
        part["most_price"] = per_unit * params.most_price
        self._parts.append(part)
        return sum(map(len, self._parts[:-1]))

    def _add_stocks(self, problem: Problem, patients: Records) -> Records:
        stocks, params = problem.stocks, self._params
        count, total = (
            np.bincount(stocks.stock, w, len(stocks.limits)) for w in (None, np.abs(stocks.amount))
        )
        typical = np.maximum(1.0, total / np.maximum(1, count))[stocks.stock_of_row]
        price = np.where(stocks.capacity < 0, params.first_demand_price, params.first_price)
        first = self._add(stocks.capacity, typical, price)
        assert first == STOCK_ROWS
        uses = np.zeros(len(stocks.stock), USE)
        uses["row"], uses["period"] = first + stocks.first_row[stocks.stock], stocks.period[stocks.stock]
        uses["amount"], uses["first"], uses["end"] = stocks.amount, stocks.first, stocks.end
        patients["uses"], patients["use_count"] = stocks.starts[:-1], np.diff(stocks.starts)
        return uses

    def _add_caps(self, problem: Problem, blocks: Records) -> tuple[Table, Table]:
        caps = [cap for own in problem.caps for cap in own]
        amounts = {id(cap.amount): cap.amount for cap in caps}  # most caps count cases, and share one array
        position = {key: k for k, key in enumerate(amounts)}
        typical = {key: amount.sum() / max(1, np.count_nonzero(amount)) for key, amount in amounts.items()}
        first = self._add([cap.capacity for cap in caps], [max(1.0, typical[id(cap.amount)]) for cap in caps])
        blocks["cap_count"] = [len(own) for own in problem.caps]
        blocks["caps"] = np.cumsum(blocks["cap_count"]) - blocks["cap_count"]
        table = np.array([(first + k, position[id(cap.amount)]) for k, cap in enumerate(caps)], np.int32)
        return table.reshape(-1, 2), np.array([*amounts.values()], np.int32).reshape(
            -1, len(problem.priority)
        )
