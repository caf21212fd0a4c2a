"""A Gurobi environment, which takes a seat of the licence, and the models that share it."""

import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

import gurobipy as gp
from gurobipy import GRB

from orsched.plugin_api import SolverFailureError, SolverLimitError

WAY_OUT = "Use --master scip, which needs no licence"


class Environment:
    """Only one thread at a time may use it or any of its models, so all use is inside `held`."""

    def __init__(self) -> None:
        self._env = gp.Env(empty=True)
        self._env.setParam("OutputFlag", 0)
        try:
            self._env.start()
        except gp.GurobiError as error:
            self._env.dispose()
            raise SolverLimitError(
                f"The master 'gurobi' has no usable licence ({error}). {WAY_OUT}."
            ) from error
        self._lock = threading.RLock()
        self._models: list[gp.Model] = []
        self._retired: list[gp.Model] = []
        weakref.finalize(self, _release, self._lock, self._env, self._models)

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except gp.GurobiError as error:
                raise SolverFailureError(f"The master 'gurobi' broke down on a model ({error}).") from error
            finally:
                while self._retired:
                    model = self._retired.pop()
                    self._models[:] = [other for other in self._models if other is not model]
                    model.dispose()

    def new_model(self) -> gp.Model:
        model = gp.Model(env=self._env)
        self._models.append(model)
        model.Params.Threads = 1  # the kernel decides how many cores a run takes
        # The default adds up over a model's variables, to a bound that is below a real schedule.
        model.Params.OptimalityTol = 1e-9
        model.ModelSense = GRB.MAXIMIZE
        return model

    def retire(self, model: gp.Model) -> None:
        """Free the model when `held` next ends. The garbage collector calls this, on any thread."""
        self._retired.append(model)

    def release(self) -> None:
        _release(self._lock, self._env, self._models)


def _release(lock: "threading.RLock", env: gp.Env, models: list[gp.Model]) -> None:
    # A thread that outlives its run keeps the environment, which is then released as garbage.
    if lock.acquire(blocking=False):
        try:
            while models:
                models.pop().dispose()
            env.dispose()
        finally:
            lock.release()
