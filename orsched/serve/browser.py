"""Opens the board with no token on the browser's command line, which every user of a computer can read."""

import html
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

KEPT_SECONDS = 60  # long enough for a browser to start
SNAPS = Path("/snap")
_REDIRECT = """<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url={0}">
<title>orsched</title><a href="{0}">Open the board</a>
"""


@contextmanager
def opening(address: str) -> Iterator[None]:
    """Send the browser there through a file that only this user can read, and that soon goes."""
    with ExitStack() as cleanup:
        with suppress(OSError):  # the address is printed too
            page = _redirect(address)
            remove = cleanup.callback(partial(page.unlink, missing_ok=True))
            timer = threading.Timer(KEPT_SECONDS, remove)
            cleanup.callback(timer.cancel)
            timer.start()
            # Some browsers don't return until they are closed.
            threading.Thread(target=webbrowser.open, args=(page.as_uri(),), daemon=True).start()
        yield


def _redirect(address: str) -> Path:
    # A snap, such as Ubuntu's Firefox, has a /tmp of its own and can't read the hidden folders of the home.
    folder = Path.home() if SNAPS.is_dir() else None
    with tempfile.NamedTemporaryFile(prefix="orsched-", suffix=".html", dir=folder, delete=False) as file:
        file.write(_REDIRECT.format(html.escape(address)).encode())
    return Path(file.name)
