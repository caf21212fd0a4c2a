"""Printing. Results go to standard output and everything else to standard error."""

import errno
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from orsched.model.errors import Fault, InputError
from orsched.report.text import Heading, plain


def say(*lines: str) -> None:
    """Print lines of the result. Control characters in them are shown, not obeyed."""
    _print(sys.stdout, lines)


def note(*lines: str) -> None:
    """Print progress, warnings or errors."""
    _print(sys.stderr, lines)


def say_json(text: str) -> None:
    """Print a JSON text in ASCII, so that it parses whatever the encoding of the terminal or pipe."""
    escaped = re.sub(r"[^\x00-\x7e]+", lambda found: json.dumps(found[0])[1:-1], text)
    print(escaped.rstrip("\n"), flush=True)


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _print(stream: TextIO, lines: tuple[str, ...]) -> None:
    # An old Windows console would print the escape codes.
    styled = is_terminal(stream) and not os.environ.get("NO_COLOR") and os.name != "nt"
    bold = "\x1b[1m{}\x1b[0m\n" if styled else "{}\n"
    stream.write("".join((bold if isinstance(s, Heading) else "{}\n").format(plain(s)) for s in lines))
    stream.flush()


class _Forgiving:
    """A stream that outlives its reader, so that `| head` changes neither the files nor the exit code."""

    def __init__(self, stream: TextIO, *, essential: bool) -> None:
        self._stream, self._essential = stream, essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._essential and not _is_closed_pipe(error):
                raise InputError(
                    [Fault(f"can't be written: {error.strerror}", "standard output", kind="unwritable_file")]
                ) from None


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def _forgiving(stream: TextIO | None, *, essential: bool) -> TextIO:
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return cast(TextIO, _Forgiving(stream or io.StringIO(), essential=essential))


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Inside, neither a closed pipe nor a letter that the terminal lacks stops a command."""
    out, err = _forgiving(sys.stdout, essential=True), _forgiving(sys.stderr, essential=False)
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            out.flush()
