"""PathWyse reads its settings from the working directory, prints and can't be interrupted: it runs apart."""

import logging
from contextlib import suppress
from queue import Empty, SimpleQueue

from orsched.plugin_api import Budget, WorkerDiedError, WorkerProcess
from orsched_plugins.pricers.pathwyse.network import Network, Paths

_log = logging.getLogger(__name__)

# PathWyse reserves 256 bytes a label up front, which Windows commits, and it crashes if it needs more labels.
USUAL_LABELS = 1_000_000
MOST_LABELS = 10_000_000
SETTINGS = """\
verbosity = 0
problem/decimal_digits = 0
algo/requested_solutions = 5
algo/default/reserve = {labels}
"""


class PathwyseWorkers:
    """One worker for each thread that is pricing at the moment."""

    def __init__(self) -> None:
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()

    def solve(self, network: Network, budget: Budget) -> Paths | None:
        """None if the budget ran out, and then the worker is gone."""
        if budget.expired():
            return None
        try:
            worker = self._idle.get_nowait()
        except Empty:
            worker = _start(USUAL_LABELS)
        try:
            return self._solve_on(worker, network, budget)
        except WorkerDiedError:
            _log.info("PathWyse's process ended; trying again with room for %d labels.", MOST_LABELS)
        return self._solve_on(_start(MOST_LABELS), network, budget)

    def _solve_on(self, worker: WorkerProcess, network: Network, budget: Budget) -> Paths | None:
        try:
            paths = worker.call(network.solve, cancelled=budget.expired)
        except TimeoutError:
            return None
        except RuntimeError:
            worker.close()  # the library may be left in any state
            raise
        self._idle.put(worker)
        return paths

    def close(self) -> None:
        with suppress(Empty):
            while True:
                self._idle.get_nowait().close()


def _start(labels: int) -> WorkerProcess:
    settings = {"pathwyse.set": SETTINGS.format(labels=labels)}
    return WorkerProcess(files=settings, environment={"OPENBLAS_NUM_THREADS": "1"})
