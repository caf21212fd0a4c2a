"""Finds a real Python. In a frozen or embedding program, `sys.executable` is that program."""

import os
import re
import sys
from pathlib import Path

from orsched.model.errors import OrschedError

_NAME = re.compile(r"pythonw?[\d.]*t?(_?d)?(\.exe)?", re.IGNORECASE)


class NoPythonError(OrschedError, FileNotFoundError):
    """There is no interpreter to start."""


def find_python() -> str:
    """The one given to `multiprocessing.set_executable`, this one, or the one installed with this library."""
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    spawn = sys.modules.get("multiprocessing.spawn")  # slow to import, and loaded if a choice was made
    places = ("Scripts/python.exe", "python.exe") if sys.platform == "win32" else (f"bin/python{version}",)
    installed = (Path(root, place) for root in (sys.exec_prefix, sys.base_exec_prefix) for place in places)
    frozen_host = sys.executable if getattr(sys, "frozen", False) else None
    for candidate in filter(None, (spawn and spawn.get_executable(), sys.executable, *installed)):
        path = os.fsdecode(candidate)
        if path != frozen_host and _NAME.fullmatch(Path(path).name) and os.access(path, os.X_OK):
            return path
    raise NoPythonError(
        f"This needs a worker process, but there is no Python to start: {sys.executable!r} is another "
        f"program. Give multiprocessing.set_executable() the path of a `python` of version {version}."
    )
