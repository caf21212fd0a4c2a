"""The files of `--out`: checked before the work, written after it."""

from collections.abc import Callable, Iterable
from pathlib import Path

from orsched.model.errors import Fault, InputError


def each_path(paths: Iterable[Path], action: Callable[[Path], object]) -> None:
    """Act on every path, then raise all faults. A file that Excel holds open must not cost the others."""
    faults: list[Fault] = []
    for path in dict.fromkeys(paths):
        try:
            action(path)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
