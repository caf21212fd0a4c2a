"""Carries a run's log from its worker process to the process that runs the sweep."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from attrs import frozen

from orsched.model.log import ROOT, logger

MAX_LINES = 10_000  # of one run; the last are kept


@frozen
class Line:
    logger: str
    level: int
    text: str


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: deque[Line] = deque(maxlen=MAX_LINES)

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(Line(record.name, record.levelno, record.getMessage()))


def wanted_level() -> int:
    return logger(ROOT).getEffectiveLevel()


@contextmanager
def collecting(level: int) -> Iterator[deque[Line]]:
    """For a worker process, whose logging is the sweep's to set."""
    root, collector = logger(ROOT), _Collector()
    root.setLevel(level)
    root.addHandler(collector)
    try:
        yield collector.lines
    finally:
        root.removeHandler(collector)


def relay(lines: Iterable[Line], label: str) -> None:
    for line in lines:
        logger(line.logger).log(line.level, "%s: %s", label, line.text)
