"""Shows progress on standard error: one live line in a terminal, a few plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from attrs import evolve

from orsched.cli.console import is_terminal, note
from orsched.model.schedule import Progress
from orsched.report.text import NO_USEFUL_BOUND, gap_percent, is_useful, plain, score

_LONGEST_SILENCE, _LINES_IN_A_LOG = 30.0, 20


class Watch:
    """The progress callback. It keeps the solve's clock, which leaves out the time spent compiling."""

    def __init__(self, *, live: bool) -> None:
        self._live = live
        self._heard = time.monotonic()
        self._logged: Progress | None = None
        self.latest = Progress("starting", None, None, None, 0.0)

    @property
    def seconds(self) -> float:
        return self.latest.seconds + time.monotonic() - self._heard

    def __call__(self, progress: Progress) -> None:
        if progress.kind == "preparing":
            note(f"{progress.phase[:1].upper()}{progress.phase[1:]}. This is outside the time limit.")
            self.latest = evolve(self.latest, phase="preparing")
            return
        self.latest, self._heard = progress, time.monotonic()
        if not self._live and self._due():
            self._logged = progress
            note(self.line())

    def line(self) -> str:
        now = self.latest
        proof = f"bound {score(now.bound)}  gap {gap_percent(now.gap)}"
        if (now.objective and now.bound is None) or not is_useful(now.gap or 0):
            proof = f"{NO_USEFUL_BOUND} yet"
        figures = f"best {score(now.objective)}  {proof}"
        return f"{self.seconds:5.1f} s  {figures}  {plain(now.phase)}"

    def _due(self) -> bool:
        """The first schedule, or the start of a diagnosis, is news at once. Other lines thin out."""
        last, now = self._logged, self.latest
        if last is None or (last.objective is None and now.objective is not None):
            return True
        if now.kind != last.kind:
            return True
        changed = evolve(now, seconds=last.seconds) != last
        pause = min(_LONGEST_SILENCE, max(1.0, last.seconds / 2)) if changed else _LONGEST_SILENCE
        return now.seconds - last.seconds >= pause


@contextmanager
def watching() -> Iterator[Watch]:
    if not is_terminal(sys.stderr):
        yield Watch(live=False)
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    def current() -> Text:
        return Text(f"{watch.line()}  (Ctrl-C stops)", no_wrap=True, overflow="crop")

    watch, console = Watch(live=True), Console(file=sys.stderr)
    with Live(
        console=console, get_renderable=current, refresh_per_second=5, transient=True, redirect_stdout=False
    ):
        yield watch


@contextmanager
def counting(
    what: str, opening: Callable[[int, int], object] | None = None
) -> Iterator[Callable[[int, int], None]]:
    """For many runs: a bar in a terminal, and lines in a log. `opening` hears the first count."""
    from rich import progress as rich
    from rich.console import Console

    live = is_terminal(sys.stderr)
    columns = rich.BarColumn(), rich.MofNCompleteColumn(), what, rich.TimeElapsedColumn(), "(Ctrl-C stops)"
    bar = rich.Progress(*columns, console=Console(file=sys.stderr), transient=True, redirect_stdout=False)

    def show(ended: int, total: int) -> None:
        if not bar.tasks:
            if opening:
                opening(ended, total)
            bar.add_task("", total=total)
            if live:
                bar.start()
        elif not live and (ended == total or not ended % max(1, total // _LINES_IN_A_LOG)):
            note(f"{ended} of {total} {what} ended")
        bar.update(bar.task_ids[0], completed=ended)

    try:
        yield show
    finally:
        if live:
            bar.stop()
