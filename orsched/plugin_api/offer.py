"""How a plugin announces itself."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Generic, TypeVar

import pluggy
from attrs import frozen

T_co = TypeVar("T_co", covariant=True)

hookimpl = pluggy.HookimplMarker("orsched")


@frozen
class Offer(Generic[T_co]):
    """A named plugin. `create` is called once for each solve that chooses it.

    What it makes may have two more methods. `prepare(announce)` is called first; for one-off work such as
    compiling, `announce(text)` tells the user and keeps it outside the time limit. `close()` is called last.
    """

    name: str
    create: Callable[[], T_co]
    summary: str = ""
    extra: str | None = None  # the extra of orsched that installs what it needs


def lazy(target: str) -> Callable[[], Any]:
    """A `create` for the class at `"module:Class"` that imports it only when the plugin is chosen."""
    module, _, name = target.partition(":")
    return lambda: getattr(import_module(module), name)()
