"""Writes a sweep in the format that a file's extension names."""

import os
from collections.abc import Callable
from pathlib import Path

from orsched.analysis.sweep.result import Sweep
from orsched.files.atomic import write_atomically
from orsched.report.formats import writer_for
from orsched.report.sweep.page import sweep_html
from orsched.report.sweep.tables import sweep_csv, sweep_json, sweep_xlsx

_WRITERS: dict[str, Callable[[Sweep], bytes | str]] = {
    ".json": sweep_json,
    ".html": sweep_html,
    ".xlsx": sweep_xlsx,
    ".csv": sweep_csv,
}


def export_sweep(sweep: Sweep, path: str | os.PathLike[str]) -> None:
    """Write the sweep as .json, .html, .xlsx or .csv, whole or not at all."""
    write_atomically(Path(path), writer_for(Path(path), _WRITERS)(sweep))
