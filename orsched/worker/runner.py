"""A script that makes the host's calls, one after another. It imports only what they need.

Calls and replies travel pickled twice, so that one that can't be unpickled leaves the stream in step.
"""

import os
import pickle
import sys
from functools import partial
from threading import Event, Thread
from typing import IO, Any

GREETING = b"orsched worker\n"  # what comes before it was printed while Python started
STOP = b""  # follows each call that is watched, to cancel it or once it has returned


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))  # in one piece, as several threads may send
    stream.flush()


def run() -> None:
    # Private copies, so that nothing a solver prints or reads gets mixed into the exchange.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    replies.write(GREETING)

    def receive() -> Any:
        try:
            return pickle.load(requests)
        except (EOFError, OSError, pickle.UnpicklingError):
            os._exit(1)  # the keeper was killed

    def reply(kind: str, value: object) -> None:
        send(replies, pickle.dumps((kind, value)))

    def answer(call: bytes, **keywords: object) -> None:
        try:
            reply("result", pickle.loads(call)(**keywords))
        except Exception as error:
            reply("error", f"{type(error).__name__}: {error}")

    def watch(cancel: Event) -> None:
        receive()
        cancel.set()

    sys.path[:] = receive()
    while True:
        call, watched = receive()
        if watched:  # only then, as a second thread adds a third to the time of a small call
            Thread(target=watch, args=(cancel := Event(),), daemon=True).start()
            answer(call, progress=partial(reply, "progress"), cancel=cancel)
            cancel.wait()
        else:
            answer(call)


if __name__ == "__main__":
    run()
