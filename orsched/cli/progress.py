"""Shows a solve's progress on standard error: one live line in a terminal, a few plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from attrs import evolve

from orsched.cli.console import is_terminal, note
from orsched.model.schedule import Progress
from orsched.report.text import gap_percent, plain, score

_LONGEST_SILENCE = 30.0


class Watch:
    """The progress callback. It also keeps the solve's clock, which stands still while code compiles."""

    def __init__(self, *, live: bool, clock: Callable[[], float] = time.monotonic) -> None:
        self._live, self._clock = live, clock
        self._started = clock()
        self._compiling_since: float | None = None
        self._latest = Progress("starting", None, None, None, 0.0)
        self._logged: Progress | None = None

    @property
    def compiling(self) -> bool:
        return self._compiling_since is not None

    @property
    def seconds(self) -> float:
        paused = self._compiling_since
        return (self._clock() if paused is None else paused) - self._started

    def __call__(self, progress: Progress) -> None:
        seconds = self.seconds
        if progress.phase.startswith("compiling"):
            note(f"C{progress.phase[1:]}")
            self._compiling_since = self._started + seconds
            return
        self._started, self._compiling_since = self._clock() - seconds, None
        self._latest = evolve(progress, seconds=seconds)
        if not self._live and self._due():
            self._logged = self._latest
            note(self.line())

    def enter(self, phase: str) -> None:
        """Show a phase that reports no progress of its own."""
        self._logged = None
        self(evolve(self._latest, phase=phase))

    def line(self) -> str:
        now = self._latest
        figures = f"best {score(now.objective)}  bound {score(now.bound)}  gap {gap_percent(now.gap)}"
        return f"{self.seconds:5.1f} s  {figures}  {'compiling' if self.compiling else plain(now.phase)}"

    def _due(self) -> bool:
        """The first schedule is news at once. After that the lines thin out as the run goes on."""
        last, now = self._logged, self._latest
        if last is None or (last.objective is None and now.objective is not None):
            return True
        changed = evolve(now, seconds=last.seconds) != last
        pause = min(_LONGEST_SILENCE, max(1.0, last.seconds / 2)) if changed else _LONGEST_SILENCE
        return now.seconds - last.seconds >= pause


@contextmanager
def watching() -> Iterator[Watch]:
    live = is_terminal(sys.stderr)
    watch = Watch(live=live)
    if live:
        with _live_line(watch):
            yield watch
    else:
        yield watch


@contextmanager
def _live_line(watch: Watch) -> Iterator[None]:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    def current() -> Text:
        return Text(f"{watch.line()}  (Ctrl-C stops)", no_wrap=True, overflow="crop")

    console = Console(file=sys.stderr)
    with Live(
        console=console, get_renderable=current, refresh_per_second=5, transient=True, redirect_stdout=False
    ):
        yield
