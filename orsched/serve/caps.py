"""The most that a server takes on."""

from attrs import frozen


@frozen(kw_only=True)
class Caps:
    body_bytes: int = 50_000_000
    seconds: float = 600  # of one search
    waiting_searches: int = 8
    waiting_calls: int = 32  # checks, simulations and exports
    open_requests: int = 64  # that have a body, each of which is held in memory
    kept_jobs: int = 50  # that have finished
    grace_seconds: float = 10  # for a cancelled job to stop, before its process is ended

    @property
    def effort(self) -> int:
        """A unit is about a tenth of a second."""
        return int(10 * self.seconds)
