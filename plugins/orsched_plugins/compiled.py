"""How the hot loops are compiled and cached."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_compiling = threading.Lock()


def entry(function: F) -> F:
    """A compiled function that Python calls. It lets other threads run.

    numba's cache watches only the entry's own file. After editing a function that it calls, delete the
    `__pycache__` folder beside it.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(F, numba.njit(function, cache=True, **options))
    except RuntimeError:  # neither the installation nor the user's cache folder can be written
        return cast(F, numba.njit(function, **options))


def allocating(function: F) -> F:
    """A function that only compiled code calls, and that makes arrays."""
    return cast(F, register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function))


def inner(function: F) -> F:
    """A function that only compiled code calls, and that allocates nothing.

    Reference counting is off: counting every array of a tuple at each call costs more than the work.
    """
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(F, register_jitable(**options)(function))


def warm_up(entries: list[Any], exercise: Callable[[], object], announce: Callable[[], None]) -> None:
    """Load the entries from the cache or compile them, by running `exercise`. Compiling is announced."""

    class Listener(numba.core.event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, event: Any) -> None:
            if not self.told and event.data["dispatcher"] in entries:
                self.told = True
                announce()

        def on_end(self, event: Any) -> None:
            pass

    with _compiling:
        if not all(function.signatures for function in entries):
            with numba.core.event.install_listener("numba:compile", Listener()):
                exercise()
