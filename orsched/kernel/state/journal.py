"""What a run has to tell: the phase that it is in, and its warnings. Both go to the log as well."""

import logging

from orsched.model.kinds import WarningKind
from orsched.model.log import logger
from orsched.model.notice import Notice

log = logger(__name__)


class Journal:
    def __init__(self, level: int = logging.INFO) -> None:
        self._level = level
        self.phase = "starting"
        self.warnings: list[Notice] = []

    def enter(self, phase: str) -> None:
        self.phase = phase
        log.log(self._level, "phase: %s", phase)

    def aside(self) -> "Journal":
        """For one part of the problem: its warnings are the run's, but its phases are not."""
        other = Journal(logging.DEBUG)
        other.warnings = self.warnings
        return other

    def warn(self, text: str, kind: WarningKind) -> None:
        """`text` must not name a patient. The same warning is given once."""
        if text not in self.warnings:
            self.warnings.append(Notice(text, kind))
            log.warning("%s", text)

    def solver_failed(self, cause: object) -> None:
        effect = "The run went on without that answer; the schedule and the bound hold, but may be weaker."
        self.warn(f"{str(cause).rstrip('.')}. {effect}", "solver_failure")
