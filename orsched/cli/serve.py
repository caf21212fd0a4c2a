"""`orsched serve`."""

import datetime
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, get_app_dir

from orsched.cli.console import note, say

SourceArgument = Annotated[
    Path | None,
    Argument(metavar="[INSTANCE]", help="A JSON file, a workbook or a folder of CSV files, to start with."),
]
PortOption = Annotated[
    int | None,
    Option("--port", metavar="N", min=0, max=65535, help="0 picks a free one. Default: 8765 if it is free."),
]
WorkOption = Annotated[
    Path | None,
    Option("--work", metavar="FOLDER", help="Where the board saves. Default: among your own program data."),
]
TodayOption = Annotated[
    datetime.datetime | None,
    Option("--today", metavar="DATE", formats=["%Y-%m-%d"], help="Take this for today, as in training."),
]


def serve(
    instance: SourceArgument = None,
    port: PortOption = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Don't open the board.")] = False,
    work: WorkOption = None,
    today: TodayOption = None,
) -> None:
    """Open the planner's board, and serve the HTTP API.

    Only this computer can connect. The first line printed is the address, with a token that is new at each
    start. The board goes on where it was left. Ctrl-C stops the server.
    """
    import logging

    from orsched.serve.browser import opening
    from orsched.serve.refusals import log
    from orsched.serve.server import run

    folder = (work or _usual_folder(instance)).absolute()

    def announce(address: str) -> None:
        say(address)
        note(f"The board saves its work in {folder}. Keep this window open; Ctrl-C stops the server.")
        if not no_browser:
            note("If your browser does not show the board, paste the address above into it.")
            cleanup.enter_context(opening(address))

    with ExitStack() as cleanup:
        log.addHandler(terminal := logging.StreamHandler())  # a refusal for a bug sends the user here
        cleanup.callback(log.removeHandler, terminal)
        run(instance, folder, port, announce, today and today.date())


def _usual_folder(instance: Path | None) -> Path:
    """Each INSTANCE has a board of its own, so that opening one never costs the work on another."""
    import hashlib

    own = f"-{hashlib.sha256(bytes(instance.resolve())).hexdigest()[:8]}" if instance else ""
    return Path(get_app_dir("orsched", roaming=False), f"board{own}")
