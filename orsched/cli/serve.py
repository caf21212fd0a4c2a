"""`orsched serve`."""

from typing import Annotated

from typer import Option

from orsched.cli.console import note, say

PortOption = Annotated[
    int | None,
    Option("--port", metavar="N", min=0, max=65535, help="0 picks a free one. Default: 8765 if it is free."),
]


def serve(
    port: PortOption = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Don't open the board.")] = False,
) -> None:
    """Serve the HTTP API to this computer.

    The first line printed is the address, with a token that is new at each start. Ctrl-C stops it.
    """
    from orsched.serve.server import run

    def announce(address: str) -> None:
        say(address)
        note("Ctrl-C stops the server.")

    run(port, announce)
