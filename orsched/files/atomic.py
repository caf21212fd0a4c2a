"""Writes a file whole or not at all."""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from orsched.model.errors import Fault, InputError

# Seconds between tries at a file that another program holds. A virus scanner lets go within these.
_PAUSES = 0.05, 0.1, 0.2, 0.4, 0.8


def unwritable(path: Path, cause: str) -> InputError:
    return InputError([Fault(f"can't be written: {cause}", file=str(path), kind="unwritable_file")])


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A name beside the file, so that the final rename stays on one file system."""
    scratch = Path(os.path.realpath(path)).parent / f".orsched-{secrets.token_hex(6)}.tmp"
    try:
        yield scratch
    except OSError as error:
        raise unwritable(path, error.strerror or str(error)) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _once_free(path: Path, action: Callable[[], object]) -> None:
    """Windows lets nobody write or replace a file that another program has open."""
    for pause in (*_PAUSES, None):
        try:
            action()
            return
        except PermissionError:
            if sys.platform != "win32" or (path.exists() and not os.access(path, os.W_OK)):
                raise
            if pause is None:
                cause = "it is protected, or open in another program such as Excel; close it and try again"
                raise unwritable(path, cause) from None
            time.sleep(pause)


def ensure_writable(path: Path) -> None:
    """Raise `InputError` now if writing to the path would fail later."""
    with _scratch(path) as scratch:
        if path.exists() and not path.is_file():
            raise unwritable(path, "it is a folder" if path.is_dir() else "it is not a regular file")
        if not path.parent.is_dir():
            raise unwritable(path, f"the folder {path.parent} does not exist")
        if path.exists():
            _once_free(path, lambda: path.open("ab").close())
        scratch.touch()


def write_atomically(path: Path, content: bytes | str, *, private: bool = False) -> None:
    """A `private` file is never readable by other users, not even while it is written."""
    ensure_writable(path)
    with _scratch(path) as scratch:
        with open(scratch, "xb", opener=partial(os.open, mode=0o600 if private else 0o666)) as file:
            if path.exists() and not private:
                shutil.copymode(path, scratch)
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        _once_free(path, lambda: scratch.replace(os.path.realpath(path)))
