"""How the hot loops are compiled and cached."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_compiling = threading.Lock()


def entry(function: F) -> F:
    """A compiled function that Python calls. It lets other threads run.

    Its machine code is kept until a file of its package changes, so what it calls belongs in that package.
    """
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    # If no cache folder can be written, or numba's internals have changed, each run compiles.
    with suppress(Exception):
        from orsched_plugins.machine_code import SourceKeyedCache

        compiled._cache = SourceKeyedCache(function, [Path(__file__), *_package_sources(function)])
    return cast(F, compiled)


def _package_sources(function: Callable[..., Any]) -> list[Path]:
    file = Path(function.__code__.co_filename)
    return sorted(file.parent.rglob("*.py")) if function.__globals__.get("__package__") else [file]


def allocating(function: F) -> F:
    """A function that only compiled code calls, and that makes arrays."""
    return cast(F, register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function))


def inner(function: F) -> F:
    """A function that only compiled code calls, and that allocates nothing.

    Reference counting is off: counting every array of a tuple at each call costs more than the work.
    """
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(F, register_jitable(**options)(function))


def shared(function: F) -> F:
    """As `inner`, for a large function with several callers: it is compiled once, not into each."""
    return cast(F, register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function))


def is_kept(function: Any) -> bool:
    """Whether an entry's machine code goes to a cache."""
    return function.stats.cache_path is not None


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
