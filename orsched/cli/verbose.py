"""`--verbose`: the library's log on standard error."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from orsched.cli.console import note
from orsched.model.log import ROOT, logger


class _Notes(logging.Handler):
    """Looks up standard error for each line, because a live progress line swaps it to print above itself."""

    def __init__(self) -> None:
        super().__init__()
        self._began = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            seconds = time.monotonic() - self._began
            note(f"[{seconds:7.3f}] {record.levelname} {record.name}: {record.getMessage()}")
        except Exception:  # a faulty log line must not end the run
            self.handleError(record)


@contextmanager
def showing_log() -> Iterator[None]:
    root, handler = logger(ROOT), _Notes()
    level = root.level
    root.addHandler(handler)
    root.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        root.setLevel(level)
        root.removeHandler(handler)
