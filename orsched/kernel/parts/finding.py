"""Finds the groups of patients that nothing links, and those that never share a list."""

from collections.abc import Iterable, Iterator

import numpy as np

from orsched.kernel.positions import positions
from orsched.plugin_api import Ints, Problem

# Each part costs a pass over all limits, so beyond this many, small ones are bundled.
MOST_PARTS = 64


def independent_groups(problem: Problem) -> list[Ints]:
    """No block, and no limit that can bind, has patients of two groups. Who has no place is in none."""
    if problem.min_busy:
        return _joined(problem, [np.arange(len(problem.priority))])
    blocks = {row.tobytes(): row for row in problem.eligible}.values()
    return _joined(problem, [*map(np.flatnonzero, blocks), *_stock_users(problem), *_holders(problem)])


def pooled_groups(problem: Problem) -> list[Ints]:
    """No list has patients of two groups, though they may compete for blocks and anything else."""
    used = {pool for pools in problem.block_pools for pool in pools}
    return _joined(problem, [problem.pools[pool] for pool in sorted(used)])


def _stock_users(problem: Problem) -> Iterator[Ints]:
    stocks = problem.stocks
    # A row can bind if it could not serve everyone who may draw on it.
    low, high = stocks.spans
    possible = problem.possible_days[:, stocks.patient]
    first = np.where(possible & (low < high), low, len(stocks.capacity)).min(axis=0)
    end = np.maximum(first, np.where(possible & (low < high), high, 0).max(axis=0))
    steps = np.zeros(len(stocks.capacity) + 1, np.int64)
    np.add.at(steps, first, stocks.amount)
    np.subtract.at(steps, end, stocks.amount)
    binding = (np.cumsum(steps)[:-1] > stocks.capacity) | (stocks.capacity < 0)
    before = np.concatenate([[0], np.cumsum(binding)])
    uses = np.flatnonzero(before[end] > before[first])
    uses = uses[np.argsort(stocks.stock[uses], kind="stable")]
    return iter(np.split(stocks.patient[uses], np.flatnonzero(np.diff(stocks.stock[uses])) + 1))


def _holders(problem: Problem) -> Iterator[Ints]:
    groups = [np.array(group) for group in problem.overlaps]
    for held in problem.held:
        patients = positions(problem.instance, held.patients)
        if len(patients) > held.count:
            reached = np.asarray(problem.eligible[:, patients].any(axis=1))
            if any(reached[group].sum() > held.count for group in groups):
                yield patients


def _joined(problem: Problem, links: Iterable[Ints]) -> list[Ints]:
    possible = np.asarray(problem.possible_days.any(axis=0))
    label = np.arange(len(possible))
    for link in links:
        if len(met := np.unique(label[link[possible[link]]])) > 1:
            label[np.isin(label, met)] = met[0]
    names, sizes = np.unique(label[possible], return_counts=True)
    bundles = np.zeros(len(label), np.int64)
    bundles[names[np.argsort(-sizes, kind="stable")]] = np.arange(len(names)) % MOST_PARTS
    return [np.flatnonzero(possible & (bundles[label] == k)) for k in range(min(len(names), MOST_PARTS))]
