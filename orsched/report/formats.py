"""Picks a file's format by its extension."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from orsched.files.atomic import ensure_writable
from orsched.model.errors import Fault, InputError
from orsched.model.wording import listed

Writer = TypeVar("Writer")


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    """`writers` are by extension. Raises `InputError` now if the path could not be written later."""
    ensure_writable(path)
    extension = ".html" if path.suffix.lower() == ".htm" else path.suffix.lower()
    if extension not in writers:
        cause = f"the name must end in {listed(list(writers), 'or')}, which picks the format"
        raise InputError([Fault(cause, file=str(path), kind="unknown_extension")])
    return writers[extension]
