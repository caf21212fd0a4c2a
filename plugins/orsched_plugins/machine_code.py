"""Keeps compiled functions on disk, for as long as none of their sources changes.

numba's own cache watches only the file of the function that Python calls, and trusts whatever it reads.
numba has no public way to change either, so this replaces its storage and keeps the rest.
"""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

# Each version and build of Python has files of its own, since several may run from one checkout.
_SUFFIX = f".{sys.implementation.cache_tag}{getattr(sys, 'abiflags', '')}.nbc"  # Windows has no flags


class SourceKeyedCache(FunctionCache):  # type: ignore[misc]
    """Raises if there is no folder that it can write, or numba's cache is not built as expected."""

    def __init__(self, function: Callable[..., Any], sources: Iterable[Path]) -> None:
        super().__init__(function)
        texts = [source.read_bytes() for source in sources if source.is_file()]
        tools = numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK
        # numba's stamp stands in where the sources are no plain files, as in a frozen program.
        stamp = _digest(repr((texts or self._impl.locator.get_source_stamp(), tools)).encode())
        name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        delattr(self, "_cache_file")  # raises if numba stores elsewhere, where code would go stale
        self._cache_file = _CodeFile(Path(self.cache_path), name, stamp)

    def load_overload(self, *args: Any, **kwargs: Any) -> Any:
        with suppress(Exception):  # if numba asks its storage for something new, the function is compiled
            return super().load_overload(*args, **kwargs)

    def save_overload(self, *args: Any, **kwargs: Any) -> None:
        with suppress(Exception):  # that, or a full disk, costs only the next run a compilation
            super().save_overload(*args, **kwargs)


class _CodeFile:
    """One file for a function: the sources' stamp, a checksum, and the code for each signature.

    Damaged machine code can crash the process, so nothing is unpickled before the checksum agrees.
    """

    def __init__(self, folder: Path, name: str, stamp: bytes) -> None:
        self._path, self._name, self._stamp = folder / f"{name}{_SUFFIX}", name, stamp

    def load(self, key: object) -> object:
        return self._read().get(key)

    def save(self, key: object, code: object) -> None:
        content = dumps(self._read() | {key: code})
        scratch = self._path.with_suffix(f".{secrets.token_hex(6)}.tmp")
        try:
            scratch.write_bytes(self._stamp + _digest(content) + content)
            scratch.replace(self._path)
        finally:
            scratch.unlink(missing_ok=True)
        self._remove_stale()

    def flush(self) -> None:
        self._path.unlink(missing_ok=True)

    def _read(self) -> dict[object, object]:
        try:
            data = self._path.read_bytes()
        except OSError:
            return {}
        content = data[2 * len(self._stamp) :]
        return dict(pickle.loads(content)) if data.startswith(self._stamp + _digest(content)) else {}

    def _remove_stale(self) -> None:
        """The code of functions that were renamed, and what numba's own cache has left of this one."""
        folder = self._path.parent
        renamed = [
            file for file in folder.glob(f"*{_SUFFIX}") if not file.read_bytes().startswith(self._stamp)
        ]
        for file in (*renamed, *folder.glob(f"{self._name}-*.nb[ic]")):
            file.unlink(missing_ok=True)


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
