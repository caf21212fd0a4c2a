"""Solves instances over a grid of policies, weekend beds, utilization floors and limits on chances."""

import os
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Unpack

from attrs import evolve

from orsched.analysis.simulate.replay import check_scenarios
from orsched.analysis.simulate.replay import simulate as replay
from orsched.analysis.sweep.axes import grids_of
from orsched.analysis.sweep.carry import settle
from orsched.analysis.sweep.grid import RISKS, Cell
from orsched.analysis.sweep.pools import SOLVER_PARTS, TRIES, Pool, check_for_workers, open_pool
from orsched.analysis.sweep.relay import relay
from orsched.analysis.sweep.result import Sweep
from orsched.analysis.sweep.store import RunStore
from orsched.model.errors import OrschedError
from orsched.model.instance import ExtraBeds, Instance
from orsched.model.log import logger
from orsched.model.options import OPTIONS
from orsched.plugin_api import Policy
from orsched.run_options import Cancel, RunOptions, SweepKeywords, refuse_unknown, spelled_out
from orsched.worker.process import WorkerDiedError

log = logger(__name__)


@spelled_out
def sweep(
    instances: Instance | Iterable[Instance],
    *,
    policy: str | Policy | Iterable[str | Policy] | None = None,
    extra_weekend_beds: ExtraBeds | Iterable[ExtraBeds] | None = None,
    min_utilization: float | str | Iterable[float | str] | None = None,
    max_overrun: float | str | Iterable[float | str] | None = None,
    max_overflow: float | str | Iterable[float | str] | None = None,
    simulate: bool = False,
    scenarios: int = 1000,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancel: Cancel | None = None,
    **options: Unpack[SweepKeywords],
) -> Sweep:
    """Solve each instance under every combination of the policies, weekend beds, floors and chances.

    These five and `urgent_first` default to the instances' `defaults`. That and `rules` hold in every run.
    A looser setting never gets a worse result than a tighter one. Limits apply to each run. `workers` runs
    go at once, on one thread each: in local processes, or on the Dask cluster at `scheduler`. Finished
    runs are kept in the folder `store` and not solved again. `progress` gets the runs ended and the total.
    Once `cancel` is set, the runs under way are dropped and what is known so far is returned.
    """
    refuse_unknown(options, SweepKeywords)
    shared = RunOptions.of(None, {**options, "threads": 1})
    check_for_workers(shared, SOLVER_PARTS, workers, local=scheduler is None)
    check_scenarios(scenarios, seed := shared.settings.seed)
    risks = {"max_overrun": max_overrun, "max_overflow": max_overflow}
    grids = grids_of(instances, policy, extra_weekend_beds, min_utilization, risks, shared)
    cells = [cell for grid in grids for cell in grid]
    kept = None if store is None else RunStore(Path(store))
    for cell in cells:
        cell.outcome = kept.load(cell) if kept else None
    waiting = [cell for cell in cells if cell.outcome is None]
    ended, report = len(cells) - len(waiting), progress or (lambda *_: None)
    report(ended, len(cells))
    if waiting:
        with closing(open_pool(workers, scheduler)) as pool:
            for cell in _solve_all(waiting, pool, cancel.is_set if cancel else bool):
                if kept and cell.outcome:
                    kept.save(cell, cell.outcome)
                ended += 1
                report(ended, len(cells))
    runs = [settle(cell, grid) for grid in grids for cell in grid]
    cancelled = ended < len(cells)
    for k, (cell, run) in enumerate(zip(cells, runs, strict=True)):
        if simulate and run.schedule.found and not cancelled:
            runs[k] = evolve(
                run, simulation=replay(cell.instance, run.schedule, scenarios=scenarios, seed=seed)
            )
    return Sweep(tuple(runs), cancelled)


def _solve_all(cells: Sequence[Cell], pool: Pool, cancelled: Callable[[], bool]) -> Iterator[Cell]:
    """Solve the cells, tighter ones first, and yield each once it has an outcome or an error."""
    waiting = sorted(cells, key=lambda cell: len(cell.tighter))
    rank = {cell: k for k, cell in enumerate(waiting)}
    running: dict[Any, Cell] = {}
    tries: Counter[Cell] = Counter()

    def is_ready(cell: Cell) -> bool:
        # By rank, so that two cells that are equally tight don't wait for each other.
        return all(c.outcome or c.error or rank[c] > rank[cell] for c in cell.tighter)

    while (waiting or running) and not cancelled():
        size = pool.size()
        while waiting and len(running) < size:
            # A run limited by effort must repeat, so it waits for its start. A timed one fills a free worker.
            cell = next(filter(is_ready, waiting), waiting[0] if waiting[0].settings.effort is None else None)
            if cell is None:
                break
            waiting.remove(cell)
            log.info(
                "run %d starts: %s, policy %s, extra weekend beds %s, minimum utilization %g%s",
                rank[cell] + 1,
                cell.name,
                cell.settings.policy,
                cell.settings.extra_weekend_beds,
                cell.settings.min_utilization,
                "".join(
                    f", {OPTIONS[r].title} {limit:g}" for r in RISKS if (limit := getattr(cell.settings, r))
                ),
            )
            running[pool.submit(cell.task())] = cell
        time.sleep(0.05)
        for job in [job for job in running if job.done()]:
            cell = running.pop(job)
            tries[cell] += 1
            try:
                outcome = pool.result(job)
                relay(outcome.log, f"run {rank[cell] + 1}")
                cell.outcome = evolve(outcome, log=())
            except OrschedError as error:
                log.warning("run %d failed with %s", rank[cell] + 1, type(error).__name__)
                if isinstance(error, WorkerDiedError) and tries[cell] < TRIES:
                    waiting.insert(0, cell)
                    continue
                cell.error = str(error) or type(error).__name__
            yield cell
