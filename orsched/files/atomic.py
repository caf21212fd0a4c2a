"""Writes a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from orsched.model.errors import Fault, InputError


def _refusal(path: Path, cause: str) -> InputError:
    return InputError([Fault(f"can't be written: {cause}", file=str(path))])


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A name beside the file, so that the final rename stays on one file system."""
    scratch = Path(os.path.realpath(path)).parent / f".orsched-{secrets.token_hex(6)}.tmp"
    try:
        yield scratch
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def ensure_writable(path: Path) -> None:
    """Raise `InputError` now if writing to the path would fail later."""
    with _scratch(path) as scratch:
        if path.exists() and not path.is_file():
            raise _refusal(path, "it is a folder" if path.is_dir() else "it is not a regular file")
        if not path.parent.is_dir():
            raise _refusal(path, f"the folder {path.parent} does not exist")
        if path.exists():
            path.open("ab").close()
        scratch.touch()


def write_atomically(path: Path, content: bytes | str) -> None:
    ensure_writable(path)
    with _scratch(path) as scratch:
        with scratch.open("xb") as file:
            if path.exists():
                shutil.copymode(path, scratch)
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(os.path.realpath(path))
