"""Reads a file that the user gave, and names it in every fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orsched.model.errors import InputError

MAX_BYTES = 400_000_000


@contextmanager
def faults_in(path: Path) -> Iterator[None]:
    """Each fault that has no file yet is this one's, and so is a failure to read."""
    try:
        yield
    except OSError as error:
        raise InputError(f"can't be read: {error.strerror}", "unreadable_file").in_file(path) from None
    except InputError as error:
        raise error.in_file(path) from None


def file_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES // 10**6} MB, the most orsched reads", "too_large")
    return path.read_bytes()
